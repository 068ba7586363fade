import type { Estimate } from '../estimate/types.ts';
import type { Sounding } from '../model/sounding.ts';
import type { InputFile } from './options.ts';

/** Each is also the ending of a file's name. The last two are the exports for Sionna and for nrCDLChannel. */
export const RESULT_FORMATS = ['json', 'csv', 'mat', 'npz', 'sionna.npz', 'cdl.mat'] as const;
export type ResultFormat = (typeof RESULT_FORMATS)[number];

export interface ResultExtras {
  /** The sounding that was estimated. The Sionna export, `channel` and `residual` need it. */
  readonly sounding?: Sounding;
  /** Put the channel that the paths rebuild into a .mat or .npz. */
  readonly channel?: boolean;
  /** Put what the paths leave unexplained into a .mat or .npz. */
  readonly residual?: boolean;
}
export async function encodeResult(_format: ResultFormat, _estimate: Estimate, _extras: ResultExtras = {}): Promise<Uint8Array> {
  throw new Error('not written yet');
}
export async function encodeSounding(_format: 'npz' | 'mat', _sounding: Sounding): Promise<Uint8Array> {
  throw new Error('not written yet');
}
export async function readResult(_file: InputFile): Promise<Estimate> {
  throw new Error('not written yet');
}
