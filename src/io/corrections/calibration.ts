// Taking the sounder's own response out: back-to-back sweeps, and a gain for each port.

import { InputError } from '../../errors.ts';
import { bracket } from '../../model/antenna/antenna.ts';
import { inFftOrder } from '../axes/fft-order.ts';
import { carrierOf, inHertz } from '../axes/frequencies.ts';
import type { End } from '../ends/end.ts';
import { atSide } from '../ends/side.ts';
import { bandText, ChoiceError, hertzText } from '../messages.ts';
import { PAIRINGS, type ReadOptions, type Side } from '../options.ts';
import type { Plan } from '../plan.ts';
import { channelOf } from '../select/channel.ts';
import { conjugated, type Factors, type Grid, indices, mergeEqual, select } from '../select/element-matrix.ts';
import { gather } from '../select/gather.ts';
import { type Input, resolve } from '../select/input.ts';
import { hasVariable } from '../select/variables.ts';
import type { Channel, Source } from '../source.ts';
import { tracesOf } from '../tables/table-traces.ts';
import { parseParameters } from '../tables/traces.ts';
import { parseQuantity } from '../units.ts';
import { elementResponses } from './element-gains.ts';
import { matchSweeps } from './sweep-rows.ts';

/** How the rows and columns of a matrix were taken from the input. */
export interface Taken {
  /** Each end's ports, from 0. */
  readonly kept: Readonly<Record<Side, readonly number[]>>;
  /** For each row, the input's row. */
  readonly rows: readonly number[];
  readonly columns: readonly number[];
  readonly rawPoints: number;
  readonly measuredHz?: Float64Array;
}

type RowFactors = Required<Factors>;

/** What the samples are to be multiplied by, for each end's back-to-back sweep and element gains. */
export async function calibrationFactors(plan: Plan, taken: Taken, notes: string[]): Promise<RowFactors[]> {
  const { calibration, txCalibration, attenuator } = plan.input.options;
  if (attenuator !== undefined && (calibration ?? txCalibration) === undefined)
    throw new InputError('--attenuator belongs to a back-to-back sweep. Give --calibration too.');
  const lossDb = parseQuantity(
    attenuator ?? 0,
    '--attenuator',
    (unit) => (/^db$/i.test(unit ?? '') ? 1 : undefined),
    'dB',
  );
  if (lossDb < 0) throw new InputError(`--attenuator is a loss, so it is positive: ${-lossDb}.`);
  const factors: RowFactors[] = [];
  for (const end of [plan.receiver, plan.transmitter]) {
    // The attenuator counts once, however many sweeps there are.
    const size = end.side === 'receiver' || calibration === undefined ? 10 ** (-lossDb / 20) : 1;
    await atSide(end.side, plan.input, notes, async (input) => {
      const { options } = input;
      if (options.calibration !== undefined)
        factors.push(await sweepFactors({ ...plan, input }, end, options.calibration, taken, size));
      if (options.elementGains !== undefined)
        factors.push(await gainFactors({ ...plan, input }, end, options.elementGains, taken));
    });
  }
  return factors;
}

/** For each row that was taken, its port at that side, as a place among the kept ports. */
function keptPortOf({ kept }: Taken, side: Side): (row: number) => number {
  const txPorts = kept.transmitter.length;
  return side === 'receiver' ? (row) => Math.floor(row / txPorts) : (row) => row % txPorts;
}

async function sweepFactors(plan: Plan, end: End, text: string, taken: Taken, size: number): Promise<RowFactors> {
  const { label, sweep, rowOf, serves } = await backToBack(plan, end, text, taken, plan.input.found.notes);
  const place = (i: number): string =>
    taken.measuredHz ? hertzText(taken.measuredHz[taken.columns[i % sweep.points]]) : `point ${(i % sweep.points) + 1}`;
  const factors = reciprocal(sweep, size, label, place);
  plan.input.found.notes.push(`Divided by the back-to-back sweep ${label}${serves}.`);
  return { ...factors, rowOf };
}

