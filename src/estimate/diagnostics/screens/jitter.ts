// Timing jitter: an element hears what its neighbour does, but earlier or later than a wave could pass between them.
//
// False alarms: each pair of neighbours has a chance that fading made its shift, and Fisher's method joins those.
import { least, range } from 'd3-array';
import { RADIANS_PER_DEGREE, wrapDegrees } from '../../../math/angles.ts';
import { energy } from '../../../math/complex.ts';
import { sum } from '../../../math/numbers.ts';
import { distance, vectorAt } from '../../../math/vector.ts';
import { type Antenna, facings } from '../../../model/antenna/antenna.ts';
import { LIGHT_SPEED, type ModelOptions } from '../../../model/options.ts';
import { elementCount, type Sounding, txPortCount } from '../../../model/sounding.ts';
import { type Stretch, spreadOver } from './excerpt.ts';
import { matcher, type Pair, type Shift } from './profile-shift.ts';

export interface Jitter {
  readonly kind: 'jitter';
  readonly end: 'receiver' | 'transmitter';
  /** Of one port's timing, as the shifts between neighbours give it. */
  readonly rmsNs: number;
}

const MOST_PAIRS = 32;
/** If none of the first so many pairs is shifted, the others are not read. */
const FIRST_PAIRS = 4;
/** Antennas that face farther apart than this hear different paths. */
const ALIKE_FACING_DEG = 20;
interface End {
  readonly name: Jitter['end'];
  readonly positionsM: Float64Array;
  readonly slantDeg?: Float64Array;
  readonly antenna?: Antenna;
  readonly delayNs?: readonly number[];
  /** One of the rows that a port is in. */
  rowWith(port: number, turn: number): number;
}

/** The delays among the model's faults are allowed for, as known or fitted. */
export function jitterOf(sounding: Sounding, stretch: Stretch, model: ModelOptions, falseAlarmRate: number): Jitter[] {
  const shiftOf = matcher(sounding, stretch);
  return endsOf(sounding, model).flatMap((end) => {
    const shifts: Shift[] = [];
    for (const pair of pairsOf(end, model.waveSpeed ?? LIGHT_SPEED)) {
      shifts.push(shiftOf(pair));
      if (shifts.length === FIRST_PAIRS && shifts.every(({ surprise }) => surprise === 0)) return [];
    }
    const isJitter = shifts.length > 0 && jointChance(shifts.map(({ surprise }) => surprise)) < falseAlarmRate;
    if (!isJitter) return [];
    const rmsNs = Math.sqrt(energy(shifts.map(({ ns }) => ns)) / (2 * shifts.length));
    return { kind: 'jitter' as const, end: end.name, rmsNs };
  });
}

/** Fisher's method: the chance that so many exponential variables sum to as much. */
function jointChance(surprises: readonly number[]): number {
  const total = sum(surprises);
  let [term, chance] = [Math.exp(-total), 0];
  for (let i = 1; i <= surprises.length; term *= total / i++) chance += term;
  return chance;
}

function endsOf(sounding: Sounding, { antenna, txAntenna, faults }: ModelOptions): End[] {
  const { positionsM, slantDeg, txPositionsM = new Float64Array(3), txSlantDeg } = sounding;
  const [receiving, sending] = [elementCount(sounding), txPortCount(sounding)];
  return [
    {
      name: 'receiver',
      positionsM,
      slantDeg,
      antenna,
      delayNs: faults?.delayNs,
      rowWith: (port, turn) => port * sending + (turn % sending),
    },
    {
      name: 'transmitter',
      positionsM: txPositionsM,
      slantDeg: txSlantDeg,
      antenna: txAntenna,
      delayNs: faults?.transmitter?.delayNs,
      rowWith: (port, turn) => (turn % receiving) * sending + port,
    },
  ];
}

/** Some ports, each with the nearest earlier one that has a like antenna. So no pair follows from the others. */
function* pairsOf({ positionsM, slantDeg, antenna, delayNs, rowWith }: End, waveSpeed: number): Generator<Pair> {
  const facing = antenna && facings(antenna, positionsM);
  const areAlike = (a: number, b: number): boolean =>
    slantDeg?.[a] === slantDeg?.[b] &&
    (!facing || Math.abs(wrapDegrees((facing[a] - facing[b]) / RADIANS_PER_DEGREE)) < ALIKE_FACING_DEG);
  for (const [turn, before] of spreadOver(positionsM.length / 3 - 1, MOST_PAIRS).entries()) {
    const port = before + 1;
    const apartM = (other: number): number => distance(vectorAt(positionsM, port), vectorAt(positionsM, other));
    const other = least(
      range(port).filter((each) => areAlike(port, each)),
      apartM,
    );
    if (other === undefined) continue;
    const [travelNs, lateNs] = [(1e9 * apartM(other)) / waveSpeed, delayNs ? delayNs[port] - delayNs[other] : 0];
    yield {
      rows: [rowWith(port, turn), rowWith(other, turn)],
      allowedNs: [Math.min(0, lateNs) - travelNs, Math.max(0, lateNs) + travelNs],
    };
  }
}
