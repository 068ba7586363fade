// The estimator's fields as its settings. A wrong value is an error of its own field.
import { checkDynamicRange } from '../analysis/statistics/sounding-statistics.ts';
import { InputError } from '../errors.ts';
import { checkSettings } from '../estimate/settings.ts';
import type { Settings } from '../estimate/types.ts';
import { parseNumber, parseSettings } from '../flags.ts';
import { FieldError } from './failure.ts';
import { type Flags, keyOf, textOf } from './job.ts';

function ofField<T>(key: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError ? new FieldError(error.message, key) : error;
  }
}

/** The flags are added one at a time, so that two which exclude each other are an error of the later. */
export function settingsOf(flags: Flags): Settings {
  let settings: Settings = {};
  for (const key of Object.keys(flags)) {
    ofField(key, () => {
      settings = { ...settings, ...parseSettings((name) => (keyOf(name) === key ? textOf(flags, key) : undefined)) };
      checkSettings(settings);
    });
  }
  return settings;
}

export function dynamicRangeOf(flags: Flags): number | undefined {
  return ofField('dynamicRange', () => {
    const text = textOf(flags, 'dynamicRange');
    const dynamicRangeDb = text === undefined ? undefined : parseNumber(text, '--dynamic-range');
    checkDynamicRange(dynamicRangeDb);
    return dynamicRangeDb;
  });
}
