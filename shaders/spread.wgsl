// The first pass of the delay transform: weighs each element's residual, spreads it over the bins of an inverse FFT,
// and transforms each set of `radix` bins that lie `sets` apart. Most bins are empty, so the sums run over the
// samples instead, and the bins are never stored. `radix` is at most 16.
// One invocation for each element and set. result: [element][set][radix].

struct Params {
  base: u32,
  threads: u32,
  first_row: u32,
  points: u32,
  sets: u32,
  radix: u32,
  depth: u32,
}

// `place` is 16 times the sample's frequency, plus its bin's number within the set. Padding has no weight.
struct Entry {
  re: f32,
  im: f32,
  place: u32,
}

@group(0) @binding(1) var<storage> entries: array<Entry>; // [depth][set]
@group(0) @binding(2) var<storage> residual: array<vec2f>;
@group(0) @binding(3) var<storage, read_write> result: array<vec2f>;

fn keepFour(start: u32, n: u32, four: Four) {
  if (n >= p.radix) { return; }
  let values = transpose(four);
  result[start + n] = values[0];
  if (p.radix > 1u) { result[start + n + 1u] = values[1]; }
  if (p.radix > 2u) {
    result[start + n + 2u] = values[2];
    result[start + n + 3u] = values[3];
  }
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let thread = p.base + id.x;
  if (thread >= p.threads) { return; }
  let row = p.first_row + (thread >> firstTrailingBit(p.sets));
  var sums: array<Four, 4>;
  for (var i = thread & (p.sets - 1u); i < p.depth * p.sets; i += p.sets) {
    let entry = entries[i];
    let sample = times(vec2f(entry.re, entry.im), residual[row * p.points + (entry.place >> 4u)]);
    let turns = f32(entry.place & 15u) / f32(p.radix);
    let a = scaled(fourOf(vec2f(1.0, 0.0), phasor(turns), phasor(2.0 * turns), phasor(3.0 * turns)), sample);
    // Four outputs on, the phase has moved by whole quarter turns.
    let leap = round(phasor(4.0 * turns));
    let b = scaled(a, leap);
    let c = scaled(b, leap);
    sums = array(sums[0] + a, sums[1] + b, sums[2] + c, sums[3] + scaled(c, leap));
  }
  keepFour(thread * p.radix, 0u, sums[0]);
  keepFour(thread * p.radix, 4u, sums[1]);
  keepFour(thread * p.radix, 8u, sums[2]);
  keepFour(thread * p.radix, 12u, sums[3]);
}
