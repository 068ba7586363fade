// A spherical wave at one element, with the antenna's field: eqs. (2) and (3), for the kernels that search space.

struct Element {
  position: vec3f, // metres from the centroid
  facing: f32, // boresight azimuth from 0 to 1 turn, plus twice the pattern's layer
}

struct Source {
  towards: vec3f,
  curvature: f32, // 1 / distance
}

struct Arrival {
  extra: f32, // d_m - d0
  weight: vec2f, // the conjugate of the element's response at the carrier
}

override PATTERNED: bool = false;

@group(0) @binding(1) var<storage> elements: array<Element>;
@group(0) @binding(2) var<storage> cells: array<Source>;
@group(0) @binding(3) var<storage> pattern: array<vec2f>; // as sampled-pattern.ts lays it out

// atan2(y, x) in turns, and 0 at the origin. The built-in promises nothing where x or y is zero: on the axes and at
// the poles, which grids do visit.
fn angle(y: f32, x: f32) -> f32 {
  let size = abs(vec2f(x, y));
  let octant = atan(min(size.x, size.y) / max(max(size.x, size.y), 1e-30)) / 6.283185307179586;
  let quadrant = select(octant, 0.25 - octant, size.y > size.x);
  let half = select(quadrant, 0.5 - quadrant, x < 0.0);
  return select(half, -half, y < 0.0);
}

// A direction's azimuth in turns, and its row of the pattern.
fn bearing(e: vec3f) -> vec2f {
  if (!PATTERNED) { return vec2f(0.0); }
  let level = sqrt(max(dot(e.xy, e.xy), 1e-30));
  return vec2f(angle(e.y, e.x), pattern[0].x * saturate(0.5 + 2.0 * angle(e.z, level)));
}

fn field(seen: vec2f, facing: f32) -> vec2f {
  let steps = u32(pattern[0].x);
  let place = vec2f(f32(2u * steps) * fract(seen.x - fract(facing)), seen.y);
  let corner = min(vec2u(place), vec2u(2u * steps, steps) - 1u);
  let share = place - vec2f(corner);
  let at = 1u + ((u32(facing) / 2u) * (steps + 1u) + corner.y) * (2u * steps + 1u) + corner.x;
  let above = at + 2u * steps + 1u;
  return mix(mix(pattern[at], pattern[at + 1u], share.x), mix(pattern[above], pattern[above + 1u], share.x), share.y);
}

// d_m - d0, and d_m / d0. The plain difference would cancel; this form does not, and holds for a plane wave.
fn detour(source: Source, r: vec3f) -> vec2f {
  let numerator = source.curvature * dot(r, r) - 2.0 * dot(source.towards, r);
  let ratio = sqrt(max(1.0 + source.curvature * numerator, 1e-6));
  return vec2f(numerator / (1.0 + ratio), ratio);
}

fn arrival(source: Source, seen: vec2f, element: Element) -> Arrival {
  let way = detour(source, element.position);
  var weight = phasor(p.turns_per_metre * way.x) / way.y;
  if (PATTERNED) { weight = times(weight, conj(field(seen, element.facing))); }
  return Arrival(way.x, weight);
}
