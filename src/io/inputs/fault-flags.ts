// The flags that give a simulated sounder its faults. The command line and the app share this.

import { InputError } from '../../errors.ts';
import { parseNumber } from '../../flags.ts';
import type { ArrayFaultSizes, FaultSizes } from '../../simulate/faults.ts';
import { listItems } from '../lists.ts';
import { flagOf } from '../options.ts';
import { angleScale, lengthScale, parseQuantity, type Scale } from '../units.ts';

export const FAULT_FLAGS = [
  { key: 'ripple', value: 'dB', help: 'echoes in the antennas and cables, as in 1.5' },
  { key: 'drift', value: 'deg,dB', help: "a cable's rms drift in phase and gain during the scan, as in 30,0.3" },
  { key: 'radiusError', value: 'length', help: 'how much larger the array is than stated, as in 1mm' },
  { key: 'stray', value: 'length', help: "the positioner's rms error along each axis, as in 0.2mm" },
  { key: 'patternError', value: 'dB,deg', help: "a turning antenna's departure from its pattern, as in 1.3,6" },
  { key: 'shadow', value: 'share', help: 'hide this share of the paths from a part of the array, as in 0.5' },
] as const;

type EndKey = Exclude<(typeof FAULT_FLAGS)[number]['key'], 'ripple'>;
type TxKey = `tx${Capitalize<EndKey>}`;

const txKeyOf = (key: EndKey): TxKey => `tx${key[0].toUpperCase()}${key.slice(1)}` as TxKey;

/** The same for a transmitter with several ports. The ripple is common to both ends. */
export const TX_FAULT_FLAGS = FAULT_FLAGS.flatMap(({ key, value }) =>
  key === 'ripple' ? [] : [{ key: txKeyOf(key), value, help: `as ${flagOf(key)}, for the transmitter` }],
);

/** Each takes its flag's text. */
export type FaultFlags = { readonly [Key in 'ripple' | EndKey | TxKey]?: string };

const decibelScale: Scale = (unit) => (unit?.toLowerCase() === 'db' ? 1 : undefined);
const SCALES = { dB: decibelScale, deg: angleScale, m: lengthScale };

/** A flag's values, in these units unless it states others. Those at the end may be left out. */
function quantities(text: string | undefined, flag: string, ...units: (keyof typeof SCALES)[]): (number | undefined)[] {
  const parts = text === undefined ? [] : listItems(text);
  if (parts.length > units.length) throw new InputError(`${flag} takes ${units.join(',')}, not "${text}".`);
  return parts.map((part, i) => parseQuantity(part, flag, SCALES[units[i]], units[i]));
}

function sizesAtEnd(flags: FaultFlags, keyOf: (key: EndKey) => EndKey | TxKey): ArrayFaultSizes {
  const sizes = (key: EndKey, ...units: (keyof typeof SCALES)[]): (number | undefined)[] =>
    quantities(flags[keyOf(key)], flagOf(keyOf(key)), ...units);
  const [driftDeg, driftDb] = sizes('drift', 'deg', 'dB');
  const [[radiusErrorM], [strayM]] = [sizes('radiusError', 'm'), sizes('stray', 'm')];
  const [patternDb, patternDeg] = sizes('patternError', 'dB', 'deg');
  return { driftDeg, driftDb, radiusErrorM, strayM, patternDb, patternDeg };
}

export function faultSizesFrom(flags: FaultFlags): FaultSizes {
  const [rippleDb] = quantities(flags.ripple, '--ripple', 'dB');
  return { rippleDb, ...sizesAtEnd(flags, (key) => key), transmitter: sizesAtEnd(flags, txKeyOf) };
}

export const shadowShareFrom = (flags: FaultFlags, key: 'shadow' | 'txShadow'): number =>
  parseNumber(flags[key] ?? '0', flagOf(key));
