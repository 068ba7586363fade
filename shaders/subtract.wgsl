// Eq. (13): takes terms out of the residual, [element][frequency]. One invocation for each element and comb.

struct Params {
  base: u32,
  threads: u32,
  elements: u32,
  first_element: u32,
  points: u32,
  first_step: u32,
  rest: f32,
  knots: u32,
  lanes: u32,
  count: u32,
}

@group(0) @binding(5) var<storage, read_write> residual: array<vec2f>;

fn takeOut(row: u32, k: u32, sum: vec2f) {
  if (k < p.points) { residual[row * p.points + k] -= frequencies[k].law * sum; }
}

fn takeOutFour(row: u32, k: vec4u, four: Four) {
  let sums = transpose(four);
  takeOut(row, k.x, sums[0]);
  takeOut(row, k.y, sums[1]);
  takeOut(row, k.z, sums[2]);
  takeOut(row, k.w, sums[3]);
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let thread = p.base + id.x;
  if (thread >= p.threads) { return; }
  let row = thread / p.lanes;
  let comb = combAt(thread % p.lanes);
  var sums: array<Four, 4>;
  for (var l = 0u; l < p.count; l++) {
    let s = responses(l * p.elements + p.first_element + row, comb);
    sums = array(sums[0] + s[0], sums[1] + s[1], sums[2] + s[2], sums[3] + s[3]);
  }
  takeOutFour(row, comb[0].k, sums[0]);
  takeOutFour(row, comb[1].k, sums[1]);
  takeOutFour(row, comb[2].k, sums[2]);
  takeOutFour(row, comb[3].k, sums[3]);
}