async function gainFactors({ input, impulse }: Plan, end: End, text: string, taken: Taken): Promise<RowFactors> {
  const { columns, measuredHz } = taken;
  const kept = taken.kept[end.side];
  const frequenciesHz = measuredHz && Float64Array.from(columns, (k) => measuredHz[k]);
  const { label, responses } = await elementResponses(input, end, text, frequenciesHz, input.found.notes);
  // The transform of sampled impulse responses has already put their phase sign right.
  const signed = input.options.conjugate && impulse?.rateHz ? conjugated(responses) : responses;
  const place = (i: number): string => `element ${kept[Math.floor(i / signed.points)] + 1}`;
  const factors = reciprocal(select(signed, kept, indices(signed.points)), 1, label, place);
  input.found.notes.push(`Divided by the element gains ${label}.`);
  return { ...factors, rowOf: keptPortOf(taken, end.side) };
}

function reciprocal(grid: Grid, size: number, label: string, place: (index: number) => string): Grid {
  const samples = grid.samples.map((value, i, all) => {
    const power = all[i - (i % 2)] ** 2 + all[i - (i % 2) + 1] ** 2;
    if (!(power > 0 && Number.isFinite(power))) {
      throw new InputError(
        `${label} is zero or no number at ${place(i >> 1)}, so nothing can be divided by it. Use --band or --drop.`,
      );
    }
    return ((i % 2 ? -size : size) * value) / power;
  });
  return { ...grid, samples };
}

/** A calibration file is usually saved as the measurement was, so the flags that fit it apply to it too. */
function inherited(
  source: Source,
  { data, imag, param, freq, pairs, freqUnit, ...others }: ReadOptions,
  selector?: string,
): ReadOptions {
  const held = (text?: string): string | undefined =>
    source.kind === 'variables' && text && hasVariable(source, text) ? text : undefined;
  // These make a file's traces and a table's columns into the same axes as the measurement's.
  const { txArray, txAxis, txSlant, txPolarisationAxis, txPort, slant, polarisationAxis } = others;
  const ports = { txArray, txAxis, txSlant, txPolarisationAxis, txPort, slant, polarisationAxis };
  const shared = { pairs, freqUnit, freq: held(freq), ...ports };
  if (selector !== undefined) return { ...shared, data: selector };
  if (source.kind === 'variables') return { ...shared, data: held(data), imag: held(data) && held(imag) };
  if (source.kind === 'table')
    return { ...shared, param: tracesOf(source, source.columns).traces.length > 1 ? param : undefined };
  const fits =
    param !== undefined &&
    parseParameters(param, source.ports)
      ?.flat()
      .every((port) => port <= source.ports);
  return { ...shared, param: fits ? param : undefined };
}

/** The sweeps that the rows need, at the columns that were taken, and which of them serves each row. */
async function backToBack(
  plan: Plan,
  end: End,
  text: string,
  taken: Taken,
  notes: string[],
): Promise<{ label: string; sweep: Grid; rowOf: (row: number) => number; serves: string }> {
  const { input, impulse, layout } = plan;
  const { source, selector } = await resolve(input, 'calibration', text);
  const channel = channelOf(source, inherited(source, input.options, selector), notes);
  const { label, tensor } = channel;
  if (channel.times && !impulse) throw new InputError(`${label} runs over time, but the measurement over frequency.`);
  const swept = channel.frequencies && (source !== input.source || !channel.variable) && !(impulse && channel.variable);
  if (!tensor.im && (swept || !impulse)) {
    throw new ChoiceError(
      `${label} is real, but a back-to-back sweep is complex. If it holds pairs of columns, give --pairs.`,
      'pairs',
      PAIRINGS,
    );
  }
  const [rate, ownRate] = [plan.channel, channel].map(({ sampling }) => sampling?.values[0]);
  if (impulse && !swept && rate && ownRate && rate !== ownRate)
    throw new InputError(`${label} is sampled at ${ownRate}, but the measurement at ${rate}. They must be alike.`);
  const points = swept ? channel.frequencies?.values.length : plan.channel.tensor.shape[layout.axis];
  const portOf = keptPortOf(taken, end.side);
  const { axis, serves, sweepOf } = matchSweeps(plan, end, channel, points ?? 0);
  const needed = taken.rows.map((row, i) => sweepOf(row, taken.kept[end.side][portOf(i)]));
  const places = new Map([...new Set(needed)].map((row, place) => [row, place]));
  const found = { label, serves, rowOf: (row: number): number => places.get(needed[row]) ?? 0 };
  let sweep = gather(channel, { axis }, 0, [...places.keys()]);
  if (swept && channel.frequencies && taken.measuredHz) {
    const { measuredHz } = taken;
    const ownHz = await frequenciesOf(input, channel, measuredHz);
    const wantedHz = taken.columns.map((k) => measuredHz[k]);
    return { ...found, sweep: resampled(label, sweep, ownHz, wantedHz, notes) };
  }
  if (points !== taken.rawPoints && !impulse)
    throw new InputError(`${label} has ${points} points, but the measurement has ${taken.rawPoints}. Give --freq.`);
  if (impulse) sweep = impulse.spectrum(sweep, !plan.channel.tensor.im, taken.measuredHz).grid;
  return { ...found, sweep: select(sweep, indices(sweep.elements), taken.columns) };
}

