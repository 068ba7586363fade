import type { Command, OptionValues } from 'commander';
import { parseChoice, parseNumber, SETTING_FLAGS } from '../../../flags.ts';
import type { Inspection } from '../../../io/inspect.ts';
import { bandText, hertzText, rounded, shapeText } from '../../../io/messages.ts';
import type { Resolution } from '../../../model/resolution.ts';
import { counted } from '../../../plural.ts';
import { addInputOptions, inputFiles } from '../../flags/input.ts';
import { settingOption } from '../../flags/options.ts';
import { forTerminal } from '../../terminal/terminal.ts';

const MOST_ENTRIES = 40;

const HELP = `
It takes the flags of estimate that describe the input, and exits 0 even where estimate would ask for more of them.

Examples:
  nearpath inspect run.mat
  nearpath inspect sweeps/ --array uca:720,0.5 --band 28GHz:29GHz`;

export function addInspectCommand(program: Command): void {
  const command = program
    .command('inspect')
    .description('show what a file holds, what would be taken from it, and what the set-up can resolve')
    .argument('<input>', 'a file, or a folder or zip with one file for each element')
    .option('--format <name>', 'print as table (default) or json')
    .option('--wave-speed <c>', 'in m/s; that of light unless given')
    .option('--unsynced <what>', 'with snapshot, all snapshots are kept, though they have no times')
    .addOption(settingOption(SETTING_FLAGS.monostatic));
  addInputOptions(command).addHelpText('after', HELP).action(run);
}

async function run(path: string, options: OptionValues): Promise<void> {
  const format = parseChoice(String(options.format ?? 'table'), '--format', ['table', 'json']);
  if (options.waveSpeed !== undefined) parseNumber(String(options.waveSpeed), '--wave-speed');
  const { inspectFiles } = await import('../../../io/inspect.ts');
  const inspection = await inspectFiles(inputFiles(path, options), options);
  const lists = (_: string, value: unknown): unknown => (value instanceof Float64Array ? [...value] : value);
  process.stdout.write(
    format === 'json'
      ? `${JSON.stringify({ formatVersion: 1, ...inspection }, lists)}\n`
      : forTerminal(describe(inspection)),
  );
}

function section(title: string, rows: readonly (readonly string[])[]): string {
  const width = Math.min(40, Math.max(...rows.map(([name]) => name.length)));
  return `${title}\n${rows.map(([name, text = '']) => `  ${name.padEnd(text ? width : 0)}  ${text}`.trimEnd()).join('\n')}\n`;
}

function describe(inspection: Inspection): string {
  const { name, format, entries, taken, snapshots, frequenciesHz, resolution, txResolution, notes, problem } =
    inspection;
  const held = entries
    .slice(0, MOST_ENTRIES)
    .map((entry) => [entry.name || '(no heading)', `${shapeText(entry.shape)} ${entry.type}`]);
  if (entries.length > MOST_ENTRIES) held.push([`and ${entries.length - MOST_ENTRIES} more; --format json lists them`]);
  const rows = [
    ['data', taken.data ?? 'not known'],
    ['frequencies', taken.frequencies ?? 'not known'],
    ['array', taken.array ?? 'not known'],
  ];
  if (taken.transmitter) rows.push(['transmitter', taken.transmitter]);
  if (inspection.slantDeg) rows.push(['slants', slantText(inspection.slantDeg)]);
  if (inspection.txSlantDeg) rows.push(["transmitter's slants", slantText(inspection.txSlantDeg)]);
  if (snapshots > 1) rows.push(['snapshots', String(snapshots)]);
  if (taken.times) rows.push(['times', taken.times]);
  if (frequenciesHz) {
    const points = `${counted(frequenciesHz.length, 'point')}, ${bandText(frequenciesHz)}${stepText(frequenciesHz)}`;
    rows.push(['sounding', [...portsText(inspection), points].join(' x ')]);
  }
  const sections = [section(`${name}: ${format}`, held), section('Taken', rows)];
  if (resolution) sections.push(section('Set-up', [...resolutionRows(resolution), ...dopplerRows(inspection)]));
  if (txResolution)
    sections.push(
      section(
        'Set-up at the transmitter',
        resolutionRows(txResolution).filter(([row]) => !row.startsWith('delay')),
      ),
    );
  if (notes.length > 0)
    sections.push(
      section(
        'Notes',
        notes.map((text) => [text]),
      ),
    );
  sections.push(
    problem === null
      ? 'Ready for nearpath estimate, with the same flags.\n'
      : `Not ready for an estimate: ${problem}\n`,
  );
  return sections.join('\n');
}

function portsText({ positionsM, slantDeg, txPorts, together }: Inspection): string[] {
  const receiving = slantDeg || txPorts ? 'receiving port' : 'element';
  return [
    ...(together ? [counted(together, 'snapshot')] : []),
    ...(positionsM ? [counted(positionsM.length / 3, receiving)] : []),
    ...(txPorts ? [counted(txPorts, 'transmitting port')] : []),
  ];
}

function dopplerRows({ doppler }: Inspection): string[][] {
  if (!doppler) return [];
  return [
    ['Doppler resolution', hertzText(rounded(doppler.resolutionHz, 3))],
    ['Doppler range', `${hertzText(rounded(doppler.rangeHz / 2, 4))} either way`],
  ];
}

function slantText(slantDeg: Float64Array): string {
  const first = Array.from(slantDeg.subarray(0, 4), (slant) => rounded(slant));
  return `${first.join(', ')}${slantDeg.length > 4 ? ' ...' : ''} deg`;
}

function stepText(f: Float64Array): string {
  if (f.length < 2) return '';
  const steps = f
    .subarray(1)
    .map((frequency, k) => frequency - f[k])
    .sort();
  const [least, most] = [steps[0], steps[steps.length - 1]].map((step) => hertzText(rounded(step, 4)));
  return steps[steps.length - 1] < 1.01 * steps[0]
    ? ` in steps of ${least}`
    : ` in uneven steps of ${least} to ${most}`;
}

function resolutionRows(set: Resolution): string[][] {
  const short = (value: number): number => rounded(value, 4);
  const length = (metres: number): string => (metres < 0.1 ? `${short(1000 * metres)} mm` : `${short(metres)} m`);
  const time = (ns: number): string => (ns < 1e5 ? `${short(ns)} ns` : `${short(ns / 1e6)} ms`);
  const delays = [
    ['delay resolution', time(set.delayNs)],
    ['delay range', time(set.delayRangeNs)],
  ];
  if (set.apertureM === 0) return delays;
  const most = set.mostSpacingWavelengths;
  const lobes = set.spacingWavelengths > 1.01 * most ? `; above ${most}, a regular array has grating lobes` : '';
  return [
    ['aperture', `${length(set.apertureM)}, or ${short(set.apertureM / set.wavelengthM)} wavelengths`],
    [
      'element spacing',
      `${length(set.spacingM)}, or ${rounded(set.spacingWavelengths, 3)} of the shortest wavelength${lobes}`,
    ],
    ['angle resolution', `${rounded(set.angleDeg, 3)} deg`],
    ...delays,
    ['Fraunhofer distance', `${length(set.fraunhoferM)}; a nearer source has a curved wavefront`],
    [
      'narrowband test',
      `${set.narrowband ? 'holds' : 'fails'}: a wave crosses the array in ${rounded(set.narrowbandRatio, 3)} delay cells, and the test asks for under 0.1`,
    ],
  ];
}
