// The likelihood around one path, on axes that are sized to its main lobe.
import { deviation, max, range } from 'd3-array';
import { stilled } from '../../analysis/profiles/doppler.ts';
import { likelihood } from '../../estimate/likelihood.ts';
import { modelOf } from '../../estimate/settings.ts';
import type { Estimate, GridAxes, LikelihoodVolume, RunOptions } from '../../estimate/types.ts';
import { direction } from '../../math/angles.ts';
import { energy, times } from '../../math/complex.ts';
import { centred } from '../../model/array/geometry.ts';
import { withoutOffsets } from '../../model/offsets.ts';
import { crossingSpeed, type ModelOptions } from '../../model/options.ts';
import type { Path } from '../../model/path/path.ts';
import { residualOf, synthesize } from '../../model/path/synthesize.ts';
import { centreFrequency, type Sampling, type Sounding } from '../../model/sounding.ts';

/** The likelihood over azimuth and one other axis, with the remaining two held at the path's values. */
export interface Cut {
  readonly rows: Exclude<keyof GridAxes, 'azimuthDeg'>;
  readonly volume: LikelihoodVolume;
}

const STEPS = 60;
/** An axis ends where the phases across the array are off by this rms, in radians: past the second sidelobe. */
const EDGE_PHASE = 6;
const DELAY_CELLS = 4;

/** Cuts through one path's likelihood. `alone` takes the other paths out first, as their sidelobes hide a weak one. */
export async function cutsAround(
  sounding: Sounding,
  { paths, settings }: Estimate,
  { index, alone }: { readonly index: number; readonly alone: boolean },
  run: RunOptions,
): Promise<Cut[]> {
  const path = paths[index];
  const others = paths.filter((other) => other !== path);
  const fitted = modelOf(settings);
  const left = alone ? { ...sounding, samples: residualOf(sounding, others, fitted) } : sounding;
  const seen = matchedToFaults(stilled(withoutOffsets(left, fitted.offsets), path.dopplerHz), path, fitted);
  const around = axesAround(path, sounding, crossingSpeed(settings));
  const held = { elevationDeg: [path.elevationDeg], distanceM: [path.distanceM ?? Infinity], delayNs: [path.delayNs] };
  const { model, waveSpeed, amplitudeLaw, antenna, monostatic } = settings;
  const cuts: Cut[] = [];
  for (const rows of ['delayNs', 'elevationDeg', 'distanceM'] as const) {
    if (rows === 'distanceM' && model === 'plane') continue;
    const axes = { ...held, azimuthDeg: around.azimuthDeg, [rows]: around[rows] };
    cuts.push({
      rows,
      volume: await likelihood(seen, { ...run, model, waveSpeed, amplitudeLaw, antenna, monostatic, axes }),
    });
  }
  return cuts;
}

/**
 * `likelihood` knows only a perfect sounder. Near a path, the faults, its visibility, spectrum and edge multiply
 * its response s by a factor F, and (F s)^H y = s^H (conj(F) y). So this weights the samples by conj(F), scaled to leave
 * the norm of s.
 */
function matchedToFaults(sounding: Sounding, path: Path, { waveSpeed, monostatic, faults }: ModelOptions): Sounding {
  if (!faults && !path.visibility && !path.spectrum && !path.radiiM) return sounding;
  const unit = { ...path, gain: { re: 1, im: 0 } };
  const faulty = synthesize([unit], sounding, { waveSpeed, monostatic, faults });
  const plain = { ...unit, visibility: null, clearance: undefined, taperDb: undefined, spectrum: null, radiiM: null };
  const perfect = synthesize([plain], sounding, { waveSpeed, monostatic });
  const norm = Math.sqrt(energy(faulty) / energy(perfect));
  const samples = new Float64Array(faulty.length);
  for (let i = 0; i < samples.length; i += 2) {
    const weight = times({ re: faulty[i], im: -faulty[i + 1] }, { re: perfect[i], im: perfect[i + 1] });
    const { re, im } = times(weight, { re: sounding.samples[i], im: sounding.samples[i + 1] });
    const divisor = norm * (perfect[i] ** 2 + perfect[i + 1] ** 2);
    samples[i] = re / divisor;
    samples[i + 1] = im / divisor;
  }
  return { ...sounding, samples };
}

