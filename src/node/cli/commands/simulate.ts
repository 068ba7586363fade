import { extname, resolve } from 'node:path';
import { type Command, Option, type OptionValues } from 'commander';
import { InputError } from '../../../errors.ts';
import { parseCount, parseNumber, SETTING_FLAGS } from '../../../flags.ts';
import { FAULT_FLAGS, TX_FAULT_FLAGS } from '../../../io/inputs/fault-flags.ts';
import { SCHEDULE_FLAGS, TIME_FLAGS } from '../../../io/inputs/time-flags.ts';
import { checkLimit } from '../../../io/limits.ts';
import { atBothEnds, flagOf, READ_FLAGS } from '../../../io/options.ts';
import { elementCount, txPortCount } from '../../../model/sounding.ts';
import { counted } from '../../../plural.ts';
import { writeAtomically } from '../../files/files.ts';
import { readInputFile, sideFiles } from '../../flags/input.ts';
import { settingOption } from '../../flags/options.ts';
import { checkWritable } from '../../flags/output.ts';
import { noteUnless } from '../../terminal/terminal.ts';

const HELP = `
The built-in scenes are a basement like the paper's: los has 19 paths, and olos has 39
and a blackboard across the link. A path list is a .json or .csv with azimuthDeg, delayNs
and powerDb, and optionally elevationDeg, distanceM, phaseDeg and dopplerHz; a result will do too.
For a transmitting array each path also needs txAzimuthDeg, and each --diffuse-cluster
ends with the azimuth, elevation and spread of its departure. --array point makes the
receiver one antenna. A range of --facing with no --array makes a directional scan.

Examples:
  nearpath simulate los --out los.npz
  nearpath simulate olos --diffuse --out olos.mat --out-room room.json --out-horn horn.mat
  nearpath simulate los --ripple 1.5 --drift 30,0.3 --radius-error 1mm --shadow 0.5 --out lab.npz
  nearpath simulate los --array uca:144,0.1 --tx-array ura:4x2,0.005,yz --slant 45,-45 --tx-slant V,H --out mimo.npz
  nearpath simulate los --pattern horn:10 --facing 0:5:355 --scan-radius 20mm --out scan.npz
  nearpath simulate los --array ura:8x8,5mm,yz --snapshots 16 --snapshot-interval 2ms --switch-interval 30us --velocity 1,0,0 --out walk.npz
  nearpath simulate paths.csv --array ula:64,0.005,y --freq 26GHz:30GHz --points 401 --snr 10 --out run.npz`;

/** Adds the flags of a simulated array and band. */
export function addSamplingOptions(command: Command): Command {
  return command
    .option('--array <spec>', 'uca:720,0.5 (default), ula:64,0.005,y, ura:8x8,0.005,xz or a file')
    .option('--freq <spec>', 'first and last frequency (default 28GHz:30GHz), or a file')
    .option('--points <n>', 'the number of frequencies (default 750)')
    .option('--seed <n>', "decides the noise, and a built-in scene's layout (default 1)");
}

export function addSimulateCommand(program: Command): void {
  const command = program
    .command('simulate')
    .description('make a sounding whose paths are known')
    .argument('<scene>', 'los, olos, or a file with a list of paths')
    .requiredOption('-o, --out <file>', 'the sounding: .npz or .mat')
    .option('--out-truth <file>', 'its paths, as JSON (default: beside it, as NAME.truth.json)')
    .option('--out-room <file>', "a built-in scene's room, as JSON for --room")
    .option('--out-horn <file>', 'a rotating-horn sweep of the same scene, as .npz or .mat for --horn')
    .option('-q, --quiet', 'keep only warnings and errors on standard error')
    .optionsGroup('The scene:');
  addSamplingOptions(command)
    .option('--noise-power <p>', 'of one sample, linear (default: -108 dB in a built-in scene, or none)')
    .option('--snr <dB>', "the strongest path's power over the noise of one sample")
    .option('--diffuse [share,onset,decay]', "a diffuse tail, as in 0.3,17,20 (ns); alone, a built-in scene's own")
    .option(
      '--diffuse-cluster <share,onset,decay,az,el,spread>',
      'diffuse waves about a direction, as in 0.2,17,6,40,0,8 (ns, degrees); may be repeated',
      (text: string, earlier: string[] = []) => [...earlier, text],
    )
    .option('--element-errors <dB,deg>', 'the rms gain and phase error of each element, as in 0.3,3');
  for (const flag of [SETTING_FLAGS.waveSpeed, SETTING_FLAGS.amplitudeLaw, SETTING_FLAGS.monostatic])
    command.addOption(settingOption(flag));
  command
    .option('--tx-array <spec>', "the transmitter's elements, as --array (default: one place)")
    .option('--slant <list>', "each element's ports, in degrees from vertical: V,H or 45,-45; or a file")
    .option('--tx-slant <list>', 'as --slant, for the transmitter')
    .option('--xpr <dB>', 'the cross-polarisation ratio of paths that state none (default 10 in a built-in scene)');
  const shared = [
    'freqUnit',
    ...atBothEnds('positionUnit', 'pattern', 'facing', 'tilt', 'scanRadius', 'boresight', 'patternOrigin'),
  ];
  for (const { key, value, help, choices } of READ_FLAGS.filter(({ key }) => shared.includes(key))) {
    const option = new Option(`${flagOf(key)} <${value}>`, help);
    command.addOption(choices ? option.choices(choices) : option);
  }
  command
    .option('--horn-beamwidth <deg>', "the horn's half-power width (default 20)")
    .option('--horn-steps <n>', "the horn's steps in a full turn (default 360)")
    .optionsGroup('Time, motion and clocks:');
  for (const { key, value, help } of [...TIME_FLAGS, ...SCHEDULE_FLAGS])
    command.option(`${flagOf(key)} <${value}>`, help);
  command.optionsGroup('An imperfect sounder:');
  for (const { key, value, help } of [...FAULT_FLAGS, ...TX_FAULT_FLAGS]) {
    command.option(`${flagOf(key)} <${value}>`, help);
  }
  command.addHelpText('after', HELP).action(run);
}

