// The flags that give a simulated sounding its snapshots, its motion and its clocks. The command line and the app share this.
import { READ_FLAGS, type ReadOptions } from '../options.ts';

export const TIME_FLAGS = [
  { key: 'snapshots', value: 'n', help: 'the number of sweeps of the whole array (default 1)' },
  { key: 'velocity', value: 'x,y,z', help: "the receiver's, in m/s, which adds to each path's Doppler shift" },
  { key: 'txVelocity', value: 'x,y,z', help: 'as --velocity, for a transmitter from which the paths have departures' },
  { key: 'unsynced', value: 'part', help: 'give each element, snapshot or run of N elements a random phase' },
  { key: 'jitter', value: 'ns', help: "the rms of unsynced snapshots' timing (default: one over the bandwidth)" },
] as const;

const OWN_HELP: Readonly<Record<string, string>> = {
  times: 'the time of each snapshot or of each port in it: a file, such as a sounding with timesS',
  switchOrder: 'the ports in the order of their turns: 1,3,2,4, a file, or shuffled',
};

/** Those that describe a measured sounding's times, and are read alike. */
export const SCHEDULE_FLAGS = READ_FLAGS.filter(({ group }) => group === 'Time').map((flag) => ({
  ...flag,
  help: OWN_HELP[flag.key] ?? flag.help,
}));

/** Each takes its flag's text. */
export type TimeFlags = { readonly [Key in (typeof TIME_FLAGS)[number]['key']]?: string } & Pick<
  ReadOptions,
  'times' | 'timeUnit' | 'snapshotInterval' | `${'s' | 'txS'}witch${'Interval' | 'Order'}`
>;
