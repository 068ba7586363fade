// One reader serves both ends of a link. It is written for the receiver, and is shown the transmitter's flags under
// the receiver's names. What it then says is put back into the transmitter's flags.
import { InputError } from '../../errors.ts';
import { ChoiceError } from '../messages.ts';
import { END_KEYS, flagOf, type Side, txKeyOf } from '../options.ts';
import type { Input } from '../select/input.ts';

const END_FLAG = new RegExp(String.raw`(?<![\w-])(${END_KEYS.map(flagOf).join('|')})(?![\w-])`, 'g');

/** A text that names the receiver's flags, as it reads for that side: --array becomes --tx-array. */
export function inFlagsOf(side: Side, text: string): string {
  return side === 'receiver' ? text : text.replace(END_FLAG, (flag) => `--tx-${flag.slice(2)}`);
}

function ofTransmitter(message: string): string {
  return inFlagsOf('transmitter', message).replace(/^(warning: )?/, '$1Transmitter: ');
}

/** Runs a task on the input as that side sees it. The task's notes, which it adds to `found.notes`, go to `notes`. */
export async function atSide<Result>(
  side: Side,
  input: Input,
  notes: string[],
  task: (own: Input) => Result | Promise<Result>,
): Promise<Result> {
  if (side === 'receiver') return task({ ...input, found: { notes } });
  const { options } = input;
  const own: Input = {
    ...input,
    side,
    options: {
      ...options,
      ...Object.fromEntries(END_KEYS.map((key) => [key, options[txKeyOf(key)]])),
      positionUnit: options.txPositionUnit ?? options.positionUnit,
    },
    found: { notes: [] },
  };
  try {
    return await task(own);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const message = ofTransmitter(error.message);
    if (!(error instanceof ChoiceError)) throw new InputError(message);
    const key = END_KEYS.find((each) => each === error.option);
    throw new ChoiceError(message, key ? txKeyOf(key) : error.option, error.choices);
  } finally {
    notes.push(...own.found.notes.map(ofTransmitter));
  }
}
