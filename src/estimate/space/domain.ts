// Where paths may lie, and which of several directions that the array cannot tell apart is reported.
import { InputError } from '../../errors.ts';
import { anglesOf, direction, RADIANS_PER_DEGREE, wrapDegrees } from '../../math/angles.ts';
import { energy } from '../../math/complex.ts';
import { clamp } from '../../math/numbers.ts';
import { along, cross, dot, scaled, unit, type Vector3 } from '../../math/vector.ts';
import { lookUpFields } from '../../model/antenna/sampled-pattern.ts';
import { type DelayWindow, delayWindow } from '../../model/band/delay-transform.ts';
import type { Point } from '../../model/path/point.ts';
import type { Sounder } from '../../model/sounder.ts';
import { NEAR } from '../tuning.ts';
import type { Range, Settings } from '../types.ts';
import { coverageOf } from './coverage.ts';
import { type Held, halfWidthOf, heldAngleOf, type Shape, shapeOf, shapeOfPositions, topWavenumber } from './shape.ts';

export interface Domain extends Shape {
  /** The blind direction whose side is preferred. */
  readonly side: Vector3;
  readonly azimuthDeg: Range;
  readonly elevationDeg: Range;
  /** Whether the user chose either of those, or one is held. */
  readonly confined: boolean;
  /** An angle that a scan can hardly measure, unless the user gave its range. Paths keep it until the search shows another. */
  readonly held?: Held;
  /** 1 / distance: where a path may lie, and the part of that which the usual grids cover. */
  readonly curvature: Range;
  readonly gridCurvature: Range;
  /** The normal of a flat array or a line, if its elements lie off it. */
  readonly warpNormal?: Vector3;
  readonly delayS: Range;
  /** Whether the delays fill a whole period, so that they wrap round and have no edge. */
  readonly wraps: boolean;
  /** Delays that wrap start this much before their range, so that a path at 0 does not come out at the far end. */
  readonly earlyS: number;
  /** Every delay that an element may see. */
  readonly window: DelayWindow;
  /** In a link whose second end is an array: where paths may lie from there. */
  readonly departure?: Domain;
}

export const UP: Vector3 = [0, 0, 1];
const SLACK_DEG = 1e-7;

export const seesDirections = (sounder: Sounder): boolean => shapeOf(sounder).rank > 0;

export function makeDomain(sounder: Sounder, settings: Settings): Domain {
  const { rank, ...principal } = shapeOf(sounder);
  if (rank === 0) {
    const size = (sounder.apertureM * topWavenumber(sounder)) / (2 * Math.PI);
    if (sounder.apertureM === 0) {
      throw new InputError(
        'All elements are at one place, and their antennas are alike in every direction. Check the positions, or give the way that each element faces with `facingDeg`.',
      );
    }
    throw new InputError(
      `The array is only ${size.toPrecision(2)} wavelengths wide, so it sees no direction. Check the units of the positions and the frequencies, and the wave speed.`,
    );
  }
  const [first, second, third] = principal.axes;
  const upright = Math.abs(first[2]) > 1 - 1e-9;
  const side = preferredSide(
    sounder,
    rank > 1 ? third : upright ? [1, 0, 0] : unit(cross(first, UP)),
    rank === 1 && upright,
  );
  const cut = heldAngleOf(sounder);
  const held = cut && !settings[cut.name] ? cut : undefined;
  const most = held?.name === 'elevationDeg' ? 90 : 360;
  const natural = {
    ...naturalAngles(rank, rank === 1 ? first : third, side),
    ...(held && { [held.name]: [-2, 2].map((edges) => clamp(held.value + edges * held.edgeDeg, -most, most)) }),
  };
  // Like a wavefront, a pattern that the ports turn has a least distance from which it holds.
  const wavelength = (2 * Math.PI) / topWavenumber(sounder);
  const formedM = coverageOf(sounder) ? sounder.radiusM + (2 * wavelength) / (2 * halfWidthOf(sounder)) ** 2 : 0;
  const [near, far] = settings.distanceM ?? [Math.max(sounder.apertureM, formedM), null];
  const isPlane = settings.model === 'plane' || shapeOfPositions(sounder).rank === 0;
  const gridCurvature: Range = isPlane ? [0, 0] : [1 / (far ?? Number.POSITIVE_INFINITY), 1 / near];
  // Narrow beams that face different ways have nothing in common to look at so near.
  const isOpen = near === sounder.apertureM && !coverageOf(sounder)?.isSparse;
  const goesNearer = !isPlane && settings.method === 'refined' && !settings.distanceM && isOpen;
  return {
    axes: rank === 1 ? [first, side, cross(first, side)] : [first, second, side],
    spreads: principal.spreads.map((spread, i) => (i < rank ? spread : 0)),
    rank,
    side,
    azimuthDeg: settings.azimuthDeg ?? natural.azimuthDeg,
    elevationDeg: settings.elevationDeg ?? natural.elevationDeg,
    confined: Boolean(settings.azimuthDeg || settings.elevationDeg || held),
    held,
    curvature: goesNearer ? [0, 1 / (NEAR.leastApertures * near)] : gridCurvature,
    gridCurvature,
    ...delaysOf(sounder, settings.delayNs),
  };
}

