// Which of a table's traces are the channel.

import { max } from 'd3-array';
import { InputError } from '../../errors.ts';
import { listItems } from '../lists.ts';
import { ChoiceError, listed, printable } from '../messages.ts';
import type { TableFile } from '../source.ts';
import { wordsOf } from '../units.ts';
import { hasHeadings } from './columns.ts';
import type { Trace } from './table-traces.ts';
import { parameterName, parseParameters } from './traces.ts';

/** Simulators write each port's reference impedance beside its S-parameters. */
const IMPEDANCE = /^(refimp|portz)/;

export function noPhase(table: TableFile, { name }: Trace): InputError {
  return new InputError(
    `${table.name} has no phase for ${printable(name)}. Export real and imaginary parts, or dB and degrees.`,
  );
}

/**
 * Columns named after S-parameters, or in an instrument's export, are alternatives, and `param` chooses among them.
 * Any others are the elements. `listedInOrder` says that `param` gave the traces one by one, and so their order.
 */
export function chooseTraces(
  table: TableFile,
  all: readonly Trace[],
  param: string | undefined,
  notes: string[],
): { traces: Trace[]; listedInOrder: boolean } {
  const measurements = all.filter(({ key }) => !IMPEDANCE.test(key));
  const traces = measurements.length > 0 ? measurements : all;
  const parameters = new Set(traces.map(({ parameter }) => parameter));
  const twoPort =
    parameters.has('S21') && parameters.size > 1 && [...parameters].every((each) => /^S[12][12]$/.test(each ?? ''));
  const instrument = table.alternatives || traces.some(({ key }) => /^(trc|mem)\d/.test(key));
  if (param === undefined && twoPort) notes.push('Took S21; --param names another trace.');
  else if (param === undefined && (parameters.size > 1 || (traces.length > 1 && instrument))) {
    const names = traces.map(({ name }) => name);
    throw new ChoiceError(
      `${table.name} holds ${listed(names)}. Choose with --param; a list makes an array.`,
      'param',
      names,
    );
  }
  const wanted = param !== undefined || twoPort ? named(table, traces, param ?? 'S21', instrument) : [[...traces]];
  const chosen = wanted.flat();
  const phaseless = chosen.find((trace) => trace.phaseless);
  if (phaseless) throw noPhase(table, phaseless);
  const doubt = chosen.find((trace) => trace.doubt)?.doubt;
  if (doubt) notes.push(`warning: ${doubt} It was taken as a gain.`);
  return { traces: chosen, listedInOrder: wanted.length > 1 };
}

/** For each item of --param, the traces that it names. */
function named(table: TableFile, traces: readonly Trace[], param: string, instrument: boolean): Trace[][] {
  const keyOf = (text: string): string => wordsOf(text).join('');
  const lastPort = max(traces.flatMap(({ parameter = '' }) => parseParameters(parameter, 0)?.[0] ?? []));
  const ports = parseParameters(param, lastPort ?? traces.length + 1);
  // A lone trace that does not say what it is may be any S-parameter.
  if (ports?.length === 1 && traces.length === 1 && !traces[0].parameter) return [[traces[0]]];
  const items = ports
    ? ports.map(([to, from]) => ({ text: parameterName(to, from), joined: `S${to}${from}` }))
    : (traces.some(({ key }) => key === keyOf(param)) ? [param] : listItems(param)).map((text) => ({
        text,
        joined: keyOf(text).toUpperCase(),
      }));
  return items.map(({ text, joined }) => {
    // S(1,11) and S(11,1) have the same key, so a trace that tells its ports apart goes by those.
    const measuring = traces.filter(({ parameter }) => parameter === text || parameter === joined);
    const exact = (ports && measuring.length > 0 ? measuring : traces).filter(
      ({ key, parameter }) => key === keyOf(text) && (!ports || !parameter || measuring.length > 0),
    );
    const matches = exact.length > 0 ? exact : measuring;
    // The same trace is often exported twice, once without its phase.
    const whole = matches.filter(({ phaseless }) => !phaseless);
    if (whole.length === 1 || matches.length === 1) return [whole[0] ?? matches[0]];
    // S21_pos1, S21_pos2 ... are one parameter at many elements.
    if (matches.length > 1 && items.length === 1 && !instrument) return matches;
    const names = traces.map(({ name }) => name);
    const held = hasHeadings(table) ? `It holds ${listed(names)}.` : 'Its columns have no headings.';
    throw new ChoiceError(
      `${table.name} has ${matches.length > 1 ? 'more than one' : 'no'} trace "${printable(text.toUpperCase())}". ${held}`,
      'param',
      names,
    );
  });
}
