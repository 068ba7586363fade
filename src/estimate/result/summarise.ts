// From a method's paths to the result: their order and number, their uncertainty, and what they leave unexplained.
import type { BackendInfo } from '../../compute/backend.ts';
import { argmax, decibels } from '../../math/numbers.ts';
import type { Vector3 } from '../../math/vector.ts';
import { along } from '../../math/vector.ts';
import { centroid } from '../../model/array/geometry.ts';
import { matchedTransform } from '../../model/band/delay-transform.ts';
import { pathPower } from '../../model/path/path.ts';
import { energyOf, pathOf, strongestFirst } from '../../model/path/steering-vector.ts';
import type { Sounding } from '../../model/sounding.ts';
import { VERSION } from '../../version.ts';
import { exchange, type Fit, type Fitted, measure } from '../fit/refine.ts';
import { disturbance, floorOf } from '../fit/significance.ts';
import { type Job, noiseOf } from '../job.ts';
import type { Extraction } from '../methods/extraction.ts';
import { hasTail, noiseFloor, type PowerProfile, powerProfile, tailShape } from '../noise.ts';
import type { Diffuse, Estimate, EstimatedPath } from '../types.ts';
import { deviationsOf } from './bounds.ts';
import { orderFits } from './orders.ts';
import { suspicionsOf } from './suspects.ts';
import { warningsOf } from './warnings.ts';

/** The result, and the paths in it as they were fitted. */
export async function summarise(
  job: Job,
  sounding: Sounding,
  extraction: Extraction,
  backend: BackendInfo,
): Promise<{ estimate: Estimate; fit: Fit }> {
  const { settings, sounder, domain, samples, scale } = job;
  const measured = extraction.fit ?? (await measure(job, extraction.paths));
  const all = { ...measured, paths: strongestFirst(measured.paths) };
  const profile = extraction.profile ?? (await profileOf(job));
  const floor = noiseFloor(profile);
  // Each path has fitted away three complex degrees of freedom.
  const left = all.energy / Math.max(samples / 2, samples - 3 * all.paths.length);
  const noise = noiseOf(job, hasTail(profile, floor) ? floor : left);
  const orders = orderFits(job, all, noise);
  const count = settings.order === 'aic' ? argmax(orders.map(({ aic }) => -aic)) : all.paths.length;
  exchange(job, all.paths.slice(count), []);
  const fit = count < all.paths.length ? await measure(job, all.paths.slice(0, count)) : all;
  const centroidM = centroid(sounding.positionsM);
  const paths = describe(job, fit.paths, noise, centroidM);

  const noisePower = settings.noisePower ?? noise / scale ** 2;
  const diffuse = hasTail(profile, floor) ? diffuseOf(job, profile, floor, all.energy) : null;
  const estimate: Estimate = {
    format: 1,
    version: VERSION,
    paths,
    powerExtraction: count > 0 ? 1 - fit.energy / samples : 0,
    noisePower,
    diffuse,
    orders,
    stopReason: stopReasonOf(job, extraction, count < all.paths.length),
    warnings: warningsOf(job, paths, diffuse, noisePower),
    backend,
    settings,
    sounding: {
      elements: sounder.elements,
      frequencies: sounder.frequenciesHz.length,
      bandHz: [sounder.frequenciesHz[0], sounder.frequenciesHz[sounder.frequenciesHz.length - 1]],
      centroidM,
      blindAxes: domain.axes.slice(domain.rank).map(([x, y, z]) => [x + 0, y + 0, z + 0]),
    },
  };
  return { estimate, fit };
}

async function profileOf(job: Job): Promise<PowerProfile> {
  const { band } = job.sounder;
  const transform = matchedTransform(band, job.domain.window, 1.25);
  return powerProfile(job, band, transform, await job.residual.transform(transform));
}

function describe(job: Job, fitted: readonly Fitted[], noise: number, centroidM: Vector3): EstimatedPath[] {
  const listed = fitted
    .map((component) => ({ component, path: pathOf(component, job.sounder, job.scale) }))
    .sort((a, b) => pathPower(b.path) - pathPower(a.path));
  const suspicions = suspicionsOf(
    job,
    listed.map(({ component }) => component),
    noise,
  );
  return listed.map(({ component, path }, index) => ({
    ...path,
    powerDb: decibels(pathPower(path)),
    snrDb: decibels(energyOf(component) / noise),
    std: deviationsOf(job, component, fitted, disturbance(floorOf(component.moments, component.atom.weights), noise)),
    sourceM: path.distanceM === null ? null : along(centroidM, component.atom.point.e, path.distanceM),
    suspect: suspicions[index],
  }));
}

function diffuseOf(
  { samples, scale, leastEnergy }: Job,
  profile: PowerProfile,
  floor: number,
  energy: number,
): Diffuse | null {
  const fraction = energy / samples - floor;
  if (fraction * samples < 10 * leastEnergy) return null;
  const { onsetS, decayS } = tailShape(profile, floor);
  return { power: fraction / scale ** 2, fraction, onsetNs: onsetS * 1e9, decayNs: decayS && decayS * 1e9 };
}

function stopReasonOf({ settings }: Job, { stopReason }: Extraction, cutByAic: boolean): string {
  if (stopReason === 'misfit') return 'the sounding does not fit its description';
  if (cutByAic) return `the AIC is least there (gamma ${settings.gamma})`;
  if (stopReason === 'stalled') return 'further paths did not last when they were fitted with the others';
  if (stopReason === 'limit')
    return `reached the limit of ${settings.maxPaths} ${settings.maxPaths === 1 ? 'path' : 'paths'}`;
  if (settings.order === 'cfar' || (settings.order === 'aic' && settings.method === 'refined')) {
    return `no further path passes the test at a false-alarm rate of ${settings.falseAlarmRate}`;
  }
  return 'no further path is left in the residual';
}
