// From files to a matrix of elements by frequencies. Its frequencies and positions may be unknown.
import { InputError } from '../errors.ts';
import { parseCount } from '../flags.ts';
import type { Antenna } from '../model/antenna.ts';
import { centroid } from '../model/arrays.ts';
import { linspace } from '../model/sounding.ts';
import { channelOf, withSecondPart } from './channel.ts';
import { bandFilter, type Sweep, sweepOf } from './frequencies.ts';
import {
  conjugate,
  delayFactors,
  type Grid,
  gather,
  indices,
  isBlank,
  mergeEqual,
  multiply,
  parseDrop,
  select,
} from './grid.ts';
import type { Impulse } from './impulse.ts';
import { baseName, type Input, resolve } from './input.ts';
import { chooseLayout, type Layout } from './layout.ts';
import { bandText, ChoiceError, counted, hertzText, listed, rounded, shapeText } from './messages.ts';
import { flagOf } from './options.ts';
import { type ArrayGeometry, arrayOf, checkPositionUnit } from './positions.ts';
import type { Channel } from './source.ts';
import { product, squeeze } from './tensor.ts';
import { parseQuantity, timeScale } from './units.ts';
import { hasVariable, leafOf } from './variables.ts';

export interface Matrix extends Grid {
  readonly frequenciesHz?: Float64Array;
  readonly positionsM?: Float64Array;
  readonly antenna?: Antenna;
  /** For each row, its element's number in the input, from 1. */
  readonly numbers: readonly number[];
  readonly notes: readonly string[];
}

/** All that is settled before any sample is copied. */
export interface Plan {
  readonly input: Input;
  readonly channel: Channel;
  readonly layout: Layout;
  readonly array?: ArrayGeometry;
  readonly sweep?: Sweep;
  readonly impulse?: Impulse;
  /** With those whose files are missing. */
  readonly elements: number;
  /** The elements, from 0, whose files are missing. */
  readonly absent: readonly number[];
  readonly snapshots: number;
}

async function inputChannel(input: Input): Promise<Channel> {
  const { source, options, found } = input;
  let channel =
    input.files.length > 1
      ? await (await import('./series.ts')).stackSeries(input)
      : channelOf(source, options, found.notes);
  if (options.imag !== undefined && !(source.kind === 'variables' && hasVariable(source, options.imag))) {
    const { source: other, selector } = await resolve(input, 'imag', options.imag);
    channel = withSecondPart(channel, channelOf(other, { data: selector, imag: options.imag }, []), options);
  }
  return channel.tensor.shape.length > 0 ? channel : { ...channel, tensor: squeeze(channel.tensor) };
}

/** `lenient` is for callers that only copy or show the data, and so need not know the speed of the waves. */
export async function planReading(input: Input, lenient: boolean): Promise<Plan> {
  const { options, found } = input;
  const channel = await inputChannel(input);
  const { label, tensor } = channel;
  found.data = `${label}, ${shapeText(tensor.shape)} ${tensor.im ? 'complex' : 'real'}`;
  const array = await arrayOf(input, channel);
  found.array = array && `${array.label}, ${counted(array.positionsM.length / 3, 'element')}`;
  found.positionsM = array?.positionsM;

  const timed = options.impulse || options.sampleRate !== undefined || options.firstTap !== undefined || channel.times;
  const impulse = timed ? await (await import('./impulse.ts')).impulseOf(input, channel) : undefined;
  if (!impulse && /(^|[^a-z])cir([^a-z]|$)|impulse/i.test(leafOf(channel.variable ?? ''))) {
    found.notes.push(
      `warning: ${label} is named like an impulse response but was read as a frequency response. If it is one, give --sample-rate or --impulse.`,
    );
  }
  const sweep = impulse?.rateHz ? undefined : await sweepOf(input, channel, lenient);
  found.frequencies = sweep && `${sweep.label}, ${bandText(sweep.valuesHz)}`;

  const absent = missingElements(input, channel, array);
  const points =
    impulse?.taps ?? (sweep && !sweep.endsOnly ? { label: sweep.label, count: sweep.valuesHz.length } : undefined);
  const elements = array && {
    label: absent.length > 0 ? `${array.label}, less the missing files,` : array.label,
    count: array.positionsM.length / 3 - absent.length,
    counts: array.counts,
  };
  const layout = chooseLayout(channel, { points, elements, spread: !!(sweep || impulse) }, options, found.notes);
  const snapshots = layout.snapshotAxis === undefined ? 1 : tensor.shape[layout.snapshotAxis];
  const count = product(tensor.shape) / snapshots / tensor.shape[layout.axis];
  const topHz = sweep?.valuesHz.reduce((a, b) => Math.max(a, b)) ?? impulse?.carrierHz ?? (impulse?.rateHz ?? 0) / 2;
  if (array) checkPositionUnit(array, topHz, input, channel.native && options.array === undefined);
  return { input, channel, layout, array, sweep, impulse, elements: count + absent.length, absent, snapshots };
}

