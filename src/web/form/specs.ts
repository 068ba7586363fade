// The form is made from the commands' own tables of flags, so a new flag appears in it by itself.
import {
  AMPLITUDE_LAWS,
  BACKENDS,
  METHODS,
  MODELS,
  ORDERS,
  SEARCHES,
  SELF_CALIBRATIONS,
} from '../../estimate/types.ts';
import { SETTING_FLAGS } from '../../flags.ts';
import { FAULT_FLAGS, TX_FAULT_FLAGS } from '../../io/inputs/fault-flags.ts';
import { HORN_FLAGS } from '../../io/inputs/horn-flags.ts';
import { SCHEDULE_FLAGS, TIME_FLAGS } from '../../io/inputs/time-flags.ts';
import { flagOf, READ_FLAGS } from '../../io/options.ts';
import { keyOf } from '../job.ts';

export interface FieldSpec {
  /** The flag's name in camel case. */
  readonly key: string;
  readonly label: string;
  readonly help: string;
  /** Whether it is on or off, and takes no text. */
  readonly switch?: boolean;
  readonly choices?: readonly string[];
  /** Whether its text may name a file. */
  readonly file?: boolean;
  /** Shown while it is empty. */
  readonly blank?: string;
}

export interface Group {
  /** A group with a title is folded away until it is opened. */
  readonly title?: string;
  readonly fields: readonly FieldSpec[];
}

/** Labels that say more than the flag's own words. */
const WORDING: Readonly<Record<string, Partial<FieldSpec>>> = {
  data: { label: 'Variable', blank: 'from the file' },
  param: { label: 'Trace', blank: 'from the file, or S21' },
  freq: { label: 'Frequencies', blank: 'from the file, or 28GHz:30GHz' },
  imag: { label: 'Imaginary part' },
  pairs: { label: 'Pairs of real numbers' },
  freqUnit: { label: 'Frequency unit' },
  freqAxis: { label: 'Frequency axis' },
  startAngle: { label: 'Start angle (°)' },
  impulse: { label: 'Impulse responses' },
  firstTap: { label: 'First tap (ns)' },
  slant: { label: 'Slants (°)', blank: 'from the file, or V,H' },
  txAxis: { label: 'Transmitter axis' },
  txPort: { label: 'One transmitting port' },
  polarisation: { label: 'One received polarisation' },
  drop: { label: 'Drop elements' },
  times: { blank: 'timesS, if the file has it' },
  velocity: { label: 'Velocity (m/s)', blank: 'x,y,z' },
  snapshotInterval: { blank: 'as in 3.2ms' },
  switchInterval: { blank: 'as in 50us' },
  attenuator: { label: 'Attenuator (dB)' },
  cableDelay: { label: 'Cable delay (ns)' },
  pattern: { label: 'Antenna pattern' },
  facing: { label: 'Facing (°)' },
  tilt: { label: 'Tilt (°)' },
  scanRadius: { blank: '0, or 20mm' },
  patternOrigin: { blank: 'port' },
  monostatic: { label: 'Monostatic: each element sends too' },
  unsynced: { label: 'Unknown phase for each', blank: 'none; or element, snapshot, 16' },
  faults: { label: 'Known faults' },
  ripple: { label: 'Ripple (dB)' },
  drift: { label: 'Cable drift (°, dB)' },
  stray: { label: 'Positioner error' },
  patternError: { label: 'Pattern error (dB, °)' },
  shadow: { label: 'Shadowed paths' },
  method: { choices: METHODS, blank: 'default' },
  model: { choices: MODELS, blank: 'default' },
  search: { choices: SEARCHES, blank: 'default' },
  selfCalibration: { label: 'Self-calibration', choices: SELF_CALIBRATIONS, blank: 'default' },
  paths: { label: 'Most paths' },
  order: { label: 'Order rule', choices: ORDERS, blank: 'default' },
  falseAlarmRate: { label: 'False-alarm rate' },
  amplitudeLaw: { choices: AMPLITUDE_LAWS, blank: 'default' },
  azimuth: { label: 'Azimuth (°)', blank: 'from:to' },
  elevation: { label: 'Elevation (°)', blank: 'from:to' },
  distance: { label: 'Distance (m)', blank: 'from:to' },
  delay: { label: 'Delay (ns)', blank: 'from:to' },
  doppler: { label: 'Doppler (Hz)', blank: 'from:to' },
  waveSpeed: { label: 'Wave speed (m/s)' },
};

/** The receiver's flag that a transmitter's stands for: 'startAngle' for 'txStartAngle'. */
const counterpartOf = (key: string): string | undefined =>
  /^tx[A-Z]/.test(key) ? key[2].toLowerCase() + key.slice(3) : undefined;

function specOf(flag: Omit<FieldSpec, 'label'>): FieldSpec {
  const counterpart = WORDING[flag.key] ? undefined : counterpartOf(flag.key);
  if (counterpart) {
    const spec = specOf({ ...flag, key: counterpart });
    return { ...spec, key: flag.key, label: `Tx ${spec.label.toLowerCase().replace('db', 'dB')}` };
  }
  const words = flagOf(flag.key).slice(2).replaceAll('-', ' ');
  return { label: words[0].toUpperCase() + words.slice(1), ...flag, ...WORDING[flag.key] };
}

const reading = READ_FLAGS.map(({ value, ...flag }) => ({ ...specOf({ ...flag, switch: !value }), group: flag.group }));
const settings = Object.values(SETTING_FLAGS).map(({ name, value, help }) =>
  specOf({ key: keyOf(name), help, switch: !value }),
);

