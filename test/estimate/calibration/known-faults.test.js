// Faults that are given may be far larger than any that self-calibration could find.
import { describe, expect, test } from 'vitest';
import { estimate, modelOf, residualOf, simulate } from '../../../src/index.ts';
import { energy } from '../../../src/math/complex.ts';
import { seededRandom } from '../../../src/math/random.ts';
import { cpu, gpus, useBackend } from '../../support/backends.js';
import { block, expectRays, frequenciesHz, polarisedRays, RX, raysOf, slants, TX, twice } from '../link/rig.js';

const random = seededRandom(3);
const drawn = (count, size) => Array.from({ length: count }, () => size * (2 * random() - 1));
const cablesOf = (ports) => ({ delayNs: drawn(ports, 2), phaseDeg: drawn(ports, 180) });

const [large, small] = [block([4, 4, 3], RX), block([2, 2, 2], TX)];
const scattered = raysOf().map((ray) => ({ ...ray, specular: null }));
const arrivals = (rays) => rays.map(({ departure, specular, ...ray }) => ray);
const dual = { positionsM: twice(large), slantDeg: slants(twice(large), [45, -45]) };

const CASES = [
  ["a switched array's phases", { positionsM: large }, arrivals(scattered), { phaseDeg: drawn(48, 180) }],
  ["a switched array's cables", { positionsM: large }, arrivals(scattered), cablesOf(48)],
  ['one cable for all elements', { positionsM: large }, arrivals(scattered), { delayNs: drawn(48, 0).fill(3) }],
  [
    'cables at both ends',
    { positionsM: large, txPositionsM: small },
    scattered,
    { ...cablesOf(48), transmitter: cablesOf(8) },
  ],
  [
    'cables at both ends, with the larger transmitting',
    { positionsM: block([2, 2, 2], RX), txPositionsM: block([4, 4, 3], TX) },
    scattered,
    { ...cablesOf(8), transmitter: cablesOf(48) },
  ],
  ['the cables and the size of a polarised array', dual, arrivals(polarisedRays()), { ...cablesOf(96), scale: 0.8 }],
];

describe.each([cpu, gpus()[0]])('on $name', (kind) => {
  const using = useBackend(kind);

  test.each(CASES)('%s hide no path, and stay in the result', async (_, array, paths, faults) => {
    const noisePower = 1e-2;
    const sounding = simulate({ ...array, frequenciesHz, paths, faults, noisePower });
    const given = sounding.samples.slice();
    const result = await estimate(sounding, { faults, backend: using.backend });
    expectRays(
      result.paths.toSorted((a, b) => a.delayNs - b.delayNs),
      paths,
    );
    expect(result.settings).toMatchObject({ faults, fittedFaults: faults });
    expect(result.selfCalibration.findings).toContainEqual(expect.stringMatching(/^The phase/));
    const left = energy(residualOf(sounding, result.paths, modelOf(result.settings)));
    expect(left / (given.length / 2) / noisePower).toBeCloseTo(1, 0.7);
    expect(sounding.samples).toEqual(given);
  });
});
