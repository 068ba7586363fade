// For each term and element, the sums over frequency of conj(s) residual and of abscissa conj(s) residual: the
// numerator of eq. (12) and its slope in delay. Sixteen lanes share an element and four terms, so that each sample
// is loaded once for four terms. moments: [1 + term][element], where row 0 holds each element's energy.

struct Params {
  base: u32,
  threads: u32,
  elements: u32,
  first_element: u32,
  rows: u32,
  points: u32,
  knots: u32,
  count: u32,
}

const LANES = 16u;

@group(0) @binding(5) var<storage> residual: array<vec2f>;
@group(0) @binding(6) var<storage, read_write> moments: array<vec4f>;

var<workgroup> partial: array<array<vec4f, 64>, 5>;

fn moment(term: Term, index: u32, f: Frequency, k: u32, sample: vec2f) -> vec4f {
  let product = times(conj(response(term, index, f, k)), sample);
  return vec4f(product, f.abscissa * product);
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) local: u32) {
  let thread = p.base + id.x;
  let lane = thread % LANES;
  let row = (thread / LANES) % p.rows;
  let first = 4u * (thread / LANES / p.rows);
  let m = p.first_element + row;
  let index = min(first + vec4u(0u, 1u, 2u, 3u), vec4u(max(p.count, 1u) - 1u)) * p.elements + m;
  let four = array(terms[index.x], terms[index.y], terms[index.z], terms[index.w]);
  var sums: array<vec4f, 4>;
  var energy = 0.0;
  for (var k = lane; k < p.points; k += LANES) {
    let sample = residual[row * p.points + k];
    let f = frequencies[k];
    energy += dot(sample, sample);
    sums[0] += moment(four[0], index.x, f, k, f.law * sample);
    sums[1] += moment(four[1], index.y, f, k, f.law * sample);
    sums[2] += moment(four[2], index.z, f, k, f.law * sample);
    sums[3] += moment(four[3], index.w, f, k, f.law * sample);
  }
  partial[0][local].x = energy;
  partial[1][local] = sums[0];
  partial[2][local] = sums[1];
  partial[3][local] = sums[2];
  partial[4][local] = sums[3];
  workgroupBarrier();
  if (thread >= p.threads || lane > 4u || first + lane > p.count || (lane == 0u && first > 0u)) { return; }
  var total = vec4f(0.0);
  for (var i = 0u; i < LANES; i++) { total += partial[lane][local - lane + i]; }
  moments[(first + lane) * p.elements + m] = total;
}