const only = <S extends FieldSpec>(specs: readonly S[], keys: readonly string[]): S[] =>
  specs.filter(({ key }) => keys.includes(key));
const without = <S extends FieldSpec>(specs: readonly S[], keys: readonly string[]): S[] =>
  specs.filter(({ key }) => !keys.includes(key));

const FIRST_READ = ['data', 'param', 'freq', 'array'];
const FIRST_SETTINGS = ['method', 'model', 'monostatic', 'unsynced'];
const RANGES = ['azimuth', 'elevation', 'distance', 'delay', 'doppler', 'txAzimuth', 'txElevation', 'txDistance'];
const LINK_READ = [
  'slant',
  'polarisationAxis',
  'txArray',
  'txAxis',
  'txSlant',
  'txPolarisationAxis',
  'txPort',
  'polarisation',
];
const ANTENNA_READ = ['pattern', 'facing', 'tilt', 'scanRadius', 'scanOrder', 'boresight', 'patternOrigin'];
const later = without(reading, [...FIRST_READ, ...ANTENNA_READ, ...LINK_READ]);
const laterReading = (group: string): FieldSpec[] =>
  later.filter((spec) => spec.group === group && !counterpartOf(spec.key));

export const FILE_GROUPS: readonly Group[] = [
  { fields: only(reading, FIRST_READ) },
  { title: 'Antenna and directional scan', fields: only(reading, ANTENNA_READ) },
  { title: 'Both ends and polarisation', fields: LINK_READ.flatMap((key) => only(reading, [key])) },
  { title: 'Layout, units and signs', fields: laterReading('Input') },
  { title: 'Band, elements and sweeps', fields: laterReading('Selection') },
  { title: 'Time and switching', fields: later.filter(({ group }) => group === 'Time') },
  { title: 'Calibration', fields: laterReading('Sounder') },
  {
    title: "Transmitter's layout and antenna",
    fields: later.filter(({ key, group }) => counterpartOf(key) && group !== 'Time'),
  },
  {
    title: 'Room and horn sweep',
    fields: [
      { key: 'room', label: 'Room', file: true, help: 'a JSON file of walls to trace the paths through' },
      { key: 'horn', label: 'Horn sweep', file: true, help: 'a rotating-horn sweep to set beside the paths' },
      ...HORN_FLAGS.map(({ key, help }) => specOf({ key, help })),
    ],
  },
];

export const SCENE_GROUPS: readonly Group[] = [
  {
    fields: [
      { key: 'array', label: 'Array', help: 'the simulated array', blank: "the paper's: 720 on a circle of 0.5 m" },
      { key: 'diffuse', label: 'Diffuse scattering', switch: true, help: 'add a tail that no path stands for' },
    ],
  },
  {
    title: 'Band, noise and seed',
    fields: [
      { key: 'freq', label: 'Frequencies', blank: '28GHz:30GHz', help: 'the first and the last' },
      { key: 'points', label: 'Points', blank: '750', help: 'the number of frequencies' },
      { key: 'snr', label: 'SNR (dB)', help: "the strongest path's power over the noise of one sample" },
      { key: 'elementErrors', label: 'Element errors', help: 'rms gain in dB and phase in degrees, as in 0.3,3' },
      { key: 'seed', label: 'Seed', blank: '1', help: 'decides the positions, the losses and the noise' },
    ],
  },
  {
    title: 'Both ends and polarisation',
    fields: [
      { key: 'txArray', label: 'Tx array', blank: 'one place', help: "the transmitter's elements" },
      { key: 'slant', label: 'Slants (°)', help: "each receiving element's ports, from vertical: V,H or 45,-45" },
      { key: 'txSlant', label: 'Tx slants (°)', help: 'the same for the transmitter' },
      { key: 'xpr', label: 'XPR (dB)', blank: '10', help: 'the cross-polarisation ratio of all but the direct path' },
    ],
  },
  {
    title: 'Time and motion',
    fields: without(
      [...TIME_FLAGS, ...SCHEDULE_FLAGS].map(({ key, help }) => specOf({ key, help })),
      ['times', 'timeUnit', 'unsynced', 'jitter'],
    ),
  },
  {
    title: 'An imperfect sounder',
    fields: [...FAULT_FLAGS, ...TX_FAULT_FLAGS].map(({ key, help }) => specOf({ key, help })),
  },
];

export const SETTING_GROUPS: readonly Group[] = [
  { fields: only(settings, FIRST_SETTINGS) },
  { title: 'Search ranges', fields: only(settings, RANGES) },
  {
    title: 'Path count, medium and device',
    fields: [
      ...without(settings, [...FIRST_SETTINGS, ...RANGES]),
      specOf({
        key: 'backend',
        choices: BACKENDS.filter((kind) => kind !== 'auto'),
        blank: 'auto',
        help: 'webgpu never falls back to the CPU',
      }),
    ],
  },
  {
    title: 'Statistics',
    fields: [
      {
        key: 'dynamicRange',
        label: 'Dynamic range (dB)',
        blank: 'all paths',
        help: 'leave out of the spreads and clusters what is more than this far below the strongest path',
      },
    ],
  },
];

export const FILE_SPECS = FILE_GROUPS.flatMap(({ fields }) => fields);
export const SETTING_SPECS = SETTING_GROUPS.flatMap(({ fields }) => fields);
