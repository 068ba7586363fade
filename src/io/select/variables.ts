// Finding a variable by the text of a flag, with its slice.
import { InputError } from '../../errors.ts';
import { checkLimit } from '../limits.ts';
import { listed, printable, shapeText } from '../messages.ts';
import type { Variable, VariableFile } from '../source.ts';
import { pick, product, squeeze, stacker, stretch, type Tensor } from '../tensor.ts';

export function described({ name, shape, type }: Variable): string {
  return `${printable(name)} (${type === 'real' || type === 'complex' ? `${shapeText(shape)} ${type}` : type})`;
}

/** The last part of a name: 'fp' of 'data.fp'. */
export function leafOf(name: string): string {
  return name.slice(Math.max(name.lastIndexOf('.'), name.lastIndexOf('/')) + 1);
}

/** A name without its last part: 'data.' of 'data.fp'. */
export function parentOf(name: string): string {
  return name.slice(0, name.length - leafOf(name).length);
}

/** Dots and slashes both step into a struct or a group. Letter case counts only where it tells two variables apart. */
function named({ variables }: VariableFile, name: string): Variable[] {
  const plain = (text: string): string => text.replace(/^\//, '').replaceAll('/', '.').replaceAll('(1).', '.');
  const wanted = plain(name);
  if (/\(:\)\.|\{:\}/.test(wanted)) {
    const general = (text: string): string => text.replace(/\(\d+\)\./, '(:).').replace(/\{\d+\}/, '{:}');
    return variables.filter((variable) => general(variable.name) === wanted);
  }
  const same = variables.findLast((variable) => variable.name === name || plain(variable.name) === wanted);
  const alike = same
    ? [same]
    : variables.filter((variable) => plain(variable.name).toLowerCase() === wanted.toLowerCase());
  return alike.length === 1 ? alike : [];
}

interface Match {
  readonly variables: readonly Variable[];
  readonly slice?: { readonly matlab: boolean; readonly indices: readonly string[] };
}

function match(file: VariableFile, text: string): Match | undefined {
  const whole = named(file, text.trim());
  if (whole.length > 0) return { variables: whole };
  const [, name, round, square] = /^(.*)(?:\(([^()]*)\)|\[([^[\]]*)\])$/.exec(text.trim()) ?? [];
  if (name === undefined) return undefined;
  // The one array of a .npy has no name of its own, so any will do.
  const variables =
    file.format === 'NumPy .npy' && file.variables.length === 1 ? file.variables : named(file, name.trim());
  // Blanks stand for commas where they give an index for each axis, but `1 : 5` is one index.
  const inner = (round ?? square).trim();
  const isSpaced = !/,|^\d+ *: *\d+$/.test(inner) && inner.split(/ +/).length === variables[0]?.shape.length;
  const indices = inner.split(isSpaced ? / +/ : ',').map((index) => index.replaceAll(' ', ''));
  return variables.length > 0 ? { variables, slice: { matlab: round !== undefined, indices } } : undefined;
}

export function hasVariable(file: VariableFile, text: string): boolean {
  return match(file, text) !== undefined;
}

export interface Selected {
  readonly label: string;
  readonly variable: Variable;
  readonly tensor: Tensor;
}

/** Reads `H`, `data.fp`, `S(:,:,2)`, `S[:,:,1]`, or one field of every struct or cell: `runs(:).S21`, `sweeps{:}`. */
export function selectVariable(file: VariableFile, text: string, { lazily = false } = {}): Selected {
  const found = match(file, text);
  const label = file.format === 'NumPy .npy' && text === 'array' ? file.name : `${file.name}: ${printable(text, 100)}`;
  if (!found) {
    const inside = file.variables.filter(
      ({ name }) => name.startsWith(text) && /^[.({/]/.test(name.slice(text.length)),
    );
    if (inside.length === 0) {
      throw new InputError(
        `${file.name} has no variable "${printable(text)}". It holds ${listed(file.variables.map(described))}.`,
      );
    }
    const kind = inside[0].name[text.length] === '{' ? 'cell array' : 'struct or group';
    throw new InputError(
      `${label} is a ${kind}, not a matrix. Name one of its parts: ${listed(inside.map(described), 'or')}.`,
    );
  }
  const parts = found.variables.map((variable) => {
    if (!variable.read)
      throw new InputError(`${file.name}: ${printable(variable.name)} holds no plain numbers (${variable.type}).`);
    if (product(variable.shape) === 0) throw new InputError(`${file.name}: ${printable(variable.name)} is empty.`);
    const whole = (lazily && variable.open?.()) || variable.read();
    return found.slice ? sliced(whole, found.slice, label) : whole;
  });
  return { label, variable: found.variables[0], tensor: parts.length === 1 ? parts[0] : stacked(parts, found, label) };
}

function stacked(parts: readonly Tensor[], { variables }: Match, label: string): Tensor {
  const first = squeeze(parts[0]);
  checkLimit('values', parts.length * product(first.shape), label);
  const stack = stacker(parts.length, first);
  parts.map(squeeze).forEach((part, i) => {
    if (shapeText(part.shape) !== shapeText(first.shape)) {
      throw new InputError(
        `${label} cannot be joined: ${described(variables[i])} differs from ${described(variables[0])}.`,
      );
    }
    stack.set(i, part);
  });
  return stack.done();
}

function sliced(tensor: Tensor, { matlab, indices }: NonNullable<Match['slice']>, label: string): Tensor {
  const rank = tensor.shape.length;
  let full = [...indices];
  if (matlab) {
    while (full.length > rank && /^(1|:|end)$/.test(full[full.length - 1])) full.pop();
    if (full.length === 1 && squeeze(tensor).shape.length === 1 && rank > 1) {
      return sliced(squeeze(tensor), { matlab, indices: full }, label);
    }
  } else {
    const dots = full.includes('...') ? full.indexOf('...') : full.push('...') - 1;
    full = full.toSpliced(dots, 1, ...Array<string>(Math.max(0, rank - full.length + 1)).fill(':'));
  }
  if (full.length !== rank) {
    throw new InputError(`${label} has ${full.length} indices, but the variable is ${shapeText(tensor.shape)}.`);
  }
  return full.reduceRight((view, index, axis) => {
    const length = tensor.shape[axis];
    const run = (matlab ? matlabRun : numpyRun)(index, length);
    const last = run && run.first + ((run.count ?? 1) - 1) * (run.step ?? 1);
    if (
      !run ||
      last === undefined ||
      !((run.count ?? 1) >= 1 && Math.min(run.first, last) >= 0 && Math.max(run.first, last) < length)
    ) {
      const range = matlab
        ? `round brackets count from 1 to ${length}`
        : `square brackets count from 0 to ${length - 1}`;
      throw new InputError(
        `${label}: "${printable(index)}" does not fit axis ${axis + 1} of ${shapeText(tensor.shape)}, where ${range}.`,
      );
    }
    return run.count === undefined ? pick(view, axis, run.first) : stretch(view, axis, run.first, run.count, run.step);
  }, tensor);
}

/** Indices from 0. A single index has no count, and takes its axis away. */
interface Run {
  readonly first: number;
  readonly count?: number;
  readonly step?: number;
}

function matlabRun(index: string, length: number): Run | undefined {
  if (index === ':') return { first: 0, count: length, step: 1 };
  const parts = index.split(':');
  if (parts.length > 3 || !parts.every((part) => /^(-?\d+|end(-\d+)?)$/.test(part))) return undefined;
  const values = parts.map((part) => (part.startsWith('end') ? length + Number(part.slice(3)) : Number(part)));
  if (parts.length === 1) return { first: values[0] - 1 };
  const step = parts.length === 3 ? values[1] : 1;
  return step
    ? { first: values[0] - 1, count: Math.floor((values[parts.length - 1] - values[0]) / step) + 1, step }
    : undefined;
}

function numpyRun(index: string, length: number): Run | undefined {
  const parts = index.split(':');
  if (index === '' || parts.length > 3 || !parts.every((part) => /^(-?\d+)?$/.test(part))) return undefined;
  const fromEnd = (part: string): number => Number(part) + (Number(part) < 0 ? length : 0);
  if (parts.length === 1) return { first: fromEnd(index) };
  const step = Number(parts[2] || 1);
  const [low, high] = step > 0 ? [0, length] : [-1, length - 1];
  const bound = (part: string, usual: number): number => (part ? Math.max(low, Math.min(high, fromEnd(part))) : usual);
  const [first, stop] = [bound(parts[0], step > 0 ? low : high), bound(parts[1], step > 0 ? high : low)];
  return step ? { first, count: Math.ceil((stop - first) / step), step } : undefined;
}
