// The file of --trace: a line of JSON for each change that the estimator tried.
import { InputError } from '../../errors.ts';
import type { Settings, TraceStep } from '../../estimate/types.ts';
import { writeAtomically } from '../files/files.ts';
import { checkWritable, realPathOf } from './output.ts';

export interface TraceFile {
  onTrace(step: TraceStep): void;
  /** Writes the steps so far. Until then, an earlier file stays as it is. */
  write(): Promise<void>;
}

/** Throws, before any work is spent, if there would be no trace or it could not be written beside the run's other files. */
export function traceFile(
  path: string,
  { method = 'refined' }: Settings,
  files: { readonly inputs: readonly string[]; readonly outputs: readonly string[] },
): TraceFile {
  if (method !== 'refined') throw new InputError(`--trace is for the method refined. ${method} leaves no trace.`);
  if (path === '') throw new InputError('--trace needs the name of a file.');
  checkWritable([path], files.inputs, '--trace');
  if (files.outputs.some((output) => realPathOf(output) === realPathOf(path))) {
    throw new InputError(`--trace ${path} is also an --out. Choose another name.`);
  }
  const lines: string[] = [];
  return {
    onTrace: (step) => void lines.push(`${JSON.stringify(step)}\n`),
    write: () => writeAtomically(path, lines.join('')),
  };
}
