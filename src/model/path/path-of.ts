// From a path as the estimators hold it to the path as users see it.
import { anglesOf } from '../../math/angles.ts';
import { type Complex, polar, times } from '../../math/complex.ts';
import { argmax } from '../../math/numbers.ts';
import type { Link, Sounder } from '../sounder.ts';
import { faultAmplitudes, normalCosineOf } from './element-errors.ts';
import { factorsOf } from './factors/factors.ts';
import { fringeAmplitudes } from './factors/knife-edge.ts';
import { shadeAmplitudes } from './factors/shade.ts';
import { PLAIN_MATRIX } from './link-response.ts';
import { imageOf } from './mirror.ts';
import type { Departure, Path } from './path.ts';
import type { Point } from './point.ts';
import { measuredPart, modesOf } from './polarisation.ts';
import { specularOf } from './specular.ts';
import type { Component, LinkParts, SteeringVector } from './steering-vector.ts';

/** `scale` is the factor that the samples were multiplied by. */
export function pathOf({ vector, gain }: Component, sounder: Sounder, scale: number): Path {
  const { point, norm } = vector;
  const views = (vector.link?.ends ?? [vector]).map((end, i) => viewOf(sounder.link?.ends[i] ?? sounder, end));
  const best = views.reduce((product, { best }) => product * best, 1);
  const size = times(gain, polar(best / (norm * scale), sounder.band.carrierHz * point.delayS));
  const [first, second] = sounder.link?.isReversed ? views.toReversed() : views;
  const { azimuthDeg, elevationDeg, distanceM, ...rest } = first.view;
  const path = {
    azimuthDeg,
    elevationDeg,
    distanceM,
    delayNs: point.delayS * 1e9,
    ...(sounder.schedule && { dopplerHz: point.dopplerHz ?? 0 }),
    gain: size,
    ...rest,
    ...spectrumOf(point),
  };
  if (!sounder.link || !vector.link) return path;
  return {
    ...path,
    ...(point.departure && { departure: second.view, specular: specularAt(sounder.link, point, vector.link) }),
    ...(sounder.link.isPolarised && polarisationAt(sounder.link, point, vector.link, size)),
  };
}

function spectrumOf({ spectrum }: Point): Pick<Path, 'spectrum' | 'spectrumExponent'> {
  if (!spectrum) return { spectrum: null };
  const { values, exponent = null } = spectrum;
  const factors = Array.from({ length: values.length / 2 }, (_, k) => ({ re: values[2 * k], im: values[2 * k + 1] }));
  return { spectrum: factors, spectrumExponent: exponent };
}

/** The path as one end sees it, and the amplitude at the element that sees it best. */
function viewOf(sounder: Sounder, { point, front }: SteeringVector): { view: Departure; best: number } {
  const { e, curvature, amplitudes } = point;
  const own = amplitudes && faultAmplitudes(sounder, point, front).map((shared, m) => amplitudes[m] / shared);
  const seen = point.knifeEdge ? fringeAmplitudes(point) : (own ?? (point.shade && shadeAmplitudes(point.shade)));
  const best = seen ? seen[argmax(seen)] : 1;
  const warp = sounder.faults?.warp;
  const view: Departure = {
    ...anglesOf(e),
    distanceM: curvature > 0 ? 1 / curvature : null,
    visibility: seen ? Array.from(seen, (x) => Math.max(0, x / best)) : null,
    radiiM: null,
    ...(warp && { normalCosine: normalCosineOf(point, warp.normal) }),
  };
  return {
    view: Object.assign(view, ...factorsOf(point, sounder).map((factor) => factor.describe?.(point, sounder))),
    best,
  };
}

function specularAt({ isReversed }: Link, { mirror }: Point, { ends }: LinkParts): Path['specular'] {
  if (!mirror) return null;
  const [e, leavingE] = (isReversed ? ends.toReversed() : ends).map(({ point }) => point.e);
  const seen = isReversed ? { ...mirror, arriving: mirror.leaving, leaving: mirror.arriving } : mirror;
  return specularOf(anglesOf(e), anglesOf(leavingE), imageOf(e, leavingE, seen));
}

function polarisationAt(
  { isReversed }: Link,
  { polarisation: p = PLAIN_MATRIX }: Point,
  { fields }: LinkParts,
  size: Complex,
): ReturnType<typeof measuredPart> {
  const entry = (at: number): Complex => times(size, { re: p[2 * at], im: p[2 * at + 1] });
  const matrix = [0, 1].map((i) => [0, 1].map((j) => entry(isReversed ? 2 * j + i : 2 * i + j)));
  return measuredPart(matrix, (isReversed ? fields.toReversed() : fields).map(modesOf));
}
