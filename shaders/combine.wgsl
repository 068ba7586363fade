// Finishes a matched filter whose sum over elements was taken in chunks. A group's chunks add coherently to its
// normalised power |z|^2, and the groups add by power. One invocation for each score.
// sums: [group][chunk][score], each the real and imaginary parts of z, and the norm of the weights.

struct Params {
  base: u32,
  threads: u32,
  groups: u32,
  chunks: u32, // in each group
  first_score: u32,
}

@group(0) @binding(1) var<storage> sums: array<vec4f>;
@group(0) @binding(2) var<storage, read_write> scores: array<f32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let thread = p.base + id.x;
  if (thread >= p.threads) { return; }
  var score = 0.0;
  var sum = vec3f(0.0);
  for (var i = 0u; i < p.groups * p.chunks; i++) {
    sum += sums[i * p.threads + thread].xyz;
    if ((i + 1u) % p.chunks == 0u) {
      score += dot(sum.xy, sum.xy) / max(sum.z, 1e-30);
      sum = vec3f(0.0);
    }
  }
  scores[p.first_score + thread] = score;
}
