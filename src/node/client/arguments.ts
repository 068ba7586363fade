// A client's arguments as the flags of `estimate` and the variables of a native file. Neither is listed here: a name is a
// flag if the command has it, and a variable if the reader takes it.
import { createHash } from 'node:crypto';
import type { Command, Option } from 'commander';
import { InputError } from '../../errors.ts';
import { SETTING_FLAGS } from '../../flags.ts';
import { openSource, type ParsedFile } from '../../io/formats/open.ts';
import { switchValue } from '../../io/inputs/setup.ts';
import { printable, shapeText } from '../../io/messages.ts';
import { type InputFile, READ_FLAGS } from '../../io/options.ts';
import { type LoadedSounding, readSounding } from '../../io/read.ts';
import type { Variable, VariableFile } from '../../io/source.ts';
import { product, rankOf, realValues } from '../../io/tensor.ts';
import { inputFiles, sideFile, sideFiles, takeSetup, ZLIB } from '../flags/input.ts';
import type { Request } from './request.ts';

/** What messages and results call the numeric arguments, in place of a file's name. */
export const ARRAYS = 'arrays';

/** The flags that give these variables where they are text, as in 'uca:720,0.5', or where the sounding is a file. */
const FLAG_OF_VARIABLE = new Map([
  ['f', 'freq'],
  ['positions', 'array'],
  ['txPositions', 'txArray'],
]);

const camelCase = (name: string): string => name.replace(/[-_](.)/g, (_, letter: string) => letter.toUpperCase());

/** By the flag's name or the library's, in any spelling: max_paths, maxPaths or paths. */
function optionNamed({ options }: Command, name: string): Option | undefined {
  const letters = (text = ''): string => text.replace(/[-_]/g, '').toLowerCase();
  const setting = Object.entries(SETTING_FLAGS).find(([key]) => letters(key) === letters(name));
  return options.find(({ long }) => letters(long) === letters(setting?.[1].name ?? name));
}

const takesFile = (option: Option): boolean =>
  READ_FLAGS.some(({ key, file }) => file && key === option.attributeName());

const unknown = (name: string): InputError =>
  new InputError(
    `"${printable(name)}" is neither an option nor an array that this sounding uses. \`nearpath estimate --help\` lists the options.`,
  );

/** Numbers as the flag takes them: a range with a colon, and a list, of ranges too, with commas. */
function textOf({ name, shape, type, read }: Variable, option: Option): string {
  const isRange = option.flags.includes(':');
  if (!read || type !== 'real' || (isRange ? rankOf(shape) > 1 && shape.at(-1) !== 2 : rankOf(shape) > 1)) {
    throw new InputError(`${name} is ${shapeText(shape)} ${type}, which ${option.flags} does not take.`);
  }
  const values = [...realValues({ ...read(), order: 'last' })];
  return values.map((value, i) => (i === 0 ? '' : isRange && i % 2 === 1 ? ':' : ',') + value).join('');
}

/** Sets a flag as if it was typed. */
function setFlag(command: Command, option: Option, name: string, values: readonly (string | boolean)[]): void {
  const key = option.attributeName();
  const set = (value: unknown) => command.setOptionValueWithSource(key, value, 'cli');
  if (command.getOptionValueSource(key) === 'cli') throw new InputError(`${name} gives ${option.long} a second time.`);
  if (!option.required && !(option.optional && typeof values[0] === 'string')) {
    set(switchValue({ flag: option.name(), value: values.join(), place: name }) !== option.negate);
  } else if (values.some((value) => typeof value === 'boolean' || value === '')) {
    throw new InputError(`${name} needs a value. ${option.flags}: ${option.description}.`);
  } else if (option.parseArg)
    for (const value of values) set(option.parseArg(String(value), command.getOptionValue(key)));
  else set(values.join(option.flags.includes(':') && !String(values[0]).includes(':') ? ':' : ','));
}

/** Sets the command's flags by the request and any set-up file, and gives the function that reads the sounding. */
export async function applyArguments(
  command: Command,
  { input, texts, files }: Request,
  contents: readonly Uint8Array[],
): Promise<() => Promise<LoadedSounding>> {
  const flagOrVariable = (name: string): Option | undefined =>
    optionNamed(command, FLAG_OF_VARIABLE.get(camelCase(name)) ?? name);

  for (const name of new Set(texts.map(([each]) => each))) {
    const option = flagOrVariable(name);
    if (!option) throw unknown(name);
    setFlag(
      command,
      option,
      name,
      texts.filter(([each]) => each === name).map(([, value]) => value),
    );
  }

  const sides = files.slice(1).map(({ name }, i): InputFile => {
    const [option, bytes] = [flagOrVariable(name), contents[i + 1]];
    if (!option) throw unknown(name);
    if (!takesFile(option))
      throw new InputError(`${name} takes no named arrays. ${option.flags}: ${option.description}.`);
    const label = `<${option.attributeName()}>`;
    setFlag(command, option, name, [label]);
    // By its stamp, a pattern that comes with every sounding is parsed once.
    return { name: label, bytes, stamp: createHash('sha256').update(bytes).digest('hex'), ...ZLIB };
  });

  const file = { name: ARRAYS, bytes: contents[0], ...ZLIB };
  const parsed = (await openSource(file)) as VariableFile;
  /** The mark of a native file's axes and units. It also stands in where there are no numbers. */
  const variables: Variable[] = [{ name: 'nearpathSounding', shape: [], type: 'mark' }];
  const unread = new Set<string>();
  for (const given of parsed.variables.filter(({ name }) => name !== variables[0].name)) {
    const { name, shape, read } = given;
    const option = input === undefined ? optionNamed(command, name) : flagOrVariable(name);
    const own = option?.attributeName() ?? camelCase(name);
    if (option && !(takesFile(option) && (product(shape) > 1 || given.type !== 'real'))) {
      setFlag(command, option, name, [textOf(given, option)]);
      continue;
    }
    if (variables.some((each) => each.name === own)) throw new InputError(`${name} is given twice.`);
    if (option) setFlag(command, option, name, [input === undefined ? own : `${ARRAYS}:${own}`]);
    else if (input !== undefined) throw unknown(name);
    else if (own !== 'Y' && !FLAG_OF_VARIABLE.has(own)) unread.add(name);
    const reading = (take: NonNullable<typeof read>) => () => {
      unread.delete(name);
      return take();
    };
    variables.push({ ...given, name: own, read: read && reading(read) });
  }
  const arrays: ParsedFile = { ...file, source: { ...parsed, variables } };
  await takeSetup(command);

  return async () => {
    const options = command.opts();
    const named = input !== undefined && variables.length > 1 ? [arrays] : [];
    const main =
      input === undefined
        ? [arrays, ...sideFiles(options).map((path) => sideFile(path, options))]
        : inputFiles(input, options);
    const loaded = await readSounding([...main, ...named, ...sides], options);
    // A misspelt name must not pass for an array that has no effect.
    for (const name of unread) throw unknown(name);
    return loaded;
  };
}
