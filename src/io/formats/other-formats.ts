// Formats that labs have and that nearpath does not read. Each is refused by name, with what to do instead.
import { InputError } from '../../errors.ts';
import type { InputFile } from '../options.ts';
import { hasMark } from './binary.ts';

const AS_ARRAYS = 'Save its data as .mat, .npz or HDF5';
const AS_SWEEPS = 'Export Touchstone or CSV';
const AS_PATTERN = 'Export a table of azimuth_deg, elevation_deg, gain_dB and phase_deg';
const NO_SOUNDING = 'Only --pattern and nearpath pattern read one, as the solver wrote it';
const UNPACK = 'Unpack it first';

// biome-ignore format: a table reads best with one row to a line
const BY_FIRST_BYTES: readonly (readonly [mark: string, what: string, at?: number])[] = [
  ['\xd0\xcf\x11\xe0', 'an Excel workbook. Save the sheet as CSV'],
  ['\x1f\x8b', `compressed with gzip. ${UNPACK}`],
  ['BZh9', `compressed with bzip2. ${UNPACK}`],
  ['\xfd7zXZ', `compressed with xz. ${UNPACK}`],
  ['\x28\xb5\x2f\xfd', `compressed with Zstandard. ${UNPACK}`],
  ["7z\xbc\xaf'", `a 7-Zip archive. ${UNPACK}`],
  ['Rar!', `a RAR archive. ${UNPACK}`],
  ['ustar', `a tar archive. ${UNPACK}`, 257],
  ['TDSm', `a TDMS file. ${AS_ARRAYS}`],
  ['CDF\x01', `a classic netCDF file. ${AS_ARRAYS}`],
  ['CDF\x02', `a classic netCDF file. ${AS_ARRAYS}`],
  ['PAR1\x15', 'a Parquet file. Save it as CSV'],
  ['ARROW1', 'an Arrow or Feather file. Save it as CSV'],
  ['SQLite format', 'an SQLite database. Export its table as CSV'],
  ['SIMPLE  =', `a FITS file. ${AS_ARRAYS}`],
  ...[2, 3, 4, 5].map((version) => [`\x80${String.fromCharCode(version)}`, 'a Python pickle. Save its arrays with np.savez'] as const),
  ['fLaC', 'FLAC audio. Convert it to WAV'],
  ['OggS', 'Ogg audio. Convert it to WAV'],
  ['ID3\x03', 'MP3 audio, which does not keep the phase. Record in WAV'],
  ['ID3\x04', 'MP3 audio, which does not keep the phase. Record in WAV'],
  ['AIF', 'AIFF audio. Convert it to WAV', 8],
  ['caff\0', 'CAF audio. Convert it to WAV'],
  ['riff.\x91', 'Wave64 audio. Convert it to WAV'],
  ['%PDF-', `a PDF document, not the data. ${AS_SWEEPS}`],
  ['\x89PNG', `a picture, not the data. ${AS_SWEEPS}`],
  ['\xff\xd8\xff', `a picture, not the data. ${AS_SWEEPS}`],
  ['Octave-1-', "in Octave's own format. Save it with save -v7"],
];

// biome-ignore format: a table
const BY_FIRST_LINES: readonly (readonly [RegExp, what: string])[] = [
  [/^# Created by Octave/, "in Octave's own format. Save it with save -v7"],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer, not the data. Run git lfs pull'],
  [/^\s*\{\s*"format"/, 'a JSON file of paths, not a sounding. nearpath report opens a result'],
  [/"core:datatype"/, `the description of a SigMF recording. Work out the impulse responses, and save them as .mat, .npz or HDF5`],
  [/^\s*(\{\s*"|\[\s*[[{])/, `a JSON file. ${AS_ARRAYS}, or as CSV`],
  [/^\s*<(!doctype )?html/i, 'a web page, not the data. Download the file again'],
  [/^\s*<\?xml/, `an XML file. ${AS_SWEEPS}`],
  [/^[ \t]*BEGIN[ \t]+\w.*\n(?:[ \t]*[#!].*\n)*[ \t]*%/im, 'an MDIF file. Export a CITIfile, or a Touchstone file for each element'],
  [/^HORIZONTAL[ \t]+\d+[ \t]*$/im, `an MSI Planet pattern, which has only two cuts and no phase. ${AS_PATTERN}`],
  [/^\/\/ CST Farfield Source/, `a CST far-field source file. ${NO_SOUNDING}`],
  [/^(?:[-\d. \t]+\n){2}Frequencies \d/i, `an HFSS far-field file. ${NO_SOUNDING}`],
  [/NUMERICAL ELECTROMAGNETICS CODE/, `the output of NEC. ${AS_PATTERN}`],
];

// biome-ignore format: a table
const BY_ENDING: readonly (readonly [RegExp, what: string])[] = [
  [/\.(mdf|mdif)$/i, 'an MDIF file. Export a CITIfile, or a Touchstone file for each element'],
  [/\.(msi|pln)$/i, `an MSI Planet pattern. ${AS_PATTERN}`],
  [/\.ffd$/i, `an HFSS far-field file. ${NO_SOUNDING}`],
  [/\.ffe$/i, `a FEKO far-field file. ${NO_SOUNDING}`],
  [/\.(cut|grd|sph)$/i, `a GRASP field file. ${AS_PATTERN}`],
  [/\.uan$/i, `a Remcom pattern. ${AS_PATTERN}`],
  [/\.(csa|cal|sta|znx|znxml|zvx|chx)$/i, `an analyser's saved state. Recall it there, and export Touchstone or CSV`],
  [/\.(cst|aedt|aedtz|hfss|cfx|ds)$/i, `a simulator's own file. ${AS_SWEEPS}`],
  [/\.(bin|raw|iq|cfile|cf32|fc32|sc16|cs16|sigmf-data)$/i, `raw samples, which do not say how they are laid out. ${AS_ARRAYS}`],
  [/\.(pt|pth)$/i, 'a PyTorch file. Save its arrays with np.savez'],
  [/\.(pcap|pcapng)$/i, `a packet capture. Extract the channel estimates, and save them as .mat, .npz or HDF5`],
];

function refuse(name: string, what: string | undefined): void {
  if (what) throw new InputError(`${name} is ${what}.`);
}

export function refuseByFirstBytes({ name, bytes }: InputFile): void {
  refuse(name, BY_FIRST_BYTES.find(([mark, , at]) => hasMark(bytes, mark, at))?.[1]);
}

/** `head` is the file's first lines that are not blank, joined by line feeds. */
export function refuseByFirstLines(name: string, head: string): void {
  refuse(name, BY_FIRST_LINES.find(([pattern]) => pattern.test(head))?.[1]);
}

/** For a file that could not be read. Its ending alone never refuses one, since people name files freely. */
export function refuseByEnding(name: string): void {
  refuse(name, BY_ENDING.find(([pattern]) => pattern.test(name))?.[1]);
}
