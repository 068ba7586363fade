// Tiny arrays for the estimator's unit tests, and brute force over all of their M x K samples.
import { openCpu } from '../../src/compute/cpu/backend.ts';
import { estimate } from '../../src/estimate/estimate.ts';
import { PathFit } from '../../src/estimate/fit/path-fit.ts';
import { makeRun } from '../../src/estimate/run.ts';
import { completeSettings } from '../../src/estimate/settings.ts';
import { coordinatesAt, isFixed, moved, PARAMETERS } from '../../src/estimate/space/parameters.ts';
import { makeSetup } from '../../src/estimate/space/setup-for.ts';
import { linspace } from '../../src/math/numbers.ts';
import { seededRandom } from '../../src/math/random.ts';
import { circularArray, linearArray } from '../../src/model/array/presets.ts';
import { pointOf } from '../../src/model/path/point.ts';
import { steeringVector } from '../../src/model/path/steering-vector.ts';
import { abs2, cis, conj, matchedPower, mul, range, response, rowsOf, scale, sum } from '../support/oracle.js';
import { soundingOf } from '../support/scenes.js';

/** A resolution cell is 0.5 ns, and delays repeat after 11.5 ns. */
const frequenciesHz = linspace(28e9, 30e9, 24);
const random = seededRandom(1);

/** Each array, with the number of a path's parameters that it sees. Elements are about half a wavelength apart. */
export const ARRAYS = {
  ring: { positionsM: circularArray(24, 0.018), frequenciesHz, seen: 4 },
  line: { positionsM: linearArray(16, 0.0045), frequenciesHz, seen: 3 },
  cloud: { positionsM: Float64Array.from(range(3 * 24), () => 0.02 * random()), frequenciesHz, seen: 4 },
};

/** An array with the estimator's set-up for it. `field` is the settings' antenna, as the oracle takes it. */
export function rigOf(name, given = {}, field = undefined) {
  const { seen, ...sampling } = ARRAYS[name];
  const settings = completeSettings(given);
  return { sampling, seen, settings, field, setup: makeSetup(sampling, settings) };
}

/** A fit without paths. The CPU backend holds nothing that needs releasing. */
export const fitOf = ({ setup }, sounding, backend = openCpu()) => new PathFit(setup, sounding, backend, makeRun({}));

/** The fit's own scale of a sounding's samples, as a list of [re, im]. */
export const samplesOf = (fit, { samples }) => rowsOf(samples, 1).map(([value]) => scale(value, fit.scale));

/** A line cannot see elevation, so its paths are put in the horizontal plane. */
export const seenBy = ({ setup }, path) => (setup.domain.rank === 1 ? { ...path, elevationDeg: 0 } : path);

export const componentOf = (rig, path, gain = path.gain) => ({
  vector: steeringVector(rig.setup.sounder, pointOf(seenBy(rig, path))),
  gain,
});

export const pairOf = ({ re, im }) => [re, im];
export const inner = (a, b) => sum(a.map((value, i) => mul(conj(value), b[i])));
export const energyIn = (a) => a.reduce((total, value) => total + abs2(value), 0);
/** a + factor b, for a complex factor. */
export const plus = (a, b, factor) => a.map((value, i) => sum([value, mul(factor, b[i])]));

function placeOf({ e: [x, y, z], curvature, delayS }) {
  return {
    azimuthDeg: (Math.atan2(y, x) * 180) / Math.PI,
    elevationDeg: (Math.asin(z) * 180) / Math.PI,
    distanceM: curvature > 0 ? 1 / curvature : null,
    delayNs: delayS * 1e9,
  };
}

/** The oracle's response at a point, as the estimator holds it: of unit norm, without the carrier's phase over the delay. */
export function unitResponse({ sampling, setup, field }, point) {
  const s = response(sampling, placeOf(point), { field }).flat();
  const factor = scale(cis(setup.sounder.band.carrierHz * point.delayS), 1 / Math.sqrt(energyIn(s)));
  return s.map((value) => mul(factor, value));
}

