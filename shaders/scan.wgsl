// The coarse likelihood over direction x distance x delay: each group's beam power, at that group's delay, added up.
// One invocation for a cell and eight delays an eighth of the width apart. power: [beam][delay]. scores: [cell][delay].

struct Params {
  base: u32,
  threads: u32,
  groups: u32,
  shift_bits: u32,
  power_width: u32,
  width: u32,
}

// `place` holds the shift in its low bits, and the beam above them.
struct Pick {
  place: u32,
  weight: f32,
}

@group(0) @binding(1) var<storage> picks: array<Pick>; // [cell][group]
@group(0) @binding(2) var<storage> power: array<f32>;
@group(0) @binding(3) var<storage, read_write> scores: array<f32>;

fn load(at: vec4u) -> vec4f {
  return vec4f(power[at.x], power[at.y], power[at.z], power[at.w]);
}

fn keep(at: vec4u, sums: vec4f) {
  scores[at.x] = sums.x;
  scores[at.y] = sums.y;
  scores[at.z] = sums.z;
  scores[at.w] = sums.w;
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let thread = p.base + id.x;
  if (thread >= p.threads) { return; }
  let eighth = p.width / 8u;
  let cell = thread / eighth;
  let early = thread % eighth + eighth * vec4u(0u, 1u, 2u, 3u);
  let late = early + 4u * eighth;
  var sums = mat2x4f();
  for (var g = 0u; g < p.groups; g++) {
    let pick = picks[cell * p.groups + g];
    let start = (pick.place >> p.shift_bits) * p.power_width + (pick.place & ((1u << p.shift_bits) - 1u));
    sums += pick.weight * mat2x4f(load(start + early), load(start + late));
  }
  keep(cell * p.width + early, sums[0]);
  keep(cell * p.width + late, sums[1]);
}
