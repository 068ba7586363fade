// What depends only on the array, the band and the settings. It is built once, and serves every sounding that has them.

import { memo } from '../../math/memo.ts';
import { vectorAt } from '../../math/vector.ts';
import type { LagTable, MomentTables } from '../../model/band/lag-table.ts';
import { momentTables, reachOf } from '../../model/band/lag-table.ts';
import type { ArrayFaults, SounderFaults } from '../../model/faults.ts';
import type { Unsynced } from '../../model/offsets.ts';
import type { Sounder } from '../../model/sounder.ts';
import { stillSounder, withFaults } from '../../model/sounder.ts';
import type { FullSettings } from '../settings.ts';
import { COUPLING, DEPTHS } from '../tuning.ts';
import type { CellCounter } from './cells.ts';
import { cellCounter } from './cells.ts';
import type { Domain } from './domain.ts';
import { makeDomain } from './domain.ts';
import type { Lobe } from './grating-lobes.ts';
import { gratingLobes } from './grating-lobes.ts';
import type { Groups } from './groups.ts';
import { groupsOf } from './groups.ts';
import type { Metric } from './metric.ts';
import { metricOf } from './metric.ts';
import type { Places } from './places.ts';

/** What it takes to compute a path's response, and its inner products with other paths. */
export interface PathModel {
  readonly sounder: Sounder;
  readonly domain: Domain;
  readonly tables: MomentTables;
  /** Paths farther apart than this in delay are fitted as if they were orthogonal. */
  readonly reachS: number;
  readonly parts?: UnsyncedParts;
}

/** The parts of a sounding that each have an unknown offset. */
export interface UnsyncedParts {
  readonly of: Unsynced;
  readonly count: number;
  /** The part of each of the backend's rows. */
  readonly ofRow: Int32Array;
}

export interface Setup extends PathModel {
  readonly groups: Groups;
  /** How fast the matched filter of the whole array and band falls away from a path. */
  readonly metric: Metric;
  readonly countCells: CellCounter;
  readonly lobes: readonly Lobe[];
  /** The energy, in noise powers, that pure noise reaches anywhere in the domain at the false-alarm rate. */
  readonly threshold: number;
  /** In a sounding with times: the same at one Doppler shift. */
  readonly stillThreshold?: number;
  readonly depth: (typeof DEPTHS)[keyof typeof DEPTHS];
  /** In a link: each end that is an array. The groups, the metric and the lobes above are the first end's. */
  readonly ends?: readonly EndSetup[];
}

export interface EndSetup {
  /** With an element for each port. */
  readonly ports: Setup;
  /** With an element for each place. */
  readonly search: Setup;
  readonly places: Places;
}

const stills = memo<PathModel, PathModel>();

/** The set-up of one snapshot, without times. */
export function stillOf<Model extends PathModel & Partial<Setup>>(model: Model): Model {
  if (!model.sounder.schedule) return model;
  return stills(model, () => ({
    ...model,
    sounder: stillSounder(model.sounder),
    threshold: model.stillThreshold,
    parts: undefined,
  })) as Model;
}

/** The set-up on which arrivals are searched. */
export const searchSetupOf = (setup: Setup): Setup => setup.ends?.[0].search ?? stillOf(setup);

/** The set-up of each end that is an array. */
export const arraysOf = (setup: Setup): Setup[] => setup.ends?.map(({ ports }) => ports) ?? [stillOf(setup)];

/** The receiver's set-up, and the transmitter's if that is an array. */
export function endsByRole(setup: Setup): readonly [receiver: Setup, transmitter?: Setup] {
  const [first, second] = arraysOf(setup);
  return second && setup.sounder.link?.isReversed ? [second, first] : [first, second];
}

