// A flat array gives a direction and its mirror image as one, and a line a whole cone. That narrows some spreads.
import type { Estimate } from '../../estimate/types.ts';
import type { Vector3 } from '../../math/vector.ts';
import type { Parameter } from './tr38901.ts';

/** An axis within about 3 degrees of level or of upright counts as that. */
const LEVEL = 0.05;

/** Mirroring along an upright axis keeps every azimuth, and along a level one every elevation. */
function foldedAt(blindAxes: readonly Vector3[], azimuth: Parameter, elevation: Parameter): Parameter[] {
  return [
    ...(blindAxes.some(([x, y]) => Math.hypot(x, y) > LEVEL) ? [azimuth] : []),
    ...(blindAxes.some(([, , z]) => Math.abs(z) > LEVEL) ? [elevation] : []),
  ];
}

/** The spreads of TR 38.901 that the sounding's arrays cannot measure whole, and so must not be set beside its values. */
export function foldedSpreads({ sounding: { blindAxes, transmitter } }: Estimate): Parameter[] {
  return [...foldedAt(blindAxes, 'ASA', 'ZSA'), ...foldedAt(transmitter?.blindAxes ?? [], 'ASD', 'ZSD')];
}
