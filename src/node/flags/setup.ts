import type { Command } from 'commander';
import { InputError } from '../../errors.ts';
import { parseSetup, switchValue } from '../../io/inputs/setup.ts';
import { printable } from '../../io/messages.ts';
import { type InputFile, READ_FLAGS } from '../../io/options.ts';
import { anchored } from './file-value.ts';

/** Flags of other modules that name a file to read. */
const OTHER_FILE_FLAGS = ['room', 'horn', 'distances'];

/** Gives the command each flag of the file that was not typed. Files are looked for beside the set-up file first. */
export function applySetup(command: Command, file: InputFile, folder: string): void {
  const typed = new Set(Object.keys(command.opts()).filter((key) => command.getOptionValueSource(key) === 'cli'));
  // These two exclude each other, so typing either sets the file's choice aside.
  if (typed.has('snapshot') || typed.has('average')) typed.add('snapshot').add('average');
  const given = new Map<string, string>();
  for (const entry of parseSetup(file)) {
    const { flag, value, place } = entry;
    const optionOf = ({ options }: Command) =>
      options.find(({ long }) => long?.replaceAll('-', '') === flag.replaceAll('-', ''));
    const option = optionOf(command);
    if (flag === 'setup') throw new InputError(`${place}: a set-up file cannot name another.`);
    if (!option) {
      // One file serves every command of a campaign, and each takes the flags that it knows.
      if (command.parent?.commands.some(optionOf)) continue;
      throw new InputError(`${place}: no command has the flag --${printable(flag)}. A comment begins with #.`);
    }
    const key = option.attributeName();
    if (!option.parseArg && (given.get(key) ?? String(value)) !== String(value)) {
      throw new InputError(`${place}: --${flag} is given twice, with different values.`);
    }
    given.set(key, String(value));
    if (typed.has(key)) continue;
    if (!option.required && !option.optional) {
      command.setOptionValueWithSource(key, switchValue(entry) !== option.negate, 'config');
    } else if (value === true && option.optional) command.setOptionValueWithSource(key, true, 'config');
    else if (typeof value !== 'string' || value === '') throw new InputError(`${place}: --${flag} needs a value.`);
    else {
      const names = OTHER_FILE_FLAGS.includes(key) || READ_FLAGS.some((each) => each.key === key && each.file);
      const text = names ? anchored(value, folder) : value;
      command.setOptionValueWithSource(
        key,
        option.parseArg ? option.parseArg(text, command.getOptionValue(key)) : text,
        'config',
      );
    }
  }
}
