// Narrowband plane-wave SAGE (Fleury et al. 1999) on the model of eqs. (6) and (7): the paper's comparison.
import { type Angles, anglesOf, direction } from '../../math/angles.ts';
import { argmax, linspace } from '../../math/numbers.ts';
import { type Component, makeAtom, type Point } from '../../model/path/steering-vector.ts';
import { centreFrequency } from '../../model/sounding.ts';
import { place, placeDelay } from '../domain.ts';
import { exchange, measure } from '../fit/refine.ts';
import { type Job, report } from '../job.ts';
import { delayAxis, spaceAxes } from '../search/axes.ts';
import { snapshotSearch } from '../search/snapshot.ts';
import { findDelays } from '../search/widen.ts';
import type { Extraction } from './extraction.ts';
import { cancelSuccessively, matchAt } from './successive.ts';

export async function sage(job: Job): Promise<Extraction> {
  const { iterations } = job.settings;
  const { frequenciesHz } = job.sounder;
  const centreHz = centreFrequency(frequenciesHz);
  const middle = argmax(frequenciesHz.map((f) => -Math.abs(f - centreHz)));
  const searchSpace = snapshotSearch(job);
  const axes = spaceAxes(job);
  const share = 3 / (3 + iterations);

  /** The M step: the delay, the azimuth and the elevation, each searched alone. */
  async function maximise(start: Point): Promise<Component> {
    const [{ atom }] = await findDelays(job, [start], () => job.domain.delayS);
    const values = await elementOutputs(job, atom.point);
    let angles = anglesOf(start.e);
    for (const name of ['azimuthDeg', 'elevationDeg'] as const) {
      angles = await searchAngle(job, values, angles, name, axes[name]);
    }
    return matchAt(job, { ...atom.point, e: place(job.domain, direction(angles)) });
  }

  const first = await cancelSuccessively(job, {
    patience: 3,
    share,
    async extract({ transform, power }) {
      // The delay comes first, from the elements' powers added up, since no direction is known yet.
      const { firstDelayS, delays } = delayAxis(job, transform.stepS);
      const offset = Math.round(firstDelayS / transform.stepS);
      const loudest = argmax(
        Float64Array.from({ length: delays }, (_, n) => power[(offset + n) & (transform.size - 1)]),
      );
      const delayS = placeDelay(job.domain, (offset + loudest) * transform.stepS);
      const source = await searchSpace(await elementOutputs(job, { e: job.domain.side, curvature: 0, delayS }), middle);
      const path = await maximise({ ...source, delayS });
      exchange(job, [], [path]);
      return (await measure(job, [path])).paths[0];
    },
  });
  const paths = [...first.paths];
  for (let pass = 0; pass < iterations; pass++) {
    for (let l = 0; l < paths.length; l++) {
      report(
        job,
        `iteration ${pass + 1}`,
        0.95 * (share + ((1 - share) * (pass + l / paths.length)) / iterations),
        paths,
      );
      exchange(job, [paths[l]], []); // the E step
      paths[l] = await maximise(paths[l].atom.point);
      exchange(job, [], [paths[l]]);
      await job.run.pause();
    }
  }
  return { ...first, paths };
}

/** Each element's matched filter at the point's delay, as [element][re, im]. */
async function elementOutputs({ sounder, residual }: Job, { delayS }: Point): Promise<Float64Array> {
  const bare = makeAtom({ ...sounder, antenna: undefined }, { e: [0, 0, 0], curvature: 0, delayS });
  const [moments] = (await residual.correlate([bare])).moments;
  return Float64Array.from({ length: 2 * sounder.elements }, (_, i) => moments[4 * (i >> 1) + (i & 1)]);
}

/** The best value of one angle along its axis, then on two finer grids around that. The start is always tried. */
async function searchAngle(
  job: Job,
  values: Float64Array,
  start: Angles,
  name: keyof Angles,
  axis: readonly number[],
): Promise<Angles> {
  if (axis.length === 1) return start;
  const [from, to] = job.domain[name];
  const frequencyHz = centreFrequency(job.sounder.frequenciesHz);
  const bestOf = async (candidates: readonly number[]): Promise<number> => {
    const cells = Float32Array.from(candidates.flatMap((angle) => [...direction({ ...start, [name]: angle }), 0]));
    const snapshot = { values, frequencyHz, cells, order: job.order, groups: 1, sectorSize: candidates.length };
    return candidates[(await job.residual.match(snapshot)).cell[0]];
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
