// The loops of subarray.ts, in float32. A list over members, beams or frequencies is padded with zeros to `bytes`, a
// whole number of vectors, and a complex list is its real parts followed by its imaginary parts.
import { add, addProduct, all, cosine, minus, mul, plus, sine, total } from '../../../math/lanes.as';

/**
 * The members' responses to plane waves, as [wave][frequency][re, im][member]. positions: [x, y, z][member].
 * directions: [wave][x, y, z]. Each wave's fields lie `fieldStride` after the last one's.
 */
export function respond(
  positions: usize,
  bytes: usize,
  turnsPerMetre: usize,
  frequencies: i32,
  directions: usize,
  waves: i32,
  fields: usize,
  fieldStride: usize,
  out: usize,
): void {
  for (let wave = 0; wave < waves; wave++, directions += 12, fields += fieldStride) {
    const x = v128.load32_splat(directions);
    const y = v128.load32_splat(directions, 4);
    const z = v128.load32_splat(directions, 8);
    for (let f = 0; f < frequencies; f++, out += 2 * bytes) {
      for (let m: usize = 0; m < bytes; m += 16) {
        const level = plus(x, v128.load(positions + m), y, v128.load(positions + bytes + m));
        const lead = addProduct(level, z, v128.load(positions + 2 * bytes + m));
        const turns = mul(lead, v128.load32_splat(turnsPerMetre + 4 * f));
        const cos = cosine(turns);
        const sin = sine(turns);
        v128.store(out + m, minus(v128.load(fields + m), cos, v128.load(fields + bytes + m), sin));
        v128.store(out + bytes + m, plus(v128.load(fields + m), sin, v128.load(fields + bytes + m), cos));
      }
    }
  }
}

/** For each wave, `scale` times the sum over frequencies of |beam^H response|^2, written `stride` apart. */
export function hear(
  beam: usize,
  responses: usize,
  bytes: usize,
  frequencies: i32,
  waves: i32,
  scale: f32,
  out: usize,
  stride: usize,
): void {
  for (let wave = 0; wave < waves; wave++, out += stride) {
    let power: f32 = 0;
    for (let f = 0, weights = beam; f < frequencies; f++, weights += 2 * bytes, responses += 2 * bytes) {
      let re = all(0);
      let im = re;
      for (let m: usize = 0; m < bytes; m += 16) {
        const weightRe = v128.load(weights + m);
        const weightIm = v128.load(weights + bytes + m);
        re = add(re, plus(weightRe, v128.load(responses + m), weightIm, v128.load(responses + bytes + m)));
        im = add(im, minus(weightRe, v128.load(responses + bytes + m), weightIm, v128.load(responses + m)));
      }
      power += total(re) * total(re) + total(im) * total(im);
    }
    store<f32>(out, scale * power);
  }
}

/**
 * The weighted sum of a table's lines, which are `bytes` long, over some rows and columns of a lattice. cells: i32
 * [row][column], the line of each point. rows and columns: [node][place, weight].
 */
export function average(
  table: usize,
  bytes: usize,
  cells: usize,
  width: i32,
  rows: usize,
  rowCount: i32,
  columns: usize,
  columnCount: i32,
  out: usize,
): void {
  memory.fill(out, 0, bytes);
  for (let i = 0; i < rowCount; i++, rows += 8) {
    const own = cells + 4 * width * <i32>load<f32>(rows);
    for (let j = 0, node = columns; j < columnCount; j++, node += 8) {
      const line = table + bytes * load<i32>(own + 4 * <i32>load<f32>(node));
      const weight = all(load<f32>(rows, 4) * load<f32>(node, 4));
      for (let b: usize = 0; b < bytes; b += 16) {
        v128.store(out + b, addProduct(v128.load(out + b), weight, v128.load(line + b)));
      }
    }
  }
}

/**
 * Adds one member to a beam's outputs: its samples times conj(field exp(j 2 pi turnsPerMetre lead)). The samples and
 * the outputs are [layer][re, im][frequency].
 */
export function steer(
  samples: usize,
  bytes: usize,
  layers: i32,
  turnsPerMetre: usize,
  lead: f32,
  fieldRe: f32,
  fieldIm: f32,
  outputs: usize,
): void {
  for (let k: usize = 0; k < bytes; k += 16) {
    const turns = mul(all(lead), v128.load(turnsPerMetre + k));
    const cos = cosine(turns);
    const sin = sine(turns);
    const re = minus(all(fieldRe), cos, all(fieldIm), sin);
    const im = plus(all(fieldRe), sin, all(fieldIm), cos);
    for (let layer = 0, at = k; layer < layers; layer++, at += 2 * bytes) {
      const sampleRe = v128.load(samples + at);
      const sampleIm = v128.load(samples + at + bytes);
      v128.store(outputs + at, add(v128.load(outputs + at), plus(re, sampleRe, im, sampleIm)));
      v128.store(outputs + at + bytes, add(v128.load(outputs + at + bytes), minus(re, sampleIm, im, sampleRe)));
    }
  }
}
