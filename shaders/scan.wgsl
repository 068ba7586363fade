// The coarse likelihood over direction x distance x delay: each group's beam power, at that group's delay, added up.
// One invocation for a cell and four delays a quarter of the width apart. power: [beam][delay]. scores: [cell][delay].

struct Params {
  base: u32,
  threads: u32,
  groups: u32,
  power_width: u32,
  width: u32,
}

struct Pick {
  beam: u32,
  shift: u32,
  weight: f32,
}

@group(0) @binding(1) var<storage> picks: array<Pick>; // [cell][group]
@group(0) @binding(2) var<storage> power: array<f32>;
@group(0) @binding(3) var<storage, read_write> scores: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let thread = p.base + id.x;
  if (thread >= p.threads) { return; }
  let quarter = p.width / 4u;
  let cell = thread / quarter;
  let t = thread % quarter + quarter * vec4u(0u, 1u, 2u, 3u);
  var sum = vec4f(0.0);
  for (var g = 0u; g < p.groups; g++) {
    let pick = picks[cell * p.groups + g];
    let at = pick.beam * p.power_width + pick.shift + t;
    sum += pick.weight * vec4f(power[at.x], power[at.y], power[at.z], power[at.w]);
  }
  let to = cell * p.width + t;
  scores[to.x] = sum.x;
  scores[to.y] = sum.y;
  scores[to.z] = sum.z;
  scores[to.w] = sum.w;
}
