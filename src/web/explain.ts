import { flagOf } from '../io/options.ts';
import type { Failure } from './failure.ts';
import { likelyFlagFor } from './files/parts.ts';
import type { Form } from './form/form.ts';
import { type FlagValue, keyOf, type LocalFile } from './job.ts';
import { type Remedy, say, withFlagLinks } from './messages.ts';

export interface Circumstances {
  readonly form: Form;
  /** The open files that might be meant for a flag. */
  readonly spare: readonly LocalFile[];
  /** Sets a flag, and reads the input again. */
  readonly change: (key: string, value: FlagValue) => void;
  /** Repeats the run that failed, if it was a run. */
  readonly retry?: () => void;
}

const MOST_FILES_OFFERED = 6;

/** Shows a failure, with buttons for whatever might mend it. */
export function explain({ kind, message, option, choices = [] }: Failure, circumstances: Circumstances): void {
  const { form, retry } = circumstances;
  if (kind === 'cancelled') {
    say('status', ['Cancelled. The sounding is still loaded.']);
  } else if (kind === 'unforeseen') {
    say('alert', [`Something went wrong in nearpath: ${message}`]);
  } else if (kind === 'device' && retry) {
    const onCpu = (): void => {
      form.write({ backend: 'cpu' });
      retry();
    };
    const remedies = [
      { label: 'Try again', act: retry },
      { label: 'Use the CPU', act: onCpu },
    ];
    say('alert', [`${message}\nThe sounding and the settings are kept.`], remedies);
  } else {
    const mentioned = message.match(/--[a-z-]+/g)?.map(keyOf) ?? [];
    form.blame(option ?? mentioned.find(form.field));
    // The marked field may be out of sight, so the message always leads to it.
    const text = option && !mentioned.includes(option) ? `${flagOf(option)}: ${message}` : message;
    say('alert', withFlagLinks(text, form), option ? remediesFor(option, choices, circumstances) : []);
  }
}

function offer(key: string, value: string, { change }: Circumstances): Remedy {
  return { label: `${flagOf(key)} ${value}`, act: () => change(key, value) };
}

/** A button for each spare file whose name suggests a flag that is not set. */
export function likelyUses(circumstances: Circumstances): Remedy[] {
  const { sourceFlags } = circumstances.form.read();
  const uses = circumstances.spare.flatMap((file) => {
    const key = likelyFlagFor(file);
    return key && !sourceFlags[key] && circumstances.form.field(key)?.spec.file
      ? offer(key, file.name, circumstances)
      : [];
  });
  return uses.slice(0, MOST_FILES_OFFERED);
}

/** A button for each value that might settle an ambiguous input, and for each spare file that might. */
function remediesFor(key: string, choices: readonly string[], circumstances: Circumstances): Remedy[] {
  const { form, spare, change } = circumstances;
  const spec = form.field(key)?.spec;
  if (!spec) return [];
  if (spec.switch) return [{ label: flagOf(key), act: () => change(key, true) }];
  const names = spec.file ? spare.slice(0, MOST_FILES_OFFERED).map(({ name }) => name) : [];
  const values = [...choices, ...names].map((value) => offer(key, value, circumstances));
  // A file that does not belong among the sweeps was more likely opened for a purpose than to be left out.
  return key === 'files' ? [...likelyUses(circumstances), ...values] : values;
}
