import type { OptionValues } from 'commander';
import { parseChoice } from '../../flags.ts';
import { decibels } from '../../math/numbers.ts';
import { matchPaths } from '../../model/path/match.ts';
import { type Path, pathPower } from '../../model/path/path.ts';
import { builtInScene, SCENE_DESCRIPTIONS, SCENES } from '../../simulate/scenes.ts';
import { simulate } from '../../simulate/simulate.ts';
import { openBackend } from '../adapters/open.ts';
import { backendFrom } from '../flags/options.ts';
import { estimateAndClose } from '../follow.ts';
import { columns, fixed } from '../terminal/table.ts';
import { duration, note } from '../terminal/terminal.ts';

const QUANTITIES: readonly (readonly [title: string, unit: string, text: (path: Path) => string])[] = [
  ['azimuth', '(deg)', (path) => fixed(path.azimuthDeg, 2)],
  ['elevation', '(deg)', (path) => fixed(Math.abs(path.elevationDeg), 1)],
  ['distance', '(m)', (path) => (path.distanceM === null ? 'plane' : fixed(path.distanceM, 2))],
  ['delay', '(ns)', (path) => fixed(path.delayNs, 2)],
  ['power', '(dB)', (path) => fixed(decibels(pathPower(path)), 1)],
];

const NEXT = `The ring cannot tell up from down, so elevations are shown without their sign.

Next (in a clone, \`npx nearpath\` is the command):
  nearpath inspect FILE                       what a file of yours holds
  nearpath estimate FILE --out report.html    its paths, with figures
  nearpath serve                              the same in a browser`;

function besideTruth(pairs: readonly (readonly [truth: Path | undefined, found: Path | undefined])[]): string {
  const blocks = QUANTITIES.map(([title, unit, text]) => {
    const lines = columns([['true', 'found'], ...pairs.map((pair) => pair.map((path) => (path ? text(path) : '-')))]);
    return [`${title} ${unit}`, ...lines.trimEnd().split('\n')];
  });
  return columns(blocks[0].map((_, line) => blocks.map((block) => block[line])));
}

export async function runDemo(sceneName: string, options: OptionValues): Promise<void> {
  const name = parseChoice(sceneName, 'demo', SCENES);
  const choice = backendFrom(options);
  note(`${SCENE_DESCRIPTIONS[name]}. Simulating 720 elements at 750 frequencies.`);
  const scene = builtInScene(name);
  const sounding = simulate(scene);
  const backend = await openBackend(choice, note);
  const start = performance.now();
  const { paths, powerExtraction } = await estimateAndClose(sounding, {}, backend);
  const seconds = (performance.now() - start) / 1000;

  const matches = matchPaths(scene.paths, paths, scene);
  const strays = paths.filter((_, i) => !matches.includes(i));
  const table = besideTruth([
    ...scene.paths.map((truth, i) => [truth, paths[matches[i]]] as const),
    ...strays.map((path) => [undefined, path] as const),
  ]);
  const score = `Found ${paths.length - strays.length} of ${scene.paths.length} paths and ${strays.length} false ones`;
  process.stdout.write(
    `\n${table}\n${score} in ${duration(seconds)}, with ${fixed(100 * powerExtraction, 2)}% of the power.\n${NEXT}\n`,
  );
}
