import type { Dataset, Entity, File, Group, Metadata, Reference } from 'h5wasm';
import { InputError } from '../../errors.ts';
import { checkLimit } from '../limits.ts';
import { damaged, printable } from '../messages.ts';
import type { InputFile, Parts } from '../options.ts';
import type { Attribute, Variable, VariableFile } from '../source.ts';
import { type Box, interleaved, planar, product, storedTensor, type Tensor } from '../tensor.ts';
import { splitQuantity } from '../units.ts';
import {
  checkShape,
  complexFields,
  type Decode,
  decodeField,
  decodeNumbers,
  isNumberType,
  type NumberType,
  once,
} from './binary.ts';

type Library = typeof import('h5wasm');

const [INTEGER, FLOAT, STRING, COMPOUND, REFERENCE] = [0, 1, 3, 6, 7];
/** Deflate, shuffle, Fletcher-32, szip, n-bit and scale-offset are built in; the rest are plug-ins. */
const LAST_BUILT_IN_FILTER = 6;
const MATLAB_NUMBERS = /^(double|single|u?int\d+)$/;

interface Walk {
  readonly h5: Library;
  readonly file: InputFile;
  /** MAT 7.3 stores every array with its axes reversed. */
  readonly matlab: boolean;
  readonly variables: Variable[];
  readonly attributes: Attribute[];
  visited: number;
}

/** Lists an HDF5 or MAT 7.3 file. Links to other files are never followed. */
export async function readHdf5(file: InputFile, matlab: boolean): Promise<VariableFile> {
  const h5 = await import('h5wasm');
  // Without this the library prints its errors and returns whatever was in memory.
  (await h5.ready).activate_throwing_error_handler();
  const walk: Walk = { h5, file, matlab, variables: [], attributes: [], visited: 0 };
  withFile(walk, (root) => visitGroup(walk, root, '', 0));
  const { variables, attributes } = walk;
  return { kind: 'variables', name: file.name, format: matlab ? 'MAT 7.3' : 'HDF5', variables, attributes };
}

/** A file of Emscripten's in-memory file system. */
interface MemoryFile {
  usedBytes: number;
  stream_ops: object;
}

/** Makes an empty file stand for those parts, as Emscripten's own lazy files do. */
function readThrough(node: MemoryFile, parts: Parts): void {
  const read = (_: unknown, heap: Int8Array, to: number, count: number, offset: number): number => {
    const bytes = parts.read(offset, count);
    heap.set(new Int8Array(bytes.buffer, bytes.byteOffset, bytes.length), to);
    return bytes.length;
  };
  node.usedBytes = parts.size;
  node.stream_ops = { ...node.stream_ops, read };
}

let opened = 0;

/** Lends the bytes to the library's in-memory file system for one task, so that nothing stays open. */
function withFile<Result>({ h5, file }: Walk, task: (root: File) => Result): Result {
  const { FS } = h5.Module;
  const path = `/input-${opened++}`;
  const stream = FS.open(path, 'w+');
  if (file.parts) readThrough((stream as unknown as { node: MemoryFile }).node, file.parts);
  else FS.write(stream, file.bytes, 0, file.bytes.length, 0, true);
  FS.close(stream);
  try {
    const root = new h5.File(path, 'r');
    try {
      return task(root);
    } finally {
      root.close();
    }
  } catch (error) {
    if (error instanceof InputError) throw error;
    const reason = String(error)
      .match(/(?<=\(\): ).+/g)
      ?.at(-1);
    throw damaged(file.name, `HDF5 cannot read it${reason ? ` (${printable(reason, 100)})` : ''}`);
  } finally {
    FS.unlink(path);
  }
}

function attribute(entity: Group | Dataset, ...names: string[]): unknown {
  const { attrs } = entity;
  const value = attrs[Object.keys(attrs).find((key) => names.includes(key.toLowerCase())) ?? '']?.json_value;
  return Array.isArray(value) ? value[0] : value;
}

