// The antennas of one end, as the estimators use them. Fits read the manifold on every knot. Searches take one field for
// each port, times one shape in frequency for all.

import { range } from 'd3-array';
import { RADIANS_PER_DEGREE } from '../../math/angles.ts';
import { type Complex, conjugated, energy, innerProduct, plus, polar, squared, times } from '../../math/complex.ts';
import { argmax, sum } from '../../math/numbers.ts';
import { COORDINATE_AXES, type Vector3 } from '../../math/vector.ts';
import { angleFromTheta } from './axes.ts';
import type { Knots } from './knots.ts';
import { mainLobeOf, withinLobe } from './main-lobes.ts';
import { type Mode, modesOf } from './modes.ts';
import type { Manifold, Port, Ports, Reader } from './port-field.ts';
import { inOwnFrame, manifoldOf } from './port-field.ts';
import { type SampledPattern, sampledAt, samplePattern } from './sampled-pattern.ts';
import { weightsOf } from './weights.ts';

export interface EndAntennas {
  /** One field for each port, on each knot. For one array it is exact. At an end of a link it serves searches. */
  readonly manifold: Manifold;
  /** What the ports' fields have in common over the knots, as [knot][re, im] with a mean square of 1 over the band. */
  readonly shape: Float64Array;
  /** The fields without that shape. */
  readonly sampled: SampledPattern;
  /** Both polarisations on one knot, from which follows what the end can tell apart. */
  readonly whole: Manifold;
  /** Ports of a polarised table whose numbers here differ hear different polarisations. */
  readonly polarisations: readonly number[];
}

/** So many directions in a main lobe, of so many ports, show what is typical of a pattern. */
const SAMPLES = 16;

export function endAntennasOf(end: Ports, knots: Knots, isMonostatic: boolean): EndAntennas {
  const { frequenciesHz } = knots;
  const passed = (manifold: Manifold): Manifold => (isMonostatic ? twice(manifold) : manifold);
  const onKnots = passed(manifoldOf(end, frequenciesHz));
  const onKnot = (knot: number): Manifold =>
    frequenciesHz.length > 1 ? passed(manifoldOf(end, [frequenciesHz[knot]])) : onKnots;
  const middleKnot = frequenciesHz.length >> 1;
  const middle = onKnot(middleKnot);
  const shape = frequenciesHz.length > 1 ? commonShape(onKnots, middle, knots) : Float64Array.of(1, 0);
  // The middle of the band is the most like the rest of it, unless the antennas are faint there.
  const merits = frequenciesHz.map((_, knot) => {
    const power = shape[2 * knot] ** 2 + shape[2 * knot + 1] ** 2;
    return Math.min(power, 0.5) / (frequenciesHz.length + 2 * Math.abs(knot - middleKnot));
  });
  const knot = argmax(merits);
  const whole = knot === middleKnot ? middle : onKnot(knot);
  const { manifold: single, polarisations } = withOneField(whole, end.positionsM);
  const size = { re: shape[2 * knot], im: shape[2 * knot + 1] };
  return {
    manifold: frequenciesHz.length > 1 ? onKnots : single,
    shape,
    sampled: sampledOf(single, { re: size.re / squared(size), im: -size.im / squared(size) }),
    whole,
    polarisations,
  };
}

/** The antennas of some of the ports. */
export const antennasAt = (antennas: EndAntennas, ports: readonly number[]): EndAntennas => ({
  ...antennas,
  manifold: { ...antennas.manifold, ports: ports.map((m) => antennas.manifold.ports[m]) },
  sampled: sampledAt(antennas.sampled, ports),
  polarisations: ports.map(() => 0),
});

/** For a wave that passes each antenna twice. */
function twice(manifold: Manifold): Manifold {
  const read: Reader = (layer, x, y, z, out) => {
    manifold.read(layer, x, y, z, out);
    for (let i = 0; i < 2 * manifold.knots; i += 2) {
      const re = out[i];
      out[i] = re * re - out[i + 1] * out[i + 1];
      out[i + 1] *= 2 * re;
    }
  };
  return { ...manifold, read };
}

/** One port of each layer. */
const layersOf = ({ ports }: Manifold): Port[] => ports.filter(({ layer }, m) => layer === m);

/** Each knot's inner product with the strongest knot: one step towards the fields' first singular vector. It is taken within the lobes of `middle`. */
function commonShape(manifold: Manifold, middle: Manifold, knots: Knots): Float64Array {
  const layers = layersOf(manifold);
  const samples = range(SAMPLES ** 2).map((i) => {
    const [port, field] = [
      layers[Math.floor(((i % SAMPLES) * layers.length) / SAMPLES)],
      new Float64Array(2 * manifold.knots),
    ];
    manifold.read(port.layer, ...withinLobe(mainLobeOf(middle, port), i), field);
    return field;
  });
  const byKnot = range(manifold.knots).map((knot) =>
    Float64Array.from(samples.flatMap((field) => [field[2 * knot], field[2 * knot + 1]])),
  );
  const strongest = byKnot[argmax(byKnot.map(energy))];
  const shape = Float64Array.from(byKnot.flatMap((values) => innerProduct(strongest, values)));
  const rms = Math.hypot(...weightsOf(knots, shape.slice(), shape));
  return shape.map((x, i) => (rms ? x / rms : 1 - (i & 1)));
}

/** [theta, phi][re, im] of a polarised layer, for a sphere whose pole is that axis of the antenna's frame. */
function fieldAbout({ read }: Manifold, pole: Vector3, layer: number, towards: Vector3): Float64Array {
  read(layer, towards[0], towards[1], towards[2], own);
  if (pole[2] === 1) return own;
  const { 0: cos, 1: sin } = turnAbout(pole, towards);
  for (let i = 0; i < 2; i++) {
    const theta = own[i];
    own[i] = cos * theta + sin * own[i + 2];
    own[i + 2] = cos * own[i + 2] - sin * theta;
  }
  return own;
}

