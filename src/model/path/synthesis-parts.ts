// For synthesize.ts: a path at each port, written out from docs/model.md.
import { max, range } from 'd3-array';
import { direction, RADIANS_PER_DEGREE } from '../../math/angles.ts';
import type { Complex } from '../../math/complex.ts';
import { polar, squared, times } from '../../math/complex.ts';
import { knifeEdgeField } from '../../math/fresnel.ts';
import { along, cross, dot, scaled, type Vector3, vectorAt } from '../../math/vector.ts';
import type { Field } from '../antenna/port-field.ts';
import { manifoldOf, portFields } from '../antenna/port-field.ts';
import { centred } from '../array/geometry.ts';
import type { EndDescription } from '../ends.ts';
import type { ArrayFaults, Harmonic } from '../faults.ts';
import { truePositions } from '../faults.ts';
import { centreFrequency } from '../sounding.ts';
import type { Departure } from './path.ts';

/** The wave's way to a port. */
export interface Way {
  /** d_m - d0. */
  readonly extraM: number;
  /** d0 / d_m. */
  readonly spread: number;
}

/** A path at one port. */
export interface AtPort extends Way {
  readonly position: Vector3;
  /** What the faults and the visibility add. */
  readonly factor: Complex;
  readonly lateS: number;
  /** The antenna's field, times a knife edge's and a taper: one for the whole band, or one for each frequency. */
  readonly fields: readonly Field[];
}

/** From a point source, in a form that does not cancel and that holds for a plane wave. */
export function wayOf(r: Vector3, e: Vector3, curvature: number): Way {
  const numerator = curvature * dot(r, r) - 2 * dot(e, r);
  const ratio = Math.sqrt(1 + curvature * numerator);
  return { extraM: numerator / (1 + ratio), spread: 1 / ratio };
}

/** From a straight edge along `axis`, with its source behind it. */
function wayOfEdge(r: Vector3, e: Vector3, [nearM, farM]: readonly [number, number | null], axis: Vector3): Way {
  const offset = along(r, e, -nearM);
  const acrossM = Math.hypot(...cross(offset, axis));
  if (farM === null) return { extraM: acrossM - nearM, spread: Math.sqrt(nearM / acrossM) };
  const behindM = farM - nearM;
  const lengthM = Math.hypot(acrossM + behindM, dot(offset, axis));
  return {
    extraM: lengthM - farM,
    spread: (farM / lengthM) * Math.sqrt((1 + behindM / acrossM) / (1 + behindM / nearM)),
  };
}

export interface PortOptions {
  readonly frequenciesHz: Float64Array;
  readonly waveSpeed: number;
  /** The direction serves only the antennas, and the ports count as one place. */
  readonly isUnknown?: boolean;
  /** The wave passes each antenna twice. */
  readonly isMonostatic?: boolean;
}

export function atPorts(end: EndDescription, view: Departure, options: PortOptions): AtPort[] {
  const { frequenciesHz: f, waveSpeed, isUnknown, isMonostatic } = options;
  const { antenna, faults = {} } = end;
  const { radiiM, edgeAxis, clearance, taperDb } = view;
  const r = truePositions(centred(end.positionsM), faults);
  const [e, curvature, fc] = [direction(view), 1 / (view.distanceM ?? Number.POSITIVE_INFINITY), centreFrequency(f)];
  const isDispersive = antenna && 'frequenciesHz' in antenna.pattern && antenna.pattern.frequenciesHz.length > 1;
  const brightest = Math.sqrt(max(clearance ?? [], (v) => squared(knifeEdgeField(v))) ?? 1);
  const readHz = isDispersive || clearance || taperDb ? f : [fc];
  const all = portFields(manifoldOf(end, readHz), r, { e, curvature: isUnknown ? 0 : curvature });
  return range(r.length / 3).map((m) => {
    const position = scaled(vectorAt(r, m), isUnknown ? 0 : 1);
    const way = radiiM && edgeAxis ? wayOfEdge(position, e, radiiM, edgeAxis) : wayOf(position, e, curvature);
    const { factor, shiftM, lateS } = elementFault(view, m, way.spread, faults);
    const fields = Array.from(readHz, (at, k): Field => {
      const first = 4 * (m * readHz.length + k);
      const [theta, phi] = [first, first + 2].map((i) => ({ re: all[i], im: all[i + 1] }));
      const fringe = clearance ? knifeEdgeField(clearance[m] * Math.sqrt(at / fc)) : ONE;
      const past = times(fringe, polar(10 ** (((taperDb?.[m] ?? 0) * (at / fc) ** 2) / 20) / brightest, 0));
      return [times(times(theta, isMonostatic ? theta : ONE), past), times(phi, past)];
    });
    const spread = isMonostatic ? way.spread ** 2 : way.spread;
    return { position, extraM: way.extraM, spread, factor, lateS: lateS + shiftM / waveSpeed, fields };
  });
}

const ONE: Complex = { re: 1, im: 0 };

/** What the faults and the visibility do to a path at element m, where d0 / d_m is `spread`. */
function elementFault(
  path: Departure,
  m: number,
  spread: number,
  faults: ArrayFaults,
): { factor: Complex; shiftM: number; lateS: number } {
  const { pattern, warp, spreading = 1 } = faults;
  const offRad = (path.azimuthDeg - (pattern?.facingDeg[m] ?? 0)) * RADIANS_PER_DEGREE;
  const series = (harmonics: readonly Harmonic[] = []): number =>
    harmonics.reduce(
      (sum, { cos, sin }, i) => sum + cos * Math.cos((i + 1) * offRad) + sin * Math.sin((i + 1) * offRad),
      0,
    );
  const gainDb = (faults.gainDb?.[m] ?? 0) + series(pattern?.gainDb);
  const phaseDeg = (faults.phaseDeg?.[m] ?? 0) + series(pattern?.phaseDeg);
  const visible = path.clearance ? 1 : (path.visibility?.[m] ?? 1);
  return {
    factor: polar(visible * 10 ** (gainDb / 20) * spread ** (spreading - 1), phaseDeg / 360),
    shiftM: warp ? -warp.offsetsM[m] * (path.normalCosine ?? dot(direction(path), warp.normal)) * spread : 0,
    lateS: (faults.delayNs?.[m] ?? 0) * 1e-9,
  };
}

/** exp(-j 2 pi (f delay + turns)) at each frequency. Equal steps reuse one rotation, which saves most of the sines. */
export function fillPhasors(row: Float64Array, f: Float64Array, delayS: number, turns: number): void {
  let re = Math.cos(2 * Math.PI * (f[0] * delayS + turns));
  let im = -Math.sin(2 * Math.PI * (f[0] * delayS + turns));
  let [reached, step, stepRe, stepIm] = [0, 0, 1, 0];
  for (let k = 0; k < f.length; k++) {
    const gap = f[k] - f[0] - reached;
    if (Math.abs((gap - step) * delayS) > 1e-11) {
      step = gap;
      stepRe = Math.cos(2 * Math.PI * step * delayS);
      stepIm = -Math.sin(2 * Math.PI * step * delayS);
    }
    reached += step;
    const next = re * stepRe - im * stepIm;
    im = re * stepIm + im * stepRe;
    re = next;
    row[2 * k] = re;
    row[2 * k + 1] = im;
  }
}
