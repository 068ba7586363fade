// The set-up that a sounding and its settings call for.

import { lessCables } from '../../model/cables.ts';
import { inOrderOf } from '../../model/link.ts';
import { partCount, partsOfRows } from '../../model/offsets.ts';
import { makeSounder, placeOfRow } from '../../model/sounder.ts';
import { checkDirections, isLink, type Sampling } from '../../model/sounding.ts';
import type { FullSettings } from '../settings.ts';
import { modelOf } from '../settings.ts';
import { makeLinkSetup } from './link-setup.ts';
import type { Setup } from './setup.ts';
import { calibrated, setupOf } from './setup.ts';
import { inTime } from './time-setup.ts';

/** It is for a sounding `withoutCables`. */
export const makeSetup = (sampling: Sampling, settings: FullSettings): Setup =>
  withAllRows(makeStillSetup(sampling, settings), sampling, settings);

/** As `makeSetup`, but what does not depend on the times is built once while `owner` is asked for the same. It lives as long as that. */
export const setupFor = (owner: object, sampling: Sampling, settings: FullSettings): Setup =>
  withAllRows(stillSetupFor(owner, sampling, settings), sampling, settings);

function makeStillSetup(sampling: Sampling, settings: FullSettings): Setup {
  checkDirections(sampling, settings);
  const stated = isLink(sampling, settings)
    ? makeLinkSetup(sampling, settings)
    : setupOf(makeSounder(sampling, modelOf(settings)), settings);
  return settings.faults ? calibrated(stated, inOrderOf(stated.sounder, lessCables(settings.faults))) : stated;
}

/** Adds the rows' times, and the parts of them that share no clock. */
function withAllRows(still: Setup, sampling: Sampling, { dopplerHz, unsynced: of }: FullSettings): Setup {
  const setup = inTime(still, sampling, dopplerHz);
  if (!of) return setup;
  const given = partsOfRows(sampling, { of });
  const ofRow = given.map((_, row) => given[placeOfRow(setup.sounder, row)]);
  return { ...setup, parts: { of, count: partCount(sampling, { of }), ofRow } };
}

const latest = new WeakMap<object, { readonly key: string; readonly tables: unknown[]; readonly setup: Setup }>();

function stillSetupFor(owner: object, sampling: Sampling, settings: FullSettings): Setup {
  const { positionsM, frequenciesHz, txPositionsM, slantDeg, txSlantDeg } = sampling;
  const lists = { positionsM, frequenciesHz, txPositionsM, slantDeg, txSlantDeg };
  // A pattern in typed arrays may be too large to copy. The set-up reads those in place, so they must be the same ones,
  // and unchanged. Their checksum takes a while, and is spared until they come a second time.
  const known = latest.get(owner);
  const tables: (Float32Array | Float64Array)[] = [];
  const key = JSON.stringify([Object.values(lists).map((list) => list && [...list]), settings], (_, value) => {
    if (!isTyped(value)) return value;
    tables.push(value);
    return value === known?.tables[tables.length - 1] ? checksumOf(value) : null;
  });
  if (known?.key === key && tables.every((table, i) => table === known.tables[i])) return known.setup;
  // A copy, so that the caller may change its arrays afterwards.
  const setup = makeStillSetup({ ...lists, frequenciesHz: frequenciesHz.slice() }, copyOf(settings));
  latest.set(owner, { key, tables, setup });
  return setup;
}

const isTyped = (value: unknown): value is Float32Array | Float64Array => ArrayBuffer.isView(value);

/** A deep copy of plain data, which shares its typed arrays. */
function copyOf<T>(value: T): T {
  if (typeof value !== 'object' || value === null || isTyped(value)) return value;
  if (Array.isArray(value)) return value.map(copyOf) as T;
  return Object.fromEntries(Object.entries(value).map(([name, each]) => [name, copyOf(each)])) as T;
}

/** Fletcher's two sums, which see any change of one value, and of the order of two. */
function checksumOf({ buffer, byteOffset, byteLength }: Float32Array | Float64Array): number[] {
  const words = new Int32Array(buffer, byteOffset, byteLength >> 2);
  let sum = 0;
  let ofSums = 0;
  for (let i = 0; i < words.length; i++) {
    sum = (sum + words[i]) | 0;
    ofSums = (ofSums + sum) | 0;
  }
  return [sum, ofSums];
}