function delaysOf(sounder: Sounder, delayNs?: Range): Pick<Domain, 'delayS' | 'wraps' | 'earlyS' | 'window'> {
  const periodS = 1 / sounder.spacing.stepHz;
  const [fromS, toS] = delayNs ? [delayNs[0] / 1e9, delayNs[1] / 1e9] : [0, periodS];
  const marginS = sounder.radiusM / sounder.waveSpeed + 16 / sounder.band.widthHz;
  const { periodic } = delayWindow(fromS, toS, sounder.spacing);
  if (toS - fromS > (periodic ? 1.01 : 16) * periodS) {
    throw new InputError(
      `The delays ${delayNs?.join(':')} ns span more than the ${(periodS * 1e9).toPrecision(5)} ns that the frequency step can tell apart. Choose a shorter range with \`delayNs\`.`,
    );
  }
  const wraps = periodic && toS - fromS >= periodS * (1 - 1e-9);
  // The window is a period long even where the range is not, because the noise floor is read from all of it.
  const window = { fromS: fromS - marginS, toS: Math.max(toS, fromS + periodS) + marginS };
  return {
    delayS: [fromS, wraps ? fromS + periodS : toS],
    wraps,
    earlyS: Math.min(1 / sounder.band.widthHz, periodS / 2),
    window: { ...window, stepHz: sounder.spacing.stepHz, periodic },
  };
}

/** The sign of a blind axis whose largest component is positive, unless the antennas look elsewhere. */
function preferredSide({ antenna, elements }: Sounder, axis: Vector3, anyAzimuth: boolean): Vector3 {
  const largest = axis.reduce((a, b) => (Math.abs(b) > Math.abs(a) + 1e-9 ? b : a));
  const usual = scaled(axis, Math.sign(largest));
  if (!antenna) return usual;
  const fields = new Float64Array(2 * elements);
  const around = Array.from({ length: 72 }, (_, i) => direction({ azimuthDeg: 5 * i, elevationDeg: 0 }));
  const sphere = Array.from({ length: 400 }, (_, i) =>
    direction({ azimuthDeg: 137.508 * i, elevationDeg: Math.asin((i + 0.5) / 200 - 1) / RADIANS_PER_DEGREE }),
  );
  const power = (towards: Vector3): number => {
    lookUpFields(antenna.sampled, towards, fields);
    return energy(fields);
  };
  const onSide = (side: Vector3): number =>
    anyAzimuth
      ? power(side)
      : sphere.reduce((sum, e) => sum + power(along(e, side, Math.abs(dot(e, side)) - dot(e, side))), 0);
  const best = (anyAzimuth ? around : [scaled(usual, -1)]).reduce((a, b) => (onSide(b) > onSide(a) ? b : a));
  return onSide(best) > 1.05 * onSide(usual) ? best : usual;
}

/** The smallest ranges that hold every direction which the array can tell apart. */
function naturalAngles(rank: number, axis: Vector3, side: Vector3): Pick<Domain, 'azimuthDeg' | 'elevationDeg'> {
  const [level, upright] = [Math.abs(axis[2]) < 1e-9, Math.abs(axis[2]) > 1 - 1e-9];
  const ahead = anglesOf(side).azimuthDeg;
  if (rank < 3 && level) return { azimuthDeg: [ahead - 90, ahead + 90], elevationDeg: rank === 1 ? [0, 0] : [-90, 90] };
  if (rank === 1 && upright) return { azimuthDeg: [ahead, ahead], elevationDeg: [-90, 90] };
  if (rank === 2 && upright) return { azimuthDeg: [-180, 180], elevationDeg: side[2] > 0 ? [0, 90] : [-90, 0] };
  return { azimuthDeg: [-180, 180], elevationDeg: [-90, 90] };
}

/** How far a direction lies inside the ranges, in degrees; negative outside. */
export function clearanceDeg({ azimuthDeg: [left, right], elevationDeg: [low, high] }: Domain, e: Vector3): number {
  const { azimuthDeg, elevationDeg } = anglesOf(e);
  const free = right - left >= 360 || Math.hypot(e[0], e[1]) < 1e-12;
  const sideways = (right - left) / 2 - Math.abs(wrapDegrees(azimuthDeg - (left + right) / 2));
  return Math.min(free ? 180 : sideways, low <= -90 ? 180 : elevationDeg - low, high >= 90 ? 180 : high - elevationDeg);
}

function clampAngles({ azimuthDeg: [left, right], elevationDeg: [low, high] }: Domain, e: Vector3): Vector3 {
  const { azimuthDeg, elevationDeg } = anglesOf(e);
  const middle = (left + right) / 2;
  return direction({
    azimuthDeg: clamp(middle + wrapDegrees(azimuthDeg - middle), left, right),
    elevationDeg: clamp(elevationDeg, low, high),
  });
}

