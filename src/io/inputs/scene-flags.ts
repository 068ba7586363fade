// From the text of `nearpath simulate`'s flags to a scene. It imports nothing from Node.
import { InputError } from '../../errors.ts';
import { parseCount, parseNumber, parseSettings } from '../../flags.ts';
import { decibels, extent, linspace } from '../../math/numbers.ts';
import { delayPeriodNs } from '../../model/band/fourier-pair.ts';
import { LIGHT_SPEED } from '../../model/options.ts';
import { pathPower } from '../../model/path/path.ts';
import { elementCount } from '../../model/sounding.ts';
import { drawFaults } from '../../simulate/faults.ts';
import { builtInScene, type SceneName } from '../../simulate/scenes.ts';
import { shadowed } from '../../simulate/shadows.ts';
import type { DiffuseTail, Scene } from '../../simulate/simulate.ts';
import { VERSION } from '../../version.ts';
import { antennaOf } from '../antenna/antenna.ts';
import { sweepOf } from '../axes/frequencies.ts';
import { arrayOf, checkPositionUnit } from '../axes/positions.ts';
import type { InputFile, ReadOptions } from '../options.ts';
import { jsonText } from '../results/text.ts';
import type { Input } from '../select/input.ts';
import { planar } from '../tensor.ts';
import { type FaultFlags, faultSizesFrom, shadowShareFrom } from './fault-flags.ts';
import type { PathList } from './path-list.ts';

/** Each takes its flag's text. */
export interface SceneFlags
  extends FaultFlags,
    Pick<ReadOptions, 'array' | 'positionUnit' | 'freq' | 'freqUnit' | 'pattern' | 'facing' | 'tilt'> {
  readonly points?: string;
  readonly seed?: string;
  readonly noisePower?: string;
  readonly snr?: string;
  /** True for a built-in scene's own tail. */
  readonly diffuse?: string | boolean;
  readonly elementErrors?: string;
  readonly waveSpeed?: string;
  readonly amplitudeLaw?: string;
}

const MOST_POINTS = 2 ** 22;

/** The paper's array and band serve wherever the flags give none. `files` are those that the flags name. */
export async function sceneFrom(
  source: SceneName | PathList,
  flags: SceneFlags,
  files: readonly InputFile[] = [],
): Promise<{ scene: Scene; notes: string[] }> {
  const seed = parseNumber(flags.seed ?? '1', '--seed');
  const builtIn = builtInScene(typeof source === 'string' ? source : 'los', { seed, diffuse: flags.diffuse === true });
  const base: PathList & Partial<Scene> = typeof source === 'string' ? builtIn : source;
  const texts: Record<string, string | undefined> = {
    'wave-speed': flags.waveSpeed,
    'amplitude-law': flags.amplitudeLaw,
  };
  const { waveSpeed = base.waveSpeed, amplitudeLaw = base.amplitudeLaw } = parseSettings((name) => texts[name]);
  if (base.room && flags.waveSpeed !== undefined) {
    throw new InputError('The built-in scenes are of radio waves. For another --wave-speed, give a path list.');
  }
  if (flags.diffuse === true && !base.diffuse) {
    throw new InputError(
      'A path list has no diffuse tail of its own. Give --diffuse SHARE,ONSET,DECAY, as in 0.3,17,20.',
    );
  }

  // The readers of arrays, bands and patterns expect an input, so they get one that holds nothing.
  const notes: string[] = [];
  const empty = { kind: 'table', name: '', format: '', columns: [], textColumns: [], preamble: [] } as const;
  const options = { ...flags, waveSpeed };
  const input: Input = { name: '', options, files: [], source: empty, sides: files, found: { notes } };
  const channel = { label: '', tensor: planar([0], 'last', new Float64Array(0)) };
  const [array, sweep] = [await arrayOf(input, channel), await sweepOf(input, channel, false)];
  if (sweep && !sweep.endsOnly && flags.points !== undefined) {
    throw new InputError(`${sweep.label} gives every frequency, so it does not go with --points.`);
  }
  const points = flags.points === undefined ? builtIn.frequenciesHz.length : parseCount(flags.points, '--points');
  if (points > MOST_POINTS) throw new InputError(`--points is at most ${MOST_POINTS}, not ${points}.`);
  const [lowHz, highHz] = extent(sweep?.valuesHz ?? builtIn.frequenciesHz);
  const frequenciesHz = sweep && !sweep.endsOnly ? sweep.valuesHz.toSorted() : linspace(lowHz, highHz, points);
  if (array) checkPositionUnit(array, highHz, input);
  const { positionsM } = array ?? builtIn;
  const elements = Array.from({ length: elementCount({ positionsM }) }, (_, m) => m);
  const aimed = [flags.pattern, flags.facing, flags.tilt].some((text) => text !== undefined);

  const sampling = { positionsM, frequenciesHz };
  const faults = { ...base.faults, ...drawFaults(sampling, faultSizesFrom(flags), seed) };

  const scene: Scene = {
    ...base,
    ...sampling,
    paths: shadowed(base.paths, sampling, shadowShareFrom(flags), seed),
    faults: Object.keys(faults).length > 0 ? faults : undefined,
    seed,
    waveSpeed,
    amplitudeLaw,
    antenna: aimed ? await antennaOf(input, positionsM, elements, frequenciesHz, notes) : undefined,
    noisePower: noiseFrom(flags, base),
    diffuse: typeof flags.diffuse === 'string' ? tailFrom(flags.diffuse) : base.diffuse,
    elementErrors: flags.elementErrors === undefined ? undefined : errorsFrom(flags.elementErrors),
  };
  const periodNs = points > 1 ? delayPeriodNs(frequenciesHz) : Infinity;
  const wrapped = scene.paths.filter(({ delayNs }) => delayNs < 0 || delayNs >= periodNs).length;
  if (wrapped > 0) {
    const range = `0 to ${Number(periodNs.toPrecision(4))} ns that this band tells apart`;
    notes.push(
      `warning: ${wrapped} of the ${scene.paths.length} delays lie outside the ${range}, and will wrap round. More --points widen it.`,
    );
  }
  return { scene, notes };
}

