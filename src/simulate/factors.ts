// A scene may give a path's spectrum and its edge by their causes. This works out the numbers that a result would have.
import { max, mean, range } from 'd3-array';
import { direction, RADIANS_PER_DEGREE } from '../math/angles.ts';
import { type Complex, squared, times } from '../math/complex.ts';
import { knifeEdgeField } from '../math/fresnel.ts';
import { along, dot, scaled, unit, type Vector3, vectorAt } from '../math/vector.ts';
import { transverseAxes } from '../model/antenna/port-field.ts';
import { centred } from '../model/array/geometry.ts';
import { LIGHT_SPEED, type ModelOptions } from '../model/options.ts';
import type { Departure, Path } from '../model/path/path.ts';
import { centreFrequency, type Sampling } from '../model/sounding.ts';
import { type Wall, wallFactor, wallFault } from './wall.ts';

/** The straight edge of a screen that stands across a path, between its source and the receiver. */
export interface KnifeEdge {
  /** From the receiver's centroid, along the path. */
  readonly distanceM: number;
  /** By how much the line from the centroid to the source clears it; negative in the shadow. 0 unless given. */
  readonly clearanceM?: number;
  /** Which side is open: 0 (the default) that of greater azimuth, 90 the upper one. */
  readonly rollDeg?: number;
}

/** With a wall or a knife edge, the gain is that which the path would have without them. */
export interface ScenePath extends Path {
  readonly wall?: Wall;
  readonly knifeEdge?: KnifeEdge;
}

type Sounder = Sampling & Pick<ModelOptions, 'waveSpeed'>;
/** Throws an InputError, which says that of the path. */
type Refuse = (fault: string) => never;

/** How far the first radius may lie from the distance, as a share. It allows for a list of rounded numbers. */
const RADIUS_TOLERANCE = 0.01;

const isNumbers = (list: unknown, length: number): boolean =>
  Array.isArray(list) && list.length === length && list.every(Number.isFinite);

/** The path as `synthesize` takes it. One that is so already stays as it is. */
export function withFactors({ wall, knifeEdge, ...path }: ScenePath, sounder: Sounder, refuse: Refuse): Path {
  const { departure } = path;
  if (knifeEdge && path.clearance) refuse('has both a knifeEdge and a clearance. Leave one out');
  const clearance = knifeEdge && clearanceOf(knifeEdge, path, sounder, refuse);
  const arriving = withEdge({ ...path, ...(clearance && { clearance }) }, sounder.positionsM.length / 3, refuse);
  const ports = (sounder.txPositionsM?.length ?? 3) / 3;
  const leaving = departure && withEdge(departure, ports, (fault) => refuse(`has a departure that ${fault}`));
  const shaped = withSpectrum(
    { ...arriving, ...(leaving && { departure: leaving }) },
    wall,
    sounder.frequenciesHz,
    refuse,
  );
  return resized(shaped, clearance ? (max(fringesOf(clearance)) ?? 1) : 1);
}

function resized(path: Path, factor: number): Path {
  if (Math.abs(factor - 1) < 1e-9) return path;
  const { gain, polarisation, fittedPolarisation } = path;
  const bigger = (entry: Complex): Complex => times(entry, { re: factor, im: 0 });
  return {
    ...path,
    gain: bigger(gain),
    ...(polarisation && { polarisation: polarisation.map((row) => row.map((entry) => entry && bigger(entry))) }),
    ...(fittedPolarisation && { fittedPolarisation: fittedPolarisation.map((row) => row.map(bigger)) }),
  };
}

