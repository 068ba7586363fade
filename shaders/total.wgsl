// Adds up the parts of sums that another kernel cut up, so that the host reads each sum once.
// One invocation for each pair of sums. parts: [block][part][pair]. totals: [block][pair].

struct Params {
  base: u32,
  threads: u32,
  count: u32,
  pairs: u32,
}

@group(0) @binding(1) var<storage> parts: array<vec2f>;
@group(0) @binding(2) var<storage, read_write> totals: array<vec2f>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let thread = p.base + id.x;
  if (thread >= p.threads) { return; }
  let first = (thread / p.pairs) * p.count * p.pairs + thread % p.pairs;
  var sum = vec2f(0.0);
  for (var i = 0u; i < p.count; i++) { sum += parts[first + i * p.pairs]; }
  totals[thread] = sum;
}
