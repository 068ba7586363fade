// The search of one round: the separate paths that stand out in the residual.
import type { Component } from '../../model/path/steering-vector.ts';
import type { PathFit } from '../fit/path-fit.ts';
import type { Wanted } from './arrivals.ts';
import { detectAtOneEnd } from './arrivals.ts';
import { detectInLink } from './departures.ts';
import { spanAround } from './scan/candidates.ts';
import type { Detector } from './scan/detector.ts';
import { detectorFor } from './scan/detector.ts';

/** Finds paths in the fit's residual, about strongest first. They are not added to the fit. */
export function detect(fit: PathFit, detector: Detector, wanted: Wanted): Promise<Component[]> {
  return (fit.setup.ends ? detectInLink : detectAtOneEnd)(fit, detector, wanted);
}

/** The residual's strongest path at about the delay of this one, if any, whether or not it stands out from the noise. */
export function detectNear(fit: PathFit, { vector }: Component, shadows = false): Promise<Component[]> {
  const detector = detectorFor(fit.setup);
  const spans = [spanAround(detector, vector.point.delayS)];
  return detect(fit, detector, { accept: () => true, shadows, spans, everyPeak: true, most: 'best' });
}