/** The spectrum gets a mean square of 1. A power law leaves the gain as it is, and the size of other factors goes into it. */
function withSpectrum(path: Path, wall: Wall | undefined, f: Float64Array, refuse: Refuse): Path {
  const { spectrum, spectrumExponent = null } = path;
  if (!spectrum && !wall && spectrumExponent === null) return path;
  if (spectrumExponent !== null && !(Math.abs(spectrumExponent) <= 100))
    refuse('needs a spectrumExponent from -100 to 100');
  const rmsOf = (factors: readonly Complex[]): number => Math.sqrt(mean(factors, squared) ?? 0);
  const normalised = (factors: readonly Complex[], rms = rmsOf(factors)): readonly Complex[] =>
    Math.abs(rms - 1) < 1e-9 ? factors : factors.map(({ re, im }) => ({ re: re / rms, im: im / rms }));
  if (spectrum && spectrum.length !== f.length && spectrumExponent === null)
    refuse(`has a spectrum of ${spectrum.length} factors, but the band has ${f.length} frequencies`);
  const own =
    spectrum?.length === f.length
      ? spectrum
      : normalised(Array.from(f, (hertz) => ({ re: (hertz / centreFrequency(f)) ** (spectrumExponent ?? 0), im: 0 })));
  const fault = wall && wallFault(wall);
  if (fault) refuse(fault);
  const factors = wall ? own.map((factor, k) => times(factor, wallFactor(wall, f[k]))) : own;
  const rms = rmsOf(factors);
  if (!(factors.every((factor) => Number.isFinite(squared(factor))) && rms > 0))
    refuse(
      wall ? 'has a wall that leaves nothing of it' : 'needs a spectrum of finite { re, im }, which are not all zero',
    );
  return resized({ ...path, spectrum: normalised(factors), ...(wall && { spectrumExponent: null }) }, rms);
}

const fringesOf = (clearance: readonly number[]): number[] =>
  clearance.map((v) => Math.sqrt(squared(knifeEdgeField(v))));

/** One end's view of a path, with the axis of its edge and the visibility of its fringes. */
function withEdge<End extends Departure>(end: End, ports: number, refuse: Refuse): End {
  const { radiiM, clearance, taperDb } = end;
  if (taperDb && !isNumbers(taperDb, ports)) refuse(`needs a finite taperDb for each of the ${ports} elements`);
  if (clearance && !isNumbers(clearance, ports)) refuse(`needs a finite clearance for each of the ${ports} elements`);
  const fringes = clearance && fringesOf(clearance);
  const brightest = max(fringes ?? []) ?? 1;
  const lit = fringes ? { ...end, visibility: fringes.map((size) => size / brightest) } : end;
  if (!radiiM) return lit;
  const [nearM, farM] = radiiM;
  if (!(Math.abs(nearM / (end.distanceM ?? Number.NaN) - 1) <= RADIUS_TOLERANCE))
    refuse('has two radii, so it needs the first of them as its distanceM');
  if (!(farM === null || (farM >= nearM && Number.isFinite(farM))))
    refuse('needs a second radius that is not below the first, or null for an infinite one');
  const [e, upright] = [direction(end), scaled(transverseAxes(end)[0], -1)];
  const axis = end.edgeAxis ?? upright;
  const across = isNumbers(axis, 3) ? along(axis, e, -dot(axis, e)) : undefined;
  if (!across || !(dot(across, across) > 1e-6 * dot(axis, axis)))
    return refuse('needs an edgeAxis that lies across its direction');
  return { ...lit, edgeAxis: Math.abs(dot(across, axis) - 1) + Math.abs(dot(axis, e)) < 1e-9 ? axis : unit(across) };
}

/** The Fresnel-Kirchhoff parameter at each element, in the middle of the band. */
function clearanceOf(
  edge: KnifeEdge,
  path: Path,
  { positionsM, frequenciesHz, waveSpeed = LIGHT_SPEED }: Sounder,
  refuse: Refuse,
): number[] {
  const { distanceM, clearanceM = 0, rollDeg = 0 } = edge;
  const [e, [down, sideways], r] = [direction(path), transverseAxes(path), centred(positionsM)];
  const roll = rollDeg * RADIANS_PER_DEGREE;
  const open: Vector3 = along(scaled(sideways, Math.cos(roll)), down, -Math.sin(roll));
  const behindM = (path.distanceM ?? Number.POSITIVE_INFINITY) - distanceM;
  const wavelengthM = waveSpeed / centreFrequency(frequenciesHz);
  return range(r.length / 3).map((m) => {
    const aheadM = distanceM - dot(vectorAt(r, m), e);
    if (!(aheadM > 0 && behindM > 0 && Number.isFinite(clearanceM + rollDeg)))
      refuse(
        'needs a knifeEdge whose distanceM lies between the array and the source, with a finite clearanceM and rollDeg',
      );
    const heightM = clearanceM + dot(vectorAt(r, m), open) / (1 + aheadM / behindM);
    return heightM * Math.sqrt((2 / wavelengthM) * (1 / aheadM + 1 / behindM));
  });
}
