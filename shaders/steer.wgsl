// The array's output towards one term at every frequency, as in eq. (18): the sum over elements of conj(s) residual.
// One invocation for each frequency and chunk of elements; the host adds the chunks. beam: [chunk][frequency].

struct Params {
  base: u32,
  threads: u32,
  first_element: u32,
  rows: u32,
  chunk: u32,
  points: u32,
  knots: u32,
}

@group(0) @binding(5) var<storage> residual: array<vec2f>;
@group(0) @binding(6) var<storage, read_write> beam: array<vec2f>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let thread = p.base + id.x;
  if (thread >= p.threads) { return; }
  let k = thread % p.points;
  let first = (thread / p.points) * p.chunk;
  let f = frequencies[k];
  var sum = vec2f(0.0);
  for (var row = first; row < min(first + p.chunk, p.rows); row++) {
    let index = p.first_element + row;
    sum += times(conj(response(terms[index], index, f, k)), residual[row * p.points + k]);
  }
  beam[thread] = f.law * sum;
}
