// S-parameters by name, and the traces of a Touchstone file that --param chooses.
import { InputError } from '../../errors.ts';
import { counted } from '../../plural.ts';
import { checkLimit } from '../limits.ts';
import { ChoiceError, listed, printable } from '../messages.ts';
import { namesPorts, type ReadOptions } from '../options.ts';
import type { Channel, NetworkFile } from '../source.ts';
import { interleaved, splitAxis } from '../tensor.ts';
import { wordsOf } from '../units.ts';

export function parameterName(to: number, from: number): string {
  return to > 9 || from > 9 ? `S(${to},${from})` : `S${to}${from}`;
}

/** The S-parameter that a heading names: re:Trc1_S21, S10_1, dB(S(2,1)), S[2,1], or with modes as in S2(1),1(1). */
export function parameterIn(heading: string): string | undefined {
  const words = wordsOf(heading).join(' ');
  const [, to, from] =
    /(?<![a-z])s ?[([]?(\d{1,4})(?:\(\d+\))?, ?(\d{1,4})/i.exec(heading.slice(0, 200)) ??
    /(?:^| )(?:re|im|db|mag|ang)?s (\d|\d0) (\d+)(?: |$)/.exec(words) ??
    [];
  if (to) return parameterName(Number(to), Number(from));
  const digits = /(?:^| )(?:re|im|db|mag|ang)?s (\d\d+)(?: |$)/.exec(words)?.[1];
  return digits && `S${digits}`;
}

/** The ports of S21, S10_1, S(2:9,1), S(1,2:end) or a list of them; nothing if the text is no such thing. */
export function parseParameters(text: string, ports: number): [to: number, from: number][] | undefined {
  const items = text
    .toLowerCase()
    .replace(/(?<=\d|\)|end) +(?=[\ds])/g, ',')
    .replaceAll(' ', '')
    .split(/,(?=s)/);
  const run = (part: string): number[] => {
    const [first, last = first] = (part === ':' ? '1:end' : part)
      .replaceAll('end', String(ports))
      .split(':')
      .map(Number);
    const count = Math.min(Math.abs(last - first), ports) + 1;
    return Array.from({ length: count }, (_, i) => first + i * Math.sign(last - first));
  };
  const index = String.raw`(:|(?:\d+|end)(?::(?:\d+|end))?)`;
  const pattern = new RegExp(String.raw`^s(?:(\d)(\d)|(\d+)[_,](\d+)|\(${index},${index}\))$`);
  const found = items.map((item) => pattern.exec(item)?.slice(1).filter(Boolean));
  if (found.includes(undefined)) return undefined;
  return (found as string[][]).flatMap(([to, from]) =>
    run(from).flatMap((j) => run(to).map((i): [number, number] => [i, j])),
  );
}

/** Traces of one length as the rows of a matrix. */
export function rowsOf(
  count: number,
  points: number,
  trace: (row: number) => Float64Array,
  label: string,
): Channel['tensor'] {
  checkLimit('values', count * points, label);
  const values = new Float64Array(2 * count * points);
  for (let row = 0; row < count; row++) values.set(trace(row), 2 * row * points);
  return interleaved([count, points], 'last', values);
}

/** Traces as a matrix of receiving by transmitting ports. */
export interface Crossed {
  /** The places of the traces, with the transmitting port running fastest. */
  readonly order: readonly number[];
  readonly counts: readonly [receiving: number, transmitting: number];
}

/** Nothing unless each of `receiving` is paired with each of `transmitting` once. They keep their order as given. */
export function crossed<Port>(
  pairs: readonly (readonly [to: Port, from: Port])[],
  receiving = [...new Set(pairs.map(([to]) => to))],
  transmitting = [...new Set(pairs.map(([, from]) => from))],
): Crossed | undefined {
  const places = new Map(pairs.map((pair, place) => [pair.join(), place]));
  if (places.size !== pairs.length || pairs.length !== receiving.length * transmitting.length) return undefined;
  const order = receiving.flatMap((to) => transmitting.map((from) => places.get([to, from].join()) ?? 0));
  return { order, counts: [receiving.length, transmitting.length] };
}

/** S(3:10,1:2) as 8 by 2. One row or column of S is a plain list, since by reciprocity it may be either end's array. */
export function crossedParameters(pairs: readonly (readonly [number, number])[]): Crossed | undefined {
  const matrix = crossed(pairs);
  return matrix?.counts.includes(1) ? undefined : matrix;
}

/** A warning for a block of S that is read as one array, as it is unless a flag speaks of ports. */
export function flattenedWarning(label: string, { counts: [to, from] }: Crossed): string {
  return `warning: ${label} has ${from} transmitting ports, but its ${to * from} traces were taken as one array. To keep both ends, give --tx-array or --tx-slant.`;
}

export function networkChannel(file: NetworkFile, options: ReadOptions, notes: string[]): Channel {
  const param = options.param ?? options.data;
  const { name, ports, frequenciesHz } = file;
  notes.push(...file.notes);
  if (param === undefined && ports > 2) {
    const choices = ['S21', `S(2:${ports},1)`, `S(1:${ports - 1},${ports})`];
    throw new ChoiceError(
      `${name} has ${ports} ports. Name one trace, as in --param S21, or an array: --param '${choices[1]}' is every other port as port 1 drives it.`,
      'param',
      choices,
    );
  }
  if (param === undefined && ports === 2) notes.push('Took S21; --param names another trace.');
  const trace = param ?? (ports === 1 ? 'S11' : 'S21');
  const pairs = parseParameters(trace, ports);
  if (!pairs)
    throw new InputError(`--param takes an S-parameter such as S21, S(12,1) or S(2:9,1), not "${printable(trace)}".`);
  const absent = pairs.find((pair) => pair.some((port) => port < 1 || port > ports));
  if (absent) {
    const choices = ports === 1 ? ['S11'] : ports === 2 ? ['S21', 'S12', 'S11', 'S22'] : [];
    const held = choices.length > 0 ? ` It holds ${listed(choices)}.` : '';
    throw new ChoiceError(
      `${name} has ${counted(ports, 'port')}, and so no ${parameterName(...absent)}.${held}`,
      'param',
      choices,
    );
  }
  const label = `${name}: ${trace}`;
  const block = crossedParameters(pairs);
  const matrix = namesPorts(options) ? block : undefined;
  if (block && !matrix) notes.push(flattenedWarning(label, block));
  const rows = rowsOf(
    pairs.length,
    frequenciesHz.length,
    (row) => file.trace(...pairs[matrix?.order[row] ?? row]),
    label,
  );
  return {
    label,
    trace,
    ...(matrix ? { tensor: splitAxis(rows, 0, matrix.counts), txAxes: [1], axis: 2 } : { tensor: rows, axis: 1 }),
    frequencies: { label: name, values: frequenciesHz, unit: 'Hz' },
  };
}
