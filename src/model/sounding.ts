import { InputError } from '../errors.ts';
import { isOnePlace } from '../math/vector.ts';

/** Where and at which frequencies a channel is sampled. */
export interface Sampling {
  /** M x 3, [element][x, y, z], in metres from any origin. */
  readonly positionsM: Float64Array;
  /** K frequencies, strictly ascending; they need not be evenly spaced. */
  readonly frequenciesHz: Float64Array;
  /** N x 3, for the transmitter's ports; one port unless given. A dual-polarised element is two ports at one place. */
  readonly txPositionsM?: Float64Array;
  /** Each receiving port's slant: 0 is vertical (theta), and 90 is horizontal (phi). All 0 unless given. */
  readonly slantDeg?: Float64Array;
  /** The same for each transmitting port. */
  readonly txSlantDeg?: Float64Array;
  /** How many times every pair of ports was sampled; once unless given. */
  readonly snapshots?: number;
  /**
   * When each row was sampled, in seconds from any origin: [snapshot][element][transmitting port], or one time for each
   * snapshot. With it, each path has a Doppler shift.
   */
  readonly timesS?: Float64Array;
}

/** A measured channel: Y of eq. (4). */
export interface Sounding extends Sampling {
  /** [snapshot][element][transmitting port][frequency][re, im]. That is M x K complex for one sweep of one array. */
  readonly samples: Float64Array;
}

export function elementCount(sampling: Pick<Sampling, 'positionsM'>): number {
  return sampling.positionsM.length / 3;
}

export function txPortCount({ txPositionsM }: Pick<Sampling, 'txPositionsM'>): number {
  return txPositionsM ? txPositionsM.length / 3 : 1;
}

export function snapshotCount({ snapshots = 1 }: Pick<Sampling, 'snapshots'>): number {
  return snapshots;
}

/** A row holds the K samples of one pair of ports in one snapshot. */
export function rowCount(sampling: Pick<Sampling, 'positionsM' | 'txPositionsM' | 'snapshots'>): number {
  return snapshotCount(sampling) * elementCount(sampling) * txPortCount(sampling);
}

/** The part of a model that says whether its antennas are polarised. */
type Antennas = { readonly [End in 'antenna' | 'txAntenna']?: { readonly pattern: { readonly kind: string } } };

/** Whether the ports differ in polarisation, so that a path needs a matrix. */
export function isPolarised({ slantDeg, txSlantDeg }: Sampling, { antenna, txAntenna }: Antennas = {}): boolean {
  return (
    [slantDeg, txSlantDeg].some((slants) => slants?.some((slant) => slant !== slants[0])) ||
    [antenna, txAntenna].some((each) => each?.pattern.kind === 'polarised')
  );
}

/** Whether the model of both ends applies: there are several transmitting ports, a transmitting antenna, or polarisations. */
export function isLink(sampling: Sampling, model: Antennas = {}): boolean {
  return txPortCount(sampling) > 1 || model.txAntenna !== undefined || isPolarised(sampling, model);
}

/** The middle of the band, at which a path's gain is stated. */
export function centreFrequency(frequenciesHz: Float64Array): number {
  return (frequenciesHz[0] + frequenciesHz[frequenciesHz.length - 1]) / 2;
}

function checkTypes(arrays: Readonly<Record<string, unknown>>): void {
  for (const [name, array] of Object.entries(arrays)) {
    // The tag, unlike instanceof, holds across frames and workers.
    if (Object.prototype.toString.call(array) !== '[object Float64Array]') {
      throw new InputError(`${name} must be a flat Float64Array; Float64Array.from() makes one.`);
    }
  }
}

function checkPorts(sampling: Sampling): void {
  const { txPositionsM, slantDeg, txSlantDeg } = sampling;
  const lists = [
    [
      'txPositionsM',
      txPositionsM,
      3 * Math.max(1, Math.ceil(txPortCount(sampling))),
      'three for each transmitting port',
    ],
    ['slantDeg', slantDeg, elementCount(sampling), 'one for each receiving port'],
    ['txSlantDeg', txSlantDeg, txPortCount(sampling), 'one for each transmitting port'],
  ] as const;
  for (const [name, values, count, rule] of lists) {
    if (values === undefined) continue;
    checkTypes({ [name]: values });
    if (values.length !== count) throw new InputError(`${name} holds ${values.length} numbers, but needs ${rule}.`);
    if (!values.every(Number.isFinite)) throw new InputError(`${name} holds a value that is not a finite number.`);
  }
}

function checkTimes(sampling: Sampling): void {
  const { timesS, snapshots = 1 } = sampling;
  if (!(Number.isSafeInteger(snapshots) && snapshots >= 1)) {
    throw new InputError(`The number of snapshots must be a whole number of 1 or more, not ${snapshots}.`);
  }
  if (timesS === undefined) return;
  checkTypes({ timesS });
  if (timesS.length !== snapshots && timesS.length !== rowCount(sampling)) {
    throw new InputError(
      `timesS holds ${timesS.length} numbers, but needs one for each row of samples (${rowCount(sampling)}) or for each snapshot (${snapshots}).`,
    );
  }
  const bad = timesS.findIndex((t) => !Number.isFinite(t));
  if (bad >= 0) throw new InputError(`Time ${bad + 1} (counted from 1) is ${timesS[bad]}, but times must be finite.`);
}

