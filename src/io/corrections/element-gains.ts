// --element-gains: each element's own gain, phase and delay, as factors to divide by.
import { InputError } from '../../errors.ts';
import { inHertz } from '../axes/frequencies.ts';
import type { End } from '../ends/end.ts';
import { meaningOf } from '../headings.ts';
import { ChoiceError, listed } from '../messages.ts';
import { PAIRINGS } from '../options.ts';
import { channelOf, vectorOf } from '../select/channel.ts';
import { delayFactors, type Grid, multiply } from '../select/element-matrix.ts';
import { type Input, type Reference, resolve } from '../select/input.ts';
import { leafOf, selectVariable } from '../select/variables.ts';
import type { TableFile, VariableFile } from '../source.ts';
import { columnsFor } from '../tables/columns.ts';
import { inElementOrder } from '../tables/element-order.ts';
import { type ElementGains, tableGains } from '../tables/gain-table.ts';
import { complexValues, product, rankOf } from '../tensor.ts';
import { timeScale } from '../units.ts';

/**
 * A row for each of the end's ports, with one factor, or one for each of `frequenciesHz` if there are delays.
 * They have the measurement's own phase sign.
 */
export async function elementResponses(
  input: Input,
  end: End,
  text: string,
  frequenciesHz: Float64Array | undefined,
  notes: string[],
): Promise<{ label: string; responses: Grid }> {
  const elements = end.ports;
  const gains = gainsIn(await resolve(input, 'elementGains', text), input, end, notes);
  const { label, values, delaysS, reference } = gains;
  if (values.length !== 2 * elements)
    throw new InputError(
      `${label} has ${values.length / 2} gains, but the array has ${elements} ${end.slantDeg ? 'ports' : 'elements'}.`,
    );
  const constant = { samples: values, elements, points: 1 };
  if (!delaysS) return { label, responses: constant };

  if (!frequenciesHz) throw new ChoiceError(`The delays in ${label} need the frequencies. Give --freq.`, 'freq');
  // A phase measured at the carrier includes the delay's own turn there, and one fitted beside the delay does not.
  if (!reference && delaysS.some((delay) => delay !== delaysS[0]) && values.some((value, i) => i % 2 && value !== 0)) {
    throw new InputError(
      `${label} gives phases and delays, but not the frequency at which the phases hold. Add a column freq_GHz with it, or with 0 if the phases come on top of the delays' own.`,
    );
  }
  const referenceHz = reference && inHertz(reference, input.options, notes);
  const sign = input.options.conjugate ? -1 : 1;
  const samples = new Float64Array(2 * elements * frequenciesHz.length);
  delaysS.forEach((delay, m) => {
    const offsetsHz = frequenciesHz.map((f) => f - (referenceHz?.[m] ?? 0));
    samples.set(delayFactors(offsetsHz, sign * delay).samples, 2 * m * frequenciesHz.length);
  });
  return { label, responses: multiply({ samples, elements, points: frequenciesHz.length }, constant) };
}

function gainsIn({ source, selector }: Reference, input: Input, { ports, labels }: End, notes: string[]): ElementGains {
  const { pairs } = input.options;
  if (source.kind === 'variables') {
    const table = asTable(source, selector, ports);
    return (
      (table && tableGains(table, undefined, pairs, notes)) ?? bareGains({ source, selector }, input, ports, notes)
    );
  }
  if (source.kind === 'network') return bareGains({ source, selector }, input, ports, notes);
  if (source.columns[0].re.length > ports && columnsFor(source, 'frequency').length > 0) {
    throw new InputError(
      `${source.name} runs over frequency, but --element-gains takes one row for each of the ${ports} elements. Sweeps go with --calibration.`,
    );
  }
  const table = inElementOrder(source, notes, labels);
  return tableGains(table, selector, pairs, notes) ?? bareGains({ source: table, selector }, input, ports, notes);
}

/** Real vectors with a value for each element, as the columns of a table, so that their names are heeded. */
function asTable(file: VariableFile, selector: string | undefined, elements: number): TableFile | undefined {
  const isReal = selector === undefined ? file.variables.every(({ type }) => type !== 'complex') : true;
  const variables = selector === undefined ? file.variables : [selectVariable(file, selector).variable];
  const columns = variables
    .filter(({ type, shape }) => type === 'real' && rankOf(shape) === 1 && product(shape) === elements)
    .map(({ name }) => {
      const { values, unit } = vectorOf(file, name, timeScale);
      return { name: leafOf(name), unit, re: values };
    });
  if (!isReal || columns.length === 0) return undefined;
  return { kind: 'table', name: file.name, format: file.format, columns, textColumns: [], preamble: [] };
}

/** Gains whose names say nothing: complex numbers, real factors, or pairs that --pairs explains. */
function bareGains({ source, selector }: Reference, input: Input, elements: number, notes: string[]): ElementGains {
  const pairs = source.kind === 'table' && source.columns.length > 1 ? input.options.pairs : undefined;
  const { label, tensor, heading = '' } = channelOf(source, { data: selector, pairs }, notes);
  const values = complexValues(tensor);
  if (tensor.im) return { label, values };
  if (rankOf(tensor.shape) === 2 && values.length === 4 * elements) {
    throw new ChoiceError(
      `${label} has two real numbers for each element. Give --pairs ${listed(PAIRINGS, 'or')}, or head the columns.`,
      'pairs',
      PAIRINGS,
    );
  }
  const { part, loss, power } = meaningOf(heading);
  if (loss || power || (part && part !== 'mag' && part !== 'level'))
    throw new InputError(`${label} needs a row for each element, headed gain_dB, phase_deg or delay_ns.`);
  if (values.some((value) => value < 0) && values.some((value) => Math.abs(value) !== 1 && value !== 0))
    throw new InputError(`${label} is real and negative in places. Gains in dB need dB in their heading or name.`);
  notes.push(`${label} is real and names no unit, so it was taken as linear factors of the field.`);
  return { label, values };
}