/** The set-up of one array, as it is stated. */
export function setupOf(sounder: Sounder, settings: FullSettings, domain = makeDomain(sounder, settings)): Setup {
  const groups = groupsOf(sounder);
  const metric = metricOf(sounder, sounder.band, groups.scatter(1), groups.scatter(1));
  const countCells = cellCounter(sounder, domain);
  const tables = momentTables(sounder.band, domain.window);
  return {
    sounder,
    domain,
    tables,
    reachS: delayReach(sounder, tables[0], COUPLING.negligible),
    groups,
    metric,
    countCells,
    lobes: gratingLobes(sounder, tables[0]),
    threshold: falseAlarmThreshold({ sounder, domain, metric, countCells }, settings.falseAlarmRate),
    depth: DEPTHS[settings.search ?? 'usual'],
  };
}

/** The set-up with these faults in place of any that it had. They are too small to change its grids. */
export function calibrated(setup: Setup, faults: SounderFaults): Setup {
  const whole = withSounder(setup, withFaults(setup.sounder, faults));
  const { link } = whole.sounder;
  if (!link || !setup.ends) return whole;
  const ends = setup.ends.map(({ ports, search, places }, i) => {
    const { faults: ofPorts } = link.ends[i];
    const own = search.sounder.elements === ports.sounder.elements ? ofPorts : ofPorts && geometryOf(ofPorts, places);
    // The first end's beam has the response.
    const response = i === 0 && faults.response ? { response: faults.response } : undefined;
    return {
      ports: withSounder(ports, link.ends[i], whole.tables),
      search: own || response || search.sounder.faults ? calibrated(search, { ...own, ...response }) : search,
      places,
    };
  });
  return { ...whole, domain: { ...whole.domain, departure: ends[1]?.ports.domain }, ends };
}

/** Of the faults of ports, those that hold for a search which takes the ports at one place as one. */
function geometryOf({ scale, offsetsM }: ArrayFaults, { firstPorts }: Places): ArrayFaults | undefined {
  if (!offsetsM) return scale ? { scale } : undefined;
  return { scale, offsetsM: firstPorts.flatMap((port) => vectorAt(offsetsM, port)) };
}

function withSounder(setup: Setup, sounder: Sounder, known?: MomentTables): Setup {
  const domain = { ...setup.domain, warpNormal: sounder.faults?.warp?.normal };
  if (sounder.band === setup.sounder.band) return { ...setup, sounder, domain };
  const tables = known ?? momentTables(sounder.band, domain.window);
  return { ...setup, sounder, domain, tables, reachS: delayReach(sounder, tables[0], COUPLING.negligible) };
}

/** The difference in delay beyond which two paths overlap by less than `level`, whatever their directions and motions. */
export function delayReach({ radiusM, waveSpeed, schedule }: Sounder, table: LagTable, level: number): number {
  const walkS = schedule ? ((schedule.roomHz[1] - schedule.roomHz[0]) * schedule.durationS) / schedule.centreHz : 0;
  return (2 * radiusM) / waveSpeed + walkS + reachOf(table, level);
}

/**
 * A complex Gaussian field has about V (T / pi)^(d / 2) exp(-T) peaks above T, where V is the volume of its d
 * dimensions in the Fisher metric. The factor before exp(-T) counts the cells of a grid with spacing sqrt(pi / T).
 * T stands on both sides, but only in a logarithm, so three passes settle it.
 */
function falseAlarmThreshold(
  { sounder, domain, metric, countCells }: Pick<Setup, 'sounder' | 'domain' | 'metric' | 'countCells'>,
  rate: number,
): number {
  const delayLength = 2 * Math.PI * sounder.band.spreadHz * (domain.delayS[1] - domain.delayS[0]);
  let threshold = 20;
  for (let pass = 0; pass < 3; pass++) {
    const cells = countCells(metric, Math.PI / (4 * threshold)) * (1 + delayLength * Math.sqrt(threshold / Math.PI));
    threshold = Math.max(1, Math.log(cells / rate));
  }
  return threshold;
}