function numbersIn(text: string, flag: string, form: string, example: string): number[] {
  const parts = text.split(',');
  if (parts.length !== form.split(',').length)
    throw new InputError(`${flag} takes ${form}, as in ${example}, not "${text}".`);
  return parts.map((part) => parseNumber(part, flag));
}

function tailFrom(text: string): DiffuseTail {
  const [fraction, onsetNs, decayNs] = numbersIn(text, '--diffuse', 'SHARE,ONSET,DECAY', '0.3,17,20');
  return { fraction, onsetNs, decayNs };
}

function errorsFrom(text: string): Scene['elementErrors'] {
  const [gainDb, phaseDeg] = numbersIn(text, '--element-errors', 'DB,DEGREES', '0.3,3');
  return { gainDb, phaseDeg };
}

function noiseFrom({ noisePower, snr }: SceneFlags, base: Pick<Scene, 'paths' | 'noisePower'>): number {
  if (snr === undefined)
    return noisePower === undefined ? (base.noisePower ?? 0) : parseNumber(noisePower, '--noise-power');
  if (noisePower !== undefined) throw new InputError('Give --snr or --noise-power, not both.');
  if (base.paths.length === 0)
    throw new InputError('--snr refers to the strongest path, but there is none. Give --noise-power.');
  return extent(base.paths.map(pathPower))[1] / 10 ** (parseNumber(snr, '--snr') / 10);
}

/** The truth file: the scene without its array and band, which are in the sounding. It can serve as a path list. */
export function truthJson(scene: Scene): string {
  const { waveSpeed = LIGHT_SPEED, amplitudeLaw = 'free-space', antenna, faults, noisePower, seed } = scene;
  const truth = {
    format: 1,
    kind: 'truth',
    version: VERSION,
    paths: scene.paths.map((path) => ({ ...path, powerDb: decibels(pathPower(path)) })),
    noisePower,
    seed,
    diffuse: scene.diffuse ?? null,
    elementErrors: scene.elementErrors ?? null,
    settings: { waveSpeed, amplitudeLaw, antenna, faults },
  };
  return jsonText(truth);
}
