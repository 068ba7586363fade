/** A file as bytes. The name may hold folders, separated by slashes. */
export interface InputFile {
  readonly name: string;
  readonly bytes: Uint8Array;
  /** Lets a long recording be read in parts. A format that allows it then never asks for `bytes`. */
  readonly parts?: Parts;
  /** The platform's own CRC-32, if it has one, which checks a zip or an .npz faster. `sum` is that of the bytes before. */
  readonly crc32?: (bytes: Uint8Array, sum?: number) => number;
  /** Likewise its own raw inflate, which may throw if the stream is damaged or holds more than `size` bytes. */
  readonly inflate?: (compressed: Uint8Array, size: number) => Uint8Array;
  /** Files of one name and stamp have the same bytes. A pattern with a stamp is parsed once, and kept until another is. */
  readonly stamp?: string;
}

export interface Parts {
  readonly size: number;
  /** Fewer than `count` only at the end of the file. */
  read(offset: number, count: number): Uint8Array;
}

export const FREQUENCY_UNITS = ['Hz', 'kHz', 'MHz', 'GHz', 'THz'] as const;
export const POSITION_UNITS = ['m', 'cm', 'mm', 'um', 'in', 'ft'] as const;
export const TIME_UNITS = ['s', 'ms', 'us', 'ns'] as const;
export const PATTERN_ORIGINS = ['port', 'array'] as const;
export const SCAN_ORDERS = ['az-el', 'el-az'] as const;
export const PAIRINGS = ['ri', 'db-deg', 'db-rad', 'mag-deg', 'mag-rad'] as const;

/** How two real numbers make a complex one. */
export type Pairing = (typeof PAIRINGS)[number];

export type Side = 'receiver' | 'transmitter';

/** What describes one end of the link. These are the receiver's, and the transmitter's begin with tx: `txArray`. */
interface EndOptions {
  readonly array?: string;
  readonly positionUnit?: string;
  readonly clockwise?: boolean;
  readonly startAngle?: string | number;
  readonly slant?: string | number;
  readonly polarisationAxis?: string | number;
  readonly drop?: string | number;
  readonly calibration?: string;
  readonly elementGains?: string;
  readonly pattern?: string;
  readonly facing?: string | number;
  readonly tilt?: string | number;
  readonly boresight?: string;
  readonly patternOrigin?: string;
  readonly scanRadius?: string | number;
  readonly scanOrder?: string;
  readonly switchInterval?: string | number;
  readonly switchOrder?: string;
}

type EndKey = keyof EndOptions;
type TxKey<Key extends EndKey = EndKey> = `tx${Capitalize<Key>}`;
type TransmitterOptions = { readonly [Key in EndKey as TxKey<Key>]?: EndOptions[Key] };

// biome-ignore format: a list of names needs no line for each
export const END_KEYS: readonly EndKey[] = [
  'array', 'positionUnit', 'clockwise', 'startAngle', 'slant', 'polarisationAxis', 'drop',
  'calibration', 'elementGains', 'pattern', 'facing', 'tilt', 'boresight', 'patternOrigin', 'scanRadius', 'scanOrder',
  'switchInterval', 'switchOrder',
];

export function txKeyOf(key: EndKey): TxKey {
  return `tx${key[0].toUpperCase()}${key.slice(1)}` as TxKey;
}

export function atBothEnds(...keys: EndKey[]): string[] {
  return keys.flatMap((key) => [key, txKeyOf(key)]);
}

export function keyAt(side: Side, key: EndKey): EndKey | TxKey {
  return side === 'receiver' ? key : txKeyOf(key);
}

/**
 * What is in the input, and what to do to it. Each key is a flag of `READ_FLAGS` in camel case and takes that flag's
 * text. Where a flag takes a variable or a file, it is `NAME`, `FILE` or `FILE:NAME`. Everything counts from 1.
 */
export interface ReadOptions extends EndOptions, TransmitterOptions {
  readonly data?: string;
  readonly imag?: string;
  readonly pairs?: string;
  readonly param?: string;
  readonly files?: string;
  readonly freq?: string;
  readonly freqUnit?: string;
  readonly freqAxis?: string | number;
  readonly txAxis?: string | number;
  readonly fftOrder?: boolean;
  readonly conjugate?: boolean;
  readonly impulse?: boolean;
  readonly sampleRate?: string | number;
  readonly firstTap?: string | number;
  readonly carrier?: string | number;
  readonly band?: string;
  readonly txPort?: string | number;
  readonly polarisation?: string | number;
  readonly snapshotAxis?: string | number;
  readonly snapshot?: string | number;
  readonly average?: boolean;
  readonly times?: string;
  readonly timeUnit?: string;
  readonly snapshotInterval?: string | number;
  readonly attenuator?: string | number;
  readonly cableDelay?: string | number;
  readonly faults?: string;
  /** The estimate's own setting, and no flag of reading. It tells sound in Hz from radio in an unstated unit. */
  readonly waveSpeed?: string | number;
  /** The estimate's own setting too. Only what `inspectFiles` says of the array depends on it. */
  readonly monostatic?: boolean;
  /** The estimate's own setting too. With 'snapshot', all snapshots are kept, though they have no times. */
  readonly unsynced?: string | number;
  /** No flag: the ends whose polarised pattern a result holds, so that its sounding is read again without the file. */
  readonly polarisedEnds?: readonly Side[];
}

