import { DeviceError, InputError } from '../../errors.ts';
import { inFlags } from '../../flags.ts';
import { Interrupted } from './interrupt.ts';
import { clearProgress, note } from './terminal.ts';

/** A failure of the machine and not of nearpath: its message says all, so it is shown without a stack trace. */
export class RunError extends Error {
  override readonly name = 'RunError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? inFlags(error.message) : String(error);
}

/** The code, such as 'ENOENT', of the failed system call that an error is or was caused by. */
export function systemCodeOf(error: unknown): string | undefined {
  if (!(error instanceof Error)) return undefined;
  return 'syscall' in error ? (error as NodeJS.ErrnoException).code : systemCodeOf(error.cause);
}

export function exitStatusOf(error: unknown): number {
  return error instanceof InputError ? 2 : 1;
}

/** Only an error that nobody foresaw gets a stack trace. */
export function failureText(error: unknown): string {
  const foreseen = [InputError, DeviceError, RunError].some((kind) => error instanceof kind) || systemCodeOf(error);
  return foreseen || !(error instanceof Error) ? messageOf(error) : String(error.stack);
}

export function reportFailure(error: unknown): void {
  clearProgress();
  note(error instanceof Interrupted ? error.message : `error: ${failureText(error)}`);
}
