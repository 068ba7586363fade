// From files to a matrix with a row for each pair of ports. Its frequencies and positions may be unknown.
import { InputError } from '../errors.ts';
import { linspace } from '../math/numbers.ts';
import type { Antenna } from '../model/antenna/antenna.ts';
import type { SounderFaults } from '../model/faults.ts';
import type { Sampling } from '../model/sounding.ts';
import { counted } from '../plural.ts';
import { inFftOrder, seemsInFftOrder } from './axes/fft-order.ts';
import { bandFilter } from './axes/frequencies.ts';
import { nativeDirections } from './ends/directions.ts';
import { inFlagsOf } from './ends/side.ts';
import { keptPorts, takeEnd } from './ends/taken-end.ts';
import { ChoiceError, hertzText, listed } from './messages.ts';
import { flagOf } from './options.ts';
import { type Plan, portsAdvice } from './plan.ts';
import {
  conjugated,
  delayFactors,
  type Grid,
  indices,
  isBlank,
  mergeEqual,
  multiply,
  select,
} from './select/element-matrix.ts';
import { gather, isCopy, type Taking } from './select/gather.ts';
import type { Run } from './select/snapshots.ts';
import { averagingWarning } from './select/sweep-agreement.ts';
import { timesOf } from './time/timing.ts';
import { parseQuantity, timeScale } from './units.ts';

/** Its rows are [snapshot][receiving port][transmitting port]. */
export interface Matrix extends Grid, Partial<Sampling> {
  readonly antenna?: Antenna;
  readonly txAntenna?: Antenna;
  /** Where a scan's ports point, as the variables of a native file. */
  readonly directions: Readonly<Record<string, readonly number[]>>;
  readonly faults?: SounderFaults;
  /** The first snapshot's number in the input, from 1, where several are kept. */
  readonly firstSnapshot?: number;
  /** Each receiving port's number in the input, from 1. */
  readonly numbers: readonly number[];
  readonly txNumbers: readonly number[];
  /** The flags whose corrections the samples already have. A native file keeps them, lest they be applied twice. */
  readonly applied: readonly string[];
  readonly notes: readonly string[];
}

// biome-ignore format: the receiver's on one line, and the transmitter's on the next
export const CORRECTIONS = [
  'conjugate', 'fftOrder', 'calibration', 'cableDelay', 'elementGains', 'drop', 'clockwise',
  'txAxis', 'txCalibration', 'txElementGains', 'txDrop', 'txClockwise',
] as const;

/**
 * The corrections that the samples will have had. One set-up file often serves both `convert` and a later `estimate`
 * of what that wrote, so a correction that the file has had already gets a warning.
 */
function corrections({ input: { source, options } }: Plan, notes: string[]): string[] {
  const record =
    source.kind === 'variables' ? source.variables.find(({ name }) => name === 'nearpathApplied') : undefined;
  const earlier = record?.text?.().split(' ') ?? [];
  const asked = CORRECTIONS.filter((key) => options[key] !== undefined).map(flagOf);
  // A direction that is reversed on positions given anew is not reversed twice.
  const harmless = [options.array && '--clockwise', options.txArray && '--tx-clockwise'];
  const twice = asked.filter((flag) => earlier.includes(flag) && !harmless.includes(flag));
  if (twice.length > 0)
    notes.push(`warning: ${source.name} was converted with ${listed(twice)}, which is now applied a second time.`);
  return [...new Set([...earlier, ...asked])];
}