export interface ReadFlag {
  readonly key: Exclude<keyof ReadOptions, 'waveSpeed' | 'monostatic' | 'unsynced' | 'polarisedEnds'>;
  readonly group: 'Input' | 'Selection' | 'Time' | 'Sounder';
  /** What the flag takes, as help shows it; a switch has none. */
  readonly value?: string;
  readonly choices?: readonly string[];
  /** Whether its text may name a file. */
  readonly file?: boolean;
  readonly help: string;
}

// biome-ignore format: a table reads best with one row to a line
const OWN_FLAGS: readonly ReadFlag[] = [
  { key: 'data', group: 'Input', value: 'name', help: 'the channel: a variable, a field (data.fp) or a slice, S(:,:,2) from 1 or S[:,:,1] from 0' },
  { key: 'imag', group: 'Input', value: 'name', file: true, help: 'the variable or file with the imaginary part (or the phase, see --pairs)' },
  { key: 'pairs', group: 'Input', value: 'form', choices: PAIRINGS, help: 'what unlabelled pairs of real numbers mean' },
  { key: 'param', group: 'Input', value: 'trace', help: 'the trace of a Touchstone or instrument file: S21, S(2:9,1) for an array, or S(3:10,1:2) for one at each end' },
  { key: 'files', group: 'Input', value: 'glob', help: "the files to take from a folder or zip, such as 'pos*.s2p'" },
  { key: 'freq', group: 'Input', value: 'spec', file: true, help: 'first and last frequency (28GHz:30GHz), a variable or a file' },
  { key: 'freqUnit', group: 'Input', value: 'unit', choices: FREQUENCY_UNITS, help: 'the unit of frequencies that state none' },
  { key: 'freqAxis', group: 'Input', value: 'n', help: 'the axis along which frequency (or delay) runs: 1, 2, ... or last' },
  { key: 'fftOrder', group: 'Input', help: 'the carriers are as an FFT gives them, with no fftshift: from the middle of the band up, then from its bottom' },
  { key: 'array', group: 'Input', value: 'spec', file: true, help: 'uca:720,0.5, ula:64,0.5lambda,y, ura:8x8,0.005,xz, a variable or a file' },
  { key: 'positionUnit', group: 'Input', value: 'unit', choices: POSITION_UNITS, help: 'the unit of positions that state none' },
  { key: 'clockwise', group: 'Input', help: 'the turntable ran clockwise, seen from above' },
  { key: 'startAngle', group: 'Input', value: 'deg', help: "the azimuth of a circular array's first element, or of a scan's first direction" },
  { key: 'slant', group: 'Input', value: 'list', file: true, help: "each port's polarisation, in degrees from vertical: a list that repeats (V,H or 45,-45), a variable or a file" },
  { key: 'polarisationAxis', group: 'Input', value: 'n', help: "the axis along which an element's ports run: 1, 2, ... or last, or a table's column" },
  { key: 'txAxis', group: 'Input', value: 'n', help: "the axis along which the transmitter's elements run: 1, 2, ... or last, several as 3,4, or a table's column" },
  { key: 'conjugate', group: 'Input', help: 'the data have the opposite phase sign: a delay is exp(+j 2 pi f tau)' },
  { key: 'impulse', group: 'Input', help: 'the data are impulse responses: the inverse FFT of a sweep over --freq, or sampled as the file says' },
  { key: 'sampleRate', group: 'Input', value: 'rate', help: 'the data are impulse responses at this rate (2GHz) or step (0.5ns); or a variable or attribute' },
  { key: 'firstTap', group: 'Input', value: 'ns', help: "the delay of an impulse response's first sample" },
  { key: 'carrier', group: 'Input', value: 'freq', help: 'the carrier of baseband impulse responses or frequency offsets (29GHz); or a variable or attribute' },
  { key: 'band', group: 'Selection', value: 'a:b', help: 'keep these frequencies: 28GHz:29GHz, or several ranges with commas' },
  { key: 'drop', group: 'Selection', value: 'list', help: 'leave out these elements or ports, counted from 1: 3,17,40:45, or every second as 2:2:end' },
  { key: 'txPort', group: 'Selection', value: 'n', help: 'take this one of the transmitting ports, counted from 1' },
  { key: 'polarisation', group: 'Selection', value: 'slant', help: 'take the receiving ports of this polarisation: V, H or a slant in degrees' },
  { key: 'snapshotAxis', group: 'Selection', value: 'n', help: 'the axis along which repeated sweeps run: 1, 2, ... or last' },
  { key: 'snapshot', group: 'Selection', value: 'n|a:b', help: 'take this one of the repeated sweeps, counted from 1; or fit those from A to B together' },
  { key: 'average', group: 'Selection', help: 'average the repeated sweeps' },
  { key: 'times', group: 'Time', value: 'source', file: true, help: 'when each snapshot, or each port in each snapshot, was sampled: a variable, a column or a file (default timesS); none ignores timesS' },
  { key: 'timeUnit', group: 'Time', value: 'unit', choices: TIME_UNITS, help: 'the unit of times that state none' },
  { key: 'snapshotInterval', group: 'Time', value: 'time', help: 'from the start of one snapshot to that of the next: 3.2ms, or in seconds' },
  { key: 'switchInterval', group: 'Time', value: 'time', help: "from one port's turn to the next port's, in a switched array: 50us, or in seconds" },
  { key: 'switchOrder', group: 'Time', value: 'list', file: true, help: 'the ports in the order of their turns: 1,3,2,4, a variable or a file (default: as in the data)' },
  { key: 'calibration', group: 'Sounder', value: 'source', file: true, help: 'divide by this back-to-back sweep, or by one for each port or pair: a file or a variable' },
  { key: 'attenuator', group: 'Sounder', value: 'dB', help: 'the loss that was in line for the back-to-back sweep only' },
  { key: 'cableDelay', group: 'Sounder', value: 'ns', help: 'take this delay off every path' },
  { key: 'elementGains', group: 'Sounder', value: 'source', file: true, help: 'divide by each element\'s gain, phase and delay: a file or a variable' },
  { key: 'pattern', group: 'Sounder', value: 'spec', file: true, help: 'the antenna: dipole, tr38901, cosine:EXPONENT, horn:BEAMWIDTH[,FLOOR_DB] or a file' },
  { key: 'facing', group: 'Sounder', value: 'spec', file: true, help: "boresight's azimuth: degrees, outward, inward, outward+90; or one for each element or direction: 0:10:350, a variable or a file" },
  { key: 'tilt', group: 'Sounder', value: 'spec', file: true, help: "boresight's elevation: degrees; or several: -20:10:20, a variable or a file" },
  { key: 'scanRadius', group: 'Sounder', value: 'length', help: "how far a scanning antenna's phase centre lies ahead of its axis, as in 20mm (default 0)" },
  { key: 'scanOrder', group: 'Sounder', value: 'order', choices: SCAN_ORDERS, help: "which angle of a scan's grid is the data's earlier axis or outer loop, where the sizes do not tell" },
  { key: 'boresight', group: 'Sounder', value: 'axes', help: "the pattern file's axis along boresight, and the one that is up: +z,+x (default +x,+z)" },
  { key: 'patternOrigin', group: 'Sounder', value: 'point', choices: PATTERN_ORIGINS, help: "what the pattern file's phases are referred to, each port's own position (default) or the origin of the positions" },
  { key: 'faults', group: 'Sounder', value: 'file', file: true, help: "start from the sounder's faults that self-calibration found earlier: a result, or the faults as JSON" },
];

