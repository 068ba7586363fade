// Warnings of what an end cannot tell apart. Its positions say where else a path may lie, and its antennas may rule that out.

import { anglesOf } from '../../math/angles.ts';
import { energy } from '../../math/complex.ts';
import { medianOf } from '../../math/numbers.ts';
import { distance, reflect, type Vector3 } from '../../math/vector.ts';
import { portFields } from '../../model/antenna/port-field.ts';
import { pointOf } from '../../model/path/point.ts';
import { coverageOf, resemblance } from '../space/coverage.ts';
import { isOnCut } from '../space/domain.ts';
import { aliasOf } from '../space/grating-lobes.ts';
import type { Setup } from '../space/setup.ts';
import { rolledAbout, shapeOfPositions } from '../space/shape.ts';
import type { EstimatedPath } from '../types.ts';
import { naming } from './naming.ts';

type Check = (end: Setup, paths: readonly EstimatedPath[]) => string | undefined;

/** A wave that the antennas hear 20 dB less is no likely account of a path. */
const FAINT = 0.01;
/** Waves that differ by less than this share of their power are told apart only if the positions, or the patterns, are exact. */
const MODEL_ERROR = { positions: 0.01, patterns: 0.002 };
/** Nor if they differ by less than so many noise powers. */
const NOISE_POWERS = 10;

/** The share of a path that a wave from `e` would match, unless that would have to be far stronger. */
function likenessAt({ sounder }: Setup, path: EstimatedPath, e: Vector3): number {
  const point = pointOf(path);
  const { likeness, loudness } = resemblance(sounder, point, { ...point, e });
  return loudness < FAINT ? 0 : likeness;
}

/** Whether some of these directions are not the path's own, and yet would explain it. */
function hasTwin(end: Setup, path: EstimatedPath, twinsOf: (e: Vector3) => Vector3[]): boolean {
  const { e } = pointOf(path);
  const error = coverageOf(end.sounder) ? MODEL_ERROR.patterns : MODEL_ERROR.positions;
  const tolerance = Math.min(0.5, Math.max(error, NOISE_POWERS / 10 ** (path.snrDb / 10)));
  return twinsOf(e).some((twin) => distance(twin, e) > 0.05 && likenessAt(end, path, twin) > 1 - tolerance);
}

const mirrorImages =
  ({ domain }: Setup) =>
  (e: Vector3): Vector3[] => [reflect(e, domain.axes[2])];

const roundCone =
  ({ domain }: Setup) =>
  (e: Vector3): Vector3[] =>
    [1, -1, Math.PI].map((angle) => rolledAbout(e, domain.axes[0], angle));

function sideName(side: Vector3): string {
  const axis = side.findIndex((x) => Math.abs(x) > 1 - 1e-6);
  return axis < 0 ? `(${side.map((x) => x.toFixed(2)).join(', ')})` : `${side[axis] > 0 ? '+' : '-'}${'xyz'[axis]}`;
}

const blindSide: Check = (end, paths) => {
  const { domain } = end;
  const chosen = domain.confined
    ? 'Directions are given within the chosen ranges.'
    : `Directions are given on the side of ${sideName(domain.side)}; \`azimuthDeg\` and \`elevationDeg\` choose another.`;
  if (domain.rank === 1)
    return `The array is a line, so it tells only the cone around it on which a source lies. ${chosen}`;
  const isRuledOut = (path: EstimatedPath): boolean =>
    isOnCut(domain, pointOf(path).e) || likenessAt(end, path, reflect(pointOf(path).e, domain.axes[2])) === 0;
  if (domain.rank === 3 || (paths.length > 0 && paths.every(isRuledOut))) return undefined;
  const cause = shapeOfPositions(end.sounder).rank === 2 ? 'The array is flat' : 'The scan is in one plane';
  return `${cause}, so it cannot tell a path from its mirror image in the array's plane. ${chosen}`;
};

const heldAngle: Check = ({ domain }, paths) => {
  const { held } = domain;
  const kept = naming(paths, (path) => isOnCut(domain, pointOf(path).e));
  if (!held || !kept) return undefined;
  return `${kept} put at the scan's own ${held.name.replace('Deg', '')} of ${Number(held.value.toFixed(2))} degrees, since one cut can hardly measure that. If a path comes from elsewhere, its gain is too low by the pattern's loss and its distance is off, which no deviation covers; \`${held.name}\` frees the angle.`;
};

/** A thin array tells its sides apart only for strong paths, and only if its thickness is well known. */
const faintSide: Check = (end, paths) => {
  const { rank, spreads } = end.domain;
  const isThin = (axis: number): boolean => axis < rank && spreads[axis] < spreads[0] / 4;
  const onCone = isThin(1) && naming(paths, (path) => hasTwin(end, path, roundCone(end)));
  if (onCone) return `${onCone} hardly told from others on the same cone, since the array is nearly a line.`;
  const isFlat = isThin(2) || (rank === 3 && shapeOfPositions(end.sounder).rank < 3);
  const unsure = isFlat && naming(paths, (path) => hasTwin(end, path, mirrorImages(end)));
  return unsure
    ? `${unsure} too weak for this nearly flat array to tell from the mirror image in its plane.`
    : undefined;
};

const gratingLobes: Check = (end, paths) => {
  const { domain, lobes, sounder } = end;
  for (const [i, path] of paths.entries()) {
    for (const lobe of lobes.filter(({ likeness }) => likeness > 0.5)) {
      const alias = aliasOf(domain, pointOf(path).e, lobe);
      if (!alias) continue;
      const likeness = lobe.likeness * (sounder.antenna ? likenessAt(end, { ...path, distanceM: null }, alias) : 1);
      if (likeness <= 0.5) continue;
      const { azimuthDeg, elevationDeg } = anglesOf(alias);
      const where = `azimuth ${azimuthDeg.toFixed(1)}, elevation ${elevationDeg.toFixed(1)} degrees`;
      return `The elements are more than half a wavelength apart, so the array has grating lobes: a source at ${where} would look ${Math.floor(100 * likeness)} % like path ${i + 1}. Only the bandwidth tells them apart; \`azimuthDeg\` and \`elevationDeg\` can rule lobes out.`;
    }
  }
  return undefined;
};

/** Patterns are least well known in their sidelobes, and a gain that was divided by those is as uncertain. */
const beyondBeams: Check = ({ sounder }, paths) => {
  const [{ antenna, stated }, coverage] = [sounder, coverageOf(sounder)];
  if (!antenna || !coverage) return undefined;
  const powerFrom = (e: Vector3): number => energy(portFields(antenna.whole, stated.positionsM, { e, curvature: 0 }));
  const least = medianOf(coverage.directions.map(powerFrom)) / 10;
  const outside = naming(paths, (path) => powerFrom(pointOf(path).e) < least);
  return (
    outside &&
    `${outside} outside every antenna's beam, and heard over 10 dB less than within them. Direction and gain then rest on the pattern's flanks and sidelobes.`
  );
};

export const AMBIGUITIES: readonly Check[] = [blindSide, heldAngle, faintSide, gratingLobes, beyondBeams];