/** Keeps the attributes that are one number, or text such as "2 GHz". An attribute `fs_unit` gives the unit of `fs`. */
function keepAttributes({ matlab, attributes, file }: Walk, entity: Group | Dataset, path: string): void {
  if (matlab) return;
  for (const [key, { metadata }] of Object.entries(entity.attrs)) {
    if (metadata.total_size !== 1 || ![INTEGER, FLOAT, STRING].includes(metadata.type)) continue;
    const name = key.toLowerCase();
    const quantity = splitQuantity(String(attribute(entity, name)));
    if (!quantity) continue;
    const unit = quantity.unit || attribute(entity, `${name}_unit`, `${name}_units`);
    const kept = { name: path ? `${path}/${key}` : key, value: quantity.value, unit: unit ? String(unit) : undefined };
    checkLimit('variables', attributes.push(kept), file.name);
  }
}

function visitGroup(walk: Walk, group: Group, path: string, depth: number): void {
  keepAttributes(walk, group, path);
  for (const key of group.keys()) {
    if (walk.matlab && key.startsWith('#')) continue;
    if (isLoop(walk, group, key)) continue;
    const child = group.get(key);
    // A struct array keeps each field as references, with no class of their own.
    if (walk.matlab && isReferences(walk, child) && !attribute(child, 'matlab_class')) {
      visitReferences(walk, child, (i) => `${path}(${i}).${key}`, depth);
    } else visit(walk, child, path ? `${path}${walk.matlab ? '.' : '/'}${key}` : key, depth + 1);
  }
}

/** A soft link to a group above it would be followed for ever. */
function isLoop({ h5 }: Walk, group: Group, key: string): boolean {
  const path = `${group.path.replace(/\/$/, '')}/${key}`;
  try {
    return path.startsWith(h5.Module.get_symbolic_link(group.file_id, path).replace(/\/?$/, '/'));
  } catch {
    return false;
  }
}

function isReferences({ h5 }: Walk, entity: Entity | null): entity is Dataset {
  return entity instanceof h5.Dataset && entity.metadata.type === REFERENCE;
}

function visitReferences(walk: Walk, dataset: Dataset, nameOf: (index: number) => string, depth: number): void {
  checkLimit('variables', dataset.metadata.total_size, walk.file.name);
  ([dataset.value].flat() as Reference[]).forEach((reference, i) => {
    visit(walk, dataset.dereference(reference) as unknown as Entity | null, nameOf(i + 1), depth + 1);
  });
}

function visit(walk: Walk, entity: Entity | null, name: string, depth: number): void {
  const { h5, file, matlab, variables } = walk;
  checkLimit('depth', depth, file.name);
  checkLimit('variables', ++walk.visited, file.name);
  if (entity instanceof h5.Group && attribute(entity, 'octave_new_format')) {
    // Octave wraps each variable in a group, and reverses its axes as MATLAB does.
    const value = entity.get('value');
    if (value instanceof h5.Dataset) variables.push(...datasetVariables({ ...walk, matlab: true }, value, name));
    else visit(walk, value, name, depth + 1);
  } else if (entity instanceof h5.Group) {
    if (attribute(entity, 'matlab_sparse') === undefined) visitGroup(walk, entity, name, depth);
    else variables.push({ name, shape: [], type: 'sparse matrix' });
  } else if (matlab && isReferences(walk, entity)) visitReferences(walk, entity, (i) => `${name}{${i}}`, depth);
  else if (entity instanceof h5.Dataset) variables.push(...datasetVariables(walk, entity, name));
  else if (entity instanceof h5.ExternalLink) variables.push({ name, shape: [], type: 'link to another file' });
}

function numberType({ type, size, signed }: Metadata): NumberType | undefined {
  const code = type === FLOAT ? `f${size}` : type === INTEGER ? `${signed ? 'i' : 'u'}${size}` : '';
  return isNumberType(code) ? code : undefined;
}

/** SOFA marks positions that are azimuth, elevation and radius by their type, whatever unit it states for them. */
function unitOf(dataset: Dataset): string | undefined {
  const stated = attribute(dataset, 'unit', 'units');
  const unit = (typeof stated === 'string' && stated.trim()) || undefined;
  const type = String(attribute(dataset, 'type'));
  if (/^spherical harmonics/i.test(type)) return 'spherical harmonics';
  return /^spherical/i.test(type) && !unit?.includes(',') ? 'degree, degree, metre' : unit;
}