export const READ_FLAGS: readonly ReadFlag[] = [
  ...OWN_FLAGS,
  ...END_KEYS.flatMap((key) =>
    OWN_FLAGS.filter((flag) => flag.key === key).map((flag) => ({
      ...flag,
      key: txKeyOf(key),
      help: `as ${flagOf(key)}, for the transmitter`,
    })),
  ),
];

/** Whether the options say that the data have a transmitter's ports. Without them only a native file does. */
export function namesTransmitter(options: ReadOptions): boolean {
  return (['txArray', 'txAxis', 'txSlant', 'txPolarisationAxis', 'txPort', 'txScanRadius'] as const).some(
    (key) => options[key] !== undefined,
  );
}

/** The same, or that the receiver has polarisations. */
export function namesPorts(options: ReadOptions): boolean {
  return namesTransmitter(options) || (options.slant ?? options.polarisationAxis ?? options.polarisation) !== undefined;
}

/** 'freqUnit' as '--freq-unit'. */
export function flagOf(key: string): string {
  return `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** The command-line arguments that say the same, one to an entry and unquoted. Other keys are passed over. */
export function readOptionsToFlags(options: ReadOptions): string[] {
  return READ_FLAGS.flatMap(({ key }) => {
    const value = options[key];
    if (value === undefined || value === false || value === '') return [];
    return value === true ? [flagOf(key)] : [flagOf(key), String(value)];
  });
}