/** Axes that pass through the path and hold its main lobe and first sidelobes, whatever the array's shape. */
export function axesAround(path: Path, { positionsM, frequenciesHz: f }: Sampling, waveSpeed: number): GridAxes {
  const r = centred(positionsM);
  const wavenumber = (2 * Math.PI * centreFrequency(f)) / waveSpeed;
  const own = extraLengths(r, path);

  /** Moves a parameter from `centre` towards `limit`, in growing steps, until the phases are off by EDGE_PHASE. */
  const reach = (centre: number, limit: number, moved: (value: number) => Partial<Path>): number => {
    for (let share = 1e-6; share < 1; share *= 1.1) {
      const value = centre + share * (limit - centre);
      const errors = extraLengths(r, { ...path, ...moved(value) }).map((length, m) => length - own[m]);
      if (wavenumber * (deviation(errors) ?? 0) > EDGE_PHASE) return value;
    }
    return limit;
  };
  const axis = (centre: number, limits: readonly number[], moved: (value: number) => Partial<Path>): number[] =>
    pointsThrough(centre, reach(centre, limits[0], moved), reach(centre, limits[1], moved));

  const { azimuthDeg, elevationDeg, distanceM, delayNs } = path;
  const curvature = 1 / (distanceM ?? Infinity);
  const radiusM = Math.sqrt(max(range(0, r.length, 3), (at) => squaredRadius(r, at)) ?? 0);
  // The distance axis is even in curvature, 1 / distance. It comes as near as one aperture, or as half the path's
  // distance if that is nearer, but stays outside the array unless the path itself is inside.
  const nearest = Math.max(0.5 / radiusM, Math.min(2 * curvature, 0.9 / radiusM), curvature);
  const curvatures = axis(curvature, [0, nearest], (c) => ({ distanceM: c ? 1 / c : null }));
  const marginNs = (Math.min(DELAY_CELLS, (f.length - 1) / 2) * 1e9) / (f[f.length - 1] - f[0]);
  return {
    azimuthDeg: axis(azimuthDeg, [azimuthDeg - 90, azimuthDeg + 90], (value) => ({ azimuthDeg: value })),
    elevationDeg: axis(elevationDeg, [-90, 90], (value) => ({ elevationDeg: value })),
    distanceM: curvatures.map((c) => 1 / c).reverse(),
    delayNs: pointsThrough(delayNs, delayNs - marginNs, delayNs + marginNs),
  };
}

/** Even steps within [low, high], one of which falls on the centre. */
function pointsThrough(centre: number, low: number, high: number): number[] {
  const step = (high - low) / STEPS;
  const [first, last] = [Math.ceil((low - centre) / step - 1e-9), Math.floor((high - centre) / step + 1e-9)];
  return Array.from({ length: last - first + 1 }, (_, i) => Math.min(high, Math.max(low, centre + (first + i) * step)));
}

function squaredRadius(r: Float64Array, at: number): number {
  return r[at] ** 2 + r[at + 1] ** 2 + r[at + 2] ** 2;
}

/** How much further the wave travels to each element than to the centroid. Second order in r / d0 is enough here. */
function extraLengths(r: Float64Array, path: Path): Float64Array {
  const [x, y, z] = direction(path);
  return Float64Array.from({ length: r.length / 3 }, (_, m) => {
    const along = x * r[3 * m] + y * r[3 * m + 1] + z * r[3 * m + 2];
    return (squaredRadius(r, 3 * m) - along ** 2) / (2 * (path.distanceM ?? Infinity)) - along;
  });
}
