// Climbs from each candidate's start to the peak on its track, as `Locator.locate` does: with the array in p.groups
// groups, then in half as many, and so on. One workgroup for each candidate. All of it reads the slopes, and its first
// invocation takes the steps. A peak that stands above its floor is left in `paths`, for later candidates to cancel.

struct Params {
  base: u32,
  threads: u32,
  elements: u32,
  first_candidate: u32,
  first_faults: u32, // 0 if the sounder has no faults
  rank: u32,
  groups: u32,
  midway: u32,
  steps: u32,
  most_readings: u32,
  turns_per_metre: f32,
  steps_per_metre: f32,
  table_turns_per_step: f32,
  pulse_loss: f32,
  phase_loss: f32,
  threshold: f32,
  midway_deviations: f32,
  widest_turn: f32,
  trust_region: f32,
  first_loss: f32,
  middle_loss: f32,
  last_loss: f32,
}

@group(0) @binding(5) var<storage, read_write> candidates: array<Candidate>;
@group(0) @binding(6) var<storage, read_write> paths: array<Pulse>;

// What the workgroup reads next. With no groups it has ended, and `amplitude` is that of the path to cancel.
struct Reading {
  point: Point,
  tangents: mat2x3f,
  amplitude: vec2f,
  groups: u32,
}

var<workgroup> next: Reading;

// The stages of a climb, by what is being read. A level is the part of the climb with one number of groups.
const CHECKING = 0u; // the start, without the sounder's faults, since the scan scored it so
const STARTING = 1u; // a level's first point
const STEPPING = 2u; // its further ones
const AT_PEAK = 3u;
const LISTENING = 4u; // the peak again, with the groups of the start

struct Progress {
  stage: u32,
  steps: u32,
  reach: f32,
  frame: Frame,
  slope: Slope,
  amplitude: vec2f,
}

var<private> here: Progress;

fn finish(own: u32, outcome: u32) {
  candidates[own].outcome = outcome;
  next.amplitude = here.amplitude;
  next.groups = 0u;
}

fn leavePeak(own: u32, point: Point, slope: Slope) {
  candidates[own].towards = point.source.towards;
  candidates[own].curvature = point.source.curvature;
  candidates[own].delay = point.delay;
  candidates[own].power = slope.power;
  candidates[own].gain = slope.output * inverseSqrt(slope.total);
  candidates[own].floor_power = slope.floor.x;
  candidates[own].floor_freedom = slope.floor.y;
  if (slope.power > p.threshold * slope.floor.x) { here.amplitude = slope.output / slope.total; }
}

// Decides on the next reading, from the slope at this one.
fn advance(own: u32, reading: Reading, slope: Slope) {
  let candidate = candidates[own];
  let groups = reading.groups;
  // Beyond these sizes of an antenna's field, the squares of the sums would leave float32.
  if (!(slope.total > 1e-8 && slope.total < 1e9)) { finish(own, UNFINISHED); return; }
  if (here.stage == AT_PEAK) {
    leavePeak(own, reading.point, slope);
    here.stage = LISTENING;
    next.groups = p.groups;
    return;
  }
  if (here.stage == LISTENING) {
    candidates[own].group_excess = slope.excess;
    candidates[own].group_deviation = slope.deviation;
    finish(own, select(PEAK, CANCELLED, any(here.amplitude != vec2f(0.0))));
    return;
  }
  if (here.stage == CHECKING) {
    if (slope.excess < candidate.least) { finish(own, NOTHING); return; }
    here.stage = STARTING;
    // Without faults, this reading is also the first level's first.
    if (p.first_faults != 0u) { return; }
  }
  if (here.stage == STARTING) {
    let isMidway = groups == p.midway && groups < p.groups;
    if (isMidway && slope.excess < p.midway_deviations * slope.deviation) { finish(own, NOTHING); return; }
    here.steps = 0u;
    here.reach = 1.0;
  }
  if (here.stage == STARTING || slope.merit > here.slope.merit) {
    here.frame = frameAt(reading.point, candidate);
    here.slope = slope;
  } else {
    here.reach /= 3.0;
  }
  var step = newtonStep(here.frame, here.slope, select(here.slope.excess, here.slope.power, groups >= p.elements), here.reach);
  if (here.steps == p.steps) { step = Step(here.frame.point, 0.0); }
  here.steps++;
  let enough = select(select(p.middle_loss, p.first_loss, groups == p.groups || groups == p.midway), p.last_loss, groups == 1u);
  here.stage = STEPPING;
  if (step.promise < enough) {
    here.stage = select(STARTING, AT_PEAK, groups == 1u);
    next.groups = max(1u, groups / 2u);
  }
  next.point = step.point;
  next.tangents = frameAt(step.point, candidate).tangents;
}

@compute @workgroup_size(64)
fn main(@builtin(workgroup_id) id: vec3u, @builtin(local_invocation_index) lane: u32) {
  let thread = p.base + 64u * id.x;
  if (thread >= p.threads) { return; }
  let own = p.first_candidate + thread / 64u;
  let track = thread / 64u * p.elements;
  if (lane == 0u) {
    let start = Point(cells[own], 0.0);
    next = Reading(start, frameAt(start, candidates[own]).tangents, vec2f(0.0), p.groups);
  }
  var reading = workgroupUniformLoad(&next);
  for (var n = 0u; n < p.most_readings && reading.groups != 0u; n++) {
    let slope = slopeAt(track, reading.point, reading.tangents, reading.groups, n == 0u, lane);
    if (lane == 0u) { advance(own, reading, slope); }
    reading = workgroupUniformLoad(&next);
  }

  if (all(reading.amplitude == vec2f(0.0))) { return; }
  let seen = bearing(reading.point.source.towards);
  for (var i = lane; i < p.elements; i += 64u) {
    let wave = arrival(reading.point.source, seen, elements[i]);
    let centre = tracks[track + i].first + tracks[track + i].offset;
    let samples = centre + (reading.point.delay + wave.extra) * p.steps_per_metre;
    let amplitude = times(reading.amplitude, times(conj(wave.weight), tracks[track + i].fault));
    paths[own * p.elements + i] = Pulse(amplitude, candidates[own].place + placesOf(samples), 0.0);
  }
}
