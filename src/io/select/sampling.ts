// What a file states about its sampling beside the data: in an attribute, a scalar variable or a title.
import { printable } from '../messages.ts';
import type { Attribute, Measured, Source } from '../source.ts';
import { product, realValues } from '../tensor.ts';
import { frequencyScale, splitQuantity, timeScale, unitIn, wordsOf } from '../units.ts';
import { leafOf, parentOf } from './variables.ts';

const NAMES = {
  /** A rate, or the time between samples. */
  sampling:
    /^((sampl(e|es|ing)|samp)(rate|freq|frequency|interval|period|time|step)|fs|fsamp|sr|srate|dt|timestep)([kmg]?hz|[pnum]?s)?$/,
  carrier: /^(fc|carrier|(carrier|cent(er|re))(freq|frequency))([kmg]?hz)?$/,
};

const rateOrStep = (unit: string | undefined): number | undefined => frequencyScale(unit) ?? timeScale(unit);

/** Single numbers by name. Those of variables are decoded only if `wanted` takes their name. */
function scalarsIn(source: Source, wanted: (name: string) => boolean): Attribute[] {
  if (source.kind === 'network') return [];
  if (source.kind === 'table') {
    return source.preamble.flatMap((line) => {
      const [, name = '', text = ''] = /^\W*([^:=,;\t]{1,40})[:=,;\t]\s*([^,;\t]{1,40})[,;\s]*$/.exec(line) ?? [];
      const quantity = splitQuantity(text);
      return quantity && wanted(name.trim())
        ? [{ ...quantity, name: name.trim(), unit: quantity.unit || undefined }]
        : [];
    });
  }
  const variables = source.variables.flatMap(({ name, type, shape, unit, read }) =>
    type === 'real' && product(shape) === 1 && read && wanted(name)
      ? [{ name, unit, value: realValues(read())[0] }]
      : [],
  );
  return [...(source.attributes ?? []).filter(({ name }) => wanted(name)), ...variables];
}

function asMeasured(source: Source, { name, value, unit }: Attribute): Measured {
  return {
    label: `${source.name}: ${printable(name)}`,
    values: Float64Array.of(value),
    unit: unit ?? unitIn(leafOf(name), rateOrStep),
  };
}

/** Of several, the one that belongs to the data or to the nearest group above it. Nothing if that leaves a doubt. */
function nearest(source: Source, found: readonly Attribute[], data: string): Measured | undefined {
  const owners = found.filter(({ name }) => `${data}/`.startsWith(parentOf(name)));
  const depth = Math.max(...owners.map(({ name }) => parentOf(name).length));
  const best = owners.length > 0 ? owners.filter(({ name }) => parentOf(name).length === depth) : found;
  // A rate may stand beside the step that it implies.
  const agree = best.every(({ value }) => value === best[0].value || Math.abs(value * best[0].value - 1) < 1e-6);
  return best.length > 0 && agree ? asMeasured(source, best[0]) : undefined;
}

/** The sample rate, the time step or the carrier that a file states for the variable `data`, going by its name. */
export function statedIn(source: Source, what: keyof typeof NAMES, data = ''): Measured | undefined {
  const found = scalarsIn(source, (name) => NAMES[what].test(wordsOf(leafOf(name)).join('')));
  return nearest(source, found, data);
}

/** The number that a flag names by its whole name or its last part, such as an attribute `fs`. */
export function scalarNamed(source: Source, text: string, data = ''): Measured | undefined {
  const plain = (name: string): string => name.toLowerCase().replace(/^[/@]/, '').replace(/[.@:]/g, '/');
  const found = scalarsIn(source, (name) => [name, leafOf(name)].some((each) => plain(each) === plain(text)));
  return nearest(source, found, data);
}
