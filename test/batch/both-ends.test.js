import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { encodeSounding } from '../../src/io/results/write.ts';
import { fingerprintsOf } from '../../src/node/batch/fingerprint.ts';
import { taskOptions } from '../../src/node/batch/task.ts';
import { readCsv, readJson, writeSounding } from '../support/campaign.js';
import { scratchFolder } from '../support/cli.js';
import { smallLink } from '../support/small-link.js';
import { batchIn } from './support.js';

test("a batch uses the transmitter's antenna, and its summary gains the departures", async () => {
  const cwd = scratchFolder();
  await writeSounding(join(cwd, 'plain.npz'), 10);
  await batchIn(cwd, 'plain.npz');
  const before = Object.keys(readCsv(cwd, 'out/summary.csv')[0]);
  const released = before.slice(0, before.indexOf('totalDelaySpreadNs'));
  expect(released.at(-1)).toBe('settings');

  const txAntenna = { pattern: { kind: 'dipole' } };
  writeFileSync(join(cwd, 'link.npz'), await encodeSounding('npz', smallLink({ txAntenna })));
  await batchIn(cwd, 'link.npz', '--tx-pattern', 'dipole');
  expect(readJson(cwd, 'out/results/link.json').settings.txAntenna).toMatchObject(txAntenna);
  const rows = Object.fromEntries(readCsv(cwd, 'out/summary.csv').map((row) => [row.name, row]));
  expect(Object.keys(rows.link).slice(0, released.length + 1)).toEqual([...released, 'txAzimuthDeg']);
  expect(Number(rows.link.totalTxAzimuthSpreadDeg)).toBeCloseTo(46.33, 0);
  expect(Number(rows.link.totalPowerDb)).toBeCloseTo(0, 1);
  expect(Number(rows.link.txAzimuthSpreadDeg)).toBeCloseTo(46.33, 0);
  expect(Number(rows.link.xprMeanDb)).toBeCloseTo(8, 0);
  expect(rows.plain).toMatchObject({ txAzimuthSpreadDeg: '', xprMeanDb: '' });
});

test("a fingerprint covers the transmitter's flags, and the contents of their files", async () => {
  const folder = scratchFolder();
  const [input, side] = [await writeSounding(join(folder, 'a.npz'), 10), join(folder, 'side.csv')];
  const files = ['txArray', 'slant', 'txSlant', 'txPattern', 'txFacing', 'txCalibration', 'txElementGains'];
  const choices = [{}, { txPort: '1' }, { txPort: '2' }, { polarisation: 'V' }, { txAzimuth: '0:90' }, { txTilt: '5' }];
  const fingerprint = async (options) =>
    (await fingerprintsOf({ input, folder, snapshot: null, formats: ['json'], options: taskOptions(options) }))
      .fingerprint;
  const all = [];
  for (const options of choices) all.push(await fingerprint(options));
  for (const text of ['1', '22']) {
    writeFileSync(side, text);
    for (const key of files) all.push(await fingerprint({ [key]: side }));
  }
  expect(new Set(all).size).toBe(choices.length + 2 * files.length);
});
