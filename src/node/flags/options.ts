import { type Command, Option, type OptionValues } from 'commander';
import { InputError } from '../../errors.ts';
import { checkSettings } from '../../estimate/settings.ts';
import { BACKENDS, type Settings } from '../../estimate/types.ts';
import { parseChoice, parseNumber, parseSettings, SETTING_FLAGS, type SettingFlag } from '../../flags.ts';
import type { BackendChoice } from '../adapters/open.ts';

// Values stay text until they are read below, so that those from a set-up file pass the same checks.

export const settingOption = ({ name, value, help }: SettingFlag): Option =>
  new Option(`--${name}${value ? ` <${value}>` : ''}`, help);

/** Adds the flags of Settings, but for those named in `except` (such as 'method'). */
export function addSettingOptions(command: Command, except: readonly string[] = []): Command {
  for (const flag of Object.values(SETTING_FLAGS)) {
    if (!except.includes(flag.name)) command.addOption(settingOption(flag).helpGroup('Estimation:'));
  }
  return command;
}

export const threadsOption = (): Option =>
  new Option('--threads <n>', 'the most threads of the CPU backend (default: one for each processor)');

/** Adds --backend, --adapter and --threads. */
export function addBackendOptions(command: Command): Command {
  const backend = new Option('--backend <kind>', 'auto (default), webgpu or cpu; webgpu never falls back to the CPU');
  const adapter = new Option('--adapter <which>', 'a number from `nearpath devices`, or a part of a name there');
  for (const option of [backend, adapter, threadsOption()]) command.addOption(option.helpGroup('Device:'));
  return command;
}

/** Adds the flags of Settings and of the backend. */
export function addEstimateOptions(command: Command, except: readonly string[] = []): Command {
  return addBackendOptions(addSettingOptions(command, except));
}

export function addDynamicRangeOption(command: Command): Command {
  const help = 'leave out of the statistics what is more than this far below the strongest path (default: nothing)';
  return command.addOption(new Option('--dynamic-range <dB>', help).helpGroup('Report:'));
}

export function dynamicRangeFrom(options: OptionValues): number | undefined {
  const text = flagText(options, 'dynamic-range');
  const dynamicRangeDb = text === undefined ? undefined : parseNumber(text.replace(/dB$/i, ''), '--dynamic-range');
  if (dynamicRangeDb === undefined || dynamicRangeDb > 0) return dynamicRangeDb;
  throw new InputError(`--dynamic-range takes a positive number of dB, such as 25, not "${text}".`);
}

/** 'noise-power' as 'noisePower', which is how commander stores it. */
export function optionKey(name: string): string {
  return name.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
}

function flagText(options: OptionValues, name: string): string | undefined {
  const value = options[optionKey(name)];
  return value === undefined ? undefined : String(value);
}

/** The checked settings among a command's options. The antenna comes with the sounding. */
export function settingsFrom(options: OptionValues): Settings {
  const settings = parseSettings((name) => flagText(options, name));
  checkSettings(settings);
  return settings;
}

export function backendFrom(options: OptionValues): BackendChoice {
  const kind = parseChoice(flagText(options, 'backend') ?? 'auto', '--backend', BACKENDS);
  const adapter = flagText(options, 'adapter');
  if (kind === 'cpu' && adapter !== undefined) {
    throw new InputError('--adapter chooses a WebGPU adapter, so it does not go with --backend cpu.');
  }
  const threads = flagText(options, 'threads');
  if (threads !== undefined && !/^[1-9]\d*$/.test(threads)) {
    throw new InputError(`--threads takes a whole number, 1 or more; not "${threads}".`);
  }
  return { kind, adapter, threads: threads === undefined ? undefined : Number(threads) };
}

/** Gathers the values of a flag that may be given more than once. */
export function repeatable(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

/** Whether any of these was typed. A set-up file serves several commands, so its flags may be idle in one. */
export function wasTyped(command: Command, ...keys: string[]): boolean {
  return keys.some((key) => command.getOptionValueSource(key) === 'cli');
}
