// One radix-4 Stockham pass of an inverse FFT over every row: joins four transforms of length `span` into one.
// One invocation for each butterfly. The last pass may apply a taper.

struct Params {
  base: u32,
  threads: u32,
  size: u32,
  span: u32,
  tapered: u32,
}

@group(0) @binding(1) var<storage> source: array<vec2f>;
@group(0) @binding(2) var<storage> taper: array<f32>;
@group(0) @binding(3) var<storage, read_write> result: array<vec2f>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let thread = p.base + id.x;
  if (thread >= p.threads) { return; }
  let quarter = p.size / 4u;
  let j = thread & (quarter - 1u);
  let row = 4u * (thread - j);
  let k = j & (p.span - 1u);
  let w1 = phasor(f32(k) / f32(4u * p.span));
  let w2 = times(w1, w1);
  let a = source[row + j];
  let b = times(w1, source[row + j + quarter]);
  let c = times(w2, source[row + j + 2u * quarter]);
  let d = times(times(w1, w2), source[row + j + 3u * quarter]);
  let turned = vec2f(d.y - b.y, b.x - d.x);
  let n = 4u * (j - k) + k + p.span * vec4u(0u, 1u, 2u, 3u);
  var factor = vec4f(1.0);
  if (p.tapered != 0u) { factor = vec4f(taper[n.x], taper[n.y], taper[n.z], taper[n.w]); }
  result[row + n.x] = factor.x * (a + c + (b + d));
  result[row + n.y] = factor.y * (a - c + turned);
  result[row + n.z] = factor.z * (a + c - (b + d));
  result[row + n.w] = factor.w * (a - c - turned);
}
