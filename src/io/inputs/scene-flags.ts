// From the text of `nearpath simulate`'s flags to a scene. It imports nothing from Node.

import { InputError } from '../../errors.ts';
import { withoutLargeTables } from '../../estimate/large-tables.ts';
import type { Estimate } from '../../estimate/types.ts';
import { parseCount, parseNumber, parseSettings } from '../../flags.ts';
import { decibels, extent, linspace, sum } from '../../math/numbers.ts';
import type { Patch } from '../../model/diffuse-cluster.ts';
import { LIGHT_SPEED } from '../../model/options.ts';
import { crossPolarisationDb, meanPower, type Path, pathPower } from '../../model/path/path.ts';
import { hasArrival } from '../../model/path/reciprocal.ts';
import { intervalOf } from '../../model/schedule.ts';
import { isPolarised, type Sampling } from '../../model/sounding.ts';
import { counted } from '../../plural.ts';
import { drawFaults } from '../../simulate/faults.ts';
import { withMatrices } from '../../simulate/polarisation.ts';
import { checkedPaths, type DiffuseTail, type Scene, seesDepartures } from '../../simulate/scene.ts';
import { builtInScene, type SceneName } from '../../simulate/scenes.ts';
import { shadowed } from '../../simulate/shadows.ts';
import { VERSION } from '../../version.ts';
import { sweepOf } from '../axes/frequencies.ts';
import { checkLimit } from '../limits.ts';
import { listItems } from '../lists.ts';
import type { InputFile, ReadOptions } from '../options.ts';
import { jsonText } from '../results/text.ts';
import type { Input } from '../select/input.ts';
import type { Channel } from '../source.ts';
import { planar } from '../tensor.ts';
import { type FaultFlags, faultSizesFrom, shadowShareFrom } from './fault-flags.ts';
import type { PathList } from './path-list.ts';
import { sounderFrom } from './scene-ends.ts';
import { movingPaths, offsetsFrom, scheduleFrom } from './scene-time.ts';
import { sceneWarnings } from './scene-warnings.ts';
import type { TimeFlags } from './time-flags.ts';

type EndFlag =
  'array' | 'positionUnit' | 'slant' | 'pattern' | 'facing' | 'tilt' | 'boresight' | 'patternOrigin' | 'scanRadius';

/** Each takes its flag's text. */
export interface SceneFlags
  extends FaultFlags,
    TimeFlags,
    Pick<ReadOptions, 'freq' | 'freqUnit' | EndFlag | `tx${Capitalize<EndFlag>}`> {
  readonly xpr?: string;
  readonly points?: string;
  readonly seed?: string;
  readonly noisePower?: string;
  readonly snr?: string;
  /** True for a built-in scene's own tail. */
  readonly diffuse?: string | boolean;
  /** One text for each cluster. */
  readonly diffuseCluster?: readonly string[];
  readonly elementErrors?: string;
  readonly waveSpeed?: string;
  readonly amplitudeLaw?: string;
  readonly monostatic?: boolean;
}

