// The axes of a full azimuth x elevation x distance x delay grid.
import type { Cells } from '../../compute/backend.ts';
import { direction } from '../../math/angles.ts';
import { linspace } from '../../math/numbers.ts';
import { along, dot, type Vector3 } from '../../math/vector.ts';
import { curvatureSpacings, patternSpacing } from '../space/cells.ts';
import type { Setup } from '../space/setup.ts';
import { GRID_LOSS } from '../tuning.ts';
import type { GridAxes, Range } from '../types.ts';

export type SpaceAxes = Omit<GridAxes, 'delayNs'>;

export function spaceAxes(setup: Setup): SpaceAxes {
  const { sounder, domain, metric } = setup;
  const [azimuths, elevations] = [domain.azimuthDeg, domain.elevationDeg].map(([from, to]) => [
    ...linspace(from, to, 13),
  ]);
  const towards = (azimuthDeg: number, elevationDeg: number): Vector3 => direction({ azimuthDeg, elevationDeg });
  const azimuthDeg = evenInLoss(setup, domain.azimuthDeg, (azimuth) =>
    elevations.map((elevation) => towards(azimuth, elevation)),
  );
  const elevationDeg = evenInLoss(setup, domain.elevationDeg, (elevation) =>
    azimuths.map((azimuth) => towards(azimuth, elevation)),
  );
  const spacings = azimuths.flatMap((azimuth) =>
    elevations.map((elevation) => curvatureSpacings(sounder, domain, metric, GRID_LOSS, towards(azimuth, elevation))),
  );
  const [least, most] = domain.gridCurvature;
  const count = least === most ? 1 : Math.max(2, 1 + Math.ceil(Math.max(...spacings)));
  const closed = domain.azimuthDeg[1] - domain.azimuthDeg[0] >= 360;
  return {
    azimuthDeg: closed ? azimuthDeg.slice(1) : azimuthDeg,
    elevationDeg,
    distanceM: Array.from(linspace(most, least, count), (curvature, i) => 1 / (i === count - 1 ? least : curvature)),
  };
}

/** Points over a range, equally far apart in the metric along whichever of several curves changes fastest. */
function evenInLoss({ sounder, metric }: Setup, [from, to]: Range, curves: (angle: number) => Vector3[]): number[] {
  if (from === to) return [from];
  const knots = linspace(from, to, 181);
  const lengths = [0];
  for (let i = 1; i < knots.length; i++) {
    const before = curves(knots[i - 1]);
    const steps = curves(knots[i]).map((e, c) => {
      const change = along(e, before[c], -1);
      return Math.max(
        Math.sqrt(metric.turning(change) / (4 * GRID_LOSS)),
        Math.sqrt(dot(change, change)) / patternSpacing(sounder),
      );
    });
    lengths.push(lengths[i - 1] + Math.max(1e-9, ...steps));
  }
  const total = lengths[knots.length - 1];
  let knot = 1;
  return Array.from(linspace(0, total, Math.max(2, 1 + Math.ceil(total))), (length) => {
    while (knot < knots.length - 1 && lengths[knot] < length) knot++;
    const share = Math.min(1, (length - lengths[knot - 1]) / (lengths[knot] - lengths[knot - 1]));
    return knots[knot - 1] + share * (knots[knot] - knots[knot - 1]);
  });
}

export const cellCount = (axes: SpaceAxes): number =>
  axes.azimuthDeg.length * axes.elevationDeg.length * axes.distanceM.length;

/** The cells at these places of the grid, where distance runs fastest and azimuth slowest. */
export function cellsAt({ azimuthDeg, elevationDeg, distanceM }: SpaceAxes, places: readonly number[]): Cells {
  const cells = new Float32Array(4 * places.length);
  let [lastLine, e]: [number, Vector3] = [-1, [0, 0, 0]];
  for (let i = 0; i < places.length; i++) {
    const line = Math.floor(places[i] / distanceM.length);
    if (line !== lastLine) {
      const column = Math.floor(line / elevationDeg.length);
      e = direction({ azimuthDeg: azimuthDeg[column], elevationDeg: elevationDeg[line % elevationDeg.length] });
      lastLine = line;
    }
    for (let axis = 0; axis < 3; axis++) cells[4 * i + axis] = e[axis];
    cells[4 * i + 3] = 1 / distanceM[places[i] - line * distanceM.length];
  }
  return cells;
}

/** The domain's delays, at the profiles' step. */
export function delayAxis({ domain }: Setup, stepS: number): { firstDelayS: number; delays: number } {
  const steps = (domain.delayS[1] - domain.delayS[0]) / stepS;
  return { firstDelayS: domain.delayS[0], delays: domain.wraps ? Math.round(steps) : 1 + Math.floor(steps + 1e-9) };
}
