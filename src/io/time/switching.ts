// When each port of a switched array has its turn within a snapshot.
import { range } from 'd3-array';
import { InputError } from '../../errors.ts';
import { secondsText } from '../../units.ts';
import { inFlagsOf } from '../ends/side.ts';
import { listItems } from '../lists.ts';
import { listed, printable, shapeText } from '../messages.ts';
import { flagOf, keyAt, type ReadOptions, type Side } from '../options.ts';
import { type Input, resolve } from '../select/input.ts';
import { selectVariable } from '../select/variables.ts';
import { columnNamed } from '../tables/columns.ts';
import { rankOf, realValues } from '../tensor.ts';
import { parseQuantity, timeScale } from '../units.ts';

export interface Switching {
  /** From one snapshot to the next, if a flag gives it. */
  readonly intervalS?: number;
  /** For each port of each end, how long after the snapshot's start its turn comes. Nothing if no end is switched. */
  readonly offsetsS?: Readonly<Record<Side, Float64Array>>;
}

type IntervalKey = 'snapshotInterval' | 'switchInterval' | 'txSwitchInterval';

export const INTERVALS: readonly IntervalKey[] = ['snapshotInterval', 'switchInterval', 'txSwitchInterval'];

/** Rounding in a typed interval is no overlap. */
const SLACK = 1 + 1e-3;

function intervalOf(options: ReadOptions, key: IntervalKey): number | undefined {
  const text = options[key];
  if (text === undefined) return undefined;
  const seconds = parseQuantity(text, flagOf(key), timeScale, 's');
  if (!(seconds > 0)) throw new InputError(`${flagOf(key)} must be above 0, not ${text}.`);
  return seconds;
}

/** `ports` counts each end's ports, before any is dropped. */
export async function switchingOf(input: Input, ports: Readonly<Record<Side, number>>): Promise<Switching> {
  const { options } = input;
  const [intervalS, rxStepS, txStepS] = INTERVALS.map((key) => intervalOf(options, key));
  const offsetsS = {
    receiver: await turnsOf(input, 'receiver', ports.receiver, rxStepS),
    transmitter: await turnsOf(input, 'transmitter', ports.transmitter, txStepS),
  };
  // Each loop must have room for the one inside it.
  const loops = [
    { key: 'switchInterval', stepS: rxStepS, turns: ports.receiver },
    { key: 'txSwitchInterval', stepS: txStepS, turns: ports.transmitter },
  ]
    .flatMap(({ stepS, ...loop }) => (stepS ? [{ ...loop, stepS }] : []))
    .sort((a, b) => a.stepS - b.stepS);
  loops.forEach(({ key, stepS, turns }, i) => {
    const outer = loops[i + 1] ?? { key: 'snapshotInterval', stepS: intervalS ?? Number.POSITIVE_INFINITY };
    if (turns * stepS <= SLACK * outer.stepS) return;
    throw new InputError(
      `${turns} ports at a ${flagOf(key)} of ${secondsText(stepS)} take ${secondsText(turns * stepS)}, but ${flagOf(outer.key)} is only ${secondsText(outer.stepS)}. Check their units. Where several ports are sampled at once, give --times.`,
    );
  });
  return { intervalS, ...(loops.length > 0 && { offsetsS }) };
}

async function turnsOf(input: Input, side: Side, ports: number, stepS?: number): Promise<Float64Array> {
  const text = input.options[keyAt(side, 'switchOrder')];
  const refuse = (message: string): never => {
    throw new InputError(inFlagsOf(side, message));
  };
  if (stepS === undefined && text !== undefined) refuse('--switch-order needs --switch-interval.');
  if (stepS !== undefined && ports === 1) refuse(`--switch-interval is for several ports, but the ${side} has one.`);
  const order = text === undefined ? range(ports) : await orderIn(input, side, String(text));
  // A list that holds a 0 counts from there.
  const first = order.includes(0) ? 0 : 1;
  const places = order.map((port) => port - first);
  if (order.length !== ports || places.toSorted((a, b) => a - b).some((port, i) => port !== i)) {
    refuse(
      `--switch-order must list each of the ${side}'s ${ports} ports once, in the order of their turns. It has ${order.length} numbers: ${listed(order, 'and', 8)}.`,
    );
  }
  const offsetsS = new Float64Array(ports);
  for (const [turn, port] of places.entries()) offsetsS[port] = turn * (stepS ?? 0);
  return offsetsS;
}

async function orderIn(input: Input, side: Side, text: string): Promise<number[]> {
  const key = keyAt(side, 'switchOrder');
  if (/^[\d\s,]+$/.test(text)) return listItems(text).map(Number);
  const { source, selector } = await resolve(input, key, text, 'a list such as 1,3,2,4');
  const notOne = (what: string): InputError =>
    new InputError(
      `${flagOf(key)} takes one list of ports, but ${what}. If the order changes between snapshots, give --times.`,
    );
  if (source.kind === 'network') throw notOne(`${source.name} holds S-parameters`);
  if (source.kind === 'variables') {
    const only = source.variables.length === 1 ? source.variables[0].name : undefined;
    const name = selector ?? only;
    if (name === undefined) throw notOne(`${source.name} holds several variables; name one, as in FILE:NAME`);
    const { label, tensor } = selectVariable(source, name);
    if (rankOf(tensor.shape) > 1) throw notOne(`${label} is ${shapeText(tensor.shape)}`);
    return [...realValues(tensor)];
  }
  const named = columnNamed(source, selector);
  if (selector !== undefined && !named) throw notOne(`${source.name} has no column "${printable(selector)}"`);
  const columns = named ? [named] : source.columns;
  if (columns.length > 1 && columns[0].re.length > 1)
    throw notOne(`${source.name} has ${columns.length} columns; name one, as in FILE:NAME`);
  return columns.flatMap(({ re }) => [...re]);
}