/** Eq. (13). */
export const residualAfter = (rig, samples, paths) =>
  paths.reduce((y, { vector, gain }) => plus(y, unitResponse(rig, vector.point), scale(pairOf(gain), -1)), samples);

/** |z|^2 of eq. (12). */
export const powerAt = ({ sampling, field }, samples, point) =>
  matchedPower(response(sampling, placeOf(point), { field }).flat(), samples);

/** The point after a step in one parameter. */
export function stepped({ setup: { domain } }, point, parameter, size) {
  const step = range(PARAMETERS).map((i) => (i === parameter ? size : 0));
  return moved(domain, coordinatesAt(domain, point), step);
}

export function freeParameters({ setup: { domain } }, point) {
  return range(PARAMETERS).filter((i) => !isFixed(coordinatesAt(domain, point), i));
}

/**
 * The central difference of the response by one parameter, without its part along the response: its norm, and itself
 * at unit norm. The step is made to change the response by 1e-4 or less, whatever the parameter's unit.
 */
export function derivativeOf(rig, point, parameter) {
  const s = unitResponse(rig, point);
  const at = (size) => unitResponse(rig, stepped(rig, point, parameter, size));
  let size = 1e-15;
  while (size < 1e-3 && energyIn(plus(at(size), s, [-1, 0])) < 1e-10) size *= 10;
  const change = plus(at(size), at(-size), [-1, 0]);
  const across = plus(change, s, scale(inner(s, change), -1));
  const length = Math.sqrt(energyIn(across));
  return { norm: length / (2 * size), column: across.map((value) => scale(value, 1 / length)) };
}

/** The response, then its derivative by each parameter at unit norm; undefined for a fixed parameter. */
export function columnsAt(rig, point) {
  const free = freeParameters(rig, point);
  const derivatives = range(PARAMETERS).map((i) => (free.includes(i) ? derivativeOf(rig, point, i).column : undefined));
  return [unitResponse(rig, point), ...derivatives];
}

/** The value at the peak of `powerOf(path)` nearest a path, by a compass search over the set-up's free parameters. */
export function peakNear({ setup: { domain } }, powerOf, path) {
  const pathOf = ([azimuthDeg, elevationDeg, curvature, delayNs]) => ({
    azimuthDeg,
    elevationDeg,
    distanceM: curvature > 0 ? 1 / curvature : null,
    delayNs,
  });
  const [least, most] = domain.curvature;
  const steps = [2, domain.rank > 1 ? 2 : 0, (most - least) / 8, 0.05];
  let here = [path.azimuthDeg, path.elevationDeg, 1 / (path.distanceM ?? Number.POSITIVE_INFINITY), path.delayNs];
  let best = powerOf(pathOf(here));
  // The last steps are under a hundredth of a main lobe, and so cost under 1e-4 of the power.
  for (let share = 1; share > 1 / 20; ) {
    const before = best;
    for (const i of range(4).filter((i) => steps[i] > 0)) {
      for (const sign of [1, -1]) {
        const next = here.with(i, here[i] + sign * share * steps[i]);
        const power = next[2] >= least && next[2] <= most ? powerOf(pathOf(next)) : 0;
        if (power > best * (1 + 1e-7)) [here, best] = [next, power];
      }
    }
    if (best === before) share /= 2;
  }
  return best;
}

/** The peak of eq. (12) nearest a path. */
export function matchedPeakNear(rig, samples, path) {
  const { sampling, field } = rig;
  return peakNear(rig, (each) => matchedPower(response(sampling, each, { field }).flat(), samples), seenBy(rig, path));
}

/** Estimates so many soundings of the same paths in fresh noise of unit power. One backend keeps one set-up for all. */
export async function repeated(count, { positionsM, frequenciesHz }, truth, options) {
  const [backend, results] = [openCpu(), []];
  for (const seed of range(count)) {
    results.push(await estimate(soundingOf({ positionsM, frequenciesHz }, truth, { seed }), { ...options, backend }));
  }
  return results;
}

export const rms = (values) => Math.sqrt(values.reduce((total, x) => total + x * x, 0) / values.length);