/** The paper's array and band serve wherever the flags give none. `files` are those that the flags name. */
export async function sceneFrom(
  source: SceneName | PathList,
  flags: SceneFlags,
  files: readonly InputFile[] = [],
): Promise<{ scene: Scene; notes: string[] }> {
  const seed = parseNumber(flags.seed ?? '1', '--seed');
  const isBuiltIn = typeof source === 'string';
  const list: Partial<PathList> = isBuiltIn ? {} : source;
  const texts: Record<string, string | undefined> = {
    'wave-speed': flags.waveSpeed,
    'amplitude-law': flags.amplitudeLaw,
  };
  const { waveSpeed = list.waveSpeed, amplitudeLaw = list.amplitudeLaw } = parseSettings((name) => texts[name]);
  if (isBuiltIn && flags.waveSpeed !== undefined) {
    throw new InputError('The built-in scenes are of radio waves. For another --wave-speed, give a path list.');
  }
  const monostatic = flags.monostatic || list.monostatic || undefined;
  if (isBuiltIn && monostatic) {
    throw new InputError('The built-in scenes have a transmitter of their own. For --monostatic, give a path list.');
  }
  if (flags.diffuse === true && !isBuiltIn) {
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
  const paper = builtInScene('los');
  const frequenciesHz = await bandFrom(input, channel, flags, paper.frequenciesHz);
  const isOneAntenna =
    flags.array === undefined ? list.paths?.some((path) => !hasArrival(path)) : /^point$/i.test(flags.array);
  const ends = await sounderFrom(
    { ...input, options: { ...options, freq: undefined, array: isOneAntenna ? undefined : flags.array } },
    { ...channel, frequencies: { label: 'the band', values: frequenciesHz, unit: 'Hz' } },
    { positionsM: isOneAntenna ? new Float64Array(3) : paper.positionsM, frequenciesHz },
  );
  const sounder = { ...ends, ...(await scheduleFrom(input, flags, ends, list, seed)) };

  const hasMatrices = isPolarised(sounder, sounder);
  const xprDb = flags.xpr === undefined ? undefined : parseNumber(flags.xpr.replace(/\s*db$/i, ''), '--xpr');
  if (xprDb !== undefined && !hasMatrices) {
    throw new InputError('--xpr needs two polarisations at one end at least, as in --slant V,H.');
  }
  const base: Omit<Scene, keyof Sampling> = isBuiltIn
    ? builtInScene(source, { ...sounder, seed, xprDb, diffuse: flags.diffuse === true })
    : { paths: withMatrices(source.paths, xprDb, seed) };
  const faults = { ...list.faults, ...drawFaults(sounder, faultSizesFrom(flags), seed) };
  if (list.faults?.transmitter) faults.transmitter = { ...list.faults.transmitter, ...faults.transmitter };
  const medium = { ...sounder, waveSpeed, monostatic };
  const paths = movingPaths(checkedPaths({ ...medium, paths: base.paths }, 1), flags, medium);
  const arriving = shadowed(paths, sounder, shadowShareFrom(flags, 'shadow'), seed);

  const scene: Scene = {
    ...base,
    ...sounder,
    paths: shadowed(arriving, sounder, shadowShareFrom(flags, 'txShadow'), seed, 'transmitter'),
    faults: Object.keys(faults).length > 0 ? faults : undefined,
    offsets: offsetsFrom(flags, sounder, seed) ?? list.offsets,
    seed,
    waveSpeed,
    amplitudeLaw,
    monostatic,
    noisePower: noiseFrom(flags, { ...base, paths }),
    diffuse: typeof flags.diffuse === 'string' ? tailFrom(flags.diffuse) : base.diffuse,
    diffuseClusters: clustersFrom(flags, paths, list, seesDepartures(sounder), notes),
    elementErrors: flags.elementErrors === undefined ? undefined : errorsFrom(flags.elementErrors),
  };
  return { scene, notes: [...notes, ...sceneWarnings(scene)] };
}

async function bandFrom(
  input: Input,
  channel: Channel,
  flags: SceneFlags,
  usualHz: Float64Array,
): Promise<Float64Array> {
  const sweep = await sweepOf(input, channel, false);
  if (sweep && !sweep.endsOnly) {
    if (flags.points === undefined) return sweep.valuesHz.toSorted();
    throw new InputError(`${sweep.label} gives every frequency, so it does not go with --points.`);
  }
  const points = flags.points === undefined ? usualHz.length : parseCount(flags.points, '--points');
  checkLimit('points', points, 'The band of --points');
  return linspace(...extent(sweep?.valuesHz ?? usualHz), points);
}

function numbersIn(text: string, flag: string, form: string, example: string): number[] {
  const parts = listItems(text);
  if (parts.length !== form.split(',').length)
    throw new InputError(`${flag} takes ${form}, as in ${example}, not "${text}".`);
  return parts.map((part) => parseNumber(part, flag));
}

function tailFrom(text: string): DiffuseTail {
  const [fraction, onsetNs, decayNs] = numbersIn(text, '--diffuse', 'SHARE,ONSET,DECAY', '0.3,17,20');
  return { fraction, onsetNs, decayNs };
}

/** The flags' diffuse power takes the place of the list's. A share is of the paths and all clusters together. */
function clustersFrom(
  flags: SceneFlags,
  paths: readonly Path[],
  list: Partial<PathList>,
  hasDepartures: boolean,
  notes: string[],
): Scene['diffuseClusters'] {
  const { diffuse, diffuseCluster } = flags;
  if (list.diffuseClusters) {
    const isReplaced = Boolean(diffuse ?? diffuseCluster);
    notes.push(
      `${isReplaced ? 'The flags replace' : 'Took'} the list's ${counted(list.diffuseClusters.length, 'diffuse cluster')}.`,
    );
    if (!isReplaced) return list.diffuseClusters;
  }
  if (!diffuseCluster) return undefined;
  const given = diffuseCluster.map((text) => {
    const ofArrival = 'SHARE,ONSET,DECAY,AZIMUTH,ELEVATION,SPREAD';
    return hasDepartures || flags.txArray
      ? numbersIn(
          text,
          '--diffuse-cluster',
          `${ofArrival},TX_AZIMUTH,TX_ELEVATION,TX_SPREAD`,
          '0.2,17,6,40,0,8,-30,0,8',
        )
      : numbersIn(text, '--diffuse-cluster', ofArrival, '0.2,17,6,40,0,8');
  });
  const rest = 1 - sum(given.map(([share]) => share));
  if (!(rest > 0 && given.every(([share]) => share > 0))) {
    throw new InputError('Each --diffuse-cluster has a share of the power above 0, and all add up to less than 1.');
  }
  if (paths.length === 0)
    throw new InputError("--diffuse-cluster gives a share beside the paths' power, but there is no path.");
  const patch = ([azimuthDeg, elevationDeg, spread]: number[]): Patch => ({
    azimuthDeg,
    elevationDeg,
    azimuthSpreadDeg: spread,
    elevationSpreadDeg: spread,
  });
  return given.map(([share, onsetNs, decayNs, ...angles]) => ({
    powerDb: decibels((share / rest) * sum(paths.map(meanPower))),
    ...patch(angles),
    onsetNs,
    decayNs,
    ...(angles.length > 3 && { departure: patch(angles.slice(3)) }),
  }));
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

/** The truth file: the scene without its ports and band, which are in the sounding. It can serve as a path list. */
export function truthJson(scene: Scene): string {
  const {
    waveSpeed = LIGHT_SPEED,
    amplitudeLaw = 'free-space',
    monostatic,
    antenna,
    txAntenna,
    faults,
    offsets,
    snapshots,
    noisePower,
    seed,
  } = scene;
  const described = (path: Path) => ({
    ...path,
    powerDb: decibels(pathPower(path)),
    ...(path.departure && { kind: path.specular ? 'specular' : 'scattered' }),
    ...(path.polarisation && { xprDb: crossPolarisationDb(path) }),
  });
  const truth = {
    format: 1,
    kind: 'truth',
    version: VERSION,
    paths: scene.paths.map(described),
    noisePower,
    seed,
    diffuse: scene.diffuse ?? null,
    diffuseClusters: scene.diffuseClusters,
    elementErrors: scene.elementErrors ?? null,
    settings: { waveSpeed, amplitudeLaw, monostatic, antenna, txAntenna, faults, offsets },
    sounding: snapshots && { snapshots, time: scene.timesS && { intervalS: intervalOf(scene.timesS, snapshots) } },
  };
  return jsonText(withoutLargeTables(truth as unknown as Estimate));
}
