// The paper's equations in their plainest float64 form, sharing no code with the product.
export const LIGHT = 299_792_458;

export const mul = (a, b) => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
export const conj = (a) => [a[0], -a[1]];
export const scale = (a, factor) => [a[0] * factor, a[1] * factor];
export const cis = (turns) => [Math.cos(2 * Math.PI * turns), Math.sin(2 * Math.PI * turns)];
export const abs2 = (a) => a[0] ** 2 + a[1] ** 2;
export const sum = (values) => values.reduce((total, a) => [total[0] + a[0], total[1] + a[1]], [0, 0]);
export const range = (count) => Array.from({ length: count }, (_, i) => i);

export function towards(azimuthDeg, elevationDeg) {
  const [azimuth, elevation] = [azimuthDeg, elevationDeg].map((angle) => (angle * Math.PI) / 180);
  return [Math.cos(elevation) * Math.cos(azimuth), Math.cos(elevation) * Math.sin(azimuth), Math.sin(elevation)];
}

/** Interleaved samples as rows of [re, im]. */
export function rowsOf(samples, width) {
  return range(samples.length / 2 / width).map((m) =>
    range(width).map((k) => [0, 1].map((part) => samples[2 * (m * width + k) + part])),
  );
}

/** Eqs. (2) and (3) with unit gain, as rows of [re, im]. `field(m, f, seen, e)` is the antenna, towards the source from itself or from the centroid. */
export function response({ positionsM, frequenciesHz }, path, { c = LIGHT, flat = false, field = () => [1, 0] } = {}) {
  const count = positionsM.length / 3;
  const centre = range(3).map((i) => range(count).reduce((total, m) => total + positionsM[3 * m + i], 0) / count);
  const fc = (frequenciesHz[0] + frequenciesHz.at(-1)) / 2;
  const e = towards(path.azimuthDeg, path.elevationDeg);
  const d0 = path.distanceM;
  return range(count).map((m) => {
    const r = range(3).map((i) => positionsM[3 * m + i] - centre[i]);
    const dm = d0 === null ? 0 : Math.hypot(...range(3).map((i) => d0 * e[i] - r[i]));
    const [extra, spread] = d0 === null ? [-(e[0] * r[0] + e[1] * r[1] + e[2] * r[2]), 1] : [dm - d0, d0 / dm];
    const seen = d0 === null ? e : range(3).map((i) => (d0 * e[i] - r[i]) / dm);
    return [...frequenciesHz].map((f) =>
      scale(mul(field(m, f, seen, e), cis(-f * (path.delayNs / 1e9 + extra / c))), spread * (flat ? 1 : fc / f)),
    );
  });
}

/** |z|^2 of eq. (12), for lists of [re, im]. */
export function matchedPower(s, y) {
  return abs2(sum(s.map((value, i) => mul(conj(value), y[i])))) / s.reduce((total, value) => total + abs2(value), 0);
}

/** The largest difference, over the largest expected magnitude. */
export function relativeError(actual, expected) {
  const wanted = [...expected].flat(3);
  if (actual.length !== wanted.length) throw new Error(`${actual.length} values, where ${wanted.length} were expected`);
  const largest = (values) => values.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  return largest(wanted.map((x, i) => x - actual[i])) / largest(wanted);
}
