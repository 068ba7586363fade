// A small link with a dual-polarised array at each end. Its channel comes from the exact length of each path between
// every two ports, and owes nothing to the product.

export const C = 299792458;
export const frequenciesHz = Float64Array.from({ length: 21 }, (_, k) => 28e9 + 1e8 * k);
export const FC = 29e9;

const minus = (a, b) => a.map((x, i) => x - b[i]);
const between = (a, b) => Math.hypot(...minus(a, b));
const degrees = (radians) => (radians * 180) / Math.PI;
export const pointsOf = (flat) => Array.from({ length: flat.length / 3 }, (_, m) => [...flat.slice(3 * m, 3 * m + 3)]);
export const middleOf = (points) => [0, 1, 2].map((i) => points.reduce((sum, p) => sum + p[i], 0) / points.length);

export function placeOf([x, y, z]) {
  const distanceM = Math.hypot(x, y, z);
  return { azimuthDeg: degrees(Math.atan2(y, x)), elevationDeg: degrees(Math.asin(z / distanceM)), distanceM };
}

const doubled = (places) => Float64Array.from(places.flatMap((place) => [...place, ...place]));

/** Both arrays fill three dimensions, and stand in the coordinates of one room. */
export const sampling = {
  positionsM: doubled([
    [1.3, 3.4, 1],
    [1.45, 3.3, 1.1],
    [1.2, 3.55, 0.85],
    [1.35, 3.5, 1.2],
  ]),
  txPositionsM: doubled([
    [4, 4.2, 1.5],
    [4.1, 4.05, 1.7],
    [3.85, 4.3, 1.6],
  ]),
  slantDeg: Float64Array.of(45, -45, 45, -45, 45, -45, 45, -45),
  txSlantDeg: Float64Array.of(0, 90, 0, 90, 0, 90),
  frequenciesHz,
};
export const [M, N, K] = [8, 6, 21];

/** The mirror image of a point in the plane n . x = offset, for a unit vector n. */
export const mirror = (normal, offset) => (point) => {
  const height = normal.reduce((sum, x, i) => sum + x * point[i], 0) - offset;
  return point.map((x, i) => x - 2 * height * normal[i]);
};

/** A path by way of these mirrors, in order. `between(r, t)` is its length and its amplitude for two ports. */
export function mirrored(mirrors, rx, tx) {
  const imageOf = (t) => mirrors.reduce((point, each) => each(point), t);
  const receiverImage = mirrors.reduceRight((point, each) => each(point), rx);
  const lengthM = between(imageOf(tx), rx);
  return {
    ...placeOf(minus(imageOf(tx), rx)),
    delayNs: (1e9 * lengthM) / C,
    departure: placeOf(minus(receiverImage, tx)),
    /** What becomes of an offset from the transmitter's centroid. */
    turn: (offset) => minus(imageOf(tx.map((x, i) => x + offset[i])), imageOf(tx)),
    between: (r, t) => [between(imageOf(t), r), lengthM / between(imageOf(t), r)],
  };
}

/** The same for a path that scatters first at one point and last at another. */
export function scattered(first, last, rx, tx) {
  const length = (r, t) => between(t, first) + between(first, last) + between(last, r);
  const legs = (r, t) => between(t, first) * between(last, r);
  return {
    ...placeOf(minus(last, rx)),
    delayNs: (1e9 * length(rx, tx)) / C,
    departure: placeOf(minus(first, tx)),
    between: (r, t) => [length(r, t), legs(rx, tx) / legs(r, t)],
  };
}

