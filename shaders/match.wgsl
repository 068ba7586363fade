// The matched filter at one frequency, eq. (16), summed in power over groups of elements. One invocation for each
// direction and distance. samples: in the order of the groups.

struct Params {
  base: u32,
  threads: u32,
  elements: u32,
  turns_per_metre: f32,
}

struct Sample {
  value: vec2f,
  element: u32,
  ends_group: u32,
}

@group(0) @binding(4) var<storage> samples: array<Sample>;
@group(0) @binding(5) var<storage, read_write> scores: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let cell = p.base + id.x;
  if (cell >= p.threads) { return; }
  let source = cells[cell];
  let seen = bearing(source.towards);
  var score = 0.0;
  var sum = vec3f(0.0); // z, and the norm of the weights
  for (var i = 0u; i < p.elements; i++) {
    let sample = samples[i];
    let weight = arrival(source, seen, elements[sample.element]).weight;
    sum += vec3f(times(weight, sample.value), dot(weight, weight));
    if (sample.ends_group != 0u) {
      score += dot(sum.xy, sum.xy) / max(sum.z, 1e-30);
      sum = vec3f(0.0);
    }
  }
  scores[cell] = score;
}
