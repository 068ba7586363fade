import type { Antenna } from '../model/antenna.ts';
import type { Sounding } from '../model/sounding.ts';
import type { InputFile, ReadOptions } from './options.ts';

export { type InputFile, type ReadOptions, readOptionsToFlags } from './options.ts';

export interface LoadedSounding {
  readonly sounding: Sounding;
  /** From `pattern`, `facing` and `tilt`; pass it to `estimate` as a setting. */
  readonly antenna?: Antenna;
  /** What was inferred or changed on the way. Show these to the user. */
  readonly notes: readonly string[];
  /** For `Estimate.input`. */
  readonly input: { readonly name: string; readonly flags: readonly string[] };
}

/** An input that is parsed once, and whose repeated sweeps are then taken one at a time. */
export interface Snapshots {
  /** 1 where there are no repeats, or where the options pick or average them. */
  readonly count: number;
  /** Counted from 1. */
  read(snapshot: number): Promise<LoadedSounding>;
}

export async function readSounding(_files: readonly InputFile[], _options: ReadOptions = {}): Promise<LoadedSounding> {
  throw new Error('not written yet');
}
export async function openSnapshots(_files: readonly InputFile[], _options: ReadOptions = {}): Promise<Snapshots> {
  throw new Error('not written yet');
}
