import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { readCsv, writeCampaign } from '../support/campaign.js';
import { runCli, scratchFolder } from '../support/cli.js';

export const BATCH = ['batch', 'in', '--out', 'out', '--backend', 'cpu'];

/** Runs a batch into out/, in one process unless the words say otherwise. `estimated` has the names that it did not skip. */
export async function batchIn(cwd, ...words) {
  const done = await runCli(['batch', '--out', 'out', '--backend', 'cpu', '--jobs', 1, ...words], { cwd });
  return { ...done, estimated: [...done.stderr.matchAll(/^\[\d+\/\d+\] (.*?):/gm)].map((match) => match[1]) };
}

/** A new folder with the soundings of `writeCampaign`, and a way to run their batch. */
export async function campaign(count, size) {
  const cwd = scratchFolder();
  await writeCampaign(cwd, count, size);
  return { cwd, run: (...flags) => batchIn(cwd, 'in', ...flags) };
}

/** For each row of the summary, its strongest path's azimuth, or its status if it is not done. */
export function azimuthsByName(cwd, summary = 'out/summary.csv') {
  const rows = readCsv(cwd, summary);
  return Object.fromEntries(
    rows.map((row) => [row.name, row.status === 'done' ? Math.round(row.azimuthDeg) : row.status]),
  );
}

export function resultFiles(cwd, folder = 'out/results') {
  const names = readdirSync(join(cwd, folder), { recursive: true }).map((name) => name.replaceAll('\\', '/'));
  return names.filter((name) => name.includes('.')).sort();
}
