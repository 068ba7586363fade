// FEKO's .ffe: a block for each request and frequency. A block has lines of "#Key: value", a line of quoted headings,
// and rows of numbers. Lines of ## describe the file, and ** starts a comment.
import { InputError } from '../../../errors.ts';
import { type Growing, growing, linesOf } from '../../formats/text.ts';
import { damaged, listed, printable } from '../../messages.ts';
import type { InputFile } from '../../options.ts';
import { type Block, type FarFieldTable, farFieldTable, numbersOn, ROW_LENGTH } from './far-field.ts';

const WANTED = ['theta', 'phi', 're(etheta)', 'im(etheta)', 're(ephi)', 'im(ephi)'];

interface Solution {
  /** By their keys in lower case. */
  readonly facts: Map<string, string>;
  /** In lower case. */
  headings: string[];
  readonly values: Growing;
}

function solutionsOf(file: InputFile): Solution[] {
  const solutions: Solution[] = [];
  for (const line of linesOf(file)) {
    const text = line.text.split('**', 1)[0].trim();
    if (text === '' || text.startsWith('##')) continue;
    const isHeader = /^[#"]/.test(text);
    if (solutions.length === 0 || (isHeader && solutions[solutions.length - 1].values.length() > 0))
      solutions.push({ facts: new Map(), headings: [], values: growing(file.name) });
    const solution = solutions[solutions.length - 1];
    const [, key, fact] = /^#([^:"]*):(.*)/.exec(text) ?? [];
    if (key) solution.facts.set(key.trim().toLowerCase(), fact.trim());
    else if (solution.headings.length > 0) {
      if (isHeader) continue;
      for (const value of numbersOn(file.name, { ...line, text }, solution.headings.length))
        solution.values.push(value);
    } else if (isHeader) solution.headings = [...text.matchAll(/"([^"]*)"/g)].map(([, name]) => name.toLowerCase());
    else throw damaged(file.name, `line ${line.number} has no headings above it`);
  }
  return solutions;
}

const totalIn = (headings: readonly string[]): number =>
  headings.findIndex((heading) => /^(reali[sz]ed ?gain|gain|directivity) ?\(total\)/.test(heading));

function blockOf(name: string, { facts, headings, values }: Solution): Block {
  const system = facts.get('coordinate system') ?? 'Spherical';
  if (!/^spherical/i.test(system))
    throw new InputError(`${name} is in ${printable(system)} coordinates. Request the far field in spherical ones.`);
  if (headings.some((heading) => heading.startsWith('rcs')))
    throw new InputError(`${name} holds a radar cross section, not an antenna's far field.`);
  const places = WANTED.map((heading) => headings.indexOf(heading));
  if (places.includes(-1))
    throw new InputError(`${name} needs the columns ${listed(WANTED)}, but has ${listed(headings)}.`);
  const [all, width, total] = [values.values(), headings.length, totalIn(headings)];
  const count = all.length / width;
  const announced = Number(facts.get('no. of theta samples')) * Number(facts.get('no. of phi samples'));
  if (count === 0 || (announced && count !== announced))
    throw damaged(name, `a block has ${count} rows${announced ? `, not ${announced}` : ''}`);
  const rows = new Float64Array(count * ROW_LENGTH);
  let [peak, factor]: [number, number | undefined] = [0, undefined];
  for (let row = 0; row < count; row++) {
    const cells = places.map((place) => all[row * width + place]);
    rows.set(cells, row * ROW_LENGTH);
    const size = Math.hypot(...cells.slice(2));
    if (total >= 0 && size > peak) [peak, factor] = [size, 10 ** (all[row * width + total] / 20) / size];
  }
  return { frequencyHz: facts.has('frequency') ? Number(facts.get('frequency')) : undefined, rows, factor };
}

export function readFfe(file: InputFile, notes: string[]): FarFieldTable {
  const { name } = file;
  const solutions = solutionsOf(file);
  const blocks = solutions.map((solution) => blockOf(name, solution));
  const requests = new Set(
    solutions.map(({ facts }) => [facts.get('configuration name'), facts.get('request name')].join(' ').trim()),
  );
  if (requests.size > 1) {
    throw new InputError(
      `${name} holds the far fields ${listed([...requests])}. Export each to a file of its own; nearpath pattern joins files as ports.`,
    );
  }
  if (blocks.length > 1 && blocks.some(({ frequencyHz }) => frequencyHz === undefined))
    throw damaged(name, 'a block states no frequency');
  if (solutions.some(({ facts }) => [...facts.keys()].some((key) => /^(origin|[uv]-?vector)$/.test(key))))
    notes.push(`${name} has an origin or axes of its own. Its phases and angles were taken as they stand in those.`);
  const headings = solutions[0]?.headings ?? [];
  return farFieldTable(name, 'FEKO far field', blocks, headings[totalIn(headings)]?.split('(')[0].trim() ?? 'gain');
}
