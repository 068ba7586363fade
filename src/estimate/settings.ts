import { InputError } from '../errors.ts';
import type { ModelOptions } from '../model/options.ts';
import { LIGHT_SPEED } from '../model/options.ts';
import { requireTables } from './large-tables.ts';
import {
  AMPLITUDE_LAWS,
  type Estimate,
  METHODS,
  MODELS,
  ORDERS,
  type Range,
  SEARCHES,
  SELF_CALIBRATIONS,
  type SearchRanges,
  type Settings,
} from './types.ts';

export type FullSettings = Estimate['settings'] & Required<Pick<Settings, 'falseAlarmRate' | 'iterations'>>;

/** The paper extracts 60 paths before it applies the AIC. */
const PRESET_PATHS = 60;
const [USUAL_LIMIT, MOST_PATHS] = [200, 2000];

/** The signal model under which a run's paths rebuild its channel. */
export function modelOf({ waveSpeed, amplitudeLaw, antenna, txAntenna, method, ...settings }: Settings): ModelOptions {
  requireTables({ antenna, txAntenna });
  const faults = settings.fittedFaults ?? settings.faults;
  return {
    waveSpeed,
    amplitudeLaw,
    antenna,
    narrowband: method === 'sage',
    ...(txAntenna && { txAntenna }),
    ...(settings.monostatic && { monostatic: true }),
    ...(faults && { faults }),
    ...(settings.fittedOffsets && { offsets: settings.fittedOffsets }),
  };
}

/** The transmitter's ranges under the names of the receiver's. */
export function departureRanges({ txAzimuthDeg, txElevationDeg, txDistanceM }: Settings): SearchRanges {
  return { azimuthDeg: txAzimuthDeg, elevationDeg: txElevationDeg, distanceM: txDistanceM };
}

/** The settings with their defaults filled in, in the form that JSON keeps. Anything else in `given` is left out. */
export function completeSettings(given: Settings): FullSettings {
  checkSettings(given);
  const { method = 'refined', noisePower, azimuthDeg, elevationDeg, delayNs, antenna, selfCalibration, faults } = given;
  const order = given.order ?? (method === 'paper' || method === 'sage' ? 'aic' : 'cfar');
  const [distanceM, txDistanceM] = [given.distanceM, given.txDistanceM].map(
    (range): Settings['distanceM'] => range && [range[0], Number.isFinite(range[1]) ? range[1] : null],
  );
  const { txAzimuthDeg, txElevationDeg, txAntenna } = given;
  const optional = {
    noisePower,
    azimuthDeg,
    elevationDeg,
    distanceM,
    delayNs,
    dopplerHz: given.dopplerHz,
    antenna,
    selfCalibration,
    faults,
    txAzimuthDeg,
    txElevationDeg,
    txDistanceM,
    txAntenna,
    monostatic: given.monostatic || undefined,
    unsynced: given.unsynced,
    search: given.search === 'deep' ? given.search : undefined,
  };
  return {
    method,
    model: given.model ?? (method === 'sage' ? 'plane' : 'spherical'),
    maxPaths: given.maxPaths ?? (order === 'cfar' ? USUAL_LIMIT : PRESET_PATHS),
    order,
    gamma: given.gamma ?? 2,
    falseAlarmRate: given.falseAlarmRate ?? 1e-3,
    iterations: given.iterations ?? 10,
    waveSpeed: given.waveSpeed ?? LIGHT_SPEED,
    amplitudeLaw: given.amplitudeLaw ?? 'free-space',
    ...Object.fromEntries(Object.entries(optional).filter(([, value]) => value !== undefined)),
  };
}

