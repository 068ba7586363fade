// Newton's step of a climb: the twin of `newtonStep` in estimate/search/ascent/ascent.ts, in the coordinates of
// estimate/space/direction-coordinates.ts.

// A point's local coordinates. Its direction is height x pole + radius x outward.
struct Frame {
  point: Point,
  pole: vec3f,
  is_plane: bool,
  outward: vec3f,
  height: f32,
  radius: f32,
  tangents: mat2x3f,
  low: vec4f,
  high: vec4f,
}

struct Step {
  point: Point,
  promise: f32, // the share of the power that it should gain
}

fn frameAt(point: Point, own: Candidate) -> Frame {
  let height = clamp(dot(point.source.towards, own.pole), -1.0, 1.0);
  let shadow = point.source.towards - height * own.pole;
  let radius = min(1.0, length(shadow));
  let outward = select(own.outward, shadow / max(radius, 1e-6), radius > 1e-6);
  // A flat array does not see the height, and a line nothing else.
  let solid = f32(p.rank == 3u);
  var tangent = own.pole - solid * height / max(radius, 1e-6) * outward;
  var low = vec2f(-1.0 - height, -solid * radius);
  var high = vec2f(1.0 - height, solid * radius);
  if (own.is_plane != 0u) {
    tangent = outward - solid * radius * sign(height) / max(abs(height), 1e-6) * own.pole;
    low = vec2f(-1.0);
    high = vec2f(1.0 - radius, 1.0);
  }
  let rest = vec2f(point.source.curvature, point.delay);
  return Frame(point, own.pole, own.is_plane != 0u, outward, height, radius, mat2x3f(tangent, cross(own.pole, outward)),
    vec4f(max(low, vec2f(-p.widest_turn)), own.low - rest), vec4f(min(high, vec2f(p.widest_turn)), own.high - rest));
}

fn moved(frame: Frame, step: vec4f) -> Point {
  var height = clamp(frame.height + step.x, -1.0, 1.0);
  var shadow = sqrt(1.0 - height * height)
    * normalize(frame.outward + step.y / max(frame.radius, 1e-6) * frame.tangents[1]);
  if (frame.is_plane) {
    shadow = (frame.radius + step.x) * frame.outward + step.y * frame.tangents[1];
    height = select(1.0, -1.0, frame.height < -1e-6) * sqrt(max(0.0, 1.0 - dot(shadow, shadow)));
  }
  let start = frame.point;
  return Point(Source(normalize(shadow + height * frame.pole), start.source.curvature + step.z), start.delay + step.w);
}

const IDENTITY = mat4x4f(1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0);
const LEAST_DAMPING = 1e-3;
const MOST_DAMPING = 500.0;
// The array cannot see a parameter whose unit step changes the response by less. A metre of delay is a tiny step in a
// narrow band.
const LEAST_NORMS = vec4f(1e-6, 1e-6, 1e-6, 1e-12);

fn bothWays(matrix: mat4x4f, factors: vec4f) -> mat4x4f {
  return mat4x4f(matrix[0] * factors * factors.x, matrix[1] * factors * factors.y, matrix[2] * factors * factors.z,
    matrix[3] * factors * factors.w);
}

// Gauss-Jordan elimination. No pivot of a damped matrix is below the damping, but for rounding.
fn solved(matrix: mat4x4f, values: vec4f) -> vec4f {
  var rows = matrix;
  var x = values;
  for (var i = 0u; i < 4u; i++) {
    let pivot = max(rows[i][i], LEAST_DAMPING);
    let unit = IDENTITY[i];
    let factors = (unit * rows * (1.0 - unit) + (pivot - 1.0) * unit) / pivot;
    rows -= outer(rows[i], factors);
    x -= x[i] * factors;
  }
  return x;
}

// The damped step. Numbers that pass a bound are pinned there, and the others are solved for again.
fn solvedWithin(hessian: mat4x4f, gradient: vec4f, low: vec4f, high: vec4f, damping: f32) -> vec4f {
  var free = vec4f(select((low < vec4f(0.0)), (high > vec4f(0.0)), gradient > vec4f(0.0)));
  var x = vec4f(0.0);
  for (var attempt = 0u; attempt < 4u; attempt++) {
    let pinned = x * (1.0 - free);
    let wanted = solved(bothWays(hessian, free) + damping * IDENTITY, free * (gradient - hessian * pinned));
    x = pinned + free * min(high, max(low, wanted));
    free *= vec4f(x == wanted);
  }
  return x;
}

// The share `reach` of the step to the peak of the main lobe.
fn newtonStep(frame: Frame, slope: Slope, excess: f32, reach: f32) -> Step {
  let metric = slope.metric;
  let norms = sqrt(max(vec4f(metric[0].x, metric[1].y, metric[2].z, metric[3].w), vec4f(0.0)));
  let units = select(vec4f(0.0), 1.0 / max(norms, LEAST_NORMS), norms >= LEAST_NORMS);
  let hessian = bothWays(metric, units);
  let gradient = slope.gradient * units / max(max(excess, slope.power / 3.0), 1e-30);
  let low = max(vec4f(-p.trust_region), norms * frame.low);
  let high = min(vec4f(p.trust_region), norms * frame.high);
  // Pinned numbers can make a step lose power. More damping turns it towards the gradient, as in math/bounded-step.ts.
  for (var damping = LEAST_DAMPING; damping < MOST_DAMPING; damping *= 10.0) {
    let x = solvedWithin(hessian, gradient, low, high, damping);
    let gain = dot(x, 2.0 * gradient - hessian * x);
    if (gain >= 0.0) { return Step(moved(frame, reach * x * units), reach * gain); }
  }
  return Step(frame.point, 0.0);
}
