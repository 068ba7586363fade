// Stacks the channels of a series of files, one for each element, into one.
import { InputError } from '../../errors.ts';
import { openSource } from '../formats/open.ts';
import { checkLimit } from '../limits.ts';
import { baseName, listed, printable, rounded, shapeText } from '../messages.ts';
import { missingFrom, namedAngles } from '../names.ts';
import type { ReadOptions } from '../options.ts';
import type { Channel, Source } from '../source.ts';
import { product, rankOf, splitAxis, squeeze, stacker } from '../tensor.ts';
import { frequencyScale, timeScale } from '../units.ts';
import { channelOf } from './channel.ts';
import type { Input } from './input.ts';

/** The files' channels along one new axis, or along several where their names count in several numbers. */
export async function stackSeries({ name, files, source, options, found }: Input): Promise<Channel> {
  const names = files.map((file) => file.name);
  const missing = missingFrom(names);
  // A scan may skip directions, as each of its files states its own.
  const angles = namedAngles(names).filter(({ counter, side }) => counter !== undefined && side !== 'transmitter');
  const isScan = options.array === undefined && (options.pattern ?? options.scanRadius) !== undefined;
  const isPatchy = isScan && missing.gaps.length > 0 && angles.length === missing.grid?.length;
  const { gaps, grid } = isPatchy ? { ...missing, grid: undefined } : missing;
  const first = channelOf(source, options, found.notes);
  const inner = squeeze(first.tensor);
  const lacking = listed(gaps.map((gap) => baseName(gap.name)));
  const repeats = options.average || options.snapshot !== undefined || options.snapshotAxis !== undefined;
  const oneRowEach = !grid && rankOf(inner.shape) <= 1;
  if (gaps.length > 0 && !oneRowEach) {
    // A missing snapshot would give all later ones wrong times.
    if (grid || !repeats || options.snapshotInterval !== undefined) throw new InputError(`${name} lacks ${lacking}.`);
    found.notes.push(`${name} lacks ${lacking}.`);
  }
  checkLimit('values', files.length * product(inner.shape), name);
  const stack = stacker(files.length, inner);
  stack.set(0, inner);
  for (let i = 1; i < files.length; i++) {
    const other = await openSource(files[i]);
    const channel = channelOf(other, options, []);
    const difference = differenceOf(options, [other, channel], [source, first]);
    if (difference) {
      throw new InputError(
        `${files[i].name} differs from ${baseName(files[0].name)}, the first of the series: ${difference}.`,
      );
    }
    stack.set(i, squeeze(channel.tensor));
  }
  const span = [files[0], files[files.length - 1]].map((file) => printable(baseName(file.name))).join(' to ');
  const order = files.slice(0, 4).map((file) => printable(baseName(file.name)));
  found.notes.push(`Took ${files.length} files in the order ${order.join(', ')}${files.length > 4 ? ' ...' : '.'}`);
  const stacked = stack.done();
  // Each counter in the files' names is an axis, and the last runs fastest.
  const tensor = {
    ...splitAxis(stacked, 0, grid ?? [files.length]),
    order: inner.shape.length <= 2 ? 'last' : inner.order,
  };
  const moved = (axis: number): number =>
    (grid?.length ?? 1) + Math.min(rankOf(first.tensor.shape.slice(0, axis)), inner.shape.length - 1);
  const known = first.axis !== undefined || inner.shape.length === 1;
  return {
    ...first,
    label: `${name} (${span})`,
    tensor,
    axis: known ? moved(first.axis ?? 0) : undefined,
    txAxes: first.txAxes?.map(moved),
    polarisationAxis: first.polarisationAxis === undefined ? undefined : moved(first.polarisationAxis),
    snapshotAxis: first.snapshotAxis === undefined ? undefined : moved(first.snapshotAxis),
    labels: rankOf(inner.shape) <= 1 ? files.map((file) => baseName(file.name).replace(/\.\w+$/, '')) : undefined,
    gaps: oneRowEach ? gaps : undefined,
  };
}

function differenceOf({ freq, sampleRate }: ReadOptions, ...pair: readonly [Source, Channel][]): string | undefined {
  const facts = pair.map(([source, { tensor, frequencies, times, trace, sampling, slants, transmitter }]) => {
    const axis = frequencies ?? times;
    const scale = frequencyScale(axis?.unit) ?? timeScale(axis?.unit) ?? 1;
    const values = axis?.values.map((value) => value * scale) ?? new Float64Array(0);
    const rate = axis || freq !== undefined || sampleRate !== undefined ? undefined : sampling;
    const words = [
      source.kind === 'network' ? `${source.ports} ports` : 'no ports',
      `${values.length} points`,
      `${shapeText(squeeze(tensor).shape)} ${tensor.im ? 'complex' : 'real'} values`,
      `the trace ${trace?.toUpperCase()}`,
      rate ? `a sample rate or step of ${rate.values[0]} ${rate.unit ?? ''}`.trim() : 'no sample rate',
      `the slants ${slants?.values.join(', ') ?? 'unstated'}`,
      `the transmitter's slants ${transmitter?.slants?.values.join(', ') ?? 'unstated'}`,
      `the transmitters ${transmitter?.labels?.join(', ') ?? 'unnamed'}`,
      `the transmitter at ${transmitter?.positions?.values.join(', ') ?? 'no stated place'}`,
    ];
    return { values, words };
  });
  const [mine, usual] = facts;
  const word = mine.words.findIndex((text, i) => text !== usual.words[i]);
  if (word >= 0) return `it has ${printable(mine.words[word], 120)}, not ${printable(usual.words[word], 120)}`;
  const k = mine.values.findIndex((value, i) => !(Math.abs(value - usual.values[i]) <= 1e-8 * Math.abs(value)));
  return k < 0
    ? undefined
    : `its point ${k + 1} is at ${rounded(mine.values[k], 10)}, not ${rounded(usual.values[k], 10)}`;
}
