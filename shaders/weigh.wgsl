// Turns the sums of overlap.wgsl into a cell's weight for each of its block's beams, scaled so that the filter has unit
// norm. A cell that would lose too much gets zeros, and is marked. One invocation for each cell.
// overlaps and weights: [subarray][cell].

struct Params {
  base: u32,
  threads: u32,
  subarrays: u32,
  most_loss: f32,
}

@group(0) @binding(1) var<storage> overlaps: array<vec4f>;
@group(0) @binding(2) var<storage, read_write> weights: array<vec2f>;
@group(0) @binding(3) var<storage, read_write> is_left_out: array<u32>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let thread = p.base + id.x;
  if (thread >= p.threads) { return; }
  var kept = 0.0;
  var whole = 0.0;
  for (var at = thread; at < p.subarrays * p.threads; at += p.threads) {
    let sum = overlaps[at];
    kept += dot(sum.xy, sum.xy / max(sum.z, 1e-30));
    whole += sum.w;
  }
  let is_close = kept >= (1.0 - p.most_loss) * whole;
  let factor = select(0.0, inverseSqrt(max(kept, 1e-30)), is_close);
  for (var at = thread; at < p.subarrays * p.threads; at += p.threads) {
    let sum = overlaps[at];
    weights[at] = factor * (sum.xy / max(sum.z, 1e-30));
  }
  is_left_out[thread] = u32(!is_close);
}
