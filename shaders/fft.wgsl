// One radix-16 Stockham pass of an inverse FFT over every row: joins sixteen transforms of length `span` into one.
// One invocation for each butterfly, which is two stages of radix 4 in registers. The last pass may apply a taper.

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

const RAMP = vec4f(0.0, 1.0, 2.0, 3.0);

fn load(at: vec4u) -> Four {
  return fourOf(source[at.x], source[at.y], source[at.z], source[at.w]);
}

fn keep(row: u32, n: vec4u, four: Four) {
  var factor = vec4f(1.0);
  if (p.tapered != 0u) { factor = vec4f(taper[n.x], taper[n.y], taper[n.z], taper[n.w]); }
  let values = transpose(weighted(four, factor));
  result[row + n.x] = values[0];
  result[row + n.y] = values[1];
  result[row + n.z] = values[2];
  result[row + n.w] = values[3];
}

// Four inverse transforms of length 4, side by side.
fn butterflies(a: Four, b: Four, c: Four, d: Four) -> array<Four, 4> {
  let turned = Four(d[1] - b[1], b[0] - d[0]);
  return array(a + c + (b + d), a - c + turned, a + c - (b + d), a - c - turned);
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let thread = p.base + id.x;
  if (thread >= p.threads) { return; }
  let gap = p.size / 16u;
  let j = thread & (gap - 1u);
  let row = 16u * (thread - j);
  let k = j & (p.span - 1u);
  let turns = f32(k) / f32(16u * p.span);

  // Input 4 a + b has the twiddle phasor((4 a + b) turns). The first stage sums over a, and the second over b.
  let at = row + j + gap * ZERO_TO_THREE;
  let first = butterflies(load(at), scaled(load(at + 4u * gap), phasor(4.0 * turns)),
    scaled(load(at + 8u * gap), phasor(8.0 * turns)), scaled(load(at + 12u * gap), phasor(12.0 * turns)));
  let twiddle = phasors(turns * RAMP);
  let y = array(products(first[0], twiddle),
    products(first[1], products(twiddle, phasors(RAMP / 16.0))),
    products(first[2], products(twiddle, phasors(RAMP * 2.0 / 16.0))),
    products(first[3], products(twiddle, phasors(RAMP * 3.0 / 16.0))));
  let re = transpose(mat4x4f(y[0][0], y[1][0], y[2][0], y[3][0]));
  let im = transpose(mat4x4f(y[0][1], y[1][1], y[2][1], y[3][1]));
  let second = butterflies(Four(re[0], im[0]), Four(re[1], im[1]), Four(re[2], im[2]), Four(re[3], im[3]));

  let n = 16u * (j - k) + k + p.span * ZERO_TO_THREE;
  keep(row, n, second[0]);
  keep(row, n + 4u * p.span, second[1]);
  keep(row, n + 8u * p.span, second[2]);
  keep(row, n + 12u * p.span, second[3]);
}
