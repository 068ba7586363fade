// Settings as the text of flags, and back. The command line and the app share this.

import { InputError } from './errors.ts';
import type { Estimate } from './estimate/types.ts';
import {
  AMPLITUDE_LAWS,
  METHODS,
  MODELS,
  ORDERS,
  type Range,
  SEARCHES,
  SELF_CALIBRATIONS,
  type Settings,
} from './estimate/types.ts';
import { angleScale, frequencyScale, lengthScale, splitQuantity, timeScale } from './quantities.ts';

type FlagKey = Exclude<keyof Settings, 'antenna' | 'txAntenna' | 'faults' | 'fittedFaults' | 'fittedOffsets'>;

export interface SettingFlag {
  /** Without its dashes. */
  readonly name: string;
  /** What stands for its value in the help. A switch has none, and its text is 'true' or 'false'. */
  readonly value?: string;
  readonly help: string;
  readonly parse: (text: string, flag: string) => Settings[FlagKey];
}

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/** A finite decimal number. Unlike Number(), it takes neither an empty text nor hexadecimal. */
export function parseNumber(text: string, flag: string): number {
  const value = DECIMAL.test(text.trim()) ? Number(text) : Number.NaN;
  if (!Number.isFinite(value)) throw new InputError(`${flag} takes a number, not "${text}".`);
  return value;
}

/** A whole number of 1 or more. */
export function parseCount(text: string, flag: string): number {
  const value = DECIMAL.test(text.trim()) ? Number(text) : Number.NaN;
  if (!(Number.isSafeInteger(value) && value >= 1)) {
    throw new InputError(`${flag} takes a whole number of 1 or more, not "${text}".`);
  }
  return value;
}

/** One of the choices, in any letter case. */
export function parseChoice<T extends string>(text: string, flag: string, choices: readonly T[]): T {
  const choice = choices.find((each) => each.toLowerCase() === text.trim().toLowerCase());
  if (choice === undefined) {
    throw new InputError(`${flag} takes ${choices.slice(0, -1).join(', ')} or ${choices.at(-1)}, not "${text}".`);
  }
  return choice;
}

const RANGE_UNITS = {
  degrees: { scale: angleScale, usual: 'deg' },
  metres: { scale: lengthScale, usual: 'm' },
  nanoseconds: { scale: timeScale, usual: 'ns' },
  hertz: { scale: frequencyScale, usual: 'Hz' },
};

/** Each end may state another unit, and one unit may serve both: `2:20ms`. */
function rangeOf(unit: keyof typeof RANGE_UNITS, example: string, { endless = false } = {}): SettingFlag['parse'] {
  const { scale, usual } = RANGE_UNITS[unit];
  return (text, flag): Range => {
    const parts = text.split(':');
    const infinite = endless && parts.length === 2 && /^inf(inity)?$/i.test(parts[1].trim());
    const ends = (infinite ? parts.slice(0, 1) : parts).map(splitQuantity);
    const shared = ends.findLast((end) => end?.unit)?.unit;
    const [from, to = Number.POSITIVE_INFINITY] = ends.map((end) => {
      const factor = scale(end?.unit || shared || usual);
      if (!end || !factor || parts.length !== 2)
        throw new InputError(`${flag} takes FROM:TO in ${unit}, as in ${example}, not "${text}".`);
      return shared ? Number(((end.value * factor) / (scale(usual) ?? 1)).toPrecision(14)) : end.value;
    });
    return [from, to];
  };
}

function oneOf(choices: readonly string[]): SettingFlag['parse'] {
  return (text, flag) => parseChoice(text, flag, choices) as Settings[FlagKey];
}

function parseUnsynced(text: string, flag: string): Settings['unsynced'] {
  const word = text.trim().toLowerCase();
  if (word === 'element' || word === 'snapshot') return word;
  if (DECIMAL.test(word)) return parseCount(word, flag);
  throw new InputError(`${flag} takes element, snapshot or the number of elements that share a phase, not "${text}".`);
}

