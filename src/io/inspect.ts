import { InputError } from '../errors.ts';
import { badSamplesOf, badSampleWarnings } from '../estimate/diagnostics/bad-samples.ts';
import { screenWarnings } from '../estimate/diagnostics/screens/screens.ts';
import { badPlacesIn } from '../estimate/noise/outliers.ts';
import { inFlags } from '../flags.ts';
import { type Angles, RADIANS_PER_DEGREE, wrapDegrees } from '../math/angles.ts';
import { isOnePlace } from '../math/vector.ts';
import { portsOf } from '../model/antenna/port-field.ts';
import { describeEnds, type EndDescription } from '../model/ends.ts';
import { type Resolution, resolutionOf } from '../model/resolution.ts';
import { checkDirections } from '../model/sounding.ts';
import { inHertz } from './axes/frequencies.ts';
import { isScan } from './ends/end.ts';
import { readPlanned } from './matrix.ts';
import { ChoiceError } from './messages.ts';
import type { InputFile, ReadFlag, ReadOptions } from './options.ts';
import { checkComplete, chosenSnapshot, keepsSnapshots, type Plan, planReading } from './plan.ts';
import { type LoadedSounding, soundingOf } from './read.ts';
import { openInput } from './select/input.ts';
import type { Source } from './source.ts';
import { columnsFor } from './tables/columns.ts';
import { tracesOf } from './tables/table-traces.ts';
import { parameterName } from './tables/traces.ts';
import { type DopplerReach, dopplerReach, timesText } from './time/timing.ts';

/** A variable, trace or column of a file. */
export interface Entry {
  readonly name: string;
  readonly shape: readonly number[];
  /** 'complex', 'real', or what else it is, such as 'text'. */
  readonly type: string;
}

export interface Inspection {
  readonly name: string;
  /** In words, such as 'MAT 7.3' or '720 files, Touchstone 1'. */
  readonly format: string;
  readonly entries: readonly Entry[];
  /** The flag that picks among the entries. */
  readonly pickWith: 'data' | 'param';
  /** What would be taken, in words, as far as that is known. */
  readonly taken: {
    readonly data?: string;
    readonly frequencies?: string;
    readonly array?: string;
    readonly transmitter?: string;
    readonly times?: string;
  };
  readonly snapshots: number;
  /** How many of them are fitted together, if several are. */
  readonly together?: number;
  /** One over the time that they take, and one over their interval. */
  readonly doppler?: DopplerReach;
  readonly positionsM?: Float64Array;
  readonly frequenciesHz?: Float64Array;
  /** How many transmitting ports are taken, if there are several. */
  readonly txPorts?: number;
  readonly txPositionsM?: Float64Array;
  readonly slantDeg?: Float64Array;
  readonly txSlantDeg?: Float64Array;
  /** Where each port's antenna points, if they do not all point one way. */
  readonly boresights?: readonly Angles[];
  readonly txBoresights?: readonly Angles[];
  readonly resolution?: Resolution;
  /** The same for a transmitter that has ports at several places. */
  readonly txResolution?: Resolution;
  readonly notes: readonly string[];
  /** Why `readSounding` would refuse these options; null if it would not. */
  readonly problem: string | null;
  /** The option that would settle the problem, and values that it might take. */
  readonly choices?: { readonly key: ReadFlag['key']; readonly values: readonly string[] };
}

const MOST_TRACES_LISTED = 64;

