// The start of the delay transform: weighs each element's residual and spreads it over the bins of an FFT.
// One invocation for two bins half the size apart. If the size is an odd power of two, it also takes the one
// radix-2 step, which needs no twiddle. bins: [element][bin].

struct Params {
  base: u32,
  threads: u32,
  first_row: u32,
  points: u32,
  size: u32,
  halve: u32,
}

struct Entry {
  weight: vec2f,
  source: u32,
}

@group(0) @binding(1) var<storage> starts: array<u32>;
@group(0) @binding(2) var<storage> entries: array<Entry>;
@group(0) @binding(3) var<storage> residual: array<vec2f>;
@group(0) @binding(4) var<storage, read_write> bins: array<vec2f>;

fn gather(row: u32, bin: u32) -> vec2f {
  var sum = vec2f(0.0);
  let end = starts[bin + 1u];
  for (var i = starts[bin]; i < end; i++) {
    let entry = entries[i];
    sum += times(entry.weight, residual[(p.first_row + row) * p.points + entry.source]);
  }
  return sum;
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let thread = p.base + id.x;
  if (thread >= p.threads) { return; }
  let half = p.size / 2u;
  let row = thread >> firstTrailingBit(half);
  let bin = thread & (half - 1u);
  let a = gather(row, bin);
  let b = gather(row, bin + half);
  let halve = p.halve != 0u;
  bins[row * p.size + select(bin, 2u * bin, halve)] = select(a, a + b, halve);
  bins[row * p.size + select(bin + half, 2u * bin + 1u, halve)] = select(b, a - b, halve);
}
