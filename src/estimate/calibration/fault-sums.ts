// The faults' part of the normal equations. Every sum over the paths is formed row by row, and only then weighted by the
// unknowns' shapes, so the cost grows with the number of effects, and hardly with the number of unknowns.
// fault-sums.as.ts explains planes and triples.

import { group } from 'd3-array';
import type { Complex } from '../../math/complex.ts';
import { conjugated, times } from '../../math/complex.ts';
import { lazyInstance } from '../../math/heap.ts';
import { roundUp } from '../../math/numbers.ts';
import { energyOf } from '../../model/path/steering-vector.ts';
import { secondPorts } from '../../model/sounder.ts';
import { columnOf, coupling, firstUnknowns, unknownFactors } from '../fit/fisher.ts';
import { crossMoments } from '../fit/gram.ts';
import type { FittedPath } from '../fit/path-fit.ts';
import type { Unknown } from '../space/faults/blocks.ts';
import type { Change, Effect } from '../space/faults/effects.ts';
import type { PathModel } from '../space/setup.ts';
import { repeatOverOtherEnd } from './ends.ts';
import code from './fault-sums.wasm';
import type { OffsetSums } from './offset-sums.ts';

type Kernel =
  'toPlanes' | 'addCoupled' | 'addChange' | 'multiplyTriples' | 'multiply' | 'sumOverOtherEnd' | 'productBlock';

const instance = lazyInstance<Record<Kernel, (...values: number[]) => void>>(code);

/** An effect, with the unknowns that have it. */
interface Series {
  readonly effect: Effect;
  readonly end: number;
  readonly change: Change;
  /** Each unknown's index in the equations, and its shape. */
  readonly indices: readonly number[];
  readonly shapes: readonly Float64Array[];
  /** The address of the shapes, and the bytes that each takes there. */
  readonly address: number;
  readonly shapeBytes: number;
}

/** The equations' matrix, row by row, and their gradient. The paths' unknowns come first. */
interface Equations {
  readonly hessian: Float64Array;
  readonly gradient: Float64Array;
  /** Where parts share no clock, this takes the sums for their offsets. */
  readonly offsets?: OffsetSums;
}

/** Writes the rows and columns of the faults' unknowns, which are the last of the equations. */
export function fillFaultSums(
  model: PathModel,
  paths: readonly FittedPath[],
  unknowns: readonly Unknown[],
  equations: Equations,
): void {
  const sums = new FaultSums(model, paths, unknowns, equations);
  for (const p of paths.keys()) sums.addPath(p);
  sums.finish();
}

class FaultSums {
  readonly #call = instance().call;
  readonly #blocks = instance().blocks;
  /** Of a plane. */
  readonly #bytes: number;
  readonly #series: readonly Series[];
  /** Planes [path][effect]: the effect's profile. */
  readonly #profiles: number;
  /** Planes [effect]: each row's share of the gradient. */
  readonly #slopes: number;
  /** Planes [effect][the same or an earlier effect]: each row's share of the matrix. */
  readonly #grams: number;