/** [m][n][k][re, im] of rays that each have `between`, and a `polarisation` or else a `gain`. */
export function channelOf(rays, { positionsM, txPositionsM, slantDeg, txSlantDeg, frequenciesHz: f }, law = true) {
  const field = (slant = 0) => [Math.cos((slant * Math.PI) / 180), Math.sin((slant * Math.PI) / 180)];
  const sample = (r, m, t, n, hertz) => {
    let [re, im] = [0, 0];
    for (const ray of rays) {
      const [lengthM, spread] = ray.between(r, t);
      const phase = (-2 * Math.PI * hertz * lengthM) / C;
      const seen = (ray.visibility?.[m] ?? 1) * (ray.departure.visibility?.[n] ?? 1);
      (ray.polarisation ?? [[ray.gain]]).forEach((row, i) => {
        row.forEach((entry, j) => {
          const size = field(slantDeg?.[m])[i] * field(txSlantDeg?.[n])[j] * spread * seen * (law ? FC / hertz : 1);
          re += size * (entry.re * Math.cos(phase) - entry.im * Math.sin(phase));
          im += size * (entry.re * Math.sin(phase) + entry.im * Math.cos(phase));
        });
      });
    }
    return [re, im];
  };
  return Float64Array.from(
    pointsOf(positionsM).flatMap((r, m) =>
      pointsOf(txPositionsM).flatMap((t, n) => [...f].flatMap((hertz) => sample(r, m, t, n, hertz))),
    ),
  );
}

/** The greatest difference between two lists of one length, over the greatest value of the second. */
export function worstError(values, truth) {
  if (values.length !== truth.length) return Number.POSITIVE_INFINITY;
  const greatest = (list) => list.reduce((most, x) => Math.max(most, Math.abs(x)), 0);
  return greatest(Array.from(values, (x, i) => x - truth[i])) / greatest(truth);
}

export const [RX, TX] = [sampling.positionsM, sampling.txPositionsM].map((flat) => middleOf(pointsOf(flat)));
export const matrixOf = (...parts) =>
  [0, 4].map((i) => [0, 2].map((j) => ({ re: parts[i + j], im: parts[i + j + 1] })));

/** An upright wall keeps theta, so its image has no roll. The second path is the shorter. */
export const rays = [
  {
    ...mirrored([mirror([0, 1, 0], 0)], RX, TX),
    specular: { rollDeg: 0, parity: -1 },
    polarisation: matrixOf(0.6, 0.8, 0.1, 0, 0, -0.1, -1, 0),
  },
  {
    ...scattered([5, 5, 2], [2, 4.5, 0.5], RX, TX),
    specular: null,
    polarisation: matrixOf(0, 0.1, 0.3, -0.4, 0.02, 0, 0.2, 0.1),
  },
];
rays[1].departure.visibility = [1, 1, 0.75, 0.75, 0.25, 0.25];

export const sounding = { ...sampling, samples: channelOf(rays, sampling) };

const powerOf = (entries) => entries.reduce((sum, { re, im }) => sum + re * re + im * im, 0);

/** What a perfect estimator would give. */
export const result = {
  format: 1,
  version: '0.0.0',
  paths: rays.map(({ between: _, turn: __, ...path }, l) => {
    const [a, b, c, d] = path.polarisation.flat();
    const power = powerOf([a, b, c, d]) / 2;
    const std = { azimuthDeg: 0.01, elevationDeg: 0.02, distanceM: 0.03 };
    return {
      ...path,
      gain: { re: Math.sqrt(power), im: 0 },
      powerDb: 10 * Math.log10(power),
      snrDb: 50,
      std: { ...std, delayNs: 0.004 },
      sourceM: l ? [2, 4.5, 0.5] : mirror([0, 1, 0], 0)(TX),
      suspect: null,
      departure: {
        ...path.departure,
        std: { azimuthDeg: 0.5, elevationDeg: 0.6, distanceM: l ? null : 0.7 },
        sourceM: l ? [5, 5, 2] : mirror([0, 1, 0], 0)(RX),
      },
      kind: path.specular ? 'specular' : 'scattered',
      xprDb: 10 * Math.log10(powerOf([a, d]) / powerOf([b, c])),
    };
  }),
  powerExtraction: 1,
  noisePower: 1e-6,
  diffuse: null,
  orders: [],
  stopReason: 'The truth was known.',
  warnings: [],
  backend: { kind: 'cpu', adapter: 'none' },
  settings: {
    method: 'refined',
    model: 'spherical',
    maxPaths: 100,
    order: 'cfar',
    gamma: 2,
    waveSpeed: C,
    amplitudeLaw: 'free-space',
  },
  sounding: {
    elements: M,
    frequencies: K,
    bandHz: [28e9, 30e9],
    centroidM: RX,
    blindAxes: [],
    transmitter: { ports: N, centroidM: TX, blindAxes: [] },
  },
};
