// CITIfile, the text format of Keysight's analysers and simulators. A file is one or more packages. Each declares
// its swept variables (VAR) and its arrays (DATA), and then lists their values in the order of those declarations.
import { InputError } from '../../errors.ts';
import { linspace } from '../../math/numbers.ts';
import { checkLimit } from '../limits.ts';
import { damaged, printable } from '../messages.ts';
import type { InputFile, Pairing } from '../options.ts';
import type { Column, TableFile } from '../source.ts';
import { joinPairs, product } from '../tensor.ts';
import { joinBlocks } from './blocks.ts';
import { plainNumber } from './cells.ts';
import { growing, linesOf } from './text.ts';

const PAIRINGS = new Map<string, Pairing>([
  ['RI', 'ri'],
  ['MAGANGLE', 'mag-deg'],
  ['MA', 'mag-deg'],
  ['DBANGLE', 'db-deg'],
  ['DB', 'db-deg'],
]);

interface Package {
  title: string;
  readonly variables: { readonly name: string; readonly count: number }[];
  readonly arrays: { readonly name: string; readonly format: string }[];
  /** The values of the variables, and of the arrays, as far as they have been read. */
  readonly lists: Float64Array[];
  readonly blocks: Float64Array[];
}

/** Reads a CITIfile as a table with a column for each variable and each array. */
export function readCitifile(file: InputFile): TableFile {
  return joinBlocks(packagesOf(file).map((each) => tableOf(file.name, each)));
}

function packagesOf(file: InputFile): Package[] {
  const { name } = file;
  const packages: Package[] = [];
  /** Between a keyword that ends in BEGIN and its END. */
  let list: ReturnType<typeof growing> | undefined;
  for (const { text, number } of linesOf(file)) {
    const fields = text.trim().split(/\s+/);
    const keyword = fields[0].toUpperCase();
    if (keyword === 'CITIFILE') {
      if (list) break;
      checkLimit('variables', packages.push({ title: '', variables: [], arrays: [], lists: [], blocks: [] }), name);
    }
    const current = packages.at(-1);
    if (!current || /^([#!]|(CITIFILE|COMMENT|CONSTANT)$)/.test(keyword)) continue;
    const numberIn = (field = ''): number => {
      const value = plainNumber(field);
      if (value === undefined) throw new InputError(`${name}, line ${number}: "${printable(field)}" is not a number.`);
      return value;
    };
    const countIn = (field?: string): number => {
      const count = numberIn(field);
      if (!Number.isInteger(count) || count < 1) throw damaged(name, `line ${number} declares ${count} points`);
      checkLimit('points', count, name);
      return count;
    };

    if (!list) {
      if (keyword === 'NAME') current.title = fields.slice(1).join(' ');
      else if (keyword === 'VAR') current.variables.push({ name: fields[1], count: countIn(fields[3]) });
      else if (keyword === 'DATA')
        current.arrays.push({ name: fields.slice(1, -1).join(''), format: fields[fields.length - 1].toUpperCase() });
      else if (/^((VAR|SEG)_LIST_)?BEGIN$/.test(keyword)) list = growing(name);
      else throw new InputError(`${name}, line ${number}: "${printable(fields[0])}" is no keyword of a CITIfile.`);
    } else if (/^((VAR|SEG)_LIST_)?END$/.test(keyword)) {
      (keyword === 'END' ? current.blocks : current.lists).push(list.values());
      list = undefined;
    } else if (keyword === 'SEG') {
      const points = linspace(numberIn(fields[1]), numberIn(fields[2]), countIn(fields[3]));
      checkLimit('points', list.length() + points.length, name);
      for (const point of points) list.push(point);
    } else for (const field of text.match(/[^\s,]+/g) ?? []) list.push(numberIn(field));
  }
  if (list) throw damaged(name, 'a list of values has no END');
  if (packages.length === 0) throw damaged(name, 'it does not begin with CITIFILE');
  return packages;
}

function tableOf(name: string, { title, variables, arrays, lists, blocks }: Package): TableFile {
  if (arrays.length === 0 || variables.length === 0) throw damaged(name, 'a package lacks its VAR or its DATA');
  if (blocks.length !== arrays.length)
    throw damaged(name, `it declares ${arrays.length} arrays of data but holds ${blocks.length}`);
  // An analyser's memory trace comes without its frequencies.
  if (lists.length !== variables.length && (lists.length > 0 || variables.length > 1))
    throw damaged(name, `it declares ${variables.length} variables but lists ${lists.length}`);
  if (variables.slice(0, -1).some((variable) => /^freq/i.test(variable.name))) {
    throw new InputError(`${name} sweeps another variable within frequency. Export it with frequency as the last VAR.`);
  }
  const counts = variables.map(({ count }) => count);
  const rows = product(counts);
  checkLimit('values', rows * (variables.length + arrays.length), name);
  const checkCount = (what: string, found: number, declared: number): void => {
    if (found !== declared)
      throw damaged(name, `${printable(what)} has ${found} numbers, where ${declared} are declared`);
  };

  const values = arrays.map(({ name: array, format }, i): Column => {
    const pairing = format === 'DB' && blocks[i].length === rows ? undefined : PAIRINGS.get(format);
    if (!pairing && format !== 'MAG' && format !== 'DB')
      throw new InputError(`${name} holds ${printable(array)} in the format ${printable(format)}. Export it as RI.`);
    checkCount(array, blocks[i].length, pairing ? 2 * rows : rows);
    if (!pairing) return { name: `${array} ${format}`, re: blocks[i] };
    const half = (all: Float64Array, part: number) => Float64Array.from({ length: rows }, (_, k) => all[2 * k + part]);
    const pairs = joinPairs(half(blocks[i], 0), half(blocks[i], 1), pairing);
    return { name: array, re: half(pairs, 0), im: half(pairs, 1) };
  });
  // The last variable runs fastest. Frequency and time are always in Hz and seconds.
  const axes = lists.map((list, i): Column => {
    const variable = variables[i].name;
    checkCount(variable, list.length, counts[i]);
    const run = product(counts.slice(i + 1));
    return {
      name: variable,
      unit: /^freq/i.test(variable) ? 'Hz' : /^time$/i.test(variable) ? 's' : undefined,
      re: Float64Array.from({ length: rows }, (_, row) => list[Math.floor(row / run) % counts[i]]),
    };
  });
  return {
    kind: 'table',
    name,
    format: 'CITIfile',
    columns: [...axes.toReversed(), ...values],
    textColumns: [],
    preamble: [`NAME ${title}`],
    alternatives: true,
  };
}
