// The power of each small group's beams at each delay, less what the elements would give if they added at random.
// The layers add by power. A bundle is up to four beams that weigh the same samples, which are then loaded once.
// One invocation for a bundle and eight delays an eighth of the width apart. power: [beam][delay].

struct Params {
  base: u32,
  threads: u32,
  taps: u32,
  stride: u32,
  // Sample n of a row lies at (origin + n) & mask: whole profiles wrap round, and a strip cut from them does not.
  columns: u32,
  origin: u32,
  mask: u32,
  width: u32,
  // Zero if each element has its own row, and then `rows` is not read.
  layers: u32,
  elements: u32,
  // 1 if what the elements would give at random is left in.
  keeps_own: u32,
}

struct Bundle {
  first_beam: u32,
  beams: u32,
}

struct Tap {
  re: vec4f,
  im: vec4f,
  element: u32,
  shift: u32,
}

@group(0) @binding(1) var<storage> bundles: array<Bundle>;
@group(0) @binding(2) var<storage> taps: array<Tap>; // [bundle][tap]
@group(0) @binding(3) var<storage> profiles: array<vec2f>; // [row][sample]
@group(0) @binding(4) var<storage> rows: array<i32>; // [layer][element]: a row of the profiles, or -1
@group(0) @binding(5) var<storage, read_write> power: array<f32>;

// Matrices of [beam][delay], for four delays.
struct Sums {
  re: mat4x4f,
  im: mat4x4f,
  excess: mat4x4f,
}

fn outer(beams: vec4f, delays: vec4f) -> mat4x4f {
  return mat4x4f(beams.x * delays, beams.y * delays, beams.z * delays, beams.w * delays);
}

fn squares(a: mat4x4f) -> mat4x4f {
  return mat4x4f(a[0] * a[0], a[1] * a[1], a[2] * a[2], a[3] * a[3]);
}

fn withTap(sums: Sums, w: Four, row: u32, n: vec4u) -> Sums {
  let at = row * p.columns + (n & vec4u(p.mask));
  let h = fourOf(profiles[at.x], profiles[at.y], profiles[at.z], profiles[at.w]);
  return Sums(sums.re + outer(w[0], h[0]) - outer(w[1], h[1]), sums.im + outer(w[0], h[1]) + outer(w[1], h[0]),
    sums.excess - outer(f32(1u - p.keeps_own) * powers(w), powers(h)));
}

fn afterLayer(sums: Sums) -> Sums {
  return Sums(mat4x4f(), mat4x4f(), sums.excess + squares(sums.re) + squares(sums.im));
}

fn keepFour(at: vec4u, values: vec4f) {
  power[at.x] = values.x;
  power[at.y] = values.y;
  power[at.z] = values.z;
  power[at.w] = values.w;
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let thread = p.base + id.x;
  if (thread >= p.threads) { return; }
  let eighth = p.width / 8u;
  let index = thread / eighth;
  let early = thread % eighth + eighth * ZERO_TO_THREE;
  let late = early + 4u * eighth;
  var sums: array<Sums, 2>;
  for (var layer = 0u; layer < max(p.layers, 1u); layer++) {
    for (var i = 0u; i < p.taps; i++) {
      let tap = taps[index * p.taps + i];
      var row = i32(tap.element);
      if (p.layers > 0u) { row = rows[layer * p.elements + tap.element]; }
      let w = Four(tap.re, tap.im) * f32(row >= 0);
      let start = p.origin + tap.shift;
      sums[0] = withTap(sums[0], w, u32(max(row, 0)), start + p.stride * early);
      sums[1] = withTap(sums[1], w, u32(max(row, 0)), start + p.stride * late);
    }
    sums = array(afterLayer(sums[0]), afterLayer(sums[1]));
  }
  let bundle = bundles[index];
  var left = array(sums[0].excess, sums[1].excess);
  for (var beam = bundle.first_beam; beam < bundle.first_beam + bundle.beams; beam++) {
    keepFour(beam * p.width + early, left[0][0]);
    keepFour(beam * p.width + late, left[1][0]);
    left = array(withoutFirst(left[0]), withoutFirst(left[1]));
  }
}

// Moves the next beam to the front. An index that varied would move the matrix out of the registers.
fn withoutFirst(a: mat4x4f) -> mat4x4f {
  return mat4x4f(a[1], a[2], a[3], a[3]);
}
