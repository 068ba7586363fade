import { InputError } from '../../errors.ts';
import { counted } from '../../plural.ts';
import { checkLimit } from '../limits.ts';
import { damaged, printable } from '../messages.ts';
import type { InputFile, Pairing } from '../options.ts';
import type { NetworkFile } from '../source.ts';
import { joinPairs } from '../tensor.ts';
import { frequencyScale, SURELY_SECONDS, timeScale } from '../units.ts';
import { plainNumber } from './cells.ts';
import { growing, type Line, linesOf } from './text.ts';

const FORMS: Record<string, Pairing | undefined> = { RI: 'ri', MA: 'mag-deg', DB: 'db-deg' };

interface Parsed {
  readonly option?: { readonly scale: number; readonly pairing: Pairing };
  /** Version 2's keywords, in lower case. */
  readonly keywords: ReadonlyMap<string, string>;
  readonly values: Float64Array;
  /** For each line of data, its number in the file and how many values it has. */
  readonly rows: readonly (readonly [line: number, count: number])[];
}

/** `head` is the file's first lines. */
export function isTouchstone(name: string, head: string): boolean {
  const optionLine = /^\s*(\[version\]|#\s*([kmg]?hz|[pnum]?s|sec)\s+[syzhg]\s+(ri|ma|db)\b)/im;
  return /\.([syzhg]\d+p|snp|ts)$/i.test(name) || optionLine.test(head);
}

/** Reads the S-parameters of a Touchstone 1 or 2 file. Noise data and reference impedances play no part. */
export function readTouchstone(file: InputFile): NetworkFile {
  const { name } = file;
  const parsed = parseLines(file);
  const { option, keywords, values } = parsed;
  if (values.length === 0) throw new InputError(`${name} holds no network data.`);
  if (!option) throw new InputError(`${name} has no option line, such as "# GHz S RI R 50", to give its units.`);
  const notes: string[] = [];
  const matrix = keywords.get('matrix format') ?? 'full';
  if (!['full', 'lower', 'upper'].includes(matrix)) {
    throw new InputError(`${name}: [Matrix Format] is Full, Lower or Upper, not "${printable(matrix)}".`);
  }
  const ports = portCount(name, parsed);
  const needed = 1 + (matrix === 'full' ? 2 * ports * ports : ports * (ports + 1));
  const { count, size } = keywords.has('version')
    ? freeRecords(name, parsed, needed)
    : linedRecords(name, parsed, ports);
  if (size > needed)
    notes.push(`${name}: the ${size - needed} columns after S11 are not part of a 1-port file and were left out.`);
  const twoPortOrder = keywords.get('two-port data order');
  if (twoPortOrder !== undefined && twoPortOrder !== '12_21' && twoPortOrder !== '21_12') {
    throw new InputError(`${name}: [Two-Port Data Order] is 12_21 or 21_12, not "${printable(twoPortOrder)}".`);
  }
  if (ports === 2 && matrix === 'full' && keywords.has('version') && !twoPortOrder) {
    notes.push(`${name} lacks [Two-Port Data Order], so S21 is taken to come before S12, as in version 1.`);
  }
  const column = (at: number) => Float64Array.from({ length: count }, (_, k) => values[k * size + at]);
  // Some analysers save a time-domain trace under the usual option line.
  if (count > 1 && column(0).every((value) => Math.abs(value * option.scale) < SURELY_SECONDS)) throw timeDomain(name);
  const place = (row: number, col: number): number => {
    const [low, high] = [Math.min(row, col), Math.max(row, col)];
    if (matrix === 'lower') return (high * (high + 1)) / 2 + low;
    if (matrix === 'upper') return low * ports - (low * (low - 1)) / 2 + high - low;
    return ports === 2 && twoPortOrder !== '12_21' ? 2 * col + row : row * ports + col;
  };
  return {
    kind: 'network',
    name,
    format: `Touchstone ${keywords.has('version') ? 2 : 1}, ${counted(ports, 'port')}`,
    ports,
    frequenciesHz: column(0).map((f) => f * option.scale),
    notes,
    trace: (to, from) => {
      const at = 1 + 2 * place(to - 1, from - 1);
      return joinPairs(column(at), column(at + 1), option.pairing);
    },
  };
}

function parseLines(file: InputFile): Parsed {
  const { name } = file;
  const keywords = new Map<string, string>();
  const values = growing(name);
  const rows: [number, number][] = [];
  let option: Parsed['option'];
  let [informing, references] = [false, 0];
  for (const line of linesOf(file)) {
    const text = line.text.split('!', 1)[0].trim();
    const [, bracketed, argument] = /^\[([^\]]*)\](.*)/.exec(text) ?? [];
    const keyword = bracketed?.trim().toLowerCase().replace(/\s+/g, ' ');
    if (keyword === 'begin information' || keyword === 'end information') informing = keyword[0] === 'b';
    else if (informing || !/[^\s,;]/.test(text)) continue;
    else if (keyword === 'end' || keyword === 'noise data') break;
    else if (keyword === 'mixed-mode order') {
      throw new InputError(`${name} holds mixed-mode parameters. Export single-ended S-parameters.`);
    } else if (keyword !== undefined) {
      keywords.set(keyword, argument.trim().toLowerCase());
      references = keyword === 'reference' ? Number(keywords.get('number of ports')) - fieldsOf(argument).length : 0;
    } else if (text[0] === '#') {
      const found = parseOption(name, { ...line, text });
      if (option && rows.length > 0)
        throw new InputError(`${name}, line ${line.number}: a second sweep begins. Save each in a file of its own.`);
      option ??= found;
    } else if (references > 0) references -= fieldsOf(text).length;
    else if (option || /^[-+.\d][^a-df-z]*$/i.test(text)) {
      const fields = fieldsOf(text);
      for (const field of fields) {
        const value = plainNumber(field);
        if (value === undefined)
          throw new InputError(`${name}, line ${line.number}: "${printable(field)}" is not a number.`);
        values.push(value);
      }
      checkLimit('lines', rows.push([line.number, fields.length]), name);
    }
  }
  return { option, keywords, values: values.values(), rows };
}

