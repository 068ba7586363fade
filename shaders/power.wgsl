// The power in each column of a complex matrix: eq. (14) for the residual, the power delay profile for profiles.
// Beside it, the power of centre x[n] + x[n - gap] + x[n + gap], which for a profile is a window over the band.
// One invocation for each column and chunk of rows; the host adds the chunks. power: [chunk][column].

struct Params {
  base: u32,
  threads: u32,
  rows: u32,
  chunk: u32,
  columns: u32,
  gap: u32,
  centre: f32,
}

@group(0) @binding(1) var<storage> values: array<vec2f>;
@group(0) @binding(2) var<storage, read_write> power: array<vec2f>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let thread = p.base + id.x;
  if (thread >= p.threads) { return; }
  let first = (thread / p.columns) * p.chunk;
  let columns = (vec3u(thread) + vec3u(0u, p.gap, p.columns - p.gap)) % p.columns;
  var sum = vec2f(0.0);
  for (var row = first; row < min(first + p.chunk, p.rows); row++) {
    let at = row * p.columns + columns;
    let value = values[at.x];
    let windowed = p.centre * value + values[at.y] + values[at.z];
    sum += vec2f(dot(value, value), dot(windowed, windowed));
  }
  power[thread] = sum;
}
