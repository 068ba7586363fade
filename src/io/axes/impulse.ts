// Impulse responses, and their transform to the frequency response that the estimator takes.

import { max, sum } from 'd3-array';
import { InputError } from '../../errors.ts';
import { isMagnitude, meaningOf } from '../headings.ts';
import { ChoiceError, hertzText, printable, rounded } from '../messages.ts';
import { vectorOf } from '../select/channel.ts';
import { transform } from '../select/dft.ts';
import { conjugated, delayFactors, type Grid, indices, multiply, roomFor, select } from '../select/element-matrix.ts';
import type { Input } from '../select/input.ts';
import type { Known } from '../select/layout.ts';
import { scalarNamed, statedIn } from '../select/sampling.ts';
import { hasVariable } from '../select/variables.ts';
import type { Channel, Measured } from '../source.ts';
import { realValues } from '../tensor.ts';
import { frequencyScale, parseQuantity, splitQuantity, timeScale } from '../units.ts';
import { carrierOf, inHertz } from './frequencies.ts';

const HIGHEST_RATE_OF_SOUND = 1e6;

export interface Impulse {
  /** Absent where the taps are the inverse FFT of a sweep, whose frequencies say all. */
  readonly rateHz?: number;
  readonly carrierHz?: number;
  readonly taps?: Known;
  /** `inPlace` lets it write over the taps. */
  spectrum(taps: Grid, real: boolean, sweepHz?: Float64Array, inPlace?: boolean): Spectrum;
}

interface Spectrum {
  readonly grid: Grid;
  readonly frequenciesHz?: Float64Array;
}

interface Timing {
  readonly rateHz: number;
  readonly firstS?: number;
  readonly taps?: Known;
}

export async function impulseOf(input: Input, channel: Channel): Promise<Impulse> {
  const { options, source, found } = input;
  const flagged =
    options.firstTap === undefined ? undefined : 1e-9 * parseQuantity(options.firstTap, '--first-tap', timeScale, 'ns');
  checkWaveform(channel);
  const timed = channel.times || (channel.sampling && !channel.frequencies);
  if (options.impulse && options.sampleRate === undefined && (options.freq !== undefined || !timed)) {
    return {
      spectrum(taps, _, sweepHz, inPlace) {
        if (!sweepHz) return { grid: taps };
        const shift = delayFactors(
          sweepHz.map((f) => f - sweepHz[0]),
          flagged ?? 0,
        );
        const grid = inBlocks(taps, taps.points, inPlace, (block) => multiply(transform(block), shift));
        if (options.band === undefined) checkUnpadded(grid, channel.label);
        return { grid, frequenciesHz: sweepHz };
      },
    };
  }
  if (options.freq !== undefined) {
    const sampled = channel.times ? 'has a column of times' : 'has a sample rate';
    throw new InputError(
      `${channel.label} ${sampled}, so its frequencies follow from that and --carrier. Leave out --freq, or use --impulse --freq for the inverse FFT of a sweep.`,
    );
  }
  if (channel.frequencies && !channel.variable)
    throw new InputError(`${channel.label} is a frequency sweep, so --sample-rate and --first-tap do not apply to it.`);
  const { rateHz, firstS, taps } = timingOf(input, channel);
  const stated = channel.tensor.im && options.carrier === undefined && statedIn(source, 'carrier', channel.variable);
  if (stated) found.notes.push(`Took ${stated.label} as the carrier.`);
  const carrierHz = stated ? inHertz(stated, options, found.notes)[0] : await carrierOf(input);
  if (carrierHz === undefined && channel.tensor.im) {
    throw new ChoiceError(
      `${channel.label} holds complex impulse responses. Give the frequency at their middle, as in --carrier 29GHz.`,
      'carrier',
    );
  }
  if (carrierHz !== undefined && !channel.tensor.im) {
    throw new ChoiceError(
      `${channel.label} is real, but impulse responses at a --carrier are complex. Give --imag or --pairs, or leave out the carrier.`,
      'imag',
    );
  }
  if (!channel.tensor.im && rateHz < HIGHEST_RATE_OF_SOUND && options.waveSpeed === undefined) {
    found.notes.push(
      `warning: ${channel.label} is sampled at ${hertzText(rateHz)}, as sound is. If it is sound, give --wave-speed 343 --amplitude-law flat.`,
    );
  }
  const startNs = rounded(1e9 * (flagged ?? firstS ?? 0));
  if (startNs !== 0) {
    found.notes.push(
      `The first tap is at ${startNs} ns. Delays wrap round at the taps' span, so search from there with --delay.`,
    );
  }
  found.frequencies = `impulse responses sampled at ${hertzText(rateHz)}${carrierHz === undefined ? '' : ` around ${hertzText(carrierHz)}`}`;
  return {
    rateHz,
    carrierHz,
    taps,
    spectrum(taken, real, _, inPlace) {
      const count = taken.points;
      // Real taps repeat themselves at negative frequencies, and have no phase at 0 and at half the rate.
      const bins = real ? indices(Math.ceil(count / 2)).slice(1) : indices(count).map((k) => k - Math.floor(count / 2));
      if (bins.length === 0) throw new InputError(`${channel.label} has too few taps: ${count}.`);
      const offsetsHz = Float64Array.from(bins, (bin) => (bin * rateHz) / count);
      const [columns, shift] = [
        bins.map((bin) => (bin + count) % count),
        delayFactors(offsetsHz, flagged ?? firstS ?? 0),
      ];
      const grid = inBlocks(taken, bins.length, inPlace, (block) => {
        const whole = transform(options.conjugate ? conjugated(block) : block);
        return multiply(select(whole, indices(block.elements), columns), shift);
      });
      return { grid, frequenciesHz: offsetsHz.map((offset) => offset + (carrierHz ?? 0)) };
    },
  };
}

