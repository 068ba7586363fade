import { InputError } from '../errors.ts';
import { matchedTransform } from '../model/band/delay-transform.ts';
import type { Sounding } from '../model/sounding.ts';
import { withCheckedInput } from './checked-input.ts';
import { type PathFit, withFit } from './fit/path-fit.ts';
import { cellCount, delayAxis, spaceAxes } from './reference/grid-axes.ts';
import { inTiles } from './reference/grid-tiles.ts';
import { GRID_OVERSAMPLING } from './tuning.ts';
import type { GridAxes, LikelihoodOptions, LikelihoodVolume } from './types.ts';

const AXES = ['azimuthDeg', 'elevationDeg', 'distanceM', 'delayNs'] as const;
const MOST_VALUES = 2 ** 27;
/** The most that shared beams lose of a path's power: no more than the spline between delays does. */
const SHARING_LOSS = 0.001;

/** The matched filter's power, |z|^2 of eq. (12), over an azimuth x elevation x distance x delay grid. */
export async function likelihood(sounding: Sounding, options: LikelihoodOptions = {}): Promise<LikelihoodVolume> {
  const given = options.axes ?? {};
  checkAxes(given);
  return withCheckedInput(sounding, { ...options, method: 'exhaustive' }, (input) =>
    withFit(input, (fit) => evaluate(fit, given)),
  );
}

function checkAxes(given: Partial<GridAxes>): void {
  for (const name of AXES) {
    const valid = (x: number): boolean => (name === 'distanceM' ? x > 0 : Number.isFinite(x));
    if (given[name] && (given[name].length === 0 || !given[name].every(valid))) {
      throw new InputError(
        `The axis ${name} needs one point or more, all ${name === 'distanceM' ? 'above 0' : 'finite'}.`,
      );
    }
  }
}

async function evaluate(fit: PathFit, given: Partial<GridAxes>): Promise<LikelihoodVolume> {
  const { setup } = fit;
  const { sounder, domain } = setup;
  const marginS = domain.delayS[0] - domain.window.fromS;
  const asked = given.delayNs?.map((delayNs) => delayNs / 1e9) ?? [];
  const window = {
    ...domain.window,
    fromS: asked.reduce((least, delayS) => Math.min(least, delayS - marginS), domain.window.fromS),
    toS: asked.reduce((most, delayS) => Math.max(most, delayS + marginS), domain.window.toS),
  };
  const transform = matchedTransform(sounder.band, window, GRID_OVERSAMPLING);
  // The kernel takes runs of delays at the profiles' own step, so each delay of the user's is a run of one.
  const runs = given.delayNs
    ? asked.map((firstDelayS) => ({ firstDelayS, delays: 1 }))
    : [delayAxis(setup, transform.stepS)];
  const natural = spaceAxes(setup);
  const axes: GridAxes = {
    azimuthDeg: given.azimuthDeg ?? natural.azimuthDeg,
    elevationDeg: given.elevationDeg ?? natural.elevationDeg,
    distanceM: given.distanceM ?? natural.distanceM,
    delayNs:
      given.delayNs ??
      Array.from({ length: runs[0].delays }, (_, n) => 1e9 * (runs[0].firstDelayS + n * transform.stepS)),
  };
  const [total, width] = [cellCount(axes), axes.delayNs.length];
  if (total * width > MOST_VALUES) {
    const sizes = AXES.map((name) => axes[name].length).join(' x ');
    throw new InputError(
      `A volume of ${sizes} values is beyond the limit of ${MOST_VALUES}. Narrow the ranges, or give axes.`,
    );
  }
  const power = new Float64Array(total * width);
  const profiles = await fit.profiles(transform);
  const plan = { axes, delays: runs[0].delays, calls: runs.length, mostLoss: SHARING_LOSS };
  await inTiles(fit, plan, async ({ cells, shared, places }, done) => {
    for (const [offset, run] of runs.entries()) {
      const scores = await profiles.grid({ cells, shared, ...run });
      for (let cell = 0, from = 0; cell < places.length; cell++) {
        const to = places[cell] * width + offset;
        for (let t = 0; t < run.delays; t++) power[to + t] = scores[from++] / fit.scale ** 2;
      }
    }
    fit.report('likelihood', done);
  });
  return { axes, power };
}

/** The greatest power over the other two axes, as [row][column]. */
export function project(
  { axes, power }: LikelihoodVolume,
  rows: keyof GridAxes,
  columns: keyof GridAxes,
): Float64Array {
  if (rows === columns || !AXES.includes(rows) || !AXES.includes(columns)) {
    throw new InputError(`A projection needs two different axes among ${AXES.join(', ')}.`);
  }
  const strideOf = (name: keyof GridAxes): number =>
    AXES.slice(AXES.indexOf(name) + 1).reduce((n, later) => n * axes[later].length, 1);
  const [rowStride, columnStride] = [strideOf(rows), strideOf(columns)];
  const [height, width] = [axes[rows].length, axes[columns].length];
  const image = new Float64Array(height * width);
  for (let i = 0; i < power.length; i++) {
    const at = (Math.floor(i / rowStride) % height) * width + (Math.floor(i / columnStride) % width);
    if (power[i] > image[at]) image[at] = power[i];
  }
  return image;
}
