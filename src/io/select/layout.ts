// Which axis of the data is frequency, and which holds repeated sweeps. The rest are the elements.
import { InputError } from '../../errors.ts';
import { counted } from '../../plural.ts';
import { ChoiceError, listed, printable, shapeText } from '../messages.ts';
import { flagOf, type ReadOptions } from '../options.ts';
import type { Channel } from '../source.ts';
import { axesOf, product, rankOf } from '../tensor.ts';

export interface Layout {
  readonly axis: number;
  readonly snapshotAxis?: number;
}

/** A length that the data must have, and what says so. */
export interface Known {
  readonly label: string;
  readonly count: number;
}

export interface Constraints {
  readonly points?: Known;
  readonly elements?: Known & { readonly counts?: readonly number[] };
  /** Whether the chosen axis will be given frequencies. A range fits any axis, so a wrong guess would go unseen. */
  readonly spread: boolean;
}

function axisFlag(
  options: ReadOptions,
  key: 'freqAxis' | 'snapshotAxis',
  { label, tensor: { shape } }: Channel,
): number | undefined {
  if (options[key] === undefined) return undefined;
  const text = String(options[key]).trim().toLowerCase();
  const axis = text === 'first' ? 0 : text === 'last' ? shape.length - 1 : Number(text) - 1;
  if (Number.isInteger(axis) && axis >= 0 && axis < shape.length) return axis;
  throw new InputError(
    `${label} is ${shapeText(shape)}, so ${flagOf(key)} is a number from 1 to ${shape.length} or last, not "${printable(text)}".`,
  );
}

export function chooseLayout(
  channel: Channel,
  { points, elements, spread }: Constraints,
  options: ReadOptions,
  notes: string[],
): Layout {
  const { shape } = channel.tensor;
  const is = `${channel.label} is ${shapeText(shape)}`;
  const [flagged, repeats] = [axisFlag(options, 'freqAxis', channel), axisFlag(options, 'snapshotAxis', channel)];
  const long = [...shape.keys()].filter((axis) => shape[axis] > 1 && axis !== repeats);
  // An axis that the format fixes overrules --freq-axis, which a set-up file may give for files of other formats.
  const fixed = channel.axis ?? flagged;
  if (fixed !== undefined && fixed === repeats)
    throw new InputError(`${is}, and its axis ${fixed + 1} cannot be both frequency and repeated sweeps.`);
  const axes = (fixed !== undefined ? [fixed] : long.length > 0 ? long : [shape.length - 1]).filter(
    (axis) => !points || shape[axis] === points.count,
  );
  if (axes.length === 0) {
    const along = fixed === undefined ? '' : ` with frequency along axis ${fixed + 1}`;
    throw new InputError(`${is}${along}, but ${points?.label} has ${counted(points?.count ?? 0, 'point')}.`);
  }
  const elementsOf = ({ axis, snapshotAxis }: Layout): number =>
    product(shape.filter((_, at) => at !== axis && at !== snapshotAxis));
  const fits = (layout: Layout): boolean => !elements || elementsOf(layout) === elements.count;
  const plain = axes.map((axis): Layout => ({ axis, snapshotAxis: repeats }));
  const repeated =
    repeats === undefined
      ? axes.flatMap((axis) => long.filter((at) => at !== axis).map((snapshotAxis) => ({ axis, snapshotAxis })))
      : [];
  const asked = options.average || options.snapshot !== undefined;
  const wantsRepeats = !elements && asked && repeated.length > 0;
  let layouts: Layout[] = !wantsRepeats && plain.some(fits) ? plain.filter(fits) : repeated.filter(fits);
  if (layouts.length === 0 && elements) {
    if (product(shape) === elements.count)
      throw new InputError(`${is}: one value for each element. A sounding needs a sweep of frequencies for each.`);
    const off = Math.min(...plain.map((layout) => Math.abs(elementsOf(layout) - elements.count)));
    const hint = rankOf(shape) > 2 ? ' Take a slice of it with --data.' : off === 1 ? ' Is one position missing?' : '';
    throw new InputError(`${is}, but ${elements.label} has ${counted(elements.count, 'element')}.${hint}`);
  }
  const last = layouts.filter(({ axis }) => axis === long.at(-1));
  if (channel.native && last.length > 0) layouts = last;
  const choices = [...new Set(layouts.map(({ axis }) => axis))];
  if (choices.length > 1) {
    const square = shape[choices[0]] === shape[choices[1]];
    if (long.length > 2 || points || elements || (square && spread)) {
      const numbers = choices.map((axis) => String(axis + 1));
      throw new ChoiceError(
        `${is}, so frequency could run along axis ${listed(numbers, 'or')}. Say which with --freq-axis.`,
        'freqAxis',
        numbers,
      );
    }
    notes.push(
      `${is}, and nothing says which axis is frequency, so it was taken as it stands; --freq-axis 1 transposes it.`,
    );
    layouts = last;
  }
  if (layouts.length > 1 || wantsRepeats) {
    const numbers = layouts.map(({ snapshotAxis = 0 }) => String(snapshotAxis + 1));
    throw new ChoiceError(
      `${is}, so repeated sweeps could run along axis ${listed(numbers, 'or')}. Say which with --snapshot-axis.`,
      'snapshotAxis',
      numbers,
    );
  }
  checkGrid(channel, layouts[0], elements);
  return layouts[0];
}

/** A 4 x 8 grid read as 8 x 4 has the right count and scrambles every position. */
function checkGrid(
  { label, tensor }: Channel,
  { axis, snapshotAxis }: Layout,
  elements: Constraints['elements'],
): void {
  const lengths = axesOf(tensor)
    .filter((at) => at !== axis && at !== snapshotAxis && tensor.shape[at] > 1)
    .map((at) => tensor.shape[at])
    .reverse();
  if (!elements?.counts || lengths.length !== 2 || lengths[0] === elements.counts[0] || elements.counts.includes(1))
    return;
  throw new InputError(
    `${label} is ${shapeText(tensor.shape)}, whose ${tensor.order} element axis, of ${lengths[0]}, runs fastest. But ${elements.label} begins with ${elements.counts[0]}. Write ura:${lengths.join('x')}, with the plane's letters in the same order.`,
  );
}