/** The flag of each setting. The antenna is read with the sounding, so it is not among them. */
export const SETTING_FLAGS: Readonly<Record<FlagKey, SettingFlag>> = {
  method: {
    name: 'method',
    value: 'name',
    help: 'refined (default), paper, exhaustive or sage',
    parse: oneOf(METHODS),
  },
  model: { name: 'model', value: 'name', help: 'wavefront: spherical (default) or plane', parse: oneOf(MODELS) },
  maxPaths: { name: 'paths', value: 'n', help: 'at most this many paths', parse: parseCount },
  order: {
    name: 'order',
    value: 'rule',
    help: 'what decides the number of paths: cfar (default), aic (default for paper and sage) or none',
    parse: oneOf(ORDERS),
  },
  gamma: { name: 'gamma', value: 'g', help: "aic's penalty for each path (default 2)", parse: parseNumber },
  falseAlarmRate: {
    name: 'false-alarm-rate',
    value: 'p',
    help: "cfar's chance of a path in pure noise (default 0.001)",
    parse: parseNumber,
  },
  noisePower: {
    name: 'noise-power',
    value: 'p',
    help: 'of one sample, linear (default: estimated)',
    parse: parseNumber,
  },
  iterations: { name: 'iterations', value: 'n', help: "sage's passes over its paths (default 10)", parse: parseNumber },
  azimuthDeg: {
    name: 'azimuth',
    value: 'from:to',
    help: 'degrees from +x towards +y, as in -60:60',
    parse: rangeOf('degrees', '-60:60'),
  },
  elevationDeg: {
    name: 'elevation',
    value: 'from:to',
    help: 'degrees up from the x-y plane (not zenith)',
    parse: rangeOf('degrees', '-30:30'),
  },
  distanceM: {
    name: 'distance',
    value: 'from:to',
    help: 'metres to the source; the far end may be inf',
    parse: rangeOf('metres', '2:inf', { endless: true }),
  },
  txAzimuthDeg: {
    name: 'tx-azimuth',
    value: 'from:to',
    help: 'as --azimuth, for the departure from a transmitting array',
    parse: rangeOf('degrees', '120:240'),
  },
  txElevationDeg: {
    name: 'tx-elevation',
    value: 'from:to',
    help: 'as --elevation, for the departure',
    parse: rangeOf('degrees', '-30:30'),
  },
  txDistanceM: {
    name: 'tx-distance',
    value: 'from:to',
    help: 'as --distance, from the transmitter to the first bounce',
    parse: rangeOf('metres', '2:inf', { endless: true }),
  },
  delayNs: {
    name: 'delay',
    value: 'from:to',
    help: 'nanoseconds, or with a unit: 0:20ms',
    parse: rangeOf('nanoseconds', '0:150, or with a unit, as in 0:20ms'),
  },
  dopplerHz: {
    name: 'doppler',
    value: 'from:to',
    help: "hertz, for a sounding with times (default: one over the snapshots' interval, round 0)",
    parse: rangeOf('hertz', '-200:200'),
  },
  waveSpeed: {
    name: 'wave-speed',
    value: 'm/s',
    help: "343 for sound in air (default: light's)",
    parse: parseNumber,
  },
  amplitudeLaw: {
    name: 'amplitude-law',
    value: 'law',
    help: 'free-space (default) falls as 1/f; flat is for equalised data and sound',
    parse: oneOf(AMPLITUDE_LAWS),
  },
  monostatic: {
    name: 'monostatic',
    help: 'each element sends and receives: distances are one way, and delays there and back',
    parse: (text) => text === 'true',
  },
  unsynced: {
    name: 'unsynced',
    value: 'part',
    help: 'what has an unknown phase: each element, each run of N elements, or each snapshot, with its timing',
    parse: parseUnsynced,
  },
  search: {
    name: 'search',
    value: 'depth',
    help: 'usual (default), or deep: refined finds paths down to the false-alarm threshold, in several times the time',
    parse: oneOf(SEARCHES),
  },
  selfCalibration: {
    name: 'self-calibration',
    value: 'mode',
    help: "auto (default) lets refined fit the sounder's faults and the paths' visibility; off takes both as perfect",
    parse: oneOf(SELF_CALIBRATIONS),
  },
};

/** The settings that flags give. `textOf` returns a flag's text by its name (such as 'noise-power'), if it has any. */
export function parseSettings(textOf: (name: string) => string | undefined): Settings {
  const entries = Object.entries(SETTING_FLAGS).flatMap(([key, { name, parse }]) => {
    const text = textOf(name);
    return text === undefined ? [] : [[key, parse(text, `--${name}`)]];
  });
  return Object.fromEntries(entries);
}

/** The arguments that give these settings, but for the antenna: ['--paths', '5', '--distance', '2:inf']. */
export function settingsToFlags(settings: Settings): string[] {
  return Object.entries(SETTING_FLAGS).flatMap(([key, { name }]) => {
    const value = settings[key as FlagKey];
    if (value === undefined || value === false) return [];
    if (value === true) return [`--${name}`];
    const ends = [value].flat().map((end) => (end === null || end === Number.POSITIVE_INFINITY ? 'inf' : end));
    return [`--${name}`, ends.join(':')];
  });
}

/** Options of the reader that the estimator may advise. Each has a flag of its own name. */
const ADVISED_SWITCHES = [
  'drop',
  'conjugate',
  'clockwise',
  'txPort',
  'polarisation',
  'band',
  'calibration',
  'elementGains',
  'pattern',
  'txDrop',
  'txClockwise',
  'txElementGains',
  'txPattern',
];

/** The estimator names an option as the library has it, in backticks. This turns `maxPaths` into --paths. */
export function inFlags(message: string): string {
  return message.replace(/`(\w+)`/g, (quoted, key: string) => {
    if (Object.hasOwn(SETTING_FLAGS, key)) return `--${SETTING_FLAGS[key as FlagKey].name}`;
    return ADVISED_SWITCHES.includes(key)
      ? `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`
      : quoted;
  });
}

/** A result as the command line and the app give it: with its input, and with warnings that name flags. */
export function asReported(result: Estimate, input: Estimate['input']): Estimate {
  return {
    ...result,
    warnings: result.warnings.map(inFlags),
    input: result.settings.faults ? input : withoutFaults(input),
  };
}

/** A comparison reads --faults once, and some of its runs take none. Their flags must still repeat them. */
function withoutFaults(input: Estimate['input']): Estimate['input'] {
  const at = input?.flags.indexOf('--faults') ?? -1;
  return input && at >= 0 ? { ...input, flags: input.flags.toSpliced(at, 2) } : input;
}
