import { DeviceError, InputError } from '../errors.ts';
import { inFlags } from '../flags.ts';
import { ChoiceError } from '../io/messages.ts';

/** An error in the value of one field, whose flag its message need not name. */
export class FieldError extends InputError {
  constructor(
    message: string,
    readonly key: string,
  ) {
    super(message);
  }
}

/** An error as plain data, since its class does not survive the trip from a worker. */
export interface Failure {
  readonly kind: 'input' | 'device' | 'cancelled' | 'unforeseen';
  readonly message: string;
  /** The flag that is wrong or settles an ambiguous input, and the values that it might take. */
  readonly option?: string;
  readonly choices?: readonly string[];
}

export function failureOf(error: unknown): Failure {
  if (!(error instanceof Error)) {
    return typeof error === 'object' && error && 'kind' in error
      ? (error as Failure)
      : { kind: 'unforeseen', message: String(error) };
  }
  const message = inFlags(error.message);
  if (error instanceof ChoiceError) return { kind: 'input', message, option: error.option, choices: error.choices };
  if (error instanceof FieldError) return { kind: 'input', message, option: error.key };
  if (error instanceof InputError) return { kind: 'input', message };
  if (error instanceof DeviceError) return { kind: 'device', message };
  if (error instanceof RangeError && /allocation failed/i.test(message)) {
    return { kind: 'input', message: 'The browser is out of memory. Choose a --band, or use the command line.' };
  }
  console.error(error);
  return { kind: 'unforeseen', message };
}
