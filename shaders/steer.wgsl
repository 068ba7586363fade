// The array's output towards each term at every frequency, as in eq. (18): the sum over elements of conj(s) residual.
// Element m adds to part m mod parts. One invocation for each term, chunk of a part's elements, part and comb;
// total.wgsl adds the chunks. beams: [term][chunk][part][frequency].

struct Params {
  base: u32,
  threads: u32,
  elements: u32,
  first_element: u32,
  rows: u32,
  chunk: u32,
  chunks: u32,
  parts: u32,
  points: u32,
  first_step: u32,
  rest: f32,
  knots: u32,
  lanes: u32,
}

@group(0) @binding(5) var<storage> residual: array<vec2f>;
@group(0) @binding(6) var<storage, read_write> beams: array<vec2f>;

fn matched(s: Four, row: u32, k: vec4u) -> Four {
  let at = row * p.points + min(k, vec4u(p.points - 1u));
  return products(conjugates(s), fourOf(residual[at.x], residual[at.y], residual[at.z], residual[at.w]));
}

fn keep(beam: u32, k: u32, sum: vec2f) {
  if (k < p.points) { beams[beam * p.points + k] = frequencies[k].law * sum; }
}

fn keepFour(beam: u32, k: vec4u, four: Four) {
  let sums = transpose(four);
  keep(beam, k.x, sums[0]);
  keep(beam, k.y, sums[1]);
  keep(beam, k.z, sums[2]);
  keep(beam, k.w, sums[3]);
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let thread = p.base + id.x;
  if (thread >= p.threads) { return; }
  let comb = combAt(thread % p.lanes);
  let beam = thread / p.lanes;
  let part = beam % p.parts;
  let term = beam / p.parts / p.chunks;
  let span = p.chunk * p.parts;
  let first = (beam / p.parts % p.chunks) * span + (part + p.parts - p.first_element % p.parts) % p.parts;
  var sums: array<Four, 4>;
  for (var row = first; row < min(first + span, p.rows); row += p.parts) {
    let s = responses(term * p.elements + p.first_element + row, comb);
    sums[0] += matched(s[0], row, comb[0].k);
    sums[1] += matched(s[1], row, comb[1].k);
    sums[2] += matched(s[2], row, comb[2].k);
    sums[3] += matched(s[3], row, comb[3].k);
  }
  keepFour(beam, comb[0].k, sums[0]);
  keepFour(beam, comb[1].k, sums[1]);
  keepFour(beam, comb[2].k, sums[2]);
  keepFour(beam, comb[3].k, sums[3]);
}
