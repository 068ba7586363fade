// Which directions an array cannot tell apart. Its positions propose them, and its antennas may still tell them apart.
import { anglesOf, direction, RADIANS_PER_DEGREE, wrapDegrees } from '../../math/angles.ts';
import { sum } from '../../math/numbers.ts';
import { type PrincipalAxes, principalAxes } from '../../math/principal-axes.ts';
import { along, COORDINATE_AXES, cross, dot, reflect, scaled, unit, type Vector3 } from '../../math/vector.ts';
import { inArrayFrame, mainLobeOf } from '../../model/antenna/main-lobes.ts';
import { centred } from '../../model/array/geometry.ts';
import type { Sounder } from '../../model/sounder.ts';
import { coverageOf, resemblance } from './coverage.ts';

export interface Shape extends PrincipalAxes {
  /** 1 for a line, 2 for a plane, 3 otherwise. Axes from this index on are blind. */
  readonly rank: number;
}

/** An extent that moves the phase by less than this many radians rms is none. */
const UNSEEN_PHASE = 1e-3;
/** Nor is a thickness of 0.005 wavelengths rms in an array that is far wider: positions are seldom known better. */
const SLIGHT = { phase: 0.03, share: 0.05 };
/** Antennas do not tell two waves apart if these differ by no larger share of their power. */
const SAME_WAVE = 1e-3;
/**
 * A scan in one angle can hardly measure the other if a wave at the edge of its beams differs by less than `loss`. Beams
 * that are wider than `halfWidth` radians leave too much of the sphere to be held to one cut.
 */
const CUT = { loss: 0.05, halfWidth: 0.4 };

export const topWavenumber = ({ frequenciesHz: f, waveSpeed }: Sounder): number =>
  (2 * Math.PI * f[f.length - 1]) / waveSpeed;

/** The shape of the positions alone. A slight thickness moves the phase by less than `slightPhase`. */
export function shapeOfPositions(sounder: Sounder, slightPhase = SLIGHT.phase): Shape {
  const principal = principalAxes(sounder.positionsM);
  const phases = principal.spreads.map((spread) => spread * topWavenumber(sounder));
  const least = Math.max(UNSEEN_PHASE, Math.min(slightPhase, SLIGHT.share * phases[0]));
  return { ...principal, rank: phases.filter((phase) => phase > least).length };
}

/** A direction turned about an axis. */
export function rolledAbout(e: Vector3, axis: Vector3, angle: number): Vector3 {
  const height = dot(e, axis) * (1 - Math.cos(angle));
  return along(along(scaled(e, Math.cos(angle)), cross(axis, e), Math.sin(angle)), axis, height);
}

/** The mean share by which waves that the antennas hear well differ from their twins. */
function differenceFrom(sounder: Sounder, twinOf: (e: Vector3) => Vector3): number {
  const directions = coverageOf(sounder)?.directions.filter((_, i) => i % 4 === 0) ?? [];
  const losses = directions.map(
    (e) => 1 - resemblance(sounder, { e, curvature: 0 }, { e: twinOf(e), curvature: 0 }).likeness,
  );
  return sum(losses) / losses.length;
}

const peaksOf = ({ antenna }: Sounder): Vector3[] =>
  antenna?.whole.ports.map((port) => inArrayFrame(port, mainLobeOf(antenna.whole, port).peak)) ?? [];

/** The shape with the antennas, whose part of each spread is the size of an array that would resolve as well. */
export function shapeOf(sounder: Sounder): Shape {
  const [plain, coverage] = [shapeOfPositions(sounder), coverageOf(sounder)];
  const { rank, axes } = plain;
  if (!coverage || rank === 3) return plain;
  const isBlindTo = (twinOf: (e: Vector3) => Vector3): boolean => differenceFrom(sounder, twinOf) < SAME_WAVE;
  const isBlindRound = (axis: Vector3): boolean => isBlindTo((e) => rolledAbout(e, axis, 1));
  if (rank < 2 && (rank === 0 ? COORDINATE_AXES : [axes[0]]).every(isBlindRound)) return plain;

  // A mirror plane must hold all positions. It is likely to be level, or to hold the antennas' peaks.
  const flattest = principalAxes(centred(Float64Array.from(peaksOf(sounder).flat()))).axes[2];
  const normal = (rank === 2 ? [axes[2]] : [COORDINATE_AXES[2], flattest])
    .map((each) => (rank === 1 ? along(each, axes[0], -dot(each, axes[0])) : each))
    .filter((each) => dot(each, each) > 0.5)
    .map(unit)
    .find((each) => isBlindTo((e) => reflect(e, each)));
  const spreads = plain.spreads.map((spread) =>
    Math.hypot(spread, Math.sqrt(coverage.turning) / topWavenumber(sounder)),
  );
  if (!normal) return { axes: rank === 0 ? COORDINATE_AXES : axes, spreads, rank: 3 };
  const first = rank > 0 ? axes[0] : unit(cross(COORDINATE_AXES[Math.abs(normal[1]) < 0.9 ? 1 : 0], normal));
  return { axes: [first, rank === 2 ? axes[1] : cross(normal, first), normal], spreads, rank: 2 };
}

/** The narrowest half width of the first port's beam, in radians. */
export function halfWidthOf({ antenna }: Sounder): number {
  return antenna ? Math.min(...mainLobeOf(antenna.whole, antenna.whole.ports[0]).halfWidths) : Math.PI / 2;
}

/** The angle that a scan along one cut can hardly measure, the value that all its antennas have in it, and their half width. */
export interface Held {
  readonly name: 'azimuthDeg' | 'elevationDeg';
  readonly value: number;
  readonly edgeDeg: number;
}

/** A wave from beside such a cut mostly looks weaker, so noise would lead a fit to trade that angle against the gain. */
export function heldAngleOf(sounder: Sounder): Held | undefined {
  const { antenna } = sounder;
  if (!antenna || !coverageOf(sounder)) return undefined;
  const peaks = peaksOf(sounder).map(anglesOf);
  const { halfWidths } = mainLobeOf(antenna.whole, antenna.whole.ports[0]);
  const widest = shapeOfPositions(sounder).rank === 0 ? Math.PI / 2 : CUT.halfWidth;
  return (['elevationDeg', 'azimuthDeg'] as const)
    .map((name, i) => {
      const offsets = peaks.map((peak) => wrapDegrees(peak[name] - peaks[0][name]));
      const value = Math.round(1e9 * (peaks[0][name] + sum(offsets) / peaks.length)) / 1e9 + 0;
      return { held: { name, value, edgeDeg: halfWidths[i] / RADIANS_PER_DEGREE }, offsets };
    })
    .find(({ held: { name, value, edgeDeg }, offsets }) => {
      if (edgeDeg * RADIANS_PER_DEGREE >= widest || offsets.some((offset) => Math.abs(offset) > edgeDeg / 2))
        return false;
      const toEdge = (e: Vector3): Vector3 => direction({ ...anglesOf(e), [name]: value + edgeDeg });
      return differenceFrom(sounder, toEdge) < CUT.loss;
    })?.held;
}
