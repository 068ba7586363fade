// For benchmarks: eq. (12) as it is written, M K terms for each candidate, to set beside grid.wgsl. One invocation for
// a candidate and an element, which keeps loops short and a GPU full. shares: [candidate][element], to be summed.

struct Params {
  base: u32,
  threads: u32,
  elements: u32,
  points: u32,
  turns_per_metre: f32,
  metres_per_delay: f32,
  delays: u32,
}

@group(0) @binding(4) var<storage> band: array<vec2f>; // [turns per metre less the carrier's, weight]
@group(0) @binding(5) var<storage> residual: array<vec2f>;
@group(0) @binding(6) var<storage, read_write> shares: array<vec2f>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let thread = p.base + id.x;
  if (thread >= p.threads) { return; }
  let candidates = p.threads / p.elements;
  let candidate = thread % candidates;
  let m = thread / candidates;
  let source = cells[candidate / p.delays];
  let wave = arrival(source, bearing(source.towards), elements[m]);
  let metres = f32(candidate % p.delays) * p.metres_per_delay + wave.extra;
  var sum = vec2f(0.0);
  for (var k = 0u; k < p.points; k++) {
    let f = band[k];
    sum += f.y * times(phasor(f.x * metres), residual[m * p.points + k]);
  }
  shares[candidate * p.elements + m] = times(wave.weight, sum);
}