  constructor(
    private readonly model: PathModel,
    private readonly paths: readonly FittedPath[],
    unknowns: readonly Unknown[],
    private readonly equations: Equations,
  ) {
    const { sounder } = model;
    const own = equations.gradient.length - unknowns.length;
    this.#bytes = 8 * roundUp(sounder.rows, 2);
    // The offsets' effects come first. They have no shapes, and their sums are kept for each part.
    const ofOffsets = (equations.offsets?.effects ?? []).map(
      (effect): Series => ({
        ...{ effect, end: 0, change: effect.change(sounder) },
        ...{ indices: [], shapes: [], address: 0, shapeBytes: 0 },
      }),
    );
    const ofFaults = [...group(unknowns.keys(), (u) => unknowns[u].effect)].map(([effect, members], c) => {
      const shapes = members.map((u) => unknowns[u].shape);
      const shapeBytes = 8 * roundUp(shapes[0].length, 2);
      const address = this.#zeros(`shapes ${c}`, roundUp(shapes.length, 4), shapeBytes);
      for (const [s, shape] of shapes.entries()) this.#blocks.heap.write(address + s * shapeBytes, shape);
      const indices = members.map((u) => own + u);
      return { effect, end: effect.end ?? 0, change: effect.change(sounder), indices, shapes, address, shapeBytes };
    });
    this.#series = [...ofOffsets, ...ofFaults];
    const effects = this.#series.length;
    this.#slopes = this.#zeros('slopes', effects + 1);
    this.#grams = this.#zeros('grams', (effects * (effects + 1)) / 2);
    this.#profiles = this.#zeros('profiles', paths.length * effects);
    this.#series.forEach(({ effect, end, shapes }, c) => {
      const profile = new Float64Array(shapes[0]?.length ?? sounder.elements);
      paths.forEach(({ vector }, p) => {
        effect.fill(sounder.link?.ends[end] ?? sounder, vector.link?.ends[end] ?? vector.still ?? vector, profile);
        this.#blocks.heap.write(this.#profile(p, c), repeatOverOtherEnd(sounder, end, profile));
      });
    });
  }

  /** Writes a path's products with the faults, and adds its share of the faults' own sums. */
  addPath(p: number): void {
    const [path, bytes] = [this.paths[p], this.#bytes];
    const size = Math.sqrt(energyOf(path));
    const changes = this.#coupledChanges(path);
    const residual = this.#zeros('residual', 3);
    this.#toPlanes(residual, residualTriples(path), 3);
    const { columns, free } = this.#columnsOf(path);
    const terms = this.#zeros('terms', free.length + 1);
    const start = firstUnknowns(this.paths)[p];
    const indices = free.map((i) => start + i);
    for (const [c, series] of this.#series.entries()) {
      const triple = changes + 3 * c * bytes;
      this.#addChange(this.#slopes + c * bytes, residual, p, c, 1);
      for (let other = 0; other <= c; other++) this.#addChange(this.#gram(c, other), triple, p, other, size);
      for (let i = 0; i < free.length; i++) {
        this.#call.multiplyTriples(terms + i * bytes, columns + 3 * i * bytes, triple, bytes);
      }
      this.#put(indices, series, terms);
    }
  }

  /** Writes the faults' gradient, and their products with each other. */
  finish(): void {
    const bytes = this.#bytes;
    const { offsets, gradient } = this.equations;
    for (const [c, series] of this.#series.entries()) {
      const { shapes, indices, end } = series;
      if (offsets && c < offsets.effects.length) {
        this.#put([gradient.length], series, this.#slopes + c * bytes);
        for (let other = 0; other <= c; other++)
          offsets.pool(this.#plane(this.#gram(c, other)), offsets.grams, c + other);
        continue;
      }
      const slopes = this.#weighted(this.#slopes + c * bytes, 1, series).slice(0, shapes.length);
      const [atRows, terms] = [this.#zeros('shapes', shapes.length), this.#zeros('terms', shapes.length + 1)];
      for (const [s, shape] of shapes.entries()) {
        gradient[indices[s]] = slopes[s];
        this.#blocks.heap.write(atRows + s * bytes, repeatOverOtherEnd(this.model.sounder, end, shape));
      }
      for (let other = 0; other <= c; other++) {
        for (let s = 0; s < shapes.length; s++) {
          this.#call.multiply(terms + s * bytes, atRows + s * bytes, this.#gram(c, other), bytes);
        }
        this.#put(indices, this.#series[other], terms);
      }
    }
  }

  /** Triples [effect]: the products of a path's changes, at unit size, with what a unit of the effect does to all paths. */
  #coupledChanges(path: FittedPath): number {
    const { model } = this;
    const [changes, cross] = [this.#zeros('changes', 3 * this.#series.length), this.#zeros('cross', 6)];
    const [phase] = unknownFactors(path);
    for (const [q, other] of this.paths.entries()) {
      if (coupling(model, path, other) === 0) continue;
      this.#toPlanes(cross, crossMoments(model, path.vector, other.vector), 6);
      const gain = times(conjugated(phase), other.gain);
      for (let c = 0; c < this.#series.length; c++) this.#addCoupled(changes, cross, q, c, gain);
    }
    return changes;
  }

  #addCoupled(changes: number, cross: number, q: number, c: number, gain: Complex): void {
    const { amplitude, phase, pulse } = this.#series[c].change;
    const { re, im } = times(gain, { re: amplitude, im: phase });
    const triple = changes + 3 * c * this.#bytes;
    this.#call.addCoupled(triple, cross, this.#profile(q, c), this.#bytes, re, im, pulse * gain.re, pulse * gain.im);
  }

  #addChange(out: number, triple: number, p: number, c: number, factor: number): void {
    const { amplitude, phase, pulse } = this.#series[c].change;
    const profile = this.#profile(p, c);
    this.#call.addChange(out, triple, profile, this.#bytes, factor * amplitude, factor * phase, factor * pulse);
  }

  /** The path's unknowns that are not fixed, and a triple for each. */
  #columnsOf(path: FittedPath): { columns: number; free: number[] } {
    const all = unknownFactors(path).map((_, i) => path.jacobian.columns[columnOf(i)]);
    const free = [...all.keys()].filter((i) => all[i].length > 0);
    const columns = this.#zeros('columns', 3 * free.length + 1);
    // The gain's phase has the column of its size, a quarter turn on: that moves its only plane to the next.
    for (const [at, i] of free.entries())
      this.#toPlanes(columns + (3 * at + (i === 1 ? 1 : 0)) * this.#bytes, all[i], 3);
    return { columns, free };
  }

  /** Writes the matrix's entries between these unknowns, each with a plane of terms, and those of a series. */
  #put(indices: readonly number[], series: Series, terms: number): void {
    const { hessian, gradient, offsets } = this.equations;
    if (offsets && series.shapes.length === 0) {
      const c = this.#series.indexOf(series);
      for (const [i, index] of indices.entries())
        offsets.pool(this.#plane(terms + i * this.#bytes), offsets.products[index], c);
      return;
    }
    const [n, others] = [gradient.length, series.indices];
    const [sums, width] = [this.#weighted(terms, indices.length, series), roundUp(others.length, 4)];
    for (let i = 0; i < indices.length; i++) {
      for (let s = 0; s < others.length; s++) {
        hessian[indices[i] * n + others[s]] = hessian[others[s] * n + indices[i]] = sums[i * width + s];
      }
    }
  }

  /** [plane][shape, up to a multiple of 4]: the sums over the rows. The next call overwrites them. */
  #weighted(planes: number, count: number, { end, shapes, address, shapeBytes }: Series): Float64Array {
    const { sounder } = this.model;
    const { rows, elements, schedule } = sounder;
    const ports = secondPorts(sounder);
    const isPooled = shapes[0].length < rows;
    const sums = isPooled ? this.#zeros('pooled', count + 1, shapeBytes) : planes;
    for (let i = 0; isPooled && i < count; i++) {
      const all = planes + i * this.#bytes;
      const pairs = schedule ? this.#blocks.room('pairs', this.#bytes) : all;
      if (schedule) this.#call.sumOverOtherEnd(pairs, all, schedule.snapshots, elements * ports, 1);
      this.#call.sumOverOtherEnd(sums + i * shapeBytes, pairs, elements, ports, end);
    }
    const outBytes = 8 * roundUp(shapes.length, 4);
    const out = this.#blocks.room('weighted', (count + 1) * outBytes);
    for (let i = 0; i < count; i += 2) {
      for (let s = 0; s < shapes.length; s += 4) {
        const to = out + i * outBytes + 8 * s;
        this.#call.productBlock(sums + i * shapeBytes, address + s * shapeBytes, shapeBytes, to, outBytes);
      }
    }
    return this.#blocks.heap.f64.subarray(out / 8);
  }

  #plane(address: number): Float64Array {
    return this.#blocks.heap.f64.subarray(address / 8);
  }

  #profile(path: number, effect: number): number {
    return this.#profiles + (path * this.#series.length + effect) * this.#bytes;
  }

  #gram(effect: number, earlier: number): number {
    return this.#grams + ((effect * (effect + 1)) / 2 + earlier) * this.#bytes;
  }

  #toPlanes(out: number, values: ArrayLike<number>, width: number): void {
    const copy = this.#blocks.room('interleaved', 8 * values.length);
    this.#blocks.heap.f64.set(values, copy / 8);
    this.#call.toPlanes(out, copy, this.model.sounder.rows, width, this.#bytes);
  }

  /** The address of so many planes of zeros. */
  #zeros(name: string, planes: number, bytes = this.#bytes): number {
    const address = this.#blocks.room(name, planes * bytes);
    this.#blocks.heap.f64.fill(0, address / 8, (address + planes * bytes) / 8);
    return address;
  }
}

/** [row][amplitude, phase, pulse]: the real products of a path's three changes with the residual. */
function residualTriples({ gain: { re, im }, moments }: FittedPath): Float64Array {
  const out = new Float64Array((3 * moments.length) / 4);
  for (let c = 0, at = 0; at < out.length; c += 4, at += 3) {
    out[at] = re * moments[c] + im * moments[c + 1];
    out[at + 1] = re * moments[c + 1] - im * moments[c];
    out[at + 2] = im * moments[c + 2] - re * moments[c + 3];
  }
  return out;
}
