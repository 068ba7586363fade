// The matched filter at one frequency, eq. (16). One invocation for a chunk of elements and a direction and distance.
// samples: in the order of the groups. sums: [chunk][cell], which combine.wgsl turns into power.

struct Params {
  base: u32,
  threads: u32,
  first_cell: u32,
  cells: u32,
  turns_per_metre: f32,
}

struct Sample {
  value: vec2f,
  element: u32,
}

@group(0) @binding(4) var<storage> samples: array<Sample>;
@group(0) @binding(5) var<storage> starts: array<u32>; // each chunk's first sample, and then the end
@group(0) @binding(6) var<storage, read_write> sums: array<vec4f>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let thread = p.base + id.x;
  if (thread >= p.threads) { return; }
  let source = cells[p.first_cell + thread % p.cells];
  let seen = bearing(source.towards);
  let chunk = thread / p.cells;
  let end = starts[chunk + 1u];
  var sum = vec3f(0.0);
  for (var i = starts[chunk]; i < end; i++) {
    let sample = samples[i];
    let weight = arrival(source, seen, elements[sample.element]).weight;
    sum += vec3f(times(weight, sample.value), dot(weight, weight));
  }
  sums[thread] = vec4f(sum, 0.0);
}
