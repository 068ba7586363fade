import type { Resolution } from '../model/resolution.ts';
import type { InputFile, ReadOptions } from './options.ts';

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
  readonly taken: { readonly data?: string; readonly frequencies?: string; readonly array?: string };
  readonly snapshots: number;
  readonly positionsM?: Float64Array;
  readonly frequenciesHz?: Float64Array;
  readonly resolution?: Resolution;
  readonly notes: readonly string[];
  /** Why `readSounding` would refuse these options; null if it would not. */
  readonly problem: string | null;
}

/** Throws only where the files cannot be parsed at all. */
export async function inspectFiles(_files: readonly InputFile[], _options: ReadOptions = {}): Promise<Inspection> {
  throw new Error('not written yet');
}
