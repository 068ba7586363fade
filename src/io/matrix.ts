// From files to a matrix of elements by frequencies. Its frequencies and positions may be unknown.
import { linspace } from '../math/numbers.ts';
import type { Antenna } from '../model/antenna/antenna.ts';
import { centroid } from '../model/array/geometry.ts';
import type { SounderFaults } from '../model/faults.ts';
import { counted } from '../plural.ts';
import { bandFilter } from './axes/frequencies.ts';
import { ChoiceError, hertzText, listed, rounded } from './messages.ts';
import { flagOf } from './options.ts';
import type { Plan } from './plan.ts';
import {
  conjugated,
  delayFactors,
  type Grid,
  gather,
  indices,
  isBlank,
  mergeEqual,
  multiply,
  parseDrop,
  select,
} from './select/element-matrix.ts';
import { parseQuantity, timeScale } from './units.ts';

export interface Matrix extends Grid {
  readonly frequenciesHz?: Float64Array;
  readonly positionsM?: Float64Array;
  readonly antenna?: Antenna;
  readonly faults?: SounderFaults;
  /** For each row, its element's number in the input, from 1. */
  readonly numbers: readonly number[];
  /** The flags whose corrections the samples already have. A native file keeps them, lest they be applied twice. */
  readonly applied: readonly string[];
  readonly notes: readonly string[];
}

const CORRECTIONS = ['conjugate', 'calibration', 'cableDelay', 'elementGains', 'drop', 'clockwise'] as const;

/**
 * The corrections that the samples will have had. One set-up file often serves both `convert` and a later `estimate`
 * of what that wrote, so a correction that the file has had already gets a warning.
 */
function corrections({ input: { source, options } }: Plan, notes: string[]): string[] {
  const record =
    source.kind === 'variables' ? source.variables.find(({ name }) => name === 'nearpathApplied') : undefined;
  const earlier = record?.text?.().split(' ') ?? [];
  const asked = CORRECTIONS.filter((key) => options[key] !== undefined).map(flagOf);
  const twice = asked.filter(
    (flag) => earlier.includes(flag) && !(flag === '--clockwise' && options.array !== undefined),
  );
  if (twice.length > 0)
    notes.push(`warning: ${source.name} was converted with ${listed(twice)}, which is now applied a second time.`);
  return [...new Set([...earlier, ...asked])];
}

export async function readPlanned(plan: Plan, snapshot: number | 'mean'): Promise<Matrix> {
  const { input, channel, layout, array, sweep, impulse, absent } = plan;
  const { options } = input;
  const notes = [...input.found.notes];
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
    const { calibrate } = await import('./corrections/calibration.ts');
    grid = await calibrate(plan, grid, { kept, columns, rawPoints, measuredHz }, notes);
  }
  if (options.conjugate && !impulse?.rateHz) grid = conjugated(grid);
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
      ? await (await import('./antenna/antenna.ts')).antennaOf(input, whole, kept, frequenciesHz, notes, channel.labels)
      : undefined;
  const faults =
    options.faults === undefined
      ? undefined
      : await (await import('./corrections/saved-faults.ts')).faultsOf(input, { positionsM, frequenciesHz }, notes);
  return {
    ...grid,
    frequenciesHz,
    positionsM,
    antenna,
    faults,
    numbers: kept.map((m) => m + 1),
    applied: corrections(plan, notes),
    notes: [...new Set(notes)],
  };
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
