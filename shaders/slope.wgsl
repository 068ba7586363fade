// The likelihood at one point of a track and its gradient, as estimate/search/ascent/track-likelihood.ts has them. The 64
// invocations of a workgroup share the elements. The four parameters are the direction's two, the curvature, and the
// delay in metres.

@group(0) @binding(4) var<storage> tracks: array<Row>;

struct Point {
  source: Source,
  delay: f32,
}

struct Slope {
  power: f32,
  excess: f32,
  deviation: f32,
  merit: f32,
  total: f32, // of the elements' shares
  // With one group: its output, and the floor's power and freedom.
  output: vec2f,
  floor: vec2f,
  gradient: vec4f,
  metric: mat4x4f,
}

// The delay leaves the carrier's phase as it is.
const TURNS_CARRIER = vec4f(1.0, 1.0, 1.0, 0.0);

var<workgroup> parts: array<mat4x4f, 64>;

// The sum over each run of `width` lanes, in the first of them.
fn summed(own: mat4x4f, width: u32, lane: u32) -> mat4x4f {
  var sum = own;
  let rank = lane & (width - 1u);
  for (var half = width / 2u; half > 0u; half /= 2u) {
    if (rank >= half && rank < 2u * half) { parts[lane] = sum; }
    workgroupBarrier();
    if (rank < half) { sum += parts[lane + half]; }
  }
  workgroupBarrier();
  return sum;
}

fn outer(a: vec4f, b: vec4f) -> mat4x4f {
  return mat4x4f(a * b.x, a * b.y, a * b.z, a * b.w);
}

// The cubic B-spline through a row's taps at that place, and its slope. Both are 0 off the track.
fn splineAt(row: u32, place: f32) -> mat2x2f {
  if (!(place >= 1.0 && place < 6.0)) { return mat2x2f(); }
  let n = u32(place);
  let t = place - f32(n);
  let u = 1.0 - t;
  let taps = mat4x2f(tracks[row].taps[n - 1u], tracks[row].taps[n], tracks[row].taps[n + 1u], tracks[row].taps[n + 2u]);
  let values = vec4f(u * u * u, 4.0 + t * t * (3.0 * t - 6.0), 4.0 + u * u * (3.0 * u - 6.0), t * t * t) / 6.0;
  return taps * mat2x4f(values, vec4f(-u * u, t * (3.0 * t - 4.0), u * (4.0 - 3.0 * u), t * t) / 2.0);
}

// floor(run x elements / runs), which the product would overflow.
fn startOf(run: u32, runs: u32) -> u32 {
  return run * (p.elements / runs) + run * (p.elements % runs) / runs;
}

// Only lane 0 gets the answer. `track` is the track's first row. `is_perfect` leaves out the faults' gains and phases.
fn slopeAt(track: u32, point: Point, tangents: mat2x3f, groups: u32, is_perfect: bool, lane: u32) -> Slope {
  let seen = bearing(point.source.towards);
  let turning = 6.283185307179586 * p.turns_per_metre * TURNS_CARRIER;
  let runs = max(groups, 64u);
  let width = runs / groups;
  // Of the elements' changes of length: their products, and the part of those that the groups' means make.
  var whole = mat4x4f();
  var means = mat4x4f();
  // An element's share is its weight squared, and its value is its weighted profile. Column 0 sums the groups' [share,
  // share squared, power, random power], 1 their gradients, 2 their [output, random power squared], and 3 the elements'
  // share x [share, value].
  var totals = mat4x4f();
  for (var turn = 0u; turn < runs / 64u; turn++) {
    let run = lane * (runs / 64u) + turn;
    // Column 0 sums [share, value, its power], 1 share x change, and 2 and 3 the two parts of the value's derivative.
    var group = mat4x4f();
    for (var i = startOf(run, runs); i < startOf(run + 1u, runs); i++) {
      let element = elements[i];
      let wave = arrival(point.source, seen, element);
      let weight = times(wave.weight, select(conj(tracks[track + i].fault), vec2f(1.0, 0.0), is_perfect));
      let share = dot(weight, weight);
      let place = tracks[track + i].offset + (point.delay + wave.extra) * p.steps_per_metre;
      let weighted = mat2x2f(weight, vec2f(-weight.y, weight.x)) * splineAt(track + i, place);
      let value = weighted[0];
      let rate = weighted[1] * p.steps_per_metre;
      let r = element.position;
      let bend = 0.5 * (dot(r, r) - wave.extra * wave.extra);
      let change = vec4f(vec3f(-r * tangents, bend) / max(1.0 + point.source.curvature * wave.extra, 1e-3), 1.0);
      group += mat4x4f(vec4f(share, value, dot(value, value)), share * change, change * (rate.x - turning * value.y),
        change * (rate.y + turning * value.x));
      whole += outer(share * change, change);
      totals[3] += share * vec4f(share, value, 0.0);
    }
    group = summed(group, width, lane);
    let own = group[0];
    if ((lane & (width - 1u)) == 0u && own.x > 0.0) {
      totals[0] += vec4f(own.x, own.x * own.x, dot(own.yz, own.yz), own.w);
      totals[1] += own.y * group[2] + own.z * group[3];
      totals[2] += vec4f(own.yz, own.w * own.w, 0.0);
      means += outer(group[1] / own.x, group[1]);
    }
  }
  // The pulse moves with the whole change of length. The carrier's phase counts only within each group.
  let within = (whole - means) * select(p.phase_loss, 0.0, groups >= p.elements);
  let loss = summed(p.pulse_loss * whole + mat4x4f(within[0] * TURNS_CARRIER, within[1] * TURNS_CARRIER,
    within[2] * TURNS_CARRIER, vec4f(0.0)), 64u, lane);
  totals = summed(totals, 64u, lane);

  let total = max(totals[0].x, 1e-30);
  let concentration = max(totals[0].y, 1e-30);
  let scale = total / concentration;
  let power = totals[0].z;
  let random = totals[0].w;
  let mean = totals[2].xy / total;
  let left = random - 2.0 * dot(mean, totals[3].yz) + dot(mean, mean) * totals[3].x;
  return Slope(scale * power, scale * (power - random), scale * sqrt(totals[2].z), power * inverseSqrt(concentration),
    total, totals[2].xy, vec2f(max(left, 1e-6 * random) / total, concentration / max(totals[3].x, 1e-30)),
    scale * totals[1], loss * (1.0 / total));
}
