// What antennas add to an array's positions, if they differ from port to port. They tell directions apart by themselves,
// and they leave each wave to a part of the ports.

import { anglesOf } from '../../math/angles.ts';
import { addScaled, energy, innerProduct, multiplied } from '../../math/complex.ts';
import { memo } from '../../math/memo.ts';
import { sum } from '../../math/numbers.ts';
import { phasor } from '../../math/phasor.ts';
import { dot, type Vector3, vectorAt } from '../../math/vector.ts';
import { transverseAxes } from '../../model/antenna/axes.ts';
import { heardDirections, turnedTowards } from '../../model/antenna/main-lobes.ts';
import { modesOf } from '../../model/antenna/modes.ts';
import { portFields, type Source } from '../../model/antenna/port-field.ts';
import { lookUpFields, type SampledPattern } from '../../model/antenna/sampled-pattern.ts';
import { wavefront } from '../../model/path/wavefront.ts';
import type { Sounder } from '../../model/sounder.ts';

export interface Coverage {
  /** Directions that the antennas hear well. The rest is taken over those. */
  readonly directions: readonly Vector3[];
  /** The share of a path's power that the patterns lose in a turn, for each square radian. */
  readonly turning: number;
  /** Over the ports that hear a wave, the largest variance of their positions, and of a path length's slope in curvature. */
  readonly scatterM2: number;
  readonly sagM4: number;
  /** The most ports that it takes to receive nearly all of a wave. */
  readonly audience: number;
  /** Whether so few ports hear a wave that much of their beam's power is each one's own. */
  readonly isSparse: boolean;
  /** Whether the patterns fix a direction so well, beside the positions, that an ascent needs their slope. */
  readonly steers: boolean;
}

/** A mean over so many directions is good to about a tenth. */
const DIRECTIONS = 48;
/** A beam that leaves out this share of a wave's power loses less than it does between two cells. */
const LEFT_OUT = 0.05;
/** Without its ports' own power, a beam of so many loses as much as the last share. It matters less the more there are. */
const FEW_PORTS = 8;
const STEERING_SHARE = 0.05;

const coverages = memo<SampledPattern, Coverage | null>();

/** Undefined if all ports have one antenna that faces one way, which is then only a factor of a path's gain. */
export function coverageOf(sounder: Sounder): Coverage | undefined {
  const { antenna } = sounder;
  if (!antenna) return undefined;
  const { facings, layers } = antenna.sampled;
  const differ = (): boolean => facings.some((facing, m) => facing !== facings[0] || layers[m] !== layers[0]);
  const surveyed = (): Coverage => survey(sounder, antenna.sampled, heardDirections(antenna.whole, DIRECTIONS));
  return coverages(antenna.sampled, () => (differ() ? surveyed() : null)) ?? undefined;
}

/** Whether a change of amplitude over the ports is how the end tells directions apart, and so cannot be a shadow. */
export const isScan = (sounder: Sounder): boolean => sounder.apertureM === 0 || Boolean(coverageOf(sounder)?.isSparse);

function survey(sounder: Sounder, pattern: SampledPattern, directions: readonly Vector3[]): Coverage {
  const { elements, stated, band, waveSpeed } = sounder;
  const points = Array.from({ length: elements }, (_, m) => vectorAt(stated.positionsM, m));
  const unitFields = (e: Vector3): Float64Array => {
    const fields = new Float64Array(2 * elements);
    lookUpFields(pattern, e, fields);
    const size = Math.sqrt(energy(fields)) || 1;
    return fields.map((x) => x / size);
  };
  const step = Math.PI / pattern.steps;
  const each = directions.map((e) => {
    const fields = unitFields(e);
    const shares = points.map((_, m) => fields[2 * m] ** 2 + fields[2 * m + 1] ** 2);
    const variance = (of: (r: Vector3) => number): number =>
      sum(points.map((r, m) => shares[m] * of(r) ** 2)) - sum(points.map((r, m) => shares[m] * of(r))) ** 2;
    const losses = transverseAxes(anglesOf(e)).map(
      (axis) => 1 - energy(innerProduct(fields, unitFields(turnedTowards(e, axis, step)))),
    );
    let [audience, left] = [0, 1];
    for (const share of shares.toSorted((a, b) => b - a))
      if (left > LEFT_OUT) [audience, left] = [audience + 1, left - share];
    return {
      turning: Math.max(0, ...losses) / step ** 2,
      scatterM2: sum([0, 1, 2].map((axis) => variance((r) => r[axis]))),
      sagM4: variance((r) => (dot(r, r) - dot(r, e) ** 2) / 2),
      audience,
      concentration: energy(shares),
    };
  });
  const [mean, most] = [
    (name: keyof (typeof each)[number]): number => sum(each.map((one) => one[name])) / each.length,
    (name: keyof (typeof each)[number]): number => Math.max(0, ...each.map((one) => one[name])),
  ];
  const wavenumber = (2 * Math.PI * band.carrierHz) / waveSpeed;
  return {
    directions,
    turning: mean('turning'),
    scatterM2: most('scatterM2'),
    sagM4: most('sagM4'),
    audience: most('audience'),
    isSparse: 1 / mean('concentration') < Math.min(FEW_PORTS, elements / 2),
    steers: mean('turning') > STEERING_SHARE * wavenumber ** 2 * mean('scatterM2'),
  };
}

export interface Resemblance {
  /** The share of a wave's power that a wave from elsewhere matches, in the best polarisation. */
  readonly likeness: number;
  /** The power that the ports receive from there, over that from its own place. */
  readonly loudness: number;
}

/** How a wave from `other` looks beside one from `own`, in the middle of the band. The sounder has an element for each port. */
export function resemblance(sounder: Sounder, own: Source, other: Source): Resemblance {
  const [wanted, offered] = [own, other].map((source) => responsesTo(sounder, source));
  const [power, otherPower] = [wanted, offered].map((parts) => sum(parts.map(energy)));
  if (!(power > 0 && otherPower > 0)) return { likeness: 0, loudness: 0 };
  const fields = new Float64Array(4 * sounder.elements).map((_, i) => offered[(i >> 1) & 1][2 * (i >> 2) + (i & 1)]);
  const matched = modesOf(fields).flatMap(({ wave, power }) => {
    const response = new Float64Array(2 * sounder.elements);
    for (const part of [0, 1]) addScaled(response, offered[part], wave[part]);
    return wanted.map((part) => energy(innerProduct(response, part)) / power);
  });
  return { likeness: sum(matched) / power, loudness: otherPower / power };
}

/** For a wave along theta and one along phi, [port][re, im]. */
function responsesTo({ antenna, stated: { positionsM }, band, waveSpeed }: Sounder, source: Source): Float64Array[] {
  const { extraM, spread } = wavefront(positionsM, source.e, source.curvature);
  const wave = new Float64Array(2 * extraM.length);
  for (let m = 0; m < extraM.length; m++) phasor((-band.carrierHz * extraM[m]) / waveSpeed, wave.subarray(2 * m));
  const fields = antenna && portFields(antenna.whole, positionsM, source);
  return [0, 1].map((part) =>
    multiplied(
      wave,
      wave.map((_, i) => spread[i >> 1] * (fields?.[4 * (i >> 1) + 2 * part + (i & 1)] ?? (part || i & 1 ? 0 : 1))),
    ),
  );
}
