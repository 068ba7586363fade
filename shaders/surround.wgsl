// What the profiles hold round some paths, as `Surround` in backend.ts defines it. One invocation sums a part of one group
// at one lag, so neighbouring invocations read neighbouring samples. Later shards add to what the first has written.
// pulses: [path][element]. members: [group][member]. parts: [path][group][lane][lag].

struct Params {
  base: u32,
  threads: u32,
  elements: u32,
  first_element: u32,
  rows: u32,
  columns: u32,
  groups: u32,
  group_size: u32,
  lanes: u32,
  lags: u32,
  stride: f32,
}

// The first lag lies `fraction` after sample `first`.
struct Pulse {
  weight: vec2f,
  first: u32,
  fraction: f32,
}

@group(0) @binding(1) var<storage> pulses: array<Pulse>;
@group(0) @binding(2) var<storage> members: array<u32>;
@group(0) @binding(3) var<storage> profiles: array<vec2f>;
@group(0) @binding(4) var<storage, read_write> parts: array<vec4f>;

// The cubic B-spline through a row's samples, `place` after the first.
fn between(row: u32, first: u32, place: f32) -> vec2f {
  let t = fract(place);
  let s = 1.0 - t;
  let at = row * p.columns + ((first + u32(place) + vec4u(0u, 1u, 2u, 3u) - 1u) & vec4u(p.columns - 1u));
  let shares = vec4f(s * s * s, 4.0 - 3.0 * t * t * (1.0 + s), 4.0 - 3.0 * s * s * (1.0 + t), t * t * t) / 6.0;
  return mat4x2f(profiles[at.x], profiles[at.y], profiles[at.z], profiles[at.w]) * shares;
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let thread = p.base + id.x;
  if (thread >= p.threads) { return; }
  let late = f32(thread % p.lags) * p.stride;
  let part = thread / p.lags;
  let group = (part / p.lanes) % p.groups;
  let path = part / (p.lanes * p.groups);
  var sum = select(parts[thread], vec4f(0.0), p.first_element == 0u);
  for (var i = part % p.lanes; i < p.group_size; i += p.lanes) {
    let element = members[group * p.group_size + i];
    let row = element - p.first_element;
    if (row >= p.rows) { continue; }
    let pulse = pulses[path * p.elements + element];
    let share = times(conj(pulse.weight), between(row, pulse.first, pulse.fraction + late));
    sum += vec4f(share, share * share);
  }
  parts[thread] = sum;
}