/** The samples are copied once at most, and not at all if the file has them in order and nothing changes them. */
export async function readPlanned(plan: Plan, snapshot: Taking): Promise<Matrix> {
  const { input, channel, layout, receiver, transmitter, sweep, impulse, absent } = plan;
  const { options } = input;
  const notes = [...input.found.notes];
  const kept = {
    receiver: await keptPorts(input, receiver, notes),
    transmitter: await keptPorts(input, transmitter, notes),
  };
  const rows = kept.receiver.flatMap((port) => {
    const m = port - absent.filter((missing) => missing < port).length;
    return kept.transmitter.map((n) => m * transmitter.ports + n);
  });
  const run = typeof snapshot === 'object' ? snapshot : { first: snapshot === 'mean' ? 0 : snapshot, count: 1 };
  let grid = gather(channel, layout, snapshot, rows);
  const timesS = plan.timing && timesOf(plan.timing, run, { kept, rows }, notes);
  const inPlace = (): boolean => isCopy(grid, channel);
  if (snapshot === 'mean' && plan.snapshots > 1) {
    notes.push(`Averaged ${plan.snapshots} sweeps.`);
    const doubt = averagingWarning(channel, layout, { mean: grid, rows, areTaps: impulse !== undefined });
    if (doubt) notes.push(`${doubt} ${portsAdvice(plan)}`);
  }
  let measuredHz = sweep?.endsOnly ? linspace(sweep.valuesHz[0], sweep.valuesHz[1], grid.points) : sweep?.valuesHz;
  if (options.fftOrder && impulse)
    throw new InputError('--fft-order is for frequency responses, and not for impulse responses.');
  if (measuredHz && options.fftOrder) measuredHz = inFftOrder(measuredHz);
  else if (!impulse && measuredHz?.every((f, k, all) => k === 0 || f > all[k - 1]) && mayBeUnshifted(plan, grid)) {
    notes.push(
      `warning: the edges of the band seem to meet in the middle of ${channel.label}, as in carriers that are in FFT order, with no fftshift. If they are, give --fft-order, or delays and powers will be wrong.`,
    );
  }
  if (impulse)
    ({ grid, frequenciesHz: measuredHz } = impulse.spectrum(grid, !channel.tensor.im, measuredHz, inPlace()));
  const needy = (['band', 'cableDelay', 'carrier', 'impulse', 'fftOrder'] as const).find(
    (key) => options[key] !== undefined,
  );
  if (needy && !measuredHz) throw new ChoiceError(`${flagOf(needy)} needs the frequencies. Give --freq.`, 'freq');

  const columns = measuredHz ? chooseColumns(plan, grid, measuredHz, notes) : indices(grid.points);
  const all = measuredHz;
  let frequenciesHz: Float64Array | undefined = all && Float64Array.from(columns, (k) => all[k]);
  const rawPoints = grid.points;
  grid = select(grid, indices(grid.elements), columns, inPlace());

  if (CALIBRATIONS.some((key) => options[key] !== undefined)) {
    const { calibrationFactors } = await import('./corrections/calibration.ts');
    for (const factors of await calibrationFactors(plan, { kept, rows, columns, rawPoints, measuredHz }, notes))
      grid = multiply(grid, { ...factors, rowOf: (row) => factors.rowOf(row % rows.length) }, inPlace());
  }
  if (options.conjugate && !impulse?.rateHz) grid = conjugated(grid, inPlace());
  if (frequenciesHz && options.cableDelay !== undefined) {
    const delayS = -1e-9 * parseQuantity(options.cableDelay, '--cable-delay', timeScale, 'ns');
    grid = multiply(grid, delayFactors(frequenciesHz, delayS), inPlace());
  }
  if (frequenciesHz) ({ grid, frequenciesHz } = mergeEqual(grid, frequenciesHz, inPlace()));

  const [numbers, txNumbers] = [kept.receiver, kept.transmitter].map((ports) => ports.map((port) => port + 1));
  if (receiver.array) notes.push(...deadPortWarnings(grid, numbers, txNumbers, run));
  const receiving = await takeEnd(input, receiver, kept.receiver, frequenciesHz, notes);
  const sending = await takeEnd(input, transmitter, kept.transmitter, frequenciesHz, notes);
  const sampling = {
    frequenciesHz,
    positionsM: receiving.positionsM,
    slantDeg: receiving.slantDeg,
    txPositionsM: sending.positionsM,
    txSlantDeg: sending.slantDeg,
  };
  const faults =
    options.faults === undefined
      ? undefined
      : await (await import('./corrections/saved-faults.ts')).faultsOf(input, sampling, notes);
  return {
    ...grid,
    ...sampling,
    ...(run.count > 1 && { snapshots: run.count, firstSnapshot: run.first + 1 }),
    timesS,
    antenna: receiving.antenna,
    txAntenna: sending.antenna,
    directions: nativeDirections(receiving.directions, sending.directions),
    faults,
    numbers,
    txNumbers,
    applied: corrections(plan, notes),
    notes: [...new Set(notes)],
  };
}

/** A table or an instrument's file that writes each sample beside its frequency leaves no doubt of their order. */
function mayBeUnshifted({ channel }: Plan, grid: Grid): boolean {
  return (channel.variable !== undefined || !channel.frequencies) && seemsInFftOrder(grid);
}

const CALIBRATIONS = ['calibration', 'txCalibration', 'elementGains', 'txElementGains', 'attenuator'] as const;

function deadPortWarnings(grid: Grid, numbers: readonly number[], txNumbers: readonly number[], run: Run): string[] {
  const [snapshots, size] = [indices(run.count), (grid.elements / run.count) * grid.points];
  const isDead = (m: number, n: number): boolean =>
    snapshots.every((s) => isBlank(grid, s * size + (m * txNumbers.length + n) * grid.points, grid.points, 1));
  const lost = snapshots.filter((s) => isBlank(grid, s * size, size, 1)).map((s) => run.first + s + 1);
  const dead = numbers.filter((_, m) => txNumbers.every((_, n) => isDead(m, n)));
  const txDead = txNumbers.filter((_, n) => numbers.every((_, m) => isDead(m, n)));
  if (dead.length === numbers.length) return [];
  const warning = (what: string, ports: readonly number[]): string =>
    `warning: no signal at ${what}${ports.length > 1 ? 's' : ''} ${listed(ports)}. Leave dead elements out with --drop.`;
  return [
    ...(lost.length > 0
      ? [
          `warning: no signal in snapshot ${listed(lost)}, which lowers every gain. Leave it out of the file, or take others with --snapshot FIRST:LAST.`,
        ]
      : []),
    ...(dead.length > 0 ? [warning('element', dead)] : []),
    ...(txDead.length > 0 ? [inFlagsOf('transmitter', warning('transmitting port', txDead))] : []),
  ];
}

/** The columns within the band that hold a signal, by ascending frequency. */
function chooseColumns(
  { input: { options }, receiver: { array }, sweep }: Plan,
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