/** A missing file shifts every later element by one place, unless the user says that it is meant. */
function missingElements(
  { name, options, found, files }: Input,
  { gaps = [] }: Channel,
  array?: ArrayGeometry,
): number[] {
  if (gaps.length === 0) return [];
  const lacks = `${name} lacks ${listed(gaps.map((gap) => baseName(gap.name)))}`;
  const listsEach = array ? array.positionsM.length === 3 * files.length : options.files !== undefined;
  if (listsEach && (!array?.preset || options.files !== undefined)) {
    found.notes.push(`${lacks}. The ${files.length} files that it has were taken as the whole array.`);
    return [];
  }
  const dropped = parseDrop(options.drop, files.length + gaps.length);
  if (gaps.every(({ index }) => dropped.has(index))) return gaps.map(({ index }) => index);
  const drop = [...new Set([...dropped, ...gaps.map(({ index }) => index)])].map((index) => index + 1).join(',');
  throw new ChoiceError(
    `${lacks}. To go on without, give --drop ${gaps.length > 12 ? 'with their numbers' : drop}.`,
    'drop',
    [drop],
  );
}

/** The snapshot that the options ask for, from 0. */
export function chosenSnapshot({ input: { options }, channel, snapshots }: Plan): number | 'mean' {
  if (options.average && options.snapshot !== undefined)
    throw new InputError('Give --snapshot or --average, not both.');
  if (options.average) return 'mean';
  const holds = `${channel.label} is ${shapeText(channel.tensor.shape)} and holds ${counted(snapshots, 'sweep')} of the array`;
  if (options.snapshot === undefined && snapshots > 1) {
    const choices = indices(Math.min(snapshots, 8)).map((index) => String(index + 1));
    throw new ChoiceError(`${holds}. Take one with --snapshot N, or their mean with --average.`, 'snapshot', choices);
  }
  const snapshot = parseCount(String(options.snapshot ?? 1), '--snapshot');
  if (snapshot > snapshots) throw new InputError(`${holds}, so there is no snapshot ${snapshot}.`);
  return snapshot - 1;
}

