// The array's output towards one term at every frequency, as in eq. (18): the sum over elements of conj(s) residual.
// Element m adds to part m mod parts. One invocation for each frequency, part and chunk of that part's elements; the
// host adds the chunks. beam: [chunk][part][frequency].

struct Params {
  base: u32,
  threads: u32,
  first_element: u32,
  rows: u32,
  chunk: u32,
  parts: u32,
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
  let part = (thread / p.points) % p.parts;
  let span = p.chunk * p.parts;
  let first = (thread / p.points / p.parts) * span + (part + p.parts - p.first_element % p.parts) % p.parts;
  let f = frequencies[k];
  var sum = vec2f(0.0);
  for (var row = first; row < min(first + span, p.rows); row += p.parts) {
    let index = p.first_element + row;
    sum += times(conj(response(terms[index], index, f, k)), residual[row * p.points + k]);
  }
  beam[thread] = f.law * sum;
}
