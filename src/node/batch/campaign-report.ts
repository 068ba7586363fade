// `nearpath report` on a batch's folder.

import { basename, extname, join, resolve } from 'node:path';
import type { OptionValues } from 'commander';
import type { Campaign } from '../../analysis/campaign/types.ts';
import { type Hall, SCENARIOS } from '../../analysis/statistics/tr38901.ts';
import { InputError } from '../../errors.ts';
import { parseChoice, parseNumber } from '../../flags.ts';
import { CAMPAIGN_TABLES, campaignArrays, campaignCsv, campaignJson } from '../../io/campaign/tables.ts';
import { encodeArrays } from '../../io/formats/save.ts';
import { listItems } from '../../io/lists.ts';
import { isWithin, writeAtomically } from '../files/files.ts';
import { checkWritable } from '../flags/output.ts';
import { blankDocument, statisticsFrom } from '../flags/report.ts';
import { noteUnless, warn } from '../terminal/terminal.ts';
import { type FolderOptions, loadCampaign } from './campaign.ts';
import { OWN_FOLDERS } from './task.ts';

interface Output {
  readonly path: string;
  encode(campaign: Campaign): Promise<string | Uint8Array> | string | Uint8Array;
}

function folderOptionsFrom(options: OptionValues): FolderOptions {
  const given = <Value>(text: unknown, parse: (text: string) => Value): Value | undefined =>
    text === undefined ? undefined : parse(String(text));
  const parseHall = (text: string): Hall => {
    const [length, width, height, ...more] = listItems(text.replace(/[x×]/gi, ',')).map(Number);
    if (length > 0 && width > 0 && height > 0 && more.length === 0) return [length, width, height];
    throw new InputError(`--hall takes a length, a width and a height in metres, as in 120x60x10, not "${text}".`);
  };
  const scenario = given(options.scenario, (text) => parseChoice(text, '--scenario', SCENARIOS));
  if (options.hall !== undefined && !scenario?.startsWith('factory')) {
    throw new InputError('--hall is for a factory. Add --scenario factory-sl, factory-dl, factory-sh or factory-dh.');
  }
  return {
    distances: given(options.distances, String),
    ...statisticsFrom(options),
    scenario,
    hallM: given(options.hall, parseHall),
    antennaGainDb: given(options.antennaGain, (text) => parseNumber(text.replace(/dBi?$/i, ''), '--antenna-gain')),
  };
}

/** The campaign that a command's flags ask for. Its warnings are shown on the way. */
export async function campaignFrom(folder: string, options: OptionValues): Promise<Campaign> {
  const say = noteUnless(options.quiet);
  const campaign = await loadCampaign(folder, folderOptionsFrom(options), say);
  for (const text of [...campaign.findings, ...campaign.arrayLimits]) say(`note: ${text}`);
  for (const text of campaign.warnings) warn(text);
  return campaign;
}

/** The files that one --out stands for. A CSV holds one table, so there is a file for each. */
function outputsOf(path: string, folder: string): Output[] {
  const ending = extname(path).toLowerCase();
  if (ending === '.json') return [{ path, encode: campaignJson }];
  if (ending === '.mat' || ending === '.npz') {
    return [{ path, encode: (campaign) => encodeArrays(ending === '.mat' ? 'mat' : 'npz', campaignArrays(campaign)) }];
  }
  if (ending === '.csv') {
    return CAMPAIGN_TABLES.map((table) => ({
      path: table === 'soundings' ? path : `${path.slice(0, -4)}-${table.replace('pathLoss', 'path-loss')}.csv`,
      encode: (campaign) => campaignCsv(campaign, table),
    }));
  }
  if (ending !== '.html')
    throw new InputError(`A campaign is written as .html, .csv, .mat, .npz or .json, which ${path} is not.`);
  const encode = async (campaign: Campaign): Promise<string> =>
    (await import('../../figures/campaign/page.ts')).renderCampaign(
      campaign,
      await blankDocument(),
      basename(resolve(folder)),
    );
  return [{ path, encode }];
}

export async function reportCampaign(folder: string, options: OptionValues): Promise<void> {
  const outputs = [options.out ?? []].flat().flatMap((path: string) => outputsOf(path, folder));
  const paths = outputs.map(({ path }) => path);
  const isBatchFile = (path: string): boolean =>
    resolve(path) === resolve(folder, 'summary.csv') || OWN_FOLDERS.some((name) => isWithin(join(folder, name), path));
  const intruder = paths.find(isBatchFile);
  if (intruder) throw new InputError(`--out ${intruder} is among the batch's own files. Choose another name.`);
  checkWritable(paths, options.distances === undefined ? [] : [String(options.distances)]);
  const campaign = await campaignFrom(folder, options);
  for (const { path, encode } of outputs) await writeAtomically(path, await encode(campaign));
  if (paths.length > 0) noteUnless(options.quiet)(`Wrote ${paths.join(', ')}.`);
  else process.stdout.write(campaignJson(campaign));
}