/** Commas are decimal where they stand inside fields that something else separates, and there is no point. */
function fieldsOf(text: string): string[] {
  const decimalCommas = text.includes(',') && !text.includes('.') && !/,\s|,[^\s;]*,/.test(text);
  return (decimalCommas ? text.replaceAll(',', '.') : text).match(/[^\s,;]+/g) ?? [];
}

function parseOption(name: string, { text, number }: Line): Parsed['option'] {
  const option = { scale: 1e9, pairing: 'mag-deg' as Pairing };
  const words: readonly string[] = text.toUpperCase().match(/[^\s#,;]+/g) ?? [];
  // S is both the usual parameter and the second, so only a second S is a unit.
  if (words.filter((word) => timeScale(word) || word === 'TIME').length > (words.includes('S') ? 1 : 0))
    throw timeDomain(name);
  for (const word of words) {
    const scale = frequencyScale(word);
    if (scale) option.scale = scale;
    else if (FORMS[word]) option.pairing = FORMS[word];
    else if (/^[YZHG]$/.test(word)) {
      throw new InputError(`${name} holds ${word}-parameters, but a channel is an S-parameter. Export S-parameters.`);
    } else if (!/^(S|R|OHMS?|R?[-+(.\d].*)$/.test(word)) {
      throw new InputError(
        `${name}, line ${number}: "${printable(word)}" has no meaning in an option line such as "# GHz S RI R 50".`,
      );
    }
  }
  return option;
}

function timeDomain(name: string): InputError {
  return new InputError(
    `${name} runs over time, not frequency. Switch the analyser's time-domain transform off, and save the sweep again.`,
  );
}

function portCount(name: string, { keywords, rows }: Parsed): number {
  const stated = keywords.get('number of ports') ?? /\.s(\d+)p$/i.exec(name)?.[1];
  const second = rows.findIndex(([, count], i) => i > 0 && count % 2 === 1);
  const first = rows.slice(0, second < 0 ? undefined : second).reduce((sum, [, count]) => sum + count, 0);
  const ports = stated === undefined ? Math.sqrt((first - 1) / 2) : Number(stated);
  if (!(Number.isInteger(ports) && ports >= 1))
    throw new InputError(`${name} does not tell its number of ports. Name it .s2p or the like.`);
  checkLimit('ports', ports, name);
  return ports;
}

/** In version 2 a record may break anywhere, and the file says how many there are. */
function freeRecords(name: string, { keywords, values }: Parsed, size: number): { count: number; size: number } {
  const count = values.length / size;
  if (!Number.isInteger(count))
    throw damaged(name, `its ${values.length} numbers do not make whole records of ${size}`);
  const stated = keywords.get('number of frequencies');
  if (stated !== undefined && Number(stated) !== count) {
    throw damaged(name, `it declares ${printable(stated)} frequencies but holds ${count}`);
  }
  return { count, size };
}

/** In version 1 a line with an odd number of values begins a record, and lines of whole pairs continue it. */
function linedRecords(name: string, { rows, values }: Parsed, ports: number): { count: number; size: number } {
  const widened = ports === 1 && rows[0][1] > 3 && rows.every(([, count]) => count === rows[0][1]);
  const size = widened ? rows[0][1] : 1 + 2 * ports * ports;
  let count = 0;
  for (let i = 0; i < rows.length; count++) {
    const line = rows[i][0];
    const noise = ports === 2 && count > 0 && rows[i][1] === 5 && values[count * size] <= values[(count - 1) * size];
    if (noise && rows.slice(i).every(([, length]) => length === 5)) break;
    let held = rows[i++][1];
    while (held < size && i < rows.length && rows[i][1] % 2 === 0) held += rows[i++][1];
    if (held !== size) {
      throw damaged(name, `the record at line ${line} has ${held} numbers, where a ${ports}-port file has ${size}`);
    }
  }
  return { count, size };
}