/** Throws an InputError unless the array and the band can resolve a path. */
export function checkSampling(sampling: Sampling): void {
  const { positionsM, frequenciesHz } = sampling;
  checkTypes({ positionsM, frequenciesHz });
  checkPorts(sampling);
  if (positionsM.length % 3 !== 0) {
    throw new InputError(`The positions hold ${positionsM.length} numbers, but each element needs three: x, y and z.`);
  }
  if (positionsM.length < (txPortCount(sampling) > 1 ? 3 : 6))
    throw new InputError(`An array needs two elements or more, not ${positionsM.length / 3}.`);
  checkTimes(sampling);
  const badPosition = positionsM.findIndex((x) => !Number.isFinite(x));
  if (badPosition >= 0) {
    const element = Math.floor(badPosition / 3) + 1;
    throw new InputError(`The position of element ${element} (counted from 1) holds ${positionsM[badPosition]}.`);
  }
  if (frequenciesHz.length < 2) {
    throw new InputError(`A delay needs two frequencies or more, not ${frequenciesHz.length}.`);
  }
  frequenciesHz.forEach((f, k) => {
    if (!(Number.isFinite(f) && f > 0)) {
      throw new InputError(
        `Frequency ${k + 1} (counted from 1) is ${f}, but frequencies must be finite and above 0 Hz.`,
      );
    }
    if (k > 0 && f <= frequenciesHz[k - 1]) {
      throw new InputError(`Frequencies must ascend, but point ${k + 1} (${f} Hz) follows ${frequenciesHz[k - 1]} Hz.`);
    }
  });
}

/** Throws an InputError unless one end at least can see a direction, by its positions or by its antennas. */
export function checkDirections({ positionsM, txPositionsM }: Sampling, { antenna, txAntenna }: Antennas): void {
  const isBlind = (places?: Float64Array, own?: object): boolean =>
    !places || places.length < 6 || (isOnePlace(places) && !own);
  if (isBlind(positionsM, antenna) && isBlind(txPositionsM, txAntenna)) {
    throw new InputError(
      "All elements are at one place, so the array sees no direction. Check the positions, or give a scan's antenna with `pattern`.",
    );
  }
}

/** Throws an InputError unless the sounding is whole and consistent. Gives the samples' sum of squares. */
export function checkSounding(sounding: Sounding): number {
  checkSampling(sounding);
  const { samples } = sounding;
  checkTypes({ samples });
  const [elements, points] = [elementCount(sounding), sounding.frequenciesHz.length];
  const [ports, snapshots, needed] = [txPortCount(sounding), snapshotCount(sounding), rowCount(sounding) * points];
  if (samples.length !== 2 * needed) {
    const sending = ports > 1 ? `, ${ports} transmitting ports` : '';
    const repeats = snapshots > 1 ? `, ${snapshots} snapshots` : '';
    throw new InputError(
      `${elements} elements${sending}${repeats} and ${points} frequencies need ${needed} complex samples, not ${samples.length / 2}.`,
    );
  }
  const energy = sampleEnergy(samples);
  if (energy > 0 && Number.isFinite(energy)) return energy;
  let silent = true;
  for (let i = 0; i < samples.length; i++) {
    if (!Number.isFinite(samples[i])) {
      const row = Math.floor(i / 2 / points);
      const port = ports > 1 ? `, transmitting port ${(row % ports) + 1}` : '';
      const snapshot = snapshots > 1 ? `snapshot ${Math.floor(row / ports / elements) + 1}, ` : '';
      const place = `${snapshot}element ${(Math.floor(row / ports) % elements) + 1}${port}, frequency ${((i >> 1) % points) + 1} (counted from 1)`;
      throw new InputError(`The sample at ${place} is ${samples[i]}. Drop that element or choose a band without it.`);
    }
    if (samples[i] !== 0) silent = false;
  }
  if (silent) throw new InputError('Every sample is zero. Check that the right variable was taken.');
  return energy;
}

/** The sum of squares of all samples. Four sums, so that each addition need not wait for the last. */
export function sampleEnergy(samples: Float64Array): number {
  const whole = samples.length - (samples.length % 4);
  let first = whole < samples.length ? samples[whole] ** 2 + samples[whole + 1] ** 2 : 0;
  let second = 0;
  let third = 0;
  let fourth = 0;
  for (let i = 0; i < whole; i += 4) {
    first += samples[i] * samples[i];
    second += samples[i + 1] * samples[i + 1];
    third += samples[i + 2] * samples[i + 2];
    fourth += samples[i + 3] * samples[i + 3];
  }
  return first + second + (third + fourth);
}
