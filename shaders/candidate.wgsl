// What cut.wgsl and climb.wgsl share. Both list the elements in the order of their groups, and take each candidate's
// start from the `cells` of wave.wgsl. A `place` is a delay in the table of pulses, in units of which 2^32 span the table.

struct Candidate {
  // The frame of its direction: see estimate/space/direction-coordinates.ts.
  pole: vec3f,
  is_plane: u32,
  outward: vec3f,
  least: f32, // it is given up if the groups hear less at its start
  low: vec2f, // the bounds of its curvature, and of its delay in metres from the start
  high: vec2f,
  sample: u32, // its delay is this sample of the profiles, and a fraction
  fraction: f32,
  place: u32, // that sample's place in the table of pulses
  first_near: u32, // the run of `lists` that names the paths to cancel from its track
  end_near: u32,
  // What the climb leaves.
  outcome: u32,
  gain: vec2f,
  towards: vec3f,
  curvature: f32,
  delay: f32,
  power: f32,
  floor_power: f32,
  floor_freedom: f32,
  group_excess: f32,
  group_deviation: f32,
}

const UNFINISHED = 0u;
const NOTHING = 1u;
const PEAK = 2u;
const CANCELLED = 3u; // a peak that later candidates cancel

// One element of a track. The candidate's pulse lies at tap `offset`, and d_m - d0 later.
struct Row {
  taps: array<vec2f, 8>,
  fault: vec2f, // the factor that the sounder's faults give the candidate
  offset: f32,
  first: f32, // the first tap's sample, from the candidate's
}

// One element of a path.
struct Pulse {
  amplitude: vec2f,
  place: u32,
  fault_metres: f32, // only in a candidate's faults: what they add to its way
}

// The change of a place for so many samples of the profiles.
fn placesOf(samples: f32) -> u32 {
  let turns = samples * p.table_turns_per_step;
  return bitcast<u32>(i32((turns - round(turns)) * 0x1p31)) << 1u;
}
