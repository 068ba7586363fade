// More elements than one invocation may loop over on llvmpipe, which ends its loops after 65,535 trips.
import { describe, expect, test } from 'vitest';
import { problemOf } from '../../src/compute/problem.ts';
import { KERNELS, WORKGROUP_SIZE } from '../../src/compute/webgpu/kernels.ts';
import { linspace, rectangularArray } from '../../src/index.ts';
import { delayWindow, matchedTransform } from '../../src/model/band/delay-transform.ts';
import { makeSounder } from '../../src/model/sounder.ts';
import { gpus, useBackend } from '../support/backends.js';
import { matchedPower, relativeError, response, towards } from '../support/oracle.js';

const sampling = { positionsM: rectangularArray([265, 265], 0.001), frequenciesHz: linspace(28e9, 28.3e9, 3) };
const M = 265 * 265;
const paths = [30, 30.8].map((azimuthDeg) => ({ azimuthDeg, elevationDeg: 20, distanceM: 2, delayNs: 3 }));
const cells = Float32Array.from(paths.flatMap((path) => [...towards(path.azimuthDeg, path.elevationDeg), 0.5]));
const responses = paths.map((path) => response(sampling, path));
const gridPowers = responses.map((rows) => matchedPower(rows.flat(), responses[0].flat()));
const columns = responses.map((rows) => rows.map((row) => row[0]));
const sounding = { ...sampling, samples: Float64Array.from(responses[0].flat(2)) };
const sounder = makeSounder(sounding, {});
const transform = matchedTransform(sounder.band, delayWindow(0, 6e-9, sounder.spacing), 4);
const problem = problemOf(sounding, sounder, 1);

const POINTS = 1_100_000;
const long = {
  positionsM: Float64Array.of(0, 0, 0, 0.01, 0, 0),
  frequenciesHz: linspace(28e9, 30e9, POINTS),
  samples: new Float64Array(4 * POINTS).fill(0.5),
};
const longProblem = problemOf(long, makeSounder(long, {}), 1);

describe.each(gpus())('70,225 elements on $name', (kind) => {
  const using = useBackend(kind);

  test('grid is eq. (12), and two cells already make many workgroups', async () => {
    const residual = using.backend.load(problem);
    await residual.transform(transform);
    let threads = 0;
    using.backend.gpu.observer = {
      dispatched({ kernel }, count) {
        if (kernel === KERNELS.grid) threads += count;
      },
      read() {},
      created() {},
    };
    const power = await residual.grid({ cells, firstDelayS: 3e-9, delays: 1 });
    residual.release();
    expect(relativeError(power, gridPowers)).toBeLessThan(4e-3); // the spline between a profile's samples
    expect(threads / WORKGROUP_SIZE).toBeGreaterThan(100);
  });

  test('a sum over 1,100,000 frequencies is whole too', async () => {
    const residual = using.backend.load(longProblem);
    const { energy } = await residual.correlate([]);
    residual.release();
    expect(energy / POINTS).toBeCloseTo(1, 4);
  });

  test('match is eq. (16)', async () => {
    const residual = using.backend.load(problem);
    const order = new Int32Array(M).map((_, m) => m);
    const narrowband = { values: columns[0].flat(), frequencyHz: 28e9, cells, order, groups: 1, sectorSize: 1 };
    const { power } = await residual.match(narrowband);
    residual.release();
    const expected = columns.map((column) => matchedPower(column, columns[0]));
    expect(relativeError(power, expected)).toBeLessThan(1e-4); // the carrier's phase in float32
  });
});