/** What the files hold and what would be taken from them. It throws only where they cannot be parsed at all. */
export async function inspectFiles(files: readonly InputFile[], options: ReadOptions = {}): Promise<Inspection> {
  const input = await openInput(files, options);
  const { name, source, found } = input;
  let facts: Omit<Inspection, 'name' | 'format' | 'entries' | 'pickWith' | 'taken' | 'notes'> = {
    snapshots: 1,
    problem: null,
  };
  let notes: readonly string[] = found.notes;
  try {
    const plan = await planReading(input, true);
    facts = { ...facts, snapshots: plan.snapshots };
    const { average, snapshot } = input.options;
    const undecided = plan.snapshots > 1 && !average && snapshot === undefined && !keepsSnapshots(plan);
    const matrix = await readPlanned(plan, undecided ? 0 : chosenSnapshot(plan));
    notes = matrix.notes;
    if (matrix.timesS) found.times = `${plan.timing?.label}: ${timesText(matrix.timesS, matrix.snapshots)}`;
    const { positionsM, frequenciesHz, txPositionsM, slantDeg, txSlantDeg, txNumbers } = matrix;
    const txPorts = txNumbers.length > 1 ? txNumbers.length : undefined;
    facts = { ...facts, together: matrix.snapshots, doppler: dopplerReach(matrix) };
    facts = { ...facts, positionsM, frequenciesHz, txPorts, txPositionsM, slantDeg, txSlantDeg };
    checkComplete(plan);
    checkUnitOfSound(plan);
    const loaded = soundingOf(plan, matrix);
    checkSeen(loaded);
    const waveSpeed = Number(options.waveSpeed) || undefined;
    const { monostatic } = options;
    const bad = badSamplesOf(loaded.sounding, await badPlacesIn(loaded.sounding, loaded));
    const screened = [
      ...badSampleWarnings(bad),
      ...screenWarnings(loaded.sounding, { ...loaded, waveSpeed, monostatic }),
    ];
    notes = [...loaded.notes, ...screened.map((text) => `warning: ${inFlags(text)}`)];
    const sampling = { frequenciesHz: loaded.sounding.frequenciesHz };
    const resolve = (places: Float64Array): Resolution =>
      resolutionOf({ ...sampling, positionsM: places }, waveSpeed, monostatic);
    // A scan resolves angles by its beam, of which its aperture and its spacing say nothing.
    const placesM = isScan(plan.receiver) ? new Float64Array(3) : loaded.sounding.positionsM;
    const txResolution =
      txPositionsM && !isOnePlace(txPositionsM) && !isScan(plan.transmitter) ? resolve(txPositionsM) : undefined;
    facts = { ...facts, ...sampling, resolution: resolve(placesM), txResolution };
    const [boresights, txBoresights] = describeEnds(loaded.sounding, loaded).map(boresightsOf);
    facts = { ...facts, boresights, txBoresights };
    chosenSnapshot(plan);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const choices = error instanceof ChoiceError ? { key: error.option, values: error.choices } : undefined;
    facts = { ...facts, problem: error.message, choices };
  }
  return {
    name,
    format: input.files.length > 1 ? `${input.files.length} files, each ${source.format}` : source.format,
    entries: entriesOf(source),
    pickWith: source.kind === 'variables' ? 'data' : 'param',
    taken: {
      data: found.data,
      frequencies: found.frequencies,
      array: found.array,
      transmitter: found.transmitter,
      times: found.times,
    },
    notes,
    ...facts,
    positionsM: facts.positionsM ?? found.positionsM,
  };
}

/** The reader lets such a sounding pass, since a result may hold its antennas. */
function checkSeen(loaded: LoadedSounding): void {
  try {
    checkDirections(loaded.sounding, loaded);
  } catch (error) {
    throw error instanceof InputError ? new ChoiceError(inFlags(error.message), 'pattern') : error;
  }
}

function boresightsOf(end: EndDescription): Angles[] | undefined {
  const ports = portsOf(end);
  if (ports.every(({ facing, tilt }) => facing === ports[0].facing && tilt === ports[0].tilt)) return undefined;
  return ports.map(({ facing, tilt }) => ({
    azimuthDeg: wrapDegrees(facing / RADIANS_PER_DEGREE),
    elevationDeg: tilt / RADIANS_PER_DEGREE,
  }));
}

/** A native file is shown as if its small frequencies were in Hz, but an estimate needs to be told so. */
function checkUnitOfSound({ channel, input: { options } }: Plan): void {
  if (channel.native && channel.frequencies && options.freq === undefined) inHertz(channel.frequencies, options, []);
}

function entriesOf(source: Source): Entry[] {
  if (source.kind === 'variables') return source.variables.map(({ name, shape, type }) => ({ name, shape, type }));
  if (source.kind === 'network') {
    const { ports, frequenciesHz } = source;
    return Array.from({ length: Math.min(ports * ports, MOST_TRACES_LISTED) }, (_, i) => ({
      name: parameterName((i % ports) + 1, Math.floor(i / ports) + 1),
      shape: [frequenciesHz.length],
      type: 'complex',
    }));
  }
  const { columns, textColumns } = source;
  const rows = columns[0].re.length;
  if (columns.every(({ name }) => name === '')) {
    return [{ name: 'table', shape: [rows, columns.length], type: columns.some(({ im }) => im) ? 'complex' : 'real' }];
  }
  const frequencies = columnsFor(source, 'frequency');
  const { traces, rest } = tracesOf(
    source,
    columns.filter((column) => !frequencies.includes(column)),
  );
  return [
    ...[...frequencies, ...rest].map(({ name }) => ({ name, shape: [rows], type: 'real' })),
    ...traces.map(({ name, phaseless }) => ({ name, shape: [rows], type: phaseless ? 'real' : 'complex' })),
    ...textColumns.map(({ name }) => ({ name, shape: [rows], type: 'text' })),
  ];
}