/** The transform makes several copies, so it gets about this many samples at a time. */
const BLOCK_SAMPLES = 2 ** 18;

/** Transforms the rows, a block at a time, to `points` each. Those are no more than the taps, so they fit in their place. */
function inBlocks(taps: Grid, points: number, inPlace: boolean | undefined, change: (block: Grid) => Grid): Grid {
  const { elements } = taps;
  const samples = roomFor(taps, elements * points, inPlace);
  const size = Math.ceil(BLOCK_SAMPLES / taps.points);
  for (let row = 0; row < elements; row += size) {
    const part = taps.samples.subarray(2 * row * taps.points, 2 * (row + size) * taps.points);
    samples.set(change({ ...taps, samples: part, elements: Math.min(size, elements - row) }).samples, 2 * row * points);
  }
  return { samples, elements, points };
}

/** A power delay profile has lost the phase. Its name tells, and unlike a real waveform it does not swing about 0. */
function checkWaveform({ label, heading = '', tensor }: Channel): void {
  if (tensor.im || !isMagnitude(meaningOf(heading).part) || /^amp[a-z]*$/i.test(heading)) return;
  const values = realValues(tensor);
  if (Math.abs(sum(values)) < sum(values, (value) => Math.abs(value)) / 2) return;
  throw new InputError(
    `${label} is named like a magnitude or a power, but paths can be found only from the impulse responses themselves. Export their real and imaginary parts.`,
  );
}

/** An inverse FFT with zero padding has bins that no instrument measured, and --freq would be stretched over them. */
function checkUnpadded({ samples, points }: Grid, label: string): void {
  const powers = new Float64Array(points);
  for (let i = 0; i < samples.length; i++) powers[(i >> 1) % points] += samples[i] ** 2;
  const peak = max(powers) ?? 0;
  const measured = powers.filter((power) => power > 1e-12 * peak).length;
  // A window takes a few bins at the ends to zero too.
  if (measured > 0 && points - measured > Math.max(2, points / 200)) {
    throw new InputError(
      `${label} fills only ${measured} of its ${points} frequency bins, so it was padded with zeros. Let --freq span all ${points} bins, and keep the measured part with --band.`,
    );
  }
}

function timingOf({ options, source, found }: Input, channel: Channel): Timing {
  const text = options.sampleRate === undefined ? undefined : String(options.sampleRate);
  if (text === undefined) {
    if (channel.times) return timingFrom(channel.times);
    if (channel.sampling) {
      found.notes.push(`Took the data as impulse responses, sampled as ${channel.sampling.label} says.`);
      return timingFrom(channel.sampling);
    }
    throw new ChoiceError('--first-tap is for impulse responses. Give --sample-rate too.', 'sampleRate');
  }
  const typed = splitQuantity(text);
  if (typed) {
    const timing = timingFrom({
      label: '--sample-rate',
      values: Float64Array.of(typed.value),
      unit: typed.unit || undefined,
    });
    const own = channel.sampling && channel.sampling.values[0] * (frequencyScale(channel.sampling.unit) ?? Number.NaN);
    if (own && Math.abs(own / timing.rateHz - 1) > 1e-6)
      found.notes.push(`warning: --sample-rate overrules ${channel.sampling?.label}, which is ${hertzText(own)}.`);
    const scale = timeScale(channel.times?.unit);
    const start = channel.times?.values[0] ?? 0;
    if (!channel.times || scale || start === 0) return { ...timing, firstS: start * (scale ?? 0) };
    return { ...timing, firstS: start / (channel.times.values[1] - start) / timing.rateHz };
  }
  if (source.kind === 'variables' && hasVariable(source, text)) {
    return timingFrom(vectorOf(source, text, (unit) => frequencyScale(unit) ?? timeScale(unit)));
  }
  const attribute = scalarNamed(source, text, channel.variable);
  if (attribute) return timingFrom(attribute);
  throw new InputError(
    `--sample-rate takes a rate (2GHz), a time step (0.5ns), a variable or an attribute, not "${printable(text)}".`,
  );
}

/** From a rate, a step, or the time of each tap. Without a unit, only sizes that leave no doubt are taken. */
function timingFrom({ label, values, unit }: Measured): Timing {
  const step = values.length === 1 ? values[0] : (values[values.length - 1] - values[0]) / (values.length - 1);
  if (!(step > 0 && Number.isFinite(step)))
    throw new InputError(`${label} must be above 0${values.length > 1 ? ' in its steps' : ''}.`);
  const hertz =
    values.length === 1 ? (frequencyScale(unit) ?? (unit === undefined && step >= 8000 ? 1 : undefined)) : undefined;
  if (hertz) return { rateHz: step * hertz };
  const seconds = timeScale(unit) ?? (unit === undefined && step <= 1.25e-4 ? 1 : undefined);
  if (!seconds)
    throw new ChoiceError(
      `${label} gives ${rounded(step)} in no known unit. Type it with one, as in --sample-rate 2GHz or 0.5ns.`,
      'sampleRate',
    );
  if (values.length === 1) return { rateHz: 1 / (step * seconds) };
  if (!values.every((time, n) => Math.abs(time - values[0] - n * step) < 0.1 * step))
    throw new InputError(`${label} is not evenly spaced.`);
  return { rateHz: 1 / (step * seconds), firstS: values[0] * seconds, taps: { label, count: values.length } };
}
