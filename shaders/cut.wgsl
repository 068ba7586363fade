// Cuts candidates' tracks from the profiles, and cancels the paths near them: eq. (13) on a track.
// One invocation for each candidate and element. tracks: [candidate of this dispatch][element].

struct Params {
  base: u32,
  threads: u32,
  elements: u32,
  first_element: u32,
  rows: u32,
  columns: u32,
  first_candidate: u32,
  candidates: u32,
  first_faults: u32, // the row of `paths` with candidate 0's faults, or 0 if there are none
  shift: u32, // a place has the table's entry in its high bits, and the share in so many low ones
  turns_per_metre: f32,
  steps_per_metre: f32,
  table_turns_per_step: f32,
}

@group(0) @binding(3) var<storage> profiles: array<vec2f>; // in the place of the pattern, which is not used
@group(0) @binding(4) var<storage> candidates: array<Candidate>;
@group(0) @binding(5) var<storage, read_write> tracks: array<Row>;
@group(0) @binding(6) var<storage> paths: array<Pulse>; // [candidate, and then known path][element]
@group(0) @binding(7) var<storage> pulses: array<vec2f>;
@group(0) @binding(8) var<storage> lists: array<u32>; // each element's row, and then the runs of near paths

fn pulseAt(place: u32) -> vec2f {
  let entry = place >> p.shift;
  return mix(pulses[entry], pulses[entry + 1u], f32(place - (entry << p.shift)) / f32(1u << p.shift));
}

fn pulsesAt(places: vec4u) -> Four {
  return fourOf(pulseAt(places.x), pulseAt(places.y), pulseAt(places.z), pulseAt(places.w));
}

fn samplesAt(row: u32, first: u32) -> Four {
  let at = row * p.columns + ((first + ZERO_TO_THREE) & vec4u(p.columns - 1u));
  return fourOf(profiles[at.x], profiles[at.y], profiles[at.z], profiles[at.w]);
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let thread = p.base + id.x;
  if (thread >= p.threads) { return; }
  let element = thread % p.elements;
  let own = p.first_candidate + thread / p.elements;
  let row = lists[element] - p.first_element;
  if (row >= p.rows) { return; }

  let fraction = candidates[own].fraction;
  let first = floor(fraction + detour(cells[own], elements[element].position).x * p.steps_per_metre) - 3.0;
  let sample = candidates[own].sample + bitcast<u32>(i32(first));
  var early = samplesAt(row, sample);
  var late = samplesAt(row, sample + 4u);
  let step = placesOf(1.0);
  let places = candidates[own].place + placesOf(first) + step * ZERO_TO_THREE;
  for (var n = candidates[own].first_near; n < candidates[own].end_near; n++) {
    let near = lists[n];
    if (near < p.candidates && candidates[near].outcome != CANCELLED) { continue; }
    let path = paths[near * p.elements + element];
    early -= scaled(pulsesAt(places - path.place), path.amplitude);
    late -= scaled(pulsesAt(places + 4u * step - path.place), path.amplitude);
  }

  var faults = Pulse(vec2f(1.0, 0.0), 0u, 0.0);
  if (p.first_faults != 0u) { faults = paths[(p.first_faults + own) * p.elements + element]; }
  let a = transpose(early);
  let b = transpose(late);
  tracks[thread] = Row(array(a[0], a[1], a[2], a[3], b[0], b[1], b[2], b[3]),
    times(faults.amplitude, phasor(-p.turns_per_metre * faults.fault_metres)),
    fraction - first + faults.fault_metres * p.steps_per_metre, first);
}
