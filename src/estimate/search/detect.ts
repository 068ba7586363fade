// The search of one round: the separate paths that stand out in the residual.
import type { Component } from '../../model/path/steering-vector.ts';
import type { PathFit } from '../fit/path-fit.ts';
import type { Wanted } from './arrivals.ts';
import { detectAtOneEnd } from './arrivals.ts';
import { detectInLink } from './departures.ts';
import { loudSpans, spanAround, wholeSpan } from './scan/candidates.ts';
import type { Detector } from './scan/detector.ts';
import { detectorFor } from './scan/detector.ts';
import { detectInTime } from './shifts.ts';

/** Finds paths in the fit's residual, about strongest first. They are not added to the fit. */
export function detect(fit: PathFit, detector: Detector, wanted: Wanted): Promise<Component[]> {
  if (fit.setup.sounder.schedule) return detectInTime(fit, detector, wanted, detect);
  return (fit.setup.ends ? detectInLink : detectAtOneEnd)(fit, detector, wanted);
}

/** So many of the residual's strongest paths, whether or not they stand out. Where some delays are above that noise, only those are searched. */
export async function detectLoud(fit: PathFit, noise: number, most: number): Promise<Component[]> {
  const detector = detectorFor(fit.setup);
  const loud = loudSpans(fit.setup, detector, (await fit.profiles(detector.transform)).plain, noise);
  const spans = loud.length > 0 ? loud : [wholeSpan(fit.setup, detector)];
  return detect(fit, detector, { spans, everyPeak: true, most, accept: () => true });
}

/** The residual's strongest path at about the delay and the Doppler shift of this one, if any, whether or not it stands out from the noise. */
export function detectNear(
  fit: PathFit,
  { vector }: Component,
  { shadows, rank, aroundHz = vector.point.dopplerHz }: Pick<Wanted, 'shadows' | 'rank' | 'aroundHz'> = {},
): Promise<Component[]> {
  const detector = detectorFor(fit.setup);
  const spans = [spanAround(detector, vector.point.delayS)];
  return detect(fit, detector, { accept: () => true, shadows, rank, spans, aroundHz, everyPeak: true, most: 'best' });
}
