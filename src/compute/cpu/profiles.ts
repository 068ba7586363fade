// Each element's residual as a delay profile.
import { range } from 'd3-array';
import { phasor } from '../../math/phasor.ts';
import type { DelayTransform } from '../../model/band/delay-transform.ts';
import { type DelayPowers, type Surround, TRACK_TAPS } from '../backend.ts';
import { SAMPLE, type Samples } from './samples.ts';

export interface Profiles extends DelayPowers {
  readonly samples: Samples;
  readonly transform: DelayTransform;
  /** Of the values, which assembly/profiles.as.ts lays out. */
  readonly address: number;
}

/** Each task sums the power of its own rows, so this is fixed, whatever the number of threads. */
const TASKS = 32;
/** Paths are copied in about so many bytes at a time. */
const BATCH_BYTES = 2 ** 20;

function entriesOf({ size, bins, sources }: DelayTransform): Int32Array {
  const entries = new Int32Array(2 * bins.length);
  for (let i = 0; i < bins.length; i++) {
    for (let bit = 1; bit < size; bit *= 2) entries[2 * i] = 2 * entries[2 * i] + (bins[i] & bit ? 1 : 0);
    entries[2 * i + 1] = sources[i];
  }
  return entries;
}

function twiddlesOf({ size }: DelayTransform): Float32Array {
  const [twiddles, turn] = [new Float32Array(2 * size), new Float64Array(2)];
  for (let n = 0; n < size; n++) {
    phasor(n / size, turn);
    twiddles[2 * n] = turn[0];
    twiddles[2 * n + 1] = turn[1];
  }
  return twiddles;
}

export function profilesOf(samples: Samples, transform: DelayTransform): Profiles {
  const { machine, blocks, rows, quads } = samples;
  const { common, heap, call } = machine;
  const { size, taper, bandWindow } = transform;
  const tasks = Math.min(TASKS, quads);
  const address = blocks.room('profiles', SAMPLE * quads * (size + TRACK_TAPS));
  const [partial, mean] = [common.room('partial sums', 8 * size * tasks), common.room('output', 16 * size)];
  machine.run(
    'transform',
    { tasks, scratchBytes: SAMPLE * size },
    samples.sweep,
    samples.residual,
    tasks,
    size,
    transform.bins.length,
    common.table('entries', transform, () => entriesOf(transform)),
    common.table('weights', transform, () => new Float32Array(transform.weights)),
    common.table('twiddles', transform, () => twiddlesOf(transform)),
    taper ? common.table('taper', taper, () => new Float32Array(taper)) : 0,
    bandWindow.gap,
    bandWindow.centre,
    address,
    partial,
  );
  call.addRows(partial, tasks, 2 * size, 1 / rows, mean);
  return {
    samples,
    transform,
    address,
    plain: heap.readF64(mean, size),
    windowed: heap.readF64(mean + 8 * size, size),
  };
}

/** [element][tap][re, im]. */
export function trackOf(
  { samples: { machine, rows }, transform, address }: Profiles,
  firsts: Int32Array,
): Float32Array {
  const track = machine.common.room('output', 8 * TRACK_TAPS * rows);
  machine.call.window(address, transform.size, rows, machine.common.copy('firsts', firsts), track);
  return machine.heap.readF32(track, 2 * TRACK_TAPS * rows);
}

export function surround({ samples: { machine, rows }, transform, address }: Profiles, job: Surround): Float32Array[] {
  const { common, heap } = machine;
  const { paths, groups, members, lags } = job;
  const [pathBytes, sumBytes] = [24 * rows, 16 * groups * lags];
  const most = Math.min(paths.length, Math.ceil(BATCH_BYTES / (pathBytes + sumBytes)));
  const [input, output] = [common.room('terms', most * pathBytes), common.room('output', most * sumBytes)];
  const grouping = [common.table('members', members, () => members), groups, members.length / groups] as const;
  const steps = [lags, job.stepS / transform.stepS, 1 / transform.stepS] as const;
  return range(0, paths.length, most).flatMap((first) => {
    const some = paths.slice(first, first + most);
    for (const [l, { weights, delaysS }] of some.entries()) {
      heap.write(input + l * pathBytes, weights);
      heap.write(input + l * pathBytes + 16 * rows, delaysS);
    }
    const tasks = some.length * groups;
    machine.run('surround', { tasks }, address, transform.size, rows, input, ...grouping, ...steps, output);
    return some.map((_, l) => heap.readF32(output + l * sumBytes, sumBytes / 4));
  });
}
