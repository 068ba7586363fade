// Signs that parts of a sounding share no clock, where the user has not said so.
//
// Other waves, diffuse power and shadows disturb a path's amplitude over the array about as much as its phase, and drift
// turns the phase smoothly. Only clocks make it jump, and leave the amplitude alone. So a kind of part is named if a phase
// for each leaves far less of the strong paths than a phase for each of the runs that straddle them.

import { deviation, least, mean, range, sum } from 'd3-array';
import { complexSum, energy, plus, polar, squared } from '../../math/complex.ts';
import type { Unsynced } from '../../model/offsets.ts';
import { partName, partsOfRows } from '../../model/offsets.ts';
import type { SteeringVector } from '../../model/path/steering-vector.ts';
import { steeringVector } from '../../model/path/steering-vector.ts';
import { snapshotTimes } from '../../model/schedule.ts';
import { placeOfRow } from '../../model/sounder.ts';
import { elementCount } from '../../model/sounding.ts';
import { Aligner } from '../calibration/alignment.ts';
import type { Family } from '../calibration/satellites.ts';
import { delayFamilies } from '../calibration/satellites.ts';
import type { PathFit } from '../fit/path-fit.ts';
import type { Grouping } from '../search/by-power.ts';
import { bestByPower, partOutputs, sizeOf, valuesAlong } from '../search/by-power.ts';
import { isScan } from '../space/coverage.ts';
import type { Setup } from '../space/setup.ts';
import { searchSetupOf } from '../space/setup.ts';
import { UNSYNCED_SIGNS as SIGNS } from '../tuning.ts';

/** What the sounding holds along a strong path, once the paths at other delays are taken out. */
interface Witness {
  readonly vector: SteeringVector;
  readonly values: Float64Array;
  /** The power of a value's noise. */
  readonly noise: number;
}

/** A warning, if the data call for one. `stated` is the set-up without fitted faults, which may have taken up the phases. */
export async function unsyncedWarning(fit: PathFit, stated: Setup, noise: number): Promise<string | undefined> {
  const of = snapshotsJump(fit) ? 'snapshot' : await jumpingRuns(fit, stated, noise);
  if (!of) return undefined;
  const other = of === 'snapshot' ? 'the times' : "the positions and the elements' order";
  return `The phase jumps from each ${partName(of)} to the next, while the amplitude does not. Paths may be false, and directions wrong. If those share no clock, give \`unsynced\` ${of}. Otherwise check ${other}.`;
}

async function jumpingRuns(fit: PathFit, stated: Setup, noise: number): Promise<Unsynced | undefined> {
  const { rows } = stated.sounder;
  const scans = isScan(searchSetupOf(stated).sounder);
  const whole = { count: 1, ofRow: new Int32Array(rows) };
  const heard: Witness[] = [];
  for (const family of delayFamilies(fit).slice(0, SIGNS.witnesses)) {
    const witness = await witnessOf(fit, stated, family, noise);
    if (energy(witness.values) > SIGNS.loudness * noise * rows) heard.push(witness);
    // All of an array hears every path, so the strongest would show it.
    if (!scans && !(misfit(heard.slice(0, 1), whole) > SIGNS.misfit)) return undefined;
  }
  if (scans) return scanJumps(fit, stated, heard, whole) ? 'element' : undefined;
  const byRow = { count: rows, ofRow: whole.ofRow.map((_, row) => row) };
  if (!(misfit(heard, byRow) < SIGNS.share * misfit(heard, whole))) return undefined;

  const elements = elementCount(fit.sounding);
  const [byElement] = groupingsOf(fit, 1);
  const outputs = heard.map(({ vector, values }) => partOutputs(byElement, vector, values));
  let longest: number | undefined;
  for (const length of range(elements >> 1, 0, -1).filter((each) => elements % each === 0)) {
    // Placing a path is costly, and the elements on either side of each border tell jumps from a drift without it.
    if (!((mean(outputs, (each) => lossAtBorders(each, length, elements)) ?? 0) > SIGNS.jump / 2)) continue;
    const [own, straddling] = groupingsOf(fit, length);
    const witnesses = heard.map((witness) => placed(stated, own, witness));
    const rival = misfit(witnesses, straddling);
    const share = Math.max(0, misfit(witnesses, own) / rival);
    if (!(rival > SIGNS.jump && share < SIGNS.share)) continue;
    // A few long runs may pass by chance, but their halves then bear them out.
    longest ??= length;
    // A disturbance with n values in amplitude and n in phase has so small a share in amplitude by about this chance.
    const values = sum(witnesses, ({ vector }) => partsHearing(own, vector) - 1);
    if ((4 * share) ** (values / 2) < SIGNS.chance) return longest > 1 ? longest : 'element';
  }
  return undefined;
}

