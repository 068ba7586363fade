// A batch's output folder, read as a campaign.
import { join, resolve } from 'node:path';
import { greatest, groups, max } from 'd3-array';
import { analyseCampaign } from '../../analysis/campaign/campaign.ts';
import { someOf } from '../../analysis/campaign/doubts.ts';
import type { Campaign, CampaignOptions, CampaignSounding } from '../../analysis/campaign/types.ts';
import { InputError } from '../../errors.ts';
import { readLinks } from '../../io/campaign/links.ts';
import { matchLinks, type Named } from '../../io/campaign/match.ts';
import { isFolder, statOf } from '../files/files.ts';
import { readInputFile } from '../flags/input.ts';
import { messageOf } from '../terminal/failure.ts';
import { type Entry, inputName, readCatalogue } from './catalogue.ts';
import { readFailure, readRecord, storedResult } from './records.ts';
import { formatsOnDisk, recordPath, resultPath } from './task.ts';

export interface FolderOptions extends CampaignOptions {
  /** The path of the table of distances and labels. */
  readonly distances?: string;
}

/** It only reads the folder, so a batch may be running in it. `note` hears how the table of distances was read. */
export async function loadCampaign(
  path: string,
  options: FolderOptions,
  note: (text: string) => void,
): Promise<Campaign> {
  const folder = resolve(path);
  if (!isFolder(join(folder, 'results'))) {
    throw new InputError(`${path} has no folder "results", so it is not the --out of \`nearpath batch\`.`);
  }
  const rows = options.distances === undefined ? undefined : readLinks(readInputFile(options.distances), note);
  const troubles: [name: string, what: string][] = [];
  const entries = withoutSecondNames(await readCatalogue(folder), troubles).map((entry) => ({
    ...entry,
    snapshot: entry.snapshot ?? undefined,
    series: entry.snapshot === null ? undefined : inputName(entry),
  }));
  const { links = new Map<Named, never>(), unmatched = [] } = rows
    ? matchLinks(rows, entries, String(options.distances))
    : {};
  if (rows && links.size === 0 && entries.length > 0) {
    const [theirs, ours] = [unmatched, entries.map(({ name }) => name)].map(someOf);
    throw new InputError(
      `No row of ${options.distances} names a sounding: it has ${theirs}, and the folder has ${ours}.`,
    );
  }

  const soundings: CampaignSounding[] = [];
  for (const entry of entries) {
    const { name, series, snapshot } = entry;
    if ((await readFailure(entry)) !== undefined) troubles.push([name, 'Left out, as the latest attempt failed']);
    else if (formatsOnDisk(entry).length === 0) troubles.push([name, 'Left out, as there is no result yet']);
    else {
      try {
        const { edited, ...measurement } = await storedResult(entry, await readRecord(entry));
        if (edited) troubles.push([name, 'Changed since the batch wrote it, and used as it now is']);
        const { distanceM, condition } = links.get(entry) ?? {};
        soundings.push({ ...measurement, name, series, snapshot, distanceM, condition });
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        troubles.push([`${name} (${messageOf(error)})`, 'Left out, as the result does not open']);
      }
    }
  }
  const warnings = [
    ...groups(troubles, ([, what]) => what).map(
      ([what, members]) => `${what}: ${someOf(members.map(([name]) => name))}.`,
    ),
    ...(unmatched.length > 0 ? [`These rows of ${options.distances} name no sounding: ${someOf(unmatched)}.`] : []),
  ];
  if (soundings.length === 0) throw new InputError([`${path} holds no result.`, ...warnings].join(' '));
  const campaign = analyseCampaign(soundings, options);
  return { ...campaign, warnings: [...warnings, ...campaign.warnings] };
}

/** Release 0.1 could estimate one input twice under two names. Only the later result counts. */
function withoutSecondNames(entries: readonly Entry[], troubles: [name: string, what: string][]): Entry[] {
  const writtenAt = (entry: Entry): number =>
    max([recordPath(entry), resultPath(entry, 'json')], (path) => statOf(path)?.mtimeMs) ?? 0;
  return groups(entries, ({ input, name, snapshot }) => `${snapshot} ${input ?? name}`).map(([, twins]) => {
    const latest = twins.length > 1 ? (greatest(twins, writtenAt) ?? twins[0]) : twins[0];
    for (const { name } of twins.filter((twin) => twin !== latest)) {
      troubles.push([name, 'Left out, as the same input has a later result under another name']);
    }
    return latest;
  });
}
