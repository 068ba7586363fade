// Which sweep of a back-to-back calibration serves which pair of ports.
import { InputError } from '../../errors.ts';
import type { End } from '../ends/end.ts';
import { matchLabels } from '../labels.ts';
import { shapeText } from '../messages.ts';
import type { Plan } from '../plan.ts';
import { indices } from '../select/element-matrix.ts';
import { rowAxes } from '../select/gather.ts';
import { portAxes } from '../select/layout.ts';
import type { Channel } from '../source.ts';
import { axesOf, offsetsOf, product, rankOf } from '../tensor.ts';

export interface SweepMatch {
  /** The calibration's axis of frequency. */
  readonly axis: number;
  /** For the note that tells how the sweeps were shared out. */
  readonly serves: string;
  /** The calibration's row, in its own order, for a row of the input whose port at the calibrated end is `port`. */
  sweepOf(row: number, port: number): number;
}

/**
 * A calibration has one sweep, or one for each of the end's ports. Where the data have axes for a transmitter or a
 * polarisation, it may instead have some of the data's axes, in their order, and is repeated along the others.
 */
export function matchSweeps(plan: Plan, end: End, calibration: Channel, points: number): SweepMatch {
  const { layout } = plan;
  const { label, tensor } = calibration;
  const { shape } = tensor;
  const hasPortAxes = plan.transmitter.ports > 1 || layout.polarisationAxis !== undefined;
  const candidates = [calibration.axis, layout.axis, ...indices(shape.length)].filter(
    (axis): axis is number => axis !== undefined && shape[axis] === points,
  );
  for (const axis of candidates) {
    const count = product(shape) / points;
    if (count === 1) return { axis, serves: '', sweepOf: () => 0 };
    const matches = hasPortAxes ? axisMatches(plan, end, calibration, axis) : [];
    if (matches.length > 1) {
      throw new InputError(
        `${label} is ${shapeText(shape)}, which fits the axes of the measurement, ${shapeText(plan.channel.tensor.shape)}, in more than one way. Save it with the same axes, of length 1 where one sweep serves all.`,
      );
    }
    if (matches.length === 1) return alongAxes(plan, calibration, axis, matches[0]);
    if (count === end.ports && (!hasPortAxes || rankOf(shape) <= 2)) {
      const matched = calibration.labels && matchLabels(calibration.labels, end.labels);
      const serves = hasPortAxes ? `, one for each port of the ${end.side}` : '';
      return { axis, serves, sweepOf: (_, port) => matched?.[port] ?? port };
    }
  }
  const each = hasPortAxes
    ? `once, for each of the ${end.side}'s ${end.ports} ports, or for each pair along the axes of the measurement, ${shapeText(plan.channel.tensor.shape)}`
    : `once or for each of the ${end.ports} elements`;
  throw new InputError(`${label} is ${shapeText(shape)}, but a back-to-back sweep has ${points} points, ${each}.`);
}

/** Pairs of axes: the calibration's, and the data's that it stands for. */
type AxisMatch = readonly (readonly [own: number, data: number])[];

/** The likeliest ways in which the calibration's long axes are some of the data's. */
function axisMatches({ input, channel, layout }: Plan, end: End, calibration: Channel, axis: number): AxisMatch[] {
  const [own, data] = [calibration.tensor.shape, channel.tensor.shape];
  const long = indices(own.length).filter((at) => at !== axis && own[at] > 1);
  const rows = rowAxes(channel.tensor, layout).toSorted((a, b) => a - b);
  const extend = (from: number, after: number): AxisMatch[] =>
    from === long.length
      ? [[]]
      : rows
          .filter((at) => at > after && data[at] === own[long[from]])
          .flatMap((at) => extend(from + 1, at).map((rest): AxisMatch => [[long[from], at], ...rest]));
  const matches = extend(0, -1);
  const endAxes = portAxes(channel.tensor, layout, end.side);
  const innerAxes = rows.filter((at) => data[at] > 1).slice(-long.length);
  const isLikeOneFile =
    input.files.length > 1 && calibration.trace === channel.trace && (channel.trace !== undefined || long.length > 1);
  const preferences = [
    // It has the data's own axes, some of them of length 1.
    (match: AxisMatch) => own.length === data.length && axis === layout.axis && match.every(([a, b]) => a === b),
    // It is saved as one file of the series is. A plain list of sweeps does not show that.
    (match: AxisMatch) => isLikeOneFile && match.every(([, at], i) => at === innerAxes[i]),
    (match: AxisMatch) => match.every(([, at]) => endAxes.includes(at)),
  ];
  const best = preferences.map((prefers) => matches.filter(prefers)).find(({ length }) => length > 0);
  // A plain list with a sweep for each port keeps its labels, and is not taken for an axis of the other end.
  const isList = long.length === 1 && own[long[0]] === end.ports;
  if (isList && (!best || best.every(([[, at]]) => endAxes.includes(at)))) return [];
  return best ?? matches;
}

function alongAxes({ channel, layout }: Plan, { tensor }: Channel, axis: number, match: AxisMatch): SweepMatch {
  const order = axesOf(tensor).filter((at) => at !== axis);
  const strides = channel.tensor.shape.map(() => 0);
  for (const [own, data] of match)
    strides[data] = product(order.slice(order.indexOf(own) + 1).map((at) => tensor.shape[at]));
  const sweeps = offsetsOf({ ...channel.tensor, strides, offset: 0 }, rowAxes(channel.tensor, layout));
  const sides = (['receiver', 'transmitter'] as const).filter((side) =>
    match.some(([, at]) => portAxes(channel.tensor, layout, side).includes(at)),
  );
  const axes = match.map(([, at]) => at + 1).join(' and ');
  return {
    axis,
    serves: `, along the measurement's axis ${axes}, of the ${sides.join(' and the ')}`,
    sweepOf: (row) => sweeps[row],
  };
}
