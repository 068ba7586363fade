// The polarisation of an end's ports: from --slant, or as the input states it.
import { InputError } from '../../errors.ts';
import { listed, printable } from '../messages.ts';
import { NATIVE_NAMES } from '../select/channel.ts';
import { type Input, type Reference, resolve } from '../select/input.ts';
import { described, hasVariable, leafOf, parentOf, selectVariable } from '../select/variables.ts';
import { distinctSlants, polarisationOf, slantColumn, slantsIn, typedSlants } from '../slant-names.ts';
import type { Channel, Measured, VariableFile } from '../source.ts';
import { degreesOf } from '../tables/columns.ts';
import { inElementOrder } from '../tables/element-order.ts';
import { product, rankOf, realValues } from '../tensor.ts';
import { angleScale, unitIn } from '../units.ts';

/** Slants in degrees: one for each port, or a shorter list that repeats over the ports. */
export async function slantsOf(input: Input, channel: Channel): Promise<Measured | undefined> {
  const { options, source, side = 'receiver', found } = input;
  const nativeName = NATIVE_NAMES[side].slants;
  const name = parentOf(channel.variable ?? '') + nativeName;
  const stored = source.kind === 'variables' ? source.variables.find((each) => each.name === name) : undefined;
  if (options.slant === undefined)
    return stored && source.kind === 'variables' ? variableSlants(source, name) : channel.slants;
  const text = String(options.slant);
  if (channel.slants?.name?.toLowerCase() === text.toLowerCase()) return channel.slants;
  const typed = typedSlants(text);
  const isVariable = source.kind === 'variables' && source.variables.some((each) => each.name === text && isList(each));
  // A set-up file may serve both `convert`, which can reorder or leave out ports, and an estimate of what it wrote.
  const own = stored?.read && isList(stored) ? realValues(stored.read()) : undefined;
  if (typed && own?.some((slant, port) => polarisationOf(slant) !== polarisationOf(typed[port % typed.length])))
    found.notes.push(`warning: --slant ${text} overrules ${source.name}: ${printable(name)}, which differs from it.`);
  if (typed && !isVariable) return overruling({ label: `--slant ${text}`, values: typed }, channel.slants, found.notes);
  const reference = await resolve(input, 'slant', text, 'a list such as V,H or 45,-45');
  return listedSlants(reference, nativeName, channel.labels, found.notes);
}

/** A table that states the same slants as those typed also knows their order. */
function overruling(typed: Measured, stated: Measured | undefined, notes: string[]): Measured {
  if (!stated) return typed;
  const [own, theirs] = [typed, stated].map(({ values }) => distinctSlants(values.map(polarisationOf).sort()).join());
  if (own === theirs) return stated;
  notes.push(
    `warning: ${typed.label} overrules ${stated.label}, which gives ${listed(distinctSlants(stated.values))} degrees.`,
  );
  return typed;
}

/** The channel is often called H, which as a slant means horizontal. */
function isList({ type, shape }: VariableFile['variables'][number]): boolean {
  return type === 'real' && rankOf(shape) === 1;
}

function listedSlants(
  { source, selector }: Reference,
  nativeName: string,
  labels: Channel['labels'],
  notes: string[],
): Measured {
  if (source.kind === 'variables') {
    const only = source.variables.length === 1 ? source.variables[0].name : undefined;
    const name = selector ?? (hasVariable(source, nativeName) ? nativeName : only);
    if (name !== undefined) return variableSlants(source, name);
    throw new InputError(
      `${source.name} holds ${listed(source.variables.map(described))}. Name the slants as ${source.name}:NAME.`,
    );
  }
  const column = source.kind === 'table' && slantColumn(inElementOrder(source, notes, labels), selector);
  if (!column) throw new InputError(`${source.name} has no column headed "${printable(selector ?? 'slant')}".`);
  const label = `${source.name}: ${printable(column.name || 'its column')}`;
  const values = slantsIn(column);
  if (values) return { label, values };
  throw new InputError(`${label} does not hold slants. Head it slant_deg over angles, or write V and H in it.`);
}

function variableSlants(file: VariableFile, text: string): Measured {
  const { label, variable, tensor } = selectVariable(file, text);
  const values = realValues(tensor);
  if (tensor.im || rankOf(tensor.shape) > 1 || product(tensor.shape) === 0 || !values.every(Number.isFinite))
    throw new InputError(`${label} must be a vector of finite angles, to serve as slants. --slant gives others.`);
  const unit = variable.unit ?? unitIn(leafOf(variable.name), angleScale);
  // A plain 1, 2 numbers the polarisations, and as degrees would make them nearly alike.
  if (unit === undefined && values.some(Boolean) && values.every((value) => Math.abs(value) <= 6.3))
    throw new InputError(`${label} may not be in degrees. Put deg or rad in its name, or type a list: --slant V,H.`);
  return { label, values: degreesOf({ label, values, unit }) };
}
