// From those flags to a scene's times, shifts and offsets.
import { range, shuffler } from 'd3-array';
import { InputError } from '../../errors.ts';
import { parseCount, parseNumber, parseSettings } from '../../flags.ts';
import type { Vector3 } from '../../math/vector.ts';
import type { Offsets } from '../../model/offsets.ts';
import type { Path } from '../../model/path/path.ts';
import { elementCount, type Sampling, txPortCount } from '../../model/sounding.ts';
import { drawOffsets } from '../../simulate/clocks.ts';
import { withMotion } from '../../simulate/motion.ts';
import type { Scene } from '../../simulate/scene.ts';
import { randomStream } from '../../simulate/streams.ts';
import { secondsText } from '../../units.ts';
import { checkLimit } from '../limits.ts';
import { listItems } from '../lists.ts';
import { flagOf } from '../options.ts';
import type { Input } from '../select/input.ts';
import { planar, product, rankOf } from '../tensor.ts';
import { statedTimes } from '../time/stated-times.ts';
import { timesOf, timingOf } from '../time/timing.ts';
import { parseQuantity, timeScale } from '../units.ts';
import type { PathList } from './path-list.ts';
import type { TimeFlags } from './time-flags.ts';

type Sounder = Omit<Scene, 'paths'>;
type Schedule = Pick<Sampling, 'snapshots' | 'timesS'>;

const unsyncedIn = ({ unsynced }: TimeFlags) =>
  parseSettings((name) => (name === 'unsynced' ? unsynced : undefined)).unsynced;

/** A result's or a truth's snapshots and their interval serve where the flags give none. */
export async function scheduleFrom(
  input: Input,
  flags: TimeFlags,
  sounder: Sampling,
  list: Partial<PathList>,
  seed: number,
): Promise<Schedule> {
  const [receiver, transmitter] = [elementCount(sounder), txPortCount(sounder)].map((ports) => ({ ports }));
  const pairs = receiver.ports * transmitter.ports;
  const stated =
    flags.times === undefined ? undefined : await statedTimes({ ...input, found: { notes: [] } }, flags.times);
  const shape = stated?.tensor.shape;
  const inFile = shape && (rankOf(shape) > 1 ? Math.ceil(product(shape) / pairs) : product(shape));
  const snapshots =
    flags.snapshots === undefined ? (inFile ?? list.snapshots ?? 1) : parseCount(flags.snapshots, '--snapshots');
  checkLimit('samples', snapshots * pairs * sounder.frequenciesHz.length, 'The sounding');
  if (snapshots === 1 && flags.snapshotInterval !== undefined)
    throw new InputError('--snapshot-interval needs --snapshots, 2 or more.');
  const listedS = snapshots > 1 && (flags.times ?? flags.snapshotInterval) === undefined ? list.intervalS : undefined;
  if (listedS) {
    const ports =
      (flags.switchInterval ?? flags.txSwitchInterval)
        ? ''
        : ', with all ports at once. --times gives those of a sounding';
    input.found.notes.push(`Took ${snapshots} snapshots at the list's interval of ${secondsText(listedS)}${ports}.`);
  }
  const shuffle = shuffler(randomStream(seed, 'switching'));
  const order = (text: string | undefined, { ports }: typeof receiver): string | undefined =>
    /^shuffled$/i.test(text ?? '') ? shuffle(range(ports)).join() : text;
  const options = {
    ...input.options,
    snapshotInterval: flags.snapshotInterval ?? listedS,
    switchOrder: order(flags.switchOrder, receiver),
    txSwitchOrder: order(flags.txSwitchOrder, transmitter),
  };
  const tensor = planar([snapshots, receiver.ports, transmitter.ports, 1], 'last', new Float64Array(0));
  const ends = { receiver, transmitter, layout: { axis: 3, snapshotAxis: 0, txAxes: [2] } };
  const timing = await timingOf({ ...input, options }, { label: 'the sounding', tensor }, ends, snapshots);
  const rows = { kept: { receiver: range(receiver.ports), transmitter: range(transmitter.ports) }, rows: range(pairs) };
  const timesS = timing && timesOf(timing, { first: 0, count: snapshots }, rows, input.found.notes);
  return { ...(snapshots > 1 && { snapshots }), ...(timesS && { timesS }) };
}

/** In a sounding with times every path has a shift, if only one of 0. */
export function movingPaths<P extends Path>(paths: readonly P[], flags: TimeFlags, sounder: Sounder): readonly P[] {
  const [receiver, transmitter] = (['velocity', 'txVelocity'] as const).map((key): Vector3 | undefined => {
    const [text, flag] = [flags[key], flagOf(key)];
    if (text === undefined) return undefined;
    if (!sounder.timesS) throw new InputError(`${flag} needs times, as in --snapshots 16 --snapshot-interval 1ms.`);
    const [x, y, z = 0, ...more] = listItems(text).map((part) => parseNumber(part, flag));
    if (y === undefined || more.length > 0)
      throw new InputError(`${flag} takes X,Y,Z in metres a second, as in 1.2,0,0, not "${text}".`);
    return [x, y, z];
  });
  return sounder.timesS ? withMotion(paths, { receiver, transmitter }, sounder) : paths;
}

export function offsetsFrom(flags: TimeFlags, sounder: Sounder, seed: number): Offsets | undefined {
  const of = unsyncedIn(flags);
  if (flags.jitter !== undefined && of !== 'snapshot') throw new InputError('--jitter needs --unsynced snapshot.');
  const jitterNs = flags.jitter === undefined ? undefined : parseQuantity(flags.jitter, '--jitter', timeScale, 'ns');
  if (jitterNs !== undefined && jitterNs < 0) throw new InputError(`--jitter is 0 or more, not ${flags.jitter}.`);
  return of === undefined ? undefined : drawOffsets(sounder, of, seed, jitterNs);
}
