import { InputError } from '../../errors.ts';
import { anglesOf, direction } from '../../math/angles.ts';
import { addScaled, type Complex, complexList, multiplied, plus, polar, times } from '../../math/complex.ts';
import { sum } from '../../math/numbers.ts';
import { along } from '../../math/vector.ts';
import { type Field, portsOf } from '../antenna/port-field.ts';
import type { EndDescription } from '../ends.ts';
import { describeEnds } from '../ends.ts';
import { turned } from '../offsets.ts';
import type { ModelOptions } from '../options.ts';
import { crossingSpeed } from '../options.ts';
import { rowTimes } from '../schedule.ts';
import { centreFrequency, isPolarised, rowCount, type Sampling, type Sounding } from '../sounding.ts';
import type { Departure, Path } from './path.ts';
import { hasArrival } from './reciprocal.ts';
import { imageMap } from './specular.ts';
import { atPorts, fillPhasors, wayOf } from './synthesis-parts.ts';

/**
 * The channel of eq. (5), as [element][frequency][re, im]: the sum over paths of
 *
 *     gain (fc / f) (d0 / d_m) g_m(f, e) exp(-j 2 pi f (delay + (d_m - d0) / c)),
 *
 * times each path's visibility and spectrum and the sounder's faults and offsets. It shares only the antennas, the
 * offsets and the meaning of a roll with the estimators, and so checks them.
 * With a transmitting array or two polarisations, an element is a pair of ports. Snapshots are a first axis, and at
 * a time t from the mean, a path with a Doppler shift has the factor exp(+j 2 pi doppler t f / fc).
 */
export function synthesize(paths: readonly Path[], sampling: Sampling, model: ModelOptions = {}): Float64Array {
  const channel = sumOfPaths(paths, sampling, model);
  const response = model.faults?.response;
  for (let i = 0; response && i < channel.length; i += 2) {
    const k = (i / 2) % response.re.length;
    const re = channel[i] * response.re[k] - channel[i + 1] * response.im[k];
    channel[i + 1] = channel[i] * response.im[k] + channel[i + 1] * response.re[k];
    channel[i] = re;
  }
  return model.offsets ? turned({ ...sampling, samples: channel }, model.offsets, 1) : channel;
}

/** As [snapshot][receiving port][transmitting port][frequency][re, im], without the sounder's response. */
function sumOfPaths(paths: readonly Path[], sampling: Sampling, model: ModelOptions): Float64Array {
  const f = sampling.frequenciesHz;
  const [fc, waveSpeed] = [centreFrequency(f), crossingSpeed(model)];
  const options = { frequenciesHz: model.narrowband ? Float64Array.of(fc) : f, waveSpeed };
  const [receiver, transmitter] = describeEnds(sampling, model);
  const channel = new Float64Array(2 * f.length * rowCount(sampling));
  const timesS = rowTimes(sampling);
  const row = new Float64Array(2 * f.length);
  for (const path of paths) {
    const { departure, specular, dopplerHz = 0 } = path;
    const matrix = matrixOf(path, isPolarised(sampling, model));
    const spectrum = spectrumOf(path, f.length);
    const arriving = atPorts(receiver, hasArrival(path) ? path : boresightOf(receiver), {
      ...options,
      isMonostatic: model.monostatic,
    });
    const leaving = atPorts(transmitter, departure ?? boresightOf(transmitter), { ...options, isUnknown: !departure });
    const images =
      specular && departure && leaving.map(({ position }) => position).map(imageMap(path, departure, specular));
    const [e, curvature] = [direction(path), 1 / (path.distanceM ?? Number.POSITIVE_INFINITY)];
    arriving.forEach((rx, m) => {
      leaving.forEach((tx, n) => {
        const ways = images ? [wayOf(along(rx.position, images[n], -1), e, curvature)] : [rx, tx];
        const extraS = sum(ways.map(({ extraM }) => extraM)) / waveSpeed + rx.lateS + tx.lateS;
        const spread = ways.reduce((product, way) => product * way.spread, 1);
        const gainAt = (k: number): Complex =>
          through(rx.fields[k] ?? rx.fields[0], matrix, tx.fields[k] ?? tx.fields[0]);
        const isFlat = rx.fields.length === 1 && tx.fields.length === 1;
        const factor = times(times(rx.factor, tx.factor), polar(spread, 0));
        const gains = isFlat ? undefined : complexList(f.length, gainAt);
        for (let at = m * leaving.length + n; at < rowCount(sampling); at += arriving.length * leaving.length) {
          const delayS = path.delayNs * 1e-9 - (timesS ? (dopplerHz * timesS[at]) / fc : 0);
          if (model.narrowband) fillPhasors(row, f, delayS, fc * extraS);
          else fillPhasors(row, f, delayS + extraS, 0);
          const shaped = spectrum ? multiplied(row, spectrum) : row;
          addScaled(
            channel.subarray(row.length * at, row.length * (at + 1)),
            gains ? multiplied(shaped, gains) : shaped,
            gains ? factor : times(factor, gainAt(0)),
          );
        }
      });
    });
  }
  const law = f.map((frequency) => (model.amplitudeLaw === 'flat' ? 1 : fc / frequency));
  for (let i = 0; i < channel.length; i++) channel[i] *= law[(i >> 1) % law.length];
  return channel;
}

const NOTHING: Complex = { re: 0, im: 0 };

function spectrumOf({ spectrum }: Path, points: number): Float64Array | undefined {
  if (!spectrum) return undefined;
  if (spectrum.length === points) return complexList(points, (k) => spectrum[k]);
  throw new InputError(
    `A path's spectrum has ${spectrum.length} values, but there are ${points} frequencies. pathsAt(result, frequenciesHz) moves a result's paths to other frequencies.`,
  );
}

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

function boresightOf(end: EndDescription): Departure {
  const [{ facing, tilt }] = portsOf(end);
  return { ...anglesOf([Math.cos(facing), Math.sin(facing), Math.tan(tilt)]), distanceM: null };
}

/** What the paths leave unexplained: eq. (13) after the last of them. */
export function residualOf(sounding: Sounding, paths: readonly Path[], model: ModelOptions = {}): Float64Array {
  const residual = synthesize(paths, sounding, model);
  for (let i = 0; i < residual.length; i++) residual[i] = sounding.samples[i] - residual[i];
  return residual;
}
