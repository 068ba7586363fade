// Eq. (13): takes terms out of the residual, [element][frequency]. One invocation for four samples of an element, a
// quarter of the band apart, so that neighbouring invocations touch neighbouring memory.

struct Params {
  base: u32,
  threads: u32,
  elements: u32,
  first_element: u32,
  points: u32,
  knots: u32,
  count: u32,
}

@group(0) @binding(5) var<storage, read_write> residual: array<vec2f>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let thread = p.base + id.x;
  if (thread >= p.threads) { return; }
  let quarter = (p.points + 3u) / 4u;
  let row = thread / quarter;
  let wanted = thread % quarter + quarter * vec4u(0u, 1u, 2u, 3u);
  let k = min(wanted, vec4u(p.points - 1u));
  let f = array(frequencies[k.x], frequencies[k.y], frequencies[k.z], frequencies[k.w]);
  var sums: array<vec2f, 4>;
  for (var l = 0u; l < p.count; l++) {
    let index = l * p.elements + p.first_element + row;
    let term = terms[index];
    sums[0] += response(term, index, f[0], k.x);
    sums[1] += response(term, index, f[1], k.y);
    sums[2] += response(term, index, f[2], k.z);
    sums[3] += response(term, index, f[3], k.w);
  }
  let at = row * p.points + k;
  residual[at.x] -= f[0].law * sums[0];
  if (wanted.y < p.points) { residual[at.y] -= f[1].law * sums[1]; }
  if (wanted.z < p.points) { residual[at.z] -= f[2].law * sums[2]; }
  if (wanted.w < p.points) { residual[at.w] -= f[3].law * sums[3]; }
}
