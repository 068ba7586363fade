import { skeletonOf } from '../io/names.ts';
import { flagOf } from '../io/options.ts';
import type { Failure } from './failure.ts';
import type { Form } from './form/form.ts';
import { type FlagValue, keyOf, type LocalFile } from './job.ts';
import { type Remedy, say, withFlagLinks } from './messages.ts';

export interface Circumstances {
  readonly form: Form;
  /** The files that were opened. */
  readonly files: readonly LocalFile[];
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
    say('alert', withFlagLinks(message, form), option ? remediesFor(option, choices, circumstances) : []);
  }
}

/** A button for each value that might settle an ambiguous input, and for each other opened file that might. */
function remediesFor(key: string, choices: readonly string[], { form, files, change }: Circumstances): Remedy[] {
  const spec = form.field(key)?.spec;
  if (!spec) return [];
  if (spec.switch) return [{ label: flagOf(key), act: () => change(key, true) }];
  const used = Object.values(form.read().sourceFlags);
  const spare = spec.file && files.length > 1 ? loners(files).filter((name) => !used.includes(name)) : [];
  const values = [...choices, ...spare.slice(0, MOST_FILES_OFFERED)];
  return values.map((value) => ({ label: `${flagOf(key)} ${value}`, act: () => change(key, value) }));
}

/** The names of the data files that are no part of a numbered series. */
function loners(files: readonly LocalFile[]): string[] {
  const names = files
    .map(({ name }) => name)
    .filter((name) => /\.(csv|tsv|txt|dat|mat|np[yz]|h5|hdf5|sofa|cti|citi|wav|s\d+p)$/i.test(name));
  const counts = new Map<string, number>();
  for (const skeleton of names.map(skeletonOf)) counts.set(skeleton, (counts.get(skeleton) ?? 0) + 1);
  return names.filter((name) => counts.get(skeletonOf(name)) === 1);
}
