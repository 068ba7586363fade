// The power in each column of a complex matrix: eq. (14) for the residual, the power delay profile for profiles.
// One invocation for each column and chunk of rows; the host adds the chunks. power: [chunk][column].

struct Params {
  base: u32,
  threads: u32,
  rows: u32,
  chunk: u32,
  columns: u32,
}

@group(0) @binding(1) var<storage> values: array<vec2f>;
@group(0) @binding(2) var<storage, read_write> power: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let thread = p.base + id.x;
  if (thread >= p.threads) { return; }
  let first = (thread / p.columns) * p.chunk;
  var sum = 0.0;
  for (var row = first; row < min(first + p.chunk, p.rows); row++) {
    let value = values[row * p.columns + thread % p.columns];
    sum += dot(value, value);
  }
  power[thread] = sum;
}