function datasetVariables(walk: Walk, dataset: Dataset, name: string): Variable[] {
  const { metadata, path } = dataset;
  const order = walk.matlab ? 'first' : 'last';
  const shape = (walk.matlab ? metadata.shape?.toReversed() : metadata.shape) ?? [0];
  const other = (type: string): Variable[] => [{ name, shape, type }];
  const matlabClass = String(attribute(dataset, 'matlab_class') ?? 'double');
  if (attribute(dataset, 'matlab_empty')) return [{ name, shape: [0, 0], type: 'empty' }];
  if (matlabClass === 'char' || metadata.type === STRING) return other('text');
  if (!MATLAB_NUMBERS.test(matlabClass)) return other(matlabClass === 'logical' ? 'logical' : 'MATLAB object');
  if (metadata.virtual_sources?.length) return other('view of other files');

  keepAttributes(walk, dataset, name);
  const unit = unitOf(dataset);
  const numeric = (type: string, decode: Decode, field = ''): Variable => {
    const read = (box?: Box): Tensor => {
      const lengths = box?.map(([, count]) => count) ?? shape;
      const label = `${walk.file.name}: ${printable(name)}`;
      return decode(readBytes(walk, path, lengths, label, walk.matlab ? box?.toReversed() : box), lengths);
    };
    const open = () => storedTensor({ shape, read }, order, type === 'complex');
    return {
      name: name + field,
      shape,
      type,
      unit,
      read: once(read),
      ...(walk.file.parts && shape.length > 0 && { open }),
    };
  };
  // The library hands over big-endian data already swapped.
  const type = numberType(metadata);
  if (type) return [numeric('real', (bytes, lengths) => planar(lengths, order, decodeNumbers(bytes, type, true)))];
  const fields = (metadata.compound_type?.members ?? []).flatMap((member) => {
    const type = numberType(member);
    return type ? [{ name: member.name, offset: member.offset, size: member.size, type, littleEndian: true }] : [];
  });
  if (metadata.type !== COMPOUND || fields.length === 0) return other('HDF5 type that is not a number');
  if (new Set(metadata.compound_type?.members.map((member) => member.littleEndian)).size > 1) {
    return other('record of mixed byte order');
  }
  const [re, im] = complexFields(fields) ?? [];
  const column = (bytes: Uint8Array, field: typeof re) => decodeField(bytes, metadata.size, field);
  if (!re) {
    return fields.map((field) =>
      numeric('real', (bytes, lengths) => planar(lengths, order, column(bytes, field)), `.${field.name}`),
    );
  }
  if (re.type === im.type && re.offset === 0 && im.offset === re.size && metadata.size === 2 * re.size) {
    return [numeric('complex', (bytes, lengths) => interleaved(lengths, order, decodeNumbers(bytes, re.type, true)))];
  }
  return [numeric('complex', (bytes, lengths) => planar(lengths, order, column(bytes, re), column(bytes, im)))];
}

/** The low-level read, which is a hundred times faster for complex data than `Dataset.value`. `shape` is that of any `box`. */
function readBytes(walk: Walk, path: string, shape: readonly number[], label: string, box?: Box): Uint8Array {
  checkShape(shape, label);
  return withFile(walk, (root) => {
    const { Module } = walk.h5;
    const dataset = new walk.h5.Dataset(root.file_id, path);
    const plugin = dataset.filters.find(({ id }) => id > LAST_BUILT_IN_FILTER);
    if (plugin) {
      throw new InputError(
        `${label} is compressed with the plug-in ${printable(plugin.name) || plugin.id}. Save it with gzip or with no compression.`,
      );
    }
    const size = product(shape) * dataset.metadata.size;
    checkLimit('fileBytes', size, label);
    if (size === 0) return new Uint8Array(0);
    const pointer = Module._malloc(size) >>> 0;
    if (!pointer) throw new InputError(`${label} needs ${size} bytes, which is more than the HDF5 reader can hold.`);
    try {
      const [offset, count] = [0, 1].map((i) => box?.map((side) => BigInt(side[i])) ?? null);
      Module.get_dataset_data(root.file_id, path, count, offset, box?.map(() => 1n) ?? null, BigInt(pointer));
      return Module.HEAPU8.slice(pointer, pointer + size);
    } finally {
      Module._free(pointer);
    }
  });
}