/** The square of the distance between two directions, along the axes that the array sees. */
export function seenGap({ axes, rank }: Domain, a: Vector3, b: Vector3): number {
  return axes.slice(0, rank).reduce((sum, axis) => sum + (dot(a, axis) - dot(b, axis)) ** 2, 0);
}

/** The direction to report for `e`: one that looks the same to the array and lies in the ranges, or the nearest. */
export function place(domain: Domain, e: Vector3): Vector3 {
  const twins = twinsOf(domain, e);
  const inside = twins.find((twin) => clearanceDeg(domain, twin) > -SLACK_DEG);
  if (inside) return inside;
  const nearest = twins.map((twin) => clampAngles(domain, twin));
  return nearest.reduce((a, b) => (seenGap(domain, b, e) < seenGap(domain, a, e) - 1e-15 ? b : a));
}

/** Directions that the array cannot tell from `e`, in order of preference. */
function twinsOf(domain: Domain, e: Vector3): Vector3[] {
  const { rank, side, axes } = domain;
  if (rank === 3) return [e];
  if (rank === 2) return [1, -1].map((sign) => along(e, side, sign * Math.abs(dot(e, side)) - dot(e, side)));
  const u = clamp(dot(e, axes[0]), -1, 1);
  const [ahead, behind] = [1, -1].map((sign) => along(scaled(axes[0], u), side, sign * Math.sqrt(1 - u * u)));
  if (!domain.confined) return [ahead];
  // A cone that enters the ranges anywhere else crosses one of their edges.
  const [x, y, z] = axes[0];
  const roots = (a: number, b: number, c: number): number[] => {
    const [middle, half] = [Math.atan2(b, a), Math.acos(c / Math.hypot(a, b))];
    return Number.isNaN(half) ? [] : [middle + half, middle - half].map((angle) => angle / RADIANS_PER_DEGREE);
  };
  const crossings = [
    ...domain.elevationDeg.flatMap((elevationDeg) => {
      const [cos, , sin] = direction({ azimuthDeg: 0, elevationDeg });
      return roots(x * cos, y * cos, u - z * sin).map((azimuthDeg) => direction({ azimuthDeg, elevationDeg }));
    }),
    ...domain.azimuthDeg.flatMap((azimuthDeg) => {
      const level = dot(axes[0], direction({ azimuthDeg, elevationDeg: 0 }));
      return roots(level, z, u).map((elevationDeg) => direction({ azimuthDeg, elevationDeg }));
    }),
  ];
  return [ahead, behind, ...crossings.sort((a, b) => dot(b, side) - dot(a, side))];
}

/** The delay wrapped or clamped into its range. */
export function placeDelay({ delayS: [from, to], wraps, earlyS }: Domain, delayS: number): number {
  if (!wraps) return clamp(delayS, from, to);
  const wrapped = delayS - (to - from) * Math.floor((delayS - from + earlyS) / (to - from));
  return wrapped < to - earlyS ? wrapped : from - earlyS;
}

/** a - b, by the shorter way round where delays repeat. */
export function delayGap({ window }: Domain, a: number, b: number): number {
  return window.periodic ? a - b - Math.round((a - b) * window.stepHz) / window.stepHz : a - b;
}

/** How far apart two points are in delay. */
export const delayApart = (domain: Domain, a: Point, b: Point): number =>
  Math.abs(delayGap(domain, a.delayS, b.delayS));

/** The part of the domain that has the held angle, if there is one. */
export function alongCut({ held, ...domain }: Domain): Domain {
  return held ? { ...domain, [held.name]: [held.value, held.value] } : domain;
}

export const isOnCut = ({ held }: Domain, e: Vector3): boolean =>
  held !== undefined && Math.abs(wrapDegrees(anglesOf(e)[held.name] - held.value)) < 1e-4;

/** Visits directions that cover the ranges or their cut, no more than `step` radians apart. */
export function eachDirection(domain: Domain, step: number, visit: (e: Vector3) => void): void {
  const {
    azimuthDeg: [left, right],
    elevationDeg: [low, high],
  } = alongCut(domain);
  const rows = Math.ceil(((high - low) * RADIANS_PER_DEGREE) / step);
  for (let row = 0; row <= rows; row++) {
    const elevation = (low + ((high - low) * row) / (rows || 1)) * RADIANS_PER_DEGREE;
    const [cos, sin] = [Math.cos(elevation), Math.sin(elevation)];
    const columns = Math.ceil(((right - left) * RADIANS_PER_DEGREE * cos) / step);
    for (let column = 0; column <= columns; column++) {
      const azimuth = (left + ((right - left) * column) / (columns || 1)) * RADIANS_PER_DEGREE;
      visit([cos * Math.cos(azimuth), cos * Math.sin(azimuth), sin]);
    }
  }
}

/** Whether a source is nearer than the usual grids reach. */
export const isNear = ({ gridCurvature }: Domain, { curvature }: Point): boolean => curvature > gridCurvature[1];

/** Whether sources may be nearer than the usual grids reach. */
export const goesNearer = ({ curvature, gridCurvature }: Domain): boolean => curvature[1] > gridCurvature[1];
