// The public functions that take options, each with a warning for those that it does not know.
import { InputError } from './errors.ts';
import { estimate as estimatePaths } from './estimate/estimate.ts';
import { likelihood as likelihoodOnGrid } from './estimate/likelihood.ts';
import { inspectFiles as inspect } from './io/inspect.ts';
import { openSnapshots as open, readSounding as read } from './io/read.ts';
import { isTransmitArrayAlone } from './model/path/reciprocal.ts';
import { checkSampling } from './model/sounding.ts';
import { unknownOptions, withOptionNotes, withOptionWarnings } from './unknown-options.ts';

/** Finds the propagation paths in a sounding. Rejects with an InputError if the sounding or the settings are wrong. */
export const estimate: typeof estimatePaths = async (sounding, options) =>
  withOptionWarnings(await estimatePaths(sounding, options), options);

/** The power of the sounding's correlation with a path at each point of a grid. Its warnings go to the console. */
export const likelihood: typeof likelihoodOnGrid = async (sounding, options) => {
  for (const text of unknownOptions(options, ['axes'])) console.warn(`nearpath: ${text}`);
  checkSampling(sounding);
  if (isTransmitArrayAlone(sounding)) {
    throw new InputError(
      "A likelihood needs an array at the receiver. The channel is reciprocal, so give the transmitter's positions as positionsM, and read the axes as those of departure.",
    );
  }
  return likelihoodOnGrid(sounding, options);
};

/** Reads a sounding from one file, a zip, or the files of a folder. Files that the options name are among `files` too. */
export const readSounding: typeof read = async (files, options) => withOptionNotes(await read(files, options), options);

/** Parses an input once, for its repeated sweeps to be read one at a time. */
export const openSnapshots: typeof open = async (files, options) => {
  const snapshots = await open(files, options);
  return { ...snapshots, read: async (snapshot) => withOptionNotes(await snapshots.read(snapshot), options) };
};

/** What the files hold, what the options would take from them, and what is still lacking. */
export const inspectFiles: typeof inspect = async (files, options) =>
  withOptionNotes(await inspect(files, options), options);
