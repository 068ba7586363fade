// What is reused from one response of a link to the next, and the match at its sites.
import { expect, test } from 'vitest';
import { siteMatcher } from '../../../src/estimate/search/site-match.ts';
import { linspace } from '../../../src/index.ts';
import { energy, innerProduct } from '../../../src/math/complex.ts';
import { makeLinkSounder } from '../../../src/model/link.ts';
import { across, rolled } from '../../../src/model/path/mirror.ts';
import { pointOf } from '../../../src/model/path/point.ts';
import { steeringVector } from '../../../src/model/path/steering-vector.ts';
import { pathAt } from '../../support/scenes.js';
import { block } from './rig.js';

/** Two ports at each position, and an odd number of sites at the second end. */
const dual = (positionsM) => Float64Array.from([...positionsM, ...positionsM]);
const slants = (sites) => Float64Array.from({ length: 2 * sites }, (_, m) => (m < sites ? 45 : -45));
const sampling = {
  positionsM: dual(block([2, 8, 3], [0, 0, 0])),
  txPositionsM: dual(block([1, 5, 3], [0, 0, 0])),
  slantDeg: slants(48),
  txSlantDeg: slants(15),
  frequenciesHz: linspace(27e9, 29e9, 5),
};
const newSounder = () => makeLinkSounder(sampling, {});

const departure = pointOf(pathAt(170, 10, 0.5, 0));
const polarisation = Float64Array.of(1, 0, 0.2, 0.1, 0, -0.3, -0.6, 0.4);
const scattered = { ...pointOf(pathAt(20, -5, 0.3, 3)), departure, polarisation };
const mirror = { arriving: across(scattered.e, [0, 0, 1]), leaving: across(departure.e, [0, 0, 1]), parity: 1 };
const specular = { ...scattered, mirror };
const NEARBY = [
  scattered,
  { ...scattered, departure: { ...departure, curvature: 4 } },
  specular,
  { ...specular, mirror: rolled(specular.e, departure.e, mirror, 1) },
  { ...specular, mirror: { ...mirror, parity: -1 } },
  { ...specular, curvature: 4 },
];

test('a response does not depend on those that were made before it or after', () => {
  const sounder = newSounder();
  const points = [
    ...NEARBY,
    { ...specular, delayS: 4e-9 },
    { ...specular, polarisation: polarisation.toReversed() },
    { ...specular, amplitudes: linspace(0.1, 1, 96) },
    specular,
  ];
  const vectors = points.map((point) => steeringVector(sounder, point));
  for (const [i, { delaysS, weights, amplitudes, norm }] of vectors.entries()) {
    expect(steeringVector(newSounder(), points[i])).toMatchObject({ delaysS, weights, amplitudes, norm });
  }
});

test.each([
  ['scattered', scattered],
  ['specular', specular],
])('the match at the sites of a %s path is that of the whole response', (_, start) => {
  const sounder = newSounder();
  const { weights: values } = steeringVector(sounder, NEARBY[3]);
  const wanted = NEARBY.map((point) => energy(innerProduct(steeringVector(sounder, point).weights, values)));
  const powerAt = siteMatcher(sounder.link, steeringVector(sounder, start), values);
  expect(Math.min(...wanted)).toBeLessThan(0.97);
  // It leaves out how the spreading changes.
  for (const [i, point] of NEARBY.entries()) expect(powerAt(point)).toBeCloseTo(wanted[i], 3);
});
