// Small soundings on disk whose one path says which file it came from.
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { zipSync } from 'fflate';
import { expect } from 'vitest';
import { encodeSounding } from '../../src/io/results/write.ts';
import { linspace } from '../../src/math/numbers.ts';
import { circularArray } from '../../src/model/array/presets.ts';
import { simulate } from '../../src/simulate/simulate.ts';

export function soundingFrom(azimuthDeg, { elements = 32, frequencies = 32 } = {}) {
  return simulate({
    positionsM: circularArray(elements, elements * 7e-4),
    frequenciesHz: linspace(28e9, 30e9, frequencies),
    paths: [{ azimuthDeg, elevationDeg: 20, distanceM: 2, delayNs: 7, gain: { re: 1, im: 0 } }],
    noisePower: 0.01,
  });
}

export async function writeSounding(path, azimuthDeg, size) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, await encodeSounding(path.endsWith('.mat') ? 'mat' : 'npz', soundingFrom(azimuthDeg, size)));
  return path;
}

function npy(values, type, shape) {
  const header = `{'descr': '${type}', 'fortran_order': False, 'shape': (${shape},), }`.padEnd(117);
  return Buffer.concat([Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header}\n`, 'latin1'), Buffer.from(values.buffer)]);
}

/** One .npz whose first axis runs over these soundings. */
export function writeSnapshots(path, soundings) {
  const [{ frequenciesHz, positionsM }] = soundings;
  const [elements, points] = [positionsM.length / 3, frequenciesHz.length];
  const samples = Float64Array.from(soundings.flatMap((sounding) => [...sounding.samples]));
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(
    path,
    zipSync({
      'Y.npy': npy(samples, '<c16', [soundings.length, elements, points]),
      'f.npy': npy(frequenciesHz, '<f8', [points]),
      'positions.npy': npy(positionsM, '<f8', [elements, 3]),
    }),
  );
}

/** in/run1.npz, in/run2.npz ... below the folder, where run n comes from an azimuth of 5 n degrees. */
export async function writeCampaign(folder, count, size) {
  for (let n = 1; n <= count; n++) await writeSounding(join(folder, 'in', `run${n}.npz`), 5 * n, size);
}

export const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

/** The rows of a CSV file, as objects of text. */
export function readCsv(...path) {
  const [head, ...rows] = readFileSync(join(...path), 'utf8')
    .trimEnd()
    .split('\n')
    .map((line) => [...line.matchAll(/(?<=^|,)(?:"((?:[^"]|"")*)"|([^,]*))(?=,|$)/g)].map((m) => m[1] ?? m[2]));
  return rows.map((row) => Object.fromEntries(head.map((key, i) => [key, row[i]])));
}

/** Each result of `writeCampaign` is in out/ once, whole and its own, and so is its row of the summary. */
export function expectWholeCampaign(folder, count) {
  const names = Array.from({ length: count }, (_, i) => `run${i + 1}`);
  const files = readdirSync(join(folder, 'out/results')).filter((name) => !name.startsWith('.'));
  expect(files.sort()).toEqual(names.map((name) => `${name}.json`).sort());
  const summary = readCsv(folder, 'out/summary.csv');
  expect(summary.map(({ name, status }) => [name, status])).toEqual(names.map((name) => [name, 'done']));
  names.forEach((name, i) => {
    const [path] = readJson(folder, `out/results/${name}.json`).paths;
    expect(path.azimuthDeg).toBeCloseTo(5 * (i + 1), 0);
    expect(Number(summary[i].azimuthDeg)).toBe(path.azimuthDeg);
  });
}