async function frequenciesOf(
  input: Input,
  { frequencies, variable }: Channel,
  measuredHz: Float64Array,
): Promise<Float64Array> {
  if (!frequencies) return measuredHz;
  const stated = inHertz(frequencies, input.options, []);
  // A variable is saved as the measurement was, but a table has each sample beside its own frequency.
  const own = input.options.fftOrder && variable ? inFftOrder(stated) : stated;
  // A sweep that was printed with few digits is on the measurement's own points.
  const step = Math.abs(measuredHz[1] - measuredHz[0]);
  const same = (f: Float64Array): boolean =>
    f.length === measuredHz.length && f.every((value, k) => Math.abs(value - measuredHz[k]) <= 1e-3 * step);
  const carrier = (await carrierOf(input)) ?? 0;
  const radio = own.some((f) => f > carrier / 2) && !same(own.map((f) => f + carrier));
  const shifted = radio ? own : own.map((f) => f + carrier);
  return same(shifted) ? measuredHz : shifted;
}

/** Between its own points a sweep is read linearly in magnitude and phase, which is sound only if its phase turns slowly. */
function resampled(label: string, raw: Grid, rawHz: Float64Array, wantedHz: readonly number[], notes: string[]): Grid {
  const order = indices(raw.points).sort((a, b) => rawHz[a] - rawHz[b]);
  const { grid, frequenciesHz } = mergeEqual(
    select(raw, indices(raw.elements), order),
    Float64Array.from(order, (k) => rawHz[k]),
  );
  const samples = new Float64Array(2 * grid.elements * wantedHz.length);
  let between = false;
  wantedHz.forEach((f, k) => {
    if (f < frequenciesHz[0] - 1e-9 * f || f > frequenciesHz[grid.points - 1] + 1e-9 * f) {
      throw new InputError(
        `${label} covers ${bandText(frequenciesHz)}, but the measurement has a point at ${hertzText(f)}. Choose a part with --band.`,
      );
    }
    const around = bracket(frequenciesHz, f);
    const exact = around.find(([, share]) => share > 1 - 1e-6);
    const [[low], [high, share]] = exact ? [exact, exact] : around;
    between ||= !exact;
    for (let m = 0; m < grid.elements; m++) {
      const [a, b] = [low, high].map((at) =>
        grid.samples.subarray(2 * (m * grid.points + at), 2 * (m * grid.points + at + 1)),
      );
      const turn = Math.atan2(b[1] * a[0] - b[0] * a[1], b[0] * a[0] + b[1] * a[1]);
      if (Math.abs(turn) > Math.PI / 2) {
        throw new InputError(
          `${label} is not on the measurement's frequencies, and its phase turns too fast near ${hertzText(f)} to be interpolated. Measure it on the same points.`,
        );
      }
      const [size, phase] = [
        (1 - share) * Math.hypot(...a) + share * Math.hypot(...b),
        Math.atan2(a[1], a[0]) + share * turn,
      ];
      samples.set(exact ? a : [size * Math.cos(phase), size * Math.sin(phase)], 2 * (m * wantedHz.length + k));
    }
  });
  if (between) notes.push(`${label} was interpolated to the measurement's frequencies.`);
  return { samples, elements: grid.elements, points: wantedHz.length };
}
