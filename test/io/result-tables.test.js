// A result holds a small pattern table, and refers to a large one.
import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { analyse } from '../../src/analysis/analyse.ts';
import { comparisonJson } from '../../src/analysis/compare.ts';
import { estimate } from '../../src/estimate/estimate.ts';
import { readResult } from '../../src/io/results/write.ts';
import { linspace } from '../../src/math/numbers.ts';
import { workspace } from '../analysis/workspace.js';
import { reportOf } from '../figures/support.js';
import { arraysIn, fileOf, misfit } from '../support/result-files.js';
import { fixture, native, npz, real, refusal, scene } from './support.js';

const saved = await readResult(fixture('result-format-1.json'));

/** A pattern that is `gain` everywhere. */
function tableOf(azimuths, elevations, gain = 0.5) {
  const values = Float32Array.from({ length: 2 * azimuths * elevations }, (_, i) => (i % 2 ? 0 : gain));
  const axes = { azimuthDeg: [...linspace(-180, 179, azimuths)], elevationDeg: [...linspace(-90, 90, elevations)] };
  return { kind: 'table', ...axes, frequenciesHz: [29e9], values };
}

const resultWith = (pattern) => ({ ...saved, settings: { ...saved.settings, antenna: { pattern, facingDeg: 0 } } });

test('a small table is written as a list, though it is held as a typed array', async () => {
  const small = resultWith(tableOf(4, 3));
  const { runs } = JSON.parse(comparisonJson({ spherical: small, plane: small, sage: small }));
  for (const { settings } of [runs.sage, await readResult(await fileOf('json', small))]) {
    expect(settings.antenna.pattern.values).toEqual(Array(12).fill([0.5, 0]).flat());
  }
});

describe('a large table', () => {
  const pattern = tableOf(1100, 500);

  test.each(['json', 'npz'])('is left out of %s, which opens whole but for the rebuilt channel', async (format) => {
    const file = await fileOf(format, resultWith(pattern));
    expect(file.bytes.length).toBeLessThan(pattern.values.length / 4);
    const opened = await readResult(file);
    const checksum = crc32(pattern.values).toString(16).padStart(8, '0');
    expect(opened.settings.antenna.pattern.omitted).toEqual({ numbers: 1_100_000, crc32: checksum });
    expect(await readResult(await fileOf('mat', opened, { sounding: scene }))).toEqual(opened);
    expect(reportOf({ estimate: opened }).querySelectorAll('tr[data-path]')).toHaveLength(2);

    const asked = /too large.*--pattern/;
    await refusal(fileOf('npz', opened, { sounding: scene, residual: true }), asked);
    await refusal(fileOf('sionna.npz', opened, { sounding: scene }), asked);
    await refusal(estimate(scene, opened.settings), asked);
    expect(() => analyse({ estimate: opened, sounding: scene })).toThrow(asked);
  });

  test('is read again by the commands, from where it was or from where --pattern says', async () => {
    const { folder, file, run, succeed } = workspace();
    const write = (name, gain) => {
      const { azimuthDeg, elevationDeg, values } = tableOf(1100, 500, gain);
      const arrays = { azimuthDeg: real(azimuthDeg), elevationDeg: real(elevationDeg) };
      writeFileSync(
        join(folder, name),
        npz({ ...arrays, pattern: { shape: [500, 1100], values, complex: true } }).bytes,
      );
    };
    write('table.npz', 0.5);
    write('other.npz', 0.6);
    writeFileSync(join(folder, 'run.npz'), native.bytes);
    await succeed(
      'estimate run.npz --backend cpu --pattern table.npz --facing 0 --out a.json --out a.npz --with-channel',
    );
    const channelIn = async (name) => (await arraysIn(file(name)))('channel');
    await succeed('convert a.json run.npz --out b.npz --with-channel');
    expect(misfit(await channelIn('b.npz'), await channelIn('a.npz'))).toBeLessThan(1e-20);

    renameSync(join(folder, 'table.npz'), join(folder, 'moved.npz'));
    expect(await run('report a.json run.npz')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/again with --pattern/),
    });
    expect((await run('report a.json run.npz --pattern other.npz')).stderr).toMatch(/--pattern gives another table/);
    await succeed('report a.json run.npz --pattern moved.npz');
  });
});