/** The share of their power that the neighbours in two runs lose together, because their phases differ. */
function lossAtBorders(outputs: Float64Array, length: number, elements: number): number {
  const pairs = range(length, elements, length).map((first) => outputs.subarray(2 * first - 2, 2 * first + 2));
  return 1 - sum(pairs, (pair) => squared(complexSum(pair))) / sum(pairs, (pair) => sizeOf(pair) ** 2);
}

/** So few ports of a scan hear a path that a cluster of waves can give them any phases. It rarely does so for most paths. */
function scanJumps(fit: PathFit, stated: Setup, heard: readonly Witness[], whole: Grouping): boolean {
  const [own] = groupingsOf(fit, 1);
  const jumping = heard.filter((witness) => {
    const inPhase = misfit([witness], whole);
    return inPhase > SIGNS.misfit && misfit([placed(stated, own, witness)], own) < SIGNS.scan.share * inPhase;
  });
  const chance = jumping.reduce((all, _, n) => (all * SIGNS.scan.chance * (heard.length - n)) / (n + 1), 1);
  return chance < SIGNS.chance;
}

/** A path that was fitted to wrong phases has a wrong direction, and perhaps a wrong distance. This finds it by power. */
function placed(stated: Setup, grouping: Grouping, witness: Witness): Witness {
  const { point } = witness.vector;
  const rivals = [point, { ...point, curvature: stated.domain.curvature[0] }].map((start) => ({
    ...witness,
    vector: bestByPower(stated, grouping, start, witness.values),
  }));
  return least(rivals, (rival) => misfit([rival], grouping)) as Witness;
}

/** The backend's rows by runs of so many elements, and by runs that each lie across the border of two. */
function groupingsOf({ sounding, setup }: PathFit, length: number): Grouping[] {
  const elements = partsOfRows(sounding, { of: 'element' });
  const runs = (size: number, shift: number): Grouping => ({
    count: elementCount(sounding) / length + 1,
    ofRow: elements.map((_, row) => Math.floor((elements[placeOfRow(setup.sounder, row)] + shift) / size)),
  });
  return [runs(length, 0), runs(Math.max(2, length), length >> 1)];
}

/**
 * Whether each snapshot is like the one before it, but at a phase that is erratic. Motion turns the phase steadily, and
 * fading changes the size of their product too.
 */
function snapshotsJump({ sounding, setup: { sounder } }: PathFit): boolean {
  const { schedule } = sounder;
  if (!schedule?.intervalS) return false;
  const [width, count] = [
    sounding.samples.length / schedule.snapshots,
    Math.min(schedule.snapshots - 1, SIGNS.pairs[1]),
  ];
  const later = { ...sounding, snapshots: count, samples: sounding.samples.subarray(width, (count + 1) * width) };
  const timesS = snapshotTimes(schedule.timesS, schedule.snapshots);
  const isUsual = (s: number): boolean =>
    Math.abs((timesS[s + 1] - timesS[s]) / (schedule.intervalS ?? 0) - 1) < SIGNS.steady;
  const matches = new Aligner(later).to(sounding.samples).filter((_, s) => isUsual(s));
  if (matches.length < SIGNS.pairs[0]) return false;
  const strengths = matches.map(({ strength }) => strength);
  const usual = sum(strengths) / matches.length;
  const turns = matches.map(({ phaseDeg }) => polar(1 / matches.length, phaseDeg / 360));
  return (
    usual > (SIGNS.alike * energy(later.samples)) / count &&
    (deviation(strengths) ?? 0) < SIGNS.steady * usual &&
    squared(turns.reduce(plus)) < SIGNS.erratic
  );
}

async function witnessOf(
  fit: PathFit,
  { sounder }: Setup,
  { head, satellites }: Family,
  noise: number,
): Promise<Witness> {
  const { state } = fit;
  const vector = steeringVector(sounder, { ...head.vector.point, amplitudes: undefined });
  // Whitening takes such a path for clutter.
  fit.state = { ...state, paths: fit.without([head, ...satellites]), clutter: [] };
  const values = await valuesAlong(fit, vector);
  fit.state = state;
  return { vector, values, noise };
}

/** The mean share of the signal along these paths that they leave, if each of the groups has the phase that suits it. */
function misfit(witnesses: readonly Witness[], grouping: Grouping): number {
  const shares = witnesses.map(({ vector, values, noise }) => {
    const [total, rows] = [energy(values), values.length / 2];
    const left = total - sizeOf(partOutputs(grouping, vector, values)) ** 2;
    return (left - noise * (rows - partsHearing(grouping, vector) / 2)) / (total - noise * rows);
  });
  return mean(shares) ?? Number.NaN;
}

/** About how many of the groups hear a wave. */
function partsHearing(grouping: Grouping, vector: SteeringVector): number {
  const shares = partOutputs(grouping, vector, vector.weights).filter((_, i) => i % 2 === 0);
  return sum(shares, Math.sqrt) ** 2;
}