export async function readPlanned(plan: Plan, snapshot: number | 'mean'): Promise<Matrix> {
  const { input, channel, layout, array, sweep, impulse, absent } = plan;
  const { options, found } = input;
  const notes = [...found.notes];
  let grid = gather(channel, layout, snapshot);
  if (snapshot === 'mean' && plan.snapshots > 1) notes.push(`Averaged ${plan.snapshots} sweeps.`);
  let measuredHz = sweep?.endsOnly ? linspace(sweep.valuesHz[0], sweep.valuesHz[1], grid.points) : sweep?.valuesHz;
  if (impulse) ({ grid, frequenciesHz: measuredHz } = impulse.spectrum(grid, !channel.tensor.im, measuredHz));
  const needy = (['band', 'cableDelay', 'carrier', 'impulse'] as const).find((key) => options[key] !== undefined);
  if (needy && !measuredHz) throw new ChoiceError(`${flagOf(needy)} needs the frequencies. Give --freq.`, 'freq');

  const dropped = parseDrop(options.drop, plan.elements);
  const kept = indices(plan.elements).filter((m) => !dropped.has(m));
  const rows = kept.map((m) => m - absent.filter((missing) => missing < m).length);
  const columns = measuredHz
    ? chooseColumns(plan, select(grid, rows, indices(grid.points)), measuredHz, notes)
    : indices(grid.points);
  const all = measuredHz;
  let frequenciesHz: Float64Array | undefined = all && Float64Array.from(columns, (k) => all[k]);
  const rawPoints = grid.points;
  grid = select(grid, rows, columns);

  if (options.calibration !== undefined || options.elementGains !== undefined || options.attenuator !== undefined) {
    const { calibrate } = await import('./calibration.ts');
    grid = await calibrate(plan, grid, { kept, columns, rawPoints, measuredHz }, notes);
  }
  if (options.conjugate && !impulse?.rateHz) grid = conjugate(grid);
  if (frequenciesHz && options.cableDelay !== undefined) {
    grid = multiply(
      grid,
      delayFactors(frequenciesHz, -1e-9 * parseQuantity(options.cableDelay, '--cable-delay', timeScale, 'ns')),
    );
  }
  if (frequenciesHz) ({ grid, frequenciesHz } = mergeEqual(grid, frequenciesHz));

  const whole = array?.positionsM;
  const positionsM =
    whole && Float64Array.from({ length: 3 * kept.length }, (_, i) => whole[3 * kept[Math.floor(i / 3)] + (i % 3)]);
  if (whole && positionsM && dropped.size > 0) {
    const shift = Math.hypot(...centroid(positionsM).map((value, axis) => value - centroid(whole)[axis]));
    notes.push(
      `Dropped ${counted(dropped.size, 'element')}. The centroid, from which paths are measured, moved by ${rounded(Math.round(1e9 * shift) / 1e6, 3)} mm.`,
    );
  }
  const dead = kept.filter((_, row) => isBlank(grid, row * grid.points, grid.points, 1)).map((m) => m + 1);
  if (whole && dead.length > 0 && dead.length < kept.length) {
    notes.push(
      `warning: no signal at ${dead.length > 1 ? 'elements' : 'element'} ${listed(dead)}. Leave dead elements out with --drop.`,
    );
  }
  const aimed = options.pattern !== undefined || options.facing !== undefined || options.tilt !== undefined;
  const antenna =
    aimed && whole
      ? await (await import('./antenna.ts')).antennaOf(input, whole, kept, frequenciesHz, notes)
      : undefined;
  return { ...grid, frequenciesHz, positionsM, antenna, numbers: kept.map((m) => m + 1), notes };
}

/** The columns within the band that hold a signal, by ascending frequency. */
function chooseColumns(
  { input: { options }, array, sweep }: Plan,
  grid: Grid,
  f: Float64Array,
  notes: string[],
): number[] {
  const inBand = bandFilter(options, f);
  let columns = indices(grid.points).filter((k) => inBand(f[k]));
  const live = array ? columns.filter((k) => !isBlank(grid, k, grid.elements, grid.points)) : columns;
  if (live.length > 0 && live.length < columns.length) {
    notes.push(
      `Left out ${counted(columns.length - live.length, 'frequency', 'frequencies')} at which every element is zero or NaN.`,
    );
    columns = live;
  }
  if (columns.some((k, i) => f[k] < f[columns[i - 1]])) {
    notes.push('Put the frequencies in ascending order.');
    columns.sort((a, b) => f[a] - f[b]);
  }
  const repeats = columns.filter((k, i) => f[k] === f[columns[i - 1]]);
  if (repeats.length > 0) {
    const repeated = `${sweep?.label} repeats ${counted(repeats.length, 'point')}, the first at ${hertzText(f[repeats[0]])}`;
    // Segments of a sweep share their ends, which is harmless. More than that is something else.
    if (repeats.length > Math.min(16, columns.length / 8) && !options.average) {
      throw new ChoiceError(
        `${repeated}. If they are repeated sweeps, give --average. If they were saved with too few digits, save them again.`,
        'average',
      );
    }
    notes.push(`${repeated}. Their samples were averaged.`);
  }
  return columns;
}
