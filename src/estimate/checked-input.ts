import { withBackend } from '../compute/open.ts';
import { InputError } from '../errors.ts';
import { checkAntenna } from '../model/antenna/antenna.ts';
import { checkFaults } from '../model/faults.ts';
import type { Sounding } from '../model/sounding.ts';
import { checkSounding, isLink } from '../model/sounding.ts';
import type { FitInput } from './fit/path-fit.ts';
import { makeRun } from './run.ts';
import { completeSettings } from './settings.ts';
import type { EstimateOptions } from './types.ts';

/** Checks the sounding and the options, and does the work on the backend that those name. */
export function withCheckedInput<T>(
  sounding: Sounding,
  options: EstimateOptions,
  work: (input: FitInput) => Promise<T>,
): Promise<T> {
  const settings = completeSettings(options);
  checkSounding(sounding);
  if (settings.antenna) checkAntenna(settings.antenna, sounding);
  if (settings.txAntenna)
    checkAntenna(settings.txAntenna, { positionsM: sounding.txPositionsM ?? new Float64Array(3) });
  if (isLink(sounding, settings)) throw new InputError('This needs one transmitting port and one polarisation.');
  if (settings.faults) checkFaults(settings.faults, sounding);
  options.signal?.throwIfAborted();
  const run = makeRun(options);
  return withBackend(options, (backend) => work({ sounding, settings, backend, run }));
}
