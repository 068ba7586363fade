// The examples of docs/library.md, run as one program against the built package.
import { execFile } from 'node:child_process';
import { cpSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { buildFolder, scratchFolder } from '../support/cli.js';
import { blocksOf } from './support.js';

/** Prints, as the last line, what the examples' variables have come to. */
const REPORT = `
  const peak = image.indexOf(Math.max(...image));
  const columns = volume.axes.azimuthDeg.length;
  console.log(JSON.stringify({
    paths: result.paths,
    reopened: reopened.paths,
    departure: found.departure,
    distances: results.map(({ paths }) => paths[0].distanceM),
    points: loaded.sounding.frequenciesHz.length,
    residualPower: (2 * residual.reduce((sum, x) => sum + x * x, 0)) / residual.length,
    peak: [volume.axes.azimuthDeg[peak % columns], volume.axes.delayNs[Math.floor(peak / columns)]],
  }));`;

test("the library's examples run, and find the path that they simulate", async () => {
  const [root, project] = [fileURLToPath(new URL('../..', import.meta.url)), scratchFolder()];
  const installed = join(project, 'node_modules/nearpath');
  cpSync(buildFolder, join(installed, 'dist'), { recursive: true });
  cpSync(join(root, 'package.json'), join(installed, 'package.json'));
  symlinkSync(join(root, 'node_modules'), join(installed, 'node_modules'), 'junction');
  writeFileSync(join(project, 'examples.mjs'), [...blocksOf('docs/library.md', 'js'), REPORT].join('\n'));

  const { stdout } = await promisify(execFile)(process.execPath, ['examples.mjs'], { cwd: project });
  const { paths, reopened, departure, distances, points, residualPower, peak } = JSON.parse(
    stdout.trim().split('\n').at(-1),
  );
  const near = (value) => expect.closeTo(value, 0);
  expect(paths).toMatchObject([
    { azimuthDeg: near(30), elevationDeg: near(20), distanceM: near(1.5), delayNs: near(12) },
  ]);
  expect(reopened).toEqual(paths);
  expect(departure).toMatchObject({ azimuthDeg: near(-25), elevationDeg: near(10) });
  expect([distances, points]).toEqual([[near(1.5), null], 51]);
  expect(residualPower).toBeCloseTo(0.01, 3);
  expect(Math.abs(peak[0] - 30)).toBeLessThan(2); // half a beamwidth
  expect(peak[1]).toEqual(near(12));
});
