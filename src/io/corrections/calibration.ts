// Taking the sounder's own response out: a back-to-back sweep, and a gain for each element.
import { InputError } from '../../errors.ts';
import { bracket } from '../../model/antenna/antenna.ts';
import { carrierOf, inHertz } from '../axes/frequencies.ts';
import { matchLabels } from '../labels.ts';
import { bandText, ChoiceError, hertzText, shapeText } from '../messages.ts';
import { PAIRINGS, type ReadOptions } from '../options.ts';
import type { Plan } from '../plan.ts';
import { channelOf } from '../select/channel.ts';
import { conjugated, type Grid, gather, indices, mergeEqual, multiply, select } from '../select/element-matrix.ts';
import { type Input, resolve } from '../select/input.ts';
import { hasVariable } from '../select/variables.ts';
import type { Channel, Source } from '../source.ts';
import { tracesOf } from '../tables/table-traces.ts';
import { parseParameters } from '../tables/traces.ts';
import { product } from '../tensor.ts';
import { parseQuantity } from '../units.ts';
import { elementResponses } from './element-gains.ts';

/** How the rows and columns of a matrix were taken from the input. */
export interface Taken {
  readonly kept: readonly number[];
  readonly columns: readonly number[];
  readonly rawPoints: number;
  readonly measuredHz?: Float64Array;
}

export async function calibrate(plan: Plan, measured: Grid, taken: Taken, notes: string[]): Promise<Grid> {
  const { calibration, attenuator, elementGains, conjugate: isConjugated } = plan.input.options;
  let grid = measured;
  if (calibration !== undefined) {
    const lossDb = parseQuantity(
      attenuator ?? 0,
      '--attenuator',
      (unit) => (/^db$/i.test(unit ?? '') ? 1 : undefined),
      'dB',
    );
    if (lossDb < 0) throw new InputError(`--attenuator is a loss, so it is positive: ${-lossDb}.`);
    const { label, sweep } = await backToBack(plan, calibration, taken, notes);
    const place = (i: number): string =>
      taken.measuredHz
        ? hertzText(taken.measuredHz[taken.columns[i % sweep.points]])
        : `point ${(i % sweep.points) + 1}`;
    grid = multiply(grid, reciprocal(sweep, 10 ** (-lossDb / 20), label, place));
    notes.push(`Divided by the back-to-back sweep ${label}.`);
  } else if (attenuator !== undefined)
    throw new InputError('--attenuator belongs to a back-to-back sweep. Give --calibration too.');
  if (elementGains !== undefined) {
    const { kept, columns, measuredHz } = taken;
    const frequenciesHz = measuredHz && Float64Array.from(columns, (k) => measuredHz[k]);
    const { label, responses } = await elementResponses(plan, elementGains, frequenciesHz, notes);
    // The transform of sampled impulse responses has already put their phase sign right.
    const signed = isConjugated && plan.impulse?.rateHz ? conjugated(responses) : responses;
    const place = (i: number): string => `element ${kept[Math.floor(i / signed.points)] + 1}`;
    grid = multiply(grid, reciprocal(select(signed, kept, indices(signed.points)), 1, label, place));
    notes.push(`Divided by the element gains ${label}.`);
  }
  return grid;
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
  { data, imag, param, freq, pairs, freqUnit }: ReadOptions,
  selector?: string,
): ReadOptions {
  const held = (text?: string): string | undefined =>
    source.kind === 'variables' && text && hasVariable(source, text) ? text : undefined;
  const shared = { pairs, freqUnit, freq: held(freq) };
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

/** The sweep at the columns that were taken: one row for all elements, or one for each. */
async function backToBack(
  plan: Plan,
  text: string,
  taken: Taken,
  notes: string[],
): Promise<{ label: string; sweep: Grid }> {
  const { input, impulse, elements, layout } = plan;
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
  const axes = indices(tensor.shape.length).filter(
    (axis) => tensor.shape[axis] === points && [1, elements].includes(product(tensor.shape) / tensor.shape[axis]),
  );
  const axis = [channel.axis, layout.axis, axes[0]].find((each) => each !== undefined && axes.includes(each));
  if (axis === undefined)
    throw new InputError(
      `${label} is ${shapeText(tensor.shape)}, but a back-to-back sweep has ${points} points, once or for each of the ${elements} elements.`,
    );
  let sweep = gather(channel, { axis }, 0);
  if (sweep.elements > 1) {
    const matched = channel.labels && matchLabels(channel.labels, plan.channel.labels);
    const rows = taken.kept.map((m) => matched?.[m] ?? m);
    sweep = select(sweep, rows, indices(sweep.points));
  }
  if (swept && channel.frequencies && taken.measuredHz) {
    const { measuredHz } = taken;
    const ownHz = await frequenciesOf(input, channel, measuredHz);
    return {
      label,
      sweep: resampled(
        label,
        sweep,
        ownHz,
        taken.columns.map((k) => measuredHz[k]),
        notes,
      ),
    };
  }
  if (points !== taken.rawPoints && !impulse)
    throw new InputError(`${label} has ${points} points, but the measurement has ${taken.rawPoints}. Give --freq.`);
  if (impulse) sweep = impulse.spectrum(sweep, !plan.channel.tensor.im, taken.measuredHz).grid;
  return { label, sweep: select(sweep, indices(sweep.elements), taken.columns) };
}

async function frequenciesOf(input: Input, { frequencies }: Channel, measuredHz: Float64Array): Promise<Float64Array> {
  if (!frequencies) return measuredHz;
  const own = inHertz(frequencies, input.options, []);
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
