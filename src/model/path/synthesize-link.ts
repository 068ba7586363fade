// The channel between every receiving and every transmitting port, written out from docs/model.md. Like synthesize.ts,
// it checks the estimator, with which it shares only the antennas and the meaning of a roll.
import { anglesOf, direction } from '../../math/angles.ts';
import { addScaled, type Complex, complexList, multiplied, plus, polar, times } from '../../math/complex.ts';
import { along, dot, scaled, unit, type Vector3, vectorAt } from '../../math/vector.ts';
import type { Field } from '../antenna/port-field.ts';
import { portField } from '../antenna/port-field.ts';
import { centred } from '../array/geometry.ts';
import type { EndDescription } from '../ends.ts';
import { describeEnds, portsOf } from '../ends.ts';
import { truePositions } from '../faults.ts';
import type { ModelOptions } from '../options.ts';
import { LIGHT_SPEED } from '../options.ts';
import { centreFrequency, isPolarised, type Sampling } from '../sounding.ts';
import type { Departure, Path } from './path.ts';
import { imageMap } from './specular.ts';
import { elementFault, fillPhasors } from './synthesis-parts.ts';

/** A path at one port. */
interface AtPort {
  readonly position: Vector3;
  /** (d_m^2 - d0^2) / d0. */
  readonly numerator: number;
  /** d_m / d0. */
  readonly ratio: number;
  /** What the faults and the visibility add. */
  readonly factor: Complex;
  readonly lateS: number;
  /** One for the whole band, or one for each frequency. */
  readonly fields: readonly Field[];
}

/** The sum of the paths, as [receiving port][transmitting port][frequency][re, im], without the sounder's response. */
export function synthesizeLink(paths: readonly Path[], sampling: Sampling, model: ModelOptions): Float64Array {
  const { waveSpeed = LIGHT_SPEED } = model;
  const f = sampling.frequenciesHz;
  const fc = centreFrequency(f);
  const law = complexList(f.length, (k) => ({ re: model.amplitudeLaw === 'flat' ? 1 : fc / f[k], im: 0 }));
  const [receiver, transmitter] = describeEnds(sampling, model);
  const channel = new Float64Array((2 * f.length * receiver.positionsM.length * transmitter.positionsM.length) / 9);
  const row = new Float64Array(2 * f.length);
  for (const path of paths) {
    const { departure, specular } = path;
    const matrix = matrixOf(path, isPolarised(sampling, model));
    const arriving = atPorts(receiver, path, f, waveSpeed);
    const leaving = atPorts(transmitter, departure ?? boresightOf(transmitter), f, waveSpeed, departure === undefined);
    const images =
      specular && departure && leaving.map(({ position }) => position).map(imageMap(path, departure, specular));
    const [e, curvature] = [direction(path), 1 / (path.distanceM ?? Number.POSITIVE_INFINITY)];
    arriving.forEach((rx, m) => {
      leaving.forEach((tx, n) => {
        const ways = images ? [wayOf(along(rx.position, images[n], -1), e, curvature)] : [rx, tx];
        const extraM = ways.reduce((sum, { numerator, ratio }) => sum + numerator / (1 + ratio), 0);
        const spread = ways.reduce((product, { ratio }) => product / ratio, 1);
        fillPhasors(row, f, path.delayNs * 1e-9 + extraM / waveSpeed + rx.lateS + tx.lateS, 0);
        const gainAt = (k: number): Complex =>
          through(rx.fields[k] ?? rx.fields[0], matrix, tx.fields[k] ?? tx.fields[0]);
        const isFlat = rx.fields.length === 1 && tx.fields.length === 1;
        const factor = times(times(rx.factor, tx.factor), polar(spread, 0));
        addScaled(
          channel.subarray(row.length * (m * leaving.length + n)).subarray(0, row.length),
          isFlat ? row : multiplied(row, complexList(f.length, gainAt)),
          isFlat ? times(factor, gainAt(0)) : factor,
        );
      });
    });
  }
  for (let i = 0; i < channel.length; i++) channel[i] *= law[(i % law.length) & ~1];
  return channel;
}

const NOTHING: Complex = { re: 0, im: 0 };

/** A path that states no matrix keeps its polarisation, as a direct path does. */
function matrixOf({ gain, polarisation, fittedPolarisation }: Path, polarised: boolean): Complex[][] {
  const plain = [
    [gain, NOTHING],
    [NOTHING, { re: -gain.re, im: -gain.im }],
  ];
  const stated = polarised ? (fittedPolarisation ?? polarisation) : undefined;
  return stated?.map((entries) => entries.map((entry) => entry ?? NOTHING)) ?? plain;
}

/** F_m^T P F_n. */
function through(rx: Field, matrix: readonly Complex[][], tx: Field): Complex {
  const [theta, phi] = matrix.map(([a, b], i) => times(rx[i], plus(times(a, tx[0]), times(b, tx[1]))));
  return plus(theta, phi);
}

function wayOf(r: Vector3, e: Vector3, curvature: number): Pick<AtPort, 'numerator' | 'ratio'> {
  const numerator = curvature * dot(r, r) - 2 * dot(e, r);
  return { numerator, ratio: Math.sqrt(1 + curvature * numerator) };
}

function boresightOf(end: EndDescription): Departure {
  const [{ facing, tilt }] = portsOf(end);
  return { ...anglesOf([Math.cos(facing), Math.sin(facing), Math.tan(tilt)]), distanceM: null };
}

/** With `isUnknown` the direction serves only the antennas, and the ports count as one place. */
function atPorts(
  end: EndDescription,
  view: Departure,
  f: Float64Array,
  waveSpeed: number,
  isUnknown = false,
): AtPort[] {
  const { antenna, faults = {} } = end;
  const r = truePositions(centred(end.positionsM), faults);
  const [e, curvature] = [direction(view), 1 / (view.distanceM ?? Number.POSITIVE_INFINITY)];
  const isDispersive = antenna && 'frequenciesHz' in antenna.pattern && antenna.pattern.frequenciesHz.length > 1;
  return portsOf(end).map((port, m) => {
    const position = scaled(vectorAt(r, m), isUnknown ? 0 : 1);
    const way = wayOf(position, e, curvature);
    const { factor, shiftM, lateS } = elementFault(view, m, way.ratio, faults);
    const seen = unit(along(e, position, -curvature));
    const fields = Array.from(isDispersive ? f : [centreFrequency(f)], (at) => portField(port, e, seen, at));
    return { position, ...way, factor, lateS: lateS + shiftM / waveSpeed, fields };
  });
}
