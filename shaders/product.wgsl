// The factorised grid's scores, |sum over subarrays of weight beam|^2: for each block, the product of a matrix of weights
// and one of beams. One invocation for a bundle of cells and eight delays. Neighbouring invocations read neighbouring
// beams and the same weights. weights: [subarray][cell]. beams: as grid.wgsl leaves them. scores: [cell][delay].

struct Params {
  base: u32,
  threads: u32,
  subarrays: u32,
  first_bundle: u32,
  first_block: u32,
  blocks: u32,
  first_cell: u32,
  cells: u32,
  runs: u32, // of eight delays
}

@group(0) @binding(1) var<storage> bundles: array<Bundle>;
@group(0) @binding(2) var<storage> weights: array<vec2f>;
@group(0) @binding(3) var<storage> beams: array<vec4f>;
@group(0) @binding(4) var<storage, read_write> scores: array<vec4f>;

// The columns are the real and imaginary parts at four delays, and then at the next four.
fn weighted(beam: mat4x4f, weight: vec2f) -> mat4x4f {
  return beam * weight.x + mat4x4f(-beam[1], beam[0], -beam[3], beam[2]) * weight.y;
}

// A short bundle's other sums are of whatever follows its weights.
fn score(bundle: Bundle, i: u32, run: u32, z: mat4x4f) {
  if (i >= bundle.cells) { return; }
  let to = 2u * ((bundle.first_cell + i - p.first_cell) * p.runs + run);
  scores[to] = z[0] * z[0] + z[1] * z[1];
  scores[to + 1u] = z[2] * z[2] + z[3] * z[3];
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let thread = p.base + id.x;
  if (thread >= p.threads) { return; }
  let run = thread % p.runs;
  let bundle = bundles[p.first_bundle + thread / p.runs];
  var z = array<mat4x4f, BUNDLE>();
  for (var g = 0u; g < p.subarrays; g++) {
    let at = 4u * p.runs * (g * p.blocks + bundle.block - p.first_block) + run;
    let beam = mat4x4f(beams[at], beams[at + p.runs], beams[at + 2u * p.runs], beams[at + 3u * p.runs]);
    let w = g * p.cells + bundle.first_cell - p.first_cell;
    z[0] += weighted(beam, weights[w]);
    z[1] += weighted(beam, weights[w + 1u]);
    z[2] += weighted(beam, weights[w + 2u]);
    z[3] += weighted(beam, weights[w + 3u]);
    z[4] += weighted(beam, weights[w + 4u]);
    z[5] += weighted(beam, weights[w + 5u]);
    z[6] += weighted(beam, weights[w + 6u]);
    z[7] += weighted(beam, weights[w + 7u]);
  }
  score(bundle, 0u, run, z[0]);
  score(bundle, 1u, run, z[1]);
  score(bundle, 2u, run, z[2]);
  score(bundle, 3u, run, z[3]);
  score(bundle, 4u, run, z[4]);
  score(bundle, 5u, run, z[5]);
  score(bundle, 6u, run, z[6]);
  score(bundle, 7u, run, z[7]);
}