function formatOf(path: string, flag: string): 'npz' | 'mat' {
  const ending = extname(path).slice(1).toLowerCase();
  if (ending === 'npz' || ending === 'mat') return ending;
  throw new InputError(`${flag} ${path}: the ending picks the format, and is .npz or .mat.`);
}

async function run(name: string, options: OptionValues): Promise<void> {
  const { out, outRoom, outHorn, hornBeamwidth, hornSteps } = options;
  const [format, hornFormat] = [formatOf(out, '--out'), outHorn && formatOf(outHorn, '--out-horn')];
  const truthPath: string = options.outTruth ?? `${out.slice(0, -4)}.truth.json`;
  const outputs: string[] = [out, truthPath, outRoom, outHorn].filter(Boolean);
  const twice = outputs.find((path, i) => outputs.slice(0, i).some((other) => resolve(other) === resolve(path)));
  if (twice) throw new InputError(`${twice} is named for two outputs.`);
  checkWritable(outputs, [name, ...sideFiles(options)]);

  const [{ SCENES }, { simulate, simulateHorn }, { sceneFrom, truthJson }, { encodeSounding }] = await Promise.all([
    import('../../../simulate/scenes.ts'),
    import('../../../simulate/simulate.ts'),
    import('../../../io/inputs/scene-flags.ts'),
    import('../../../io/results/write.ts'),
  ]);
  const builtIn = SCENES.find((each) => each === name.toLowerCase());
  if (!builtIn && !/[./\\]/.test(name)) {
    throw new InputError(`The scene is ${SCENES.join(', ')} or a file such as paths.csv, not "${name}".`);
  }
  const say = noteUnless(options.quiet);
  const source = builtIn ?? (await import('../../../io/inputs/path-list.ts')).readPathList(readInputFile(name), say);
  const { scene, notes } = await sceneFrom(
    source,
    options,
    sideFiles(options).map((path) => readInputFile(path)),
  );
  if (outRoom && !scene.room) throw new InputError('Only a built-in scene has a room for --out-room.');
  if (scene.paths.length === 0 && !scene.noisePower && !scene.diffuseClusters) {
    throw new InputError(
      `${name} holds no path, so the sounding would be all zeros. For noise alone, give --noise-power.`,
    );
  }

  const steps = parseCount(hornSteps ?? '360', '--horn-steps');
  if (hornFormat) checkLimit('samples', steps * scene.frequenciesHz.length, 'The horn sweep');

  // Everything is made before anything is written, so that a bad flag leaves no partial set of files.
  const { nativeDirections } = await import('../../../io/ends/directions.ts');
  const directions = nativeDirections(scene.antenna, scene.txAntenna);
  const files = new Map<string, Uint8Array | string>();
  files
    .set(out, await encodeSounding(format, { ...simulate(scene), points: scene.frequenciesHz.length, directions }))
    .set(truthPath, truthJson(scene));
  if (outRoom && scene.room) files.set(outRoom, (await import('../../../io/inputs/room-file.ts')).roomJson(scene.room));
  if (hornFormat) {
    const beamwidthDeg = hornBeamwidth && parseNumber(hornBeamwidth, '--horn-beamwidth');
    const sweep = simulateHorn(scene, { beamwidthDeg, steps });
    files.set(outHorn, (await import('../../../io/inputs/horn-file.ts')).encodeHorn(hornFormat, sweep));
  }
  for (const text of notes) say(text);
  for (const [path, data] of files) await writeAtomically(path, data);
  const [receiving, sending] = [elementCount(scene), txPortCount(scene)];
  const ports = sending > 1 ? `${receiving} receiving x ${sending} transmitting ports` : `${receiving} elements`;
  const size = `${scene.snapshots ? `${scene.snapshots} snapshots x ` : ''}${ports} x ${scene.frequenciesHz.length} frequencies`;
  say(`Simulated ${counted(scene.paths.length, 'path')} on ${size}. Wrote ${outputs.join(', ')}.`);
}
