// Narrowband plane-wave SAGE (Fleury et al. 1999) on the model of eqs. (6) and (7): the paper's comparison.
import { type Angles, anglesOf, direction } from '../../math/angles.ts';
import { argmax, linspace } from '../../math/numbers.ts';
import type { Point } from '../../model/path/point.ts';
import { type Component, steeringVector } from '../../model/path/steering-vector.ts';
import { centreFrequency } from '../../model/sounding.ts';
import type { Extraction } from '../extraction.ts';
import type { PathFit } from '../fit/path-fit.ts';
import { findDelays } from '../search/delay-search.ts';
import type { FullSettings } from '../settings.ts';
import { place, placeDelay } from '../space/domain.ts';
import { delayAxis, spaceAxes } from './grid-axes.ts';
import { narrowbandSearch } from './narrowband.ts';
import { cancelSuccessively, matchAt } from './successive.ts';

export async function sage(fit: PathFit, settings: FullSettings): Promise<Extraction> {
  const { setup } = fit;
  const { iterations } = settings;
  const { frequenciesHz } = setup.sounder;
  const centreHz = centreFrequency(frequenciesHz);
  const middle = argmax(frequenciesHz.map((f) => -Math.abs(f - centreHz)));
  const searchSpace = narrowbandSearch(fit);
  const axes = spaceAxes(setup);
  const share = 3 / (3 + iterations);

  /** The M step: the delay, the azimuth and the elevation, each searched alone. */
  async function maximise(start: Point): Promise<Component> {
    const [{ vector }] = await findDelays(fit, [start], () => setup.domain.delayS);
    const values = await elementOutputs(fit, vector.point);
    let angles = anglesOf(start.e);
    for (const name of ['azimuthDeg', 'elevationDeg'] as const) {
      angles = await searchAngle(fit, values, angles, name, axes[name]);
    }
    return matchAt(fit, { ...vector.point, e: place(setup.domain, direction(angles)) });
  }

  const extraction = await cancelSuccessively(fit, settings, {
    patience: 3,
    share,
    async extract({ transform, plain: power }) {
      // The delay comes first, from the elements' powers added up, since no direction is known yet.
      const { firstDelayS, delays } = delayAxis(setup, transform.stepS);
      const offset = Math.round(firstDelayS / transform.stepS);
      const loudest = argmax(
        Float64Array.from({ length: delays }, (_, n) => power[(offset + n) & (transform.size - 1)]),
      );
      const delayS = placeDelay(setup.domain, (offset + loudest) * transform.stepS);
      const source = await searchSpace(
        await elementOutputs(fit, { e: setup.domain.side, curvature: 0, delayS }),
        middle,
      );
      await fit.update(fit.paths, [await maximise({ ...source, delayS })]);
    },
  });
  for (let pass = 0; pass < iterations; pass++) {
    for (const [l, path] of fit.paths.entries()) {
      const done = (pass + l / fit.paths.length) / iterations;
      fit.report(`iteration ${pass + 1}`, 0.95 * (share + (1 - share) * done));
      fit.remove([path]); // the E step
      await fit.update(fit.paths, [await maximise(path.vector.point)]);
    }
  }
  await fit.measure();
  return extraction;
}

/** Each element's matched filter at the point's delay, as [element][re, im]. */
async function elementOutputs({ setup: { sounder }, residual }: PathFit, { delayS }: Point): Promise<Float64Array> {
  const bare = steeringVector({ ...sounder, antenna: undefined }, { e: [0, 0, 0], curvature: 0, delayS });
  const [moments] = (await residual.correlate([bare])).moments;
  return Float64Array.from({ length: 2 * sounder.elements }, (_, i) => moments[4 * (i >> 1) + (i & 1)]);
}

/** The best value of one angle along its axis, then on two finer grids around that. The start is always tried. */
async function searchAngle(
  { setup, residual }: PathFit,
  values: Float64Array,
  start: Angles,
  name: keyof Angles,
  axis: readonly number[],
): Promise<Angles> {
  if (axis.length === 1) return start;
  const [from, to] = setup.domain[name];
  const frequencyHz = centreFrequency(setup.sounder.frequenciesHz);
  const bestOf = async (candidates: readonly number[]): Promise<number> => {
    const cells = Float32Array.from(candidates.flatMap((angle) => [...direction({ ...start, [name]: angle }), 0]));
    const narrowband = {
      values,
      frequencyHz,
      cells,
      order: setup.groups.order,
      groups: 1,
      sectorSize: candidates.length,
    };
    return candidates[(await residual.match(narrowband)).cell[0]];
  };
  let best = await bestOf([start[name], ...axis]);
  const nearest = argmax(axis.map((angle) => -Math.abs(angle - best)));
  const gap = Math.max(
    axis[nearest] - (axis[nearest - 1] ?? axis[nearest]),
    (axis[nearest + 1] ?? axis[nearest]) - axis[nearest],
  );
  for (const reach of [gap, gap / 16]) {
    const around = [...linspace(best - reach, best + reach, 33)];
    best = await bestOf(
      name === 'azimuthDeg'
        ? around
        : around.filter((angle) => angle === best || (angle >= from && angle <= to)).concat(best),
    );
  }
  return { ...start, [name]: best };
}