const own = new Float64Array(4);

/** The cosine and the sine of the angle from theta to the theta of another pole. */
function turnAbout(pole: Vector3, towards: Vector3): readonly [cos: number, sin: number] {
  const { 0: cos, 1: sin } = angleFromTheta(towards, pole);
  const size = -Math.sqrt(cos * cos + sin * sin);
  return size ? [cos / size, sin / size] : [1, 0];
}

/**
 * The manifold of one knot without its polarisation. The ports of a polarised table are sorted into those like the first
 * and the rest, and each gives what it hears of the wave that suits its sort.
 */
function withOneField(whole: Manifold, positionsM: Float64Array): Pick<EndAntennas, 'manifold' | 'polarisations'> {
  if (!whole.isPolarised) {
    const ports = whole.ports.map((port) => ({ ...port, slant: 0 }));
    return { manifold: { ...whole, ports }, polarisations: ports.map(() => 0) };
  }
  const layers = layersOf(whole);
  const modesAbout = (pole: Vector3): Mode[][] =>
    layers.map((port) => {
      const directions = range(SAMPLES).map((i) => withinLobe(mainLobeOf(whole, port), i));
      return modesOf(Float64Array.from(directions.flatMap((e) => [...fieldAbout(whole, pole, port.layer, e)])));
    });
  // Theta and phi swirl round their pole, so the pole is taken about which the polarisations are steadiest.
  const tried = COORDINATE_AXES.toReversed().map((pole) => ({ pole, modes: modesAbout(pole) }));
  const { pole, modes } = tried[argmax(tried.map(({ modes }) => sum(modes.map(([{ power }]) => power))))];
  const waves = modes.map(([{ wave }]) => wave);
  const heardOf = (field: readonly Complex[], wave: Mode['wave']): Complex =>
    plus(times(field[0], wave[0]), times(field[1], wave[1]));
  const sorts = waves.map((wave) => (squared(heardOf(wave.map(conjugated), waves[0])) < 0.5 ? 1 : 0));
  const suited = sorts.map((sort) => waves[sorts.indexOf(sort)]);
  // The two or three ports of one element that repeats are searched as one, with the mean of their powers.
  const isElement =
    layers.length <= 3 && positionsM.subarray(0, 3 * layers.length).every((x, i) => x === positionsM[i % 3]);
  const read: Reader = (layer, x, y, z, out) => {
    const { 0: a, 1: b, 2: c, 3: d } = fieldAbout(whole, pole, layer, [x, y, z]);
    const { 0: theta, 1: phi } = suited[layer];
    const re = a * theta.re - b * theta.im + c * phi.re - d * phi.im;
    const im = a * theta.im + b * theta.re + c * phi.im + d * phi.re;
    out[0] = re;
    out[1] = im;
    if (!isElement) return;
    const power = sum(layers.map((port) => energy(fieldAbout(whole, pole, port.layer, [x, y, z]))));
    const mean = polar(Math.sqrt(power / layers.length), Math.atan2(im, re) / (2 * Math.PI));
    out[0] = mean.re;
    out[1] = mean.im;
  };
  const ports = whole.ports.map((port) => ({ ...port, slant: 0, layer: isElement ? 0 : port.layer }));
  return {
    manifold: { ...whole, ports, isPolarised: false, read },
    polarisations: whole.ports.map(({ layer }) => (isElement ? layer : sorts[layer])),
  };
}

/** The most points of a sampled pattern, and its widest step. */
const [MOST_POINTS, WIDEST_STEP_DEG] = [2 ** 21, 5];

function sampledOf(manifold: Manifold, factor: Complex): SampledPattern {
  const kinds = new Map<string, { index: number; port: Port }>();
  const layers = Int32Array.from(manifold.ports, (port) => {
    const frame = atFacingZero(port);
    const key = [port.layer, ...frame.map((x) => Math.round(1e6 * x))].join();
    const kind = kinds.get(key) ?? { index: kinds.size, port: { ...port, frame } };
    kinds.set(key, kind);
    return kind.index;
  });
  const ports = [...kinds.values()].map(({ port }) => port);
  // A fifth of a half width errs by 0.5 %. Many layers of wide beams can do with less.
  const narrowest = Math.min(...ports.slice(0, SAMPLES).flatMap((port) => mainLobeOf(manifold, port).halfWidths));
  const stepDeg = Math.min(narrowest / RADIANS_PER_DEGREE / 5, Math.sqrt(ports.length), WIDEST_STEP_DEG);
  const steps =
    2 * Math.max(9, Math.min(Math.ceil(90 / stepDeg), Math.floor(Math.sqrt(MOST_POINTS / 8 / ports.length))));
  const field = (towards: Vector3, layer: number): Complex => {
    const { 0: x, 1: y, 2: z } = inOwnFrame(ports[layer], towards[0], towards[1], towards[2]);
    manifold.read(ports[layer].layer, x, y, z, own);
    return times({ re: own[0], im: own[1] }, factor);
  };
  return samplePattern(
    field,
    Float64Array.from(manifold.ports, ({ facing }) => facing),
    layers,
    steps,
  );
}

/** A port's frame as it would be if the port faced +x. */
function atFacingZero(port: Port): number[] {
  const [cos, sin] = [Math.cos(port.facing), Math.sin(port.facing)];
  const columns = [inOwnFrame(port, cos, sin, 0), inOwnFrame(port, -sin, cos, 0), inOwnFrame(port, 0, 0, 1)];
  return [0, 1, 2].flatMap((i) => columns.map((column) => column[i]));
}
