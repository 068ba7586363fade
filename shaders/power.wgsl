// The power in each column of a complex matrix: eq. (14) for the residual, the power delay profile for profiles.
// Beside it, the power of centre x[n] + x[n - gap] + x[n + gap], which for a profile is a window over the band.
// One invocation for each chunk of rows and run of eight columns `gap` apart, which need only ten values between them;
// total.wgsl adds the chunks. power: [chunk][column].

struct Params {
  base: u32,
  threads: u32,
  rows: u32,
  chunk: u32,
  columns: u32,
  runs: u32,
  gap: u32,
  centre: f32,
}

@group(0) @binding(1) var<storage> values: array<vec2f>;
@group(0) @binding(2) var<storage, read_write> power: array<vec2f>;

fn load(at: vec4u) -> Four {
  return fourOf(values[at.x], values[at.y], values[at.z], values[at.w]);
}

// The plain and the windowed power of four values, given those on either side of them.
fn bothPowers(before: vec2f, four: Four, after: vec2f) -> mat2x4f {
  let x = transpose(four);
  let windowed = p.centre * four + fourOf(before, x[0], x[1], x[2]) + fourOf(x[1], x[2], x[3], after);
  return mat2x4f(powers(four), powers(windowed));
}

fn keepFour(start: u32, n: vec4u, sums: mat2x4f) {
  let pairs = transpose(sums);
  if (n.x < p.columns) { power[start + n.x] = pairs[0]; }
  if (n.y < p.columns) { power[start + n.y] = pairs[1]; }
  if (n.z < p.columns) { power[start + n.z] = pairs[2]; }
  if (n.w < p.columns) { power[start + n.w] = pairs[3]; }
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let thread = p.base + id.x;
  if (thread >= p.threads) { return; }
  let chunk = thread / p.runs;
  let run = thread % p.runs;
  let low = 8u * run - 7u * (run % p.gap) + p.gap * ZERO_TO_THREE;
  let high = low + 4u * p.gap;
  let wrapped = array(low % p.columns, high % p.columns);
  let beside = vec2u(low.x + p.columns - p.gap % p.columns, high.w + p.gap) % p.columns;
  var sums: array<mat2x4f, 2>;
  for (var row = chunk * p.chunk; row < min((chunk + 1u) * p.chunk, p.rows); row++) {
    let start = row * p.columns;
    let a = load(start + wrapped[0]);
    let b = load(start + wrapped[1]);
    sums[0] += bothPowers(values[start + beside.x], a, transpose(b)[0]);
    sums[1] += bothPowers(transpose(a)[3], b, values[start + beside.y]);
  }
  keepFour(chunk * p.columns, low, sums[0]);
  keepFour(chunk * p.columns, high, sums[1]);
}
