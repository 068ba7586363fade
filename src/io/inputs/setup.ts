// The set-up file: the flags of a campaign, written once.
import { InputError } from '../../errors.ts';
import { linesOf, textOf } from '../formats/text.ts';
import { printable } from '../messages.ts';
import type { InputFile } from '../options.ts';

export interface SetupEntry {
  /** The flag in lower case, without its leading dashes: 'freq-unit'. */
  readonly flag: string;
  /** A flag with no value is `true`. */
  readonly value: string | boolean;
  /** For messages: 'lab.setup, line 3'. */
  readonly place: string;
}

/**
 * Reads flags as they are typed (`--freq 28GHz:30GHz`), one to a line as `freq = 28GHz:30GHz`, or as a JSON object.
 * `format`, if it is a number, is the version of the set-up file itself.
 */
export function parseSetup(file: InputFile): SetupEntry[] {
  const text = textOf(file).replace(/^[ \t]*(\/\/|#).*$/gm, '');
  const entries = /^\s*\{/.test(text)
    ? jsonEntries(file.name, text)
    : [...linesOf(file)].flatMap((line) => lineEntries(line.text, `${file.name}, line ${line.number}`));
  if (entries.length === 0) throw new InputError(`The set-up file ${file.name} holds no flag.`);
  const versions = entries.filter(({ flag, value }) => flag === 'format' && /^\d+$/.test(String(value)));
  const later = versions.find(({ value }) => value !== '1');
  if (later)
    throw new InputError(`${file.name} is a set-up file of format ${later.value}, but this nearpath reads format 1.`);
  return entries.filter((entry) => !versions.includes(entry));
}

/** A switch's value as people write it. */
export function switchValue({ flag, value, place }: SetupEntry): boolean {
  if (/^(true|yes|on|1)$/i.test(String(value))) return true;
  if (/^(false|no|off|0)$/i.test(String(value))) return false;
  throw new InputError(
    `${place}: --${flag} is a switch, so it takes true, false or nothing, not "${printable(String(value))}".`,
  );
}

function flagName(key: string): string {
  return key
    .trim()
    .replace(/^-+/, '')
    .replace(/(?<=[a-z])(?=[A-Z])|[_ ]/g, '-')
    .toLowerCase();
}

function jsonEntries(name: string, text: string): SetupEntry[] {
  let parsed: Record<string, unknown>;
  try {
    parsed = JSON.parse(text);
  } catch (error) {
    throw new InputError(`${name} is not valid JSON: ${printable((error as Error).message, 200)}.`);
  }
  return Object.entries(parsed).flatMap(([key, value]) => {
    if (typeof value === 'object')
      throw new InputError(
        `${name}: "${printable(key)}" takes the flag's own text, such as "28GHz:30GHz" or "3,17", not a list, an object or null.`,
      );
    return [{ flag: flagName(key), value: typeof value === 'boolean' ? value : String(value).trim(), place: name }];
  });
}

function lineEntries(line: string, place: string): SetupEntry[] {
  // Word processors turn two hyphens into a dash, and a pasted command ends its lines with a backslash.
  const words = (line.replace(/(^|\s)\u2014/g, '$1--').match(/(?:"[^"]*"|(?<=^|[\s=])'[^']*'|\S)+/g) ?? []).filter(
    (word) => word !== '\\',
  );
  const comment = words.findIndex((word, i) => word.startsWith('#') || (i === 0 && /^([%;]|\/\/)/.test(word)));
  const groups: string[][] = [];
  for (const word of comment < 0 ? words : words.slice(0, comment)) {
    if (groups.length === 0 || /^--[a-z]/i.test(word)) groups.push([word]);
    else groups[groups.length - 1].push(word);
  }
  return groups.map((group) => {
    const [, key, rest] = /^(-{0,2}[a-z][\w-]*)(?:\s*[=:]\s*|\s+|$)(.*)$/i.exec(group.join(' ')) ?? [];
    if (!key) throw new InputError(`${place}: "${printable(line.trim())}" is not a flag. A comment begins with #.`);
    const value = rest.replace(/^(["'])(.*)\1$/, '$2');
    return { flag: flagName(key), value: rest === '' ? true : value, place };
  });
}