/** Throws an InputError for settings that are wrong whatever the sounding. */
export function checkSettings(settings: Settings): void {
  checkNames(settings);
  const choice = (name: string, value: string | undefined, choices: readonly string[]): void => {
    if (value !== undefined && !choices.includes(value)) {
      throw new InputError(`The ${name} is one of ${choices.join(', ')}; not ${value}.`);
    }
  };
  choice('method', settings.method, METHODS);
  choice('model', settings.model, MODELS);
  choice('order', settings.order, ORDERS);
  choice('amplitude law', settings.amplitudeLaw, AMPLITUDE_LAWS);
  choice('self-calibration', settings.selfCalibration, SELF_CALIBRATIONS);
  choice('search', settings.search, SEARCHES);
  if (settings.search === 'deep' && (settings.method ?? 'refined') !== 'refined') {
    throw new InputError(
      `The method ${settings.method} has a search of its own. Leave the deep one out, or use refined.`,
    );
  }
  if (settings.faults && (settings.method ?? 'refined') !== 'refined') {
    throw new InputError(
      `The method ${settings.method} takes the sounder as perfect. Leave its faults out, or use refined.`,
    );
  }
  checkUnsynced(settings);
  if (settings.method === 'sage' && settings.model === 'spherical') {
    throw new InputError('SAGE knows only plane waves. Leave the model out, or choose another method.');
  }
  const number = (name: string, value: number | undefined, rule: string, holds: (x: number) => boolean): void => {
    if (value !== undefined && !(Number.isFinite(value) && holds(value))) {
      throw new InputError(`The ${name} must be ${rule}, not ${value}.`);
    }
  };
  const whole = (least: number, most: number) => (x: number) => Number.isInteger(x) && x >= least && x <= most;
  number('number of paths', settings.maxPaths, `a whole number from 1 to ${MOST_PATHS}`, whole(1, MOST_PATHS));
  number('number of iterations', settings.iterations, 'a whole number from 0 to 1000', whole(0, 1000));
  number('penalty gamma', settings.gamma, '0 or more', (x) => x >= 0);
  number('false-alarm rate', settings.falseAlarmRate, 'between 0 and 1', (x) => x > 0 && x < 1);
  number('noise power', settings.noisePower, 'above 0 (it is linear, not in dB)', (x) => x > 0);
  number('wave speed', settings.waveSpeed, 'above 0 m/s', (x) => x > 0);
  checkRanges(settings, '');
  checkRanges(departureRanges(settings), 'departure ');
}

function checkUnsynced({ unsynced, method = 'refined' }: Settings): void {
  if (unsynced === undefined) return;
  if (!(unsynced === 'element' || unsynced === 'snapshot' || (Number.isSafeInteger(unsynced) && unsynced >= 1))) {
    throw new InputError(
      `\`unsynced\` is element, snapshot, or the whole number of elements that share a phase; not ${JSON.stringify(unsynced)}.`,
    );
  }
  if (method !== 'refined') {
    throw new InputError(`The method ${method} needs one phase for all samples. With \`unsynced\`, use refined.`);
  }
}

const NAMES = [
  'maxPaths',
  'azimuthDeg',
  'elevationDeg',
  'distanceM',
  'delayNs',
  'dopplerHz',
  'txAzimuthDeg',
  'txElevationDeg',
  'txDistanceM',
  'noisePower',
  'falseAlarmRate',
  'waveSpeed',
  'amplitudeLaw',
  'selfCalibration',
];

/** A flag's name in place of a setting's would otherwise be ignored without a word. */
function checkNames(settings: Settings): void {
  const stem = (name: string): string => name.replace(/^max|(Deg|M|Ns|Hz)$|[-_]/g, '').toLowerCase();
  for (const [given, value] of Object.entries(settings)) {
    const meant = NAMES.find((name) => name !== given && stem(name) === stem(given));
    if (meant && value !== undefined) throw new InputError(`There is no setting ${given}. Did you mean ${meant}?`);
  }
}

function checkRanges({ azimuthDeg, elevationDeg, distanceM, delayNs, dopplerHz }: Settings, of: string): void {
  const range = (
    name: string,
    value: Range | undefined,
    rule: string,
    holds: (from: number, to: number) => boolean,
  ): void => {
    if (value === undefined) return;
    const [from, to] = Array.isArray(value) && value.length === 2 ? value : [Number.NaN, Number.NaN];
    if (!(Number.isFinite(from) && typeof to === 'number' && from <= to && holds(from, to))) {
      throw new InputError(
        `The ${of}${name} range must run from low to high, ${rule}; not ${[value].flat().join(':')}.`,
      );
    }
  };
  range('azimuth', azimuthDeg, 'over 360 degrees at most (170:190 crosses 180)', (from, to) => to - from <= 360);
  range(
    'elevation',
    elevationDeg,
    'within -90:90 degrees (it is not the zenith angle)',
    (from, to) => from >= -90 && to <= 90,
  );
  range(
    'distance',
    distanceM && [distanceM[0], distanceM[1] ?? Number.POSITIVE_INFINITY],
    'above 0 m',
    (from) => from > 0,
  );
  range('delay', delayNs, 'and be finite', (_, to) => Number.isFinite(to));
  range('Doppler', dopplerHz, 'and be finite', (_, to) => Number.isFinite(to));
}
