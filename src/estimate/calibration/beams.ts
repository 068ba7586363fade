// The array's output towards a few strong paths, on which the sounder's frequency response is tested and fitted.
import type { Complex } from '../../math/complex.ts';
import { addMultiple, multiplied, squared, times } from '../../math/complex.ts';
import { phasor } from '../../math/phasor.ts';
import type { Band } from '../../model/band/band.ts';
import { pulseOf } from '../../model/path/factors/spectrum.ts';
import { withoutSpectrum } from '../../model/path/steering-vector.ts';
import type { Sounder } from '../../model/sounder.ts';
import type { PathFit } from '../fit/path-fit.ts';
import { beamResponse, sharesBeam } from '../space/proximity.ts';
import { CALIBRATION, COUPLING } from '../tuning.ts';
import type { Family } from './satellites.ts';
import { familiesOf } from './satellites.ts';

/** The output towards one path, as [frequency][re, im]. It is the response times `signal`, plus `residual`. */
export interface Beam {
  readonly residual: Float64Array;
  /** The part of `signal` that each of the head and its satellites gives. */
  readonly parts: readonly Float64Array[];
  readonly signal: Float64Array;
}

/** The strongest paths, each with the weaker ones in its beam. */
export const beamFamilies = ({ paths }: PathFit): Family[] => familiesOf(paths, sharesBeam, CALIBRATION.beams);

/** The families whose beams overlap no stronger one's. Others hear the same clutter, and would agree on that. */
export const apart = (families: readonly Family[]): Family[] =>
  families.filter(({ head }, b) =>
    families.slice(0, b).every((other) => squared(beamResponse(other.head.vector, head.vector)) < COUPLING.neighbour),
  );

/** `response` is the one that the fit's sounder has. */
export async function readBeams(fit: PathFit, families: readonly Family[], response: Float64Array): Promise<Beam[]> {
  const { sounder } = fit.setup;
  const outputs = await fit.residual.steer(families.map(({ head }) => withoutSpectrum(sounder, head.vector)));
  const { whitening, pulse } = beamUnits(sounder, response);
  return families.map(({ head, satellites }, b) => {
    const signal = new Float64Array(pulse.length);
    const parts = [head, ...satellites].map(({ vector, gain }) => {
      const heard = times(gain, beamResponse(head.vector, vector));
      const flat = multiplied(pulse, echo(sounder.band, vector.point.delayS - head.vector.point.delayS, heard));
      const { size } = pulseOf(sounder.band, vector.spectrum);
      const part = vector.spectrum ? multiplied(flat, vector.spectrum).map((x) => x / size) : flat;
      addMultiple(signal, part, 1);
      return part;
    });
    return { residual: multiplied(whitening, outputs[b]), parts, signal };
  });
}

/**
 * As [frequency][re, im]: the factor that makes a beam's noise white, and a unit path's pulse in such a beam without the
 * response. The backend's data have lost the response's phase, and so does the pulse.
 */
function beamUnits(
  { band: { shape }, law, stated }: Sounder,
  response: Float64Array,
): { whitening: Float64Array; pulse: Float64Array } {
  const [whitening, pulse] = [new Float64Array(shape.length), new Float64Array(shape.length)];
  for (let k = 0, at = 0; k < law.length; k++, at += 2) {
    const size = Math.sqrt(shape[at] * shape[at] + shape[at + 1] * shape[at + 1]);
    // The law is the stated one times the size of the response.
    const factor = size * (stated.law[k] / (law[k] || 1)) ** 2;
    whitening[at] = 1 / (size || 1);
    pulse[at] = factor * response[at];
    pulse[at + 1] = -factor * response[at + 1];
  }
  return { whitening, pulse };
}

const turn = new Float64Array(2);

/** gain exp(-j 2 pi offset delay), as [frequency][re, im]. */
export function echo({ offsetsHz }: Band, delayS: number, { re, im }: Complex = { re: 1, im: 0 }): Float64Array {
  const values = new Float64Array(2 * offsetsHz.length);
  for (let k = 0; k < offsetsHz.length; k++) {
    phasor(-offsetsHz[k] * delayS, turn);
    values[2 * k] = re * turn[0] - im * turn[1];
    values[2 * k + 1] = re * turn[1] + im * turn[0];
  }
  return values;
}
