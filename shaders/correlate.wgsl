// For each term and element, the sums over frequency of conj(s) residual and of abscissa conj(s) residual: the
// numerator of eq. (12) and its slope in delay. One invocation for eight terms, an element and a lane, which takes
// every p.lanes-th frequency; total.wgsl adds the lanes. moments: [1 + term][element][lane], where row 0 holds the energy.

struct Params {
  base: u32,
  threads: u32,
  elements: u32,
  first_element: u32,
  rows: u32,
  points: u32,
  first_step: u32,
  rest: f32,
  abscissa_step: f32,
  knots: u32,
  lanes: u32,
  count: u32,
}

@group(0) @binding(5) var<storage> residual: array<vec2f>;
@group(0) @binding(6) var<storage, read_write> moments: array<vec4f>;

// Four terms at one element. `advance` turns their conjugates on from one of a lane's frequencies to the next.
struct Quartet {
  index: vec4u,
  wrapped_turns: vec4u,
  turns: vec4f,
  advance: Four,
}

struct Sums {
  plain: Four,
  sloped: Four,
}

fn quartetAt(first: u32, element: u32) -> Quartet {
  let at = min(first + ZERO_TO_THREE, vec4u(max(p.count, 1u) - 1u)) * p.elements + element;
  let wrapped = vec4u(terms[at.x].wrapped_turns, terms[at.y].wrapped_turns, terms[at.z].wrapped_turns,
    terms[at.w].wrapped_turns);
  let turns = vec4f(terms[at.x].turns, terms[at.y].turns, terms[at.z].turns, terms[at.w].turns);
  return Quartet(at, wrapped, turns, phasors(turnsOf(vec4u(p.lanes), wrapped)));
}

fn abscissa(steps: vec4u, rest: f32) -> vec4f {
  return (vec4f(bitcast<vec4i>(steps)) + rest) * p.abscissa_step;
}

// Adds a sample at any frequency.
fn withSample(sums: Sums, term: Quartet, k: u32, f: Frequency, sample: vec2f) -> Sums {
  var product = scaled(phasors(turnsOf(vec4u(f.steps), term.wrapped_turns) + f.rest * term.turns), f.law * sample);
  if (KNOTTED) { product = products(product, conjugates(knottedAmplitudes(term.index, vec4f(f.knot)))); }
  if (SHAPED) { product = products(product, conjugates(spectraAt(term.index, vec4u(k)))); }
  return Sums(sums.plain + product, sums.sloped + weighted(product, abscissa(vec4u(f.steps), f.rest)));
}

// The sum of x[i] z^i for each z, by Horner's rule.
fn polynomial(coefficients: Four, z: Four) -> Four {
  let x = transpose(coefficients);
  return fourTimes(x[0]) + products(z, fourTimes(x[1]) + products(z, fourTimes(x[2]) + scaled(z, x[3])));
}

// Adds four of a lane's samples on an even sweep, with one phasor for each term. Longer runs would lose precision.
fn withRun(sums: Sums, term: Quartet, steps: vec4u, samples: Four) -> Sums {
  let turned = phasors(turnsOf(steps.xxxx, term.wrapped_turns) + p.rest * term.turns);
  let sloped = weighted(samples, abscissa(steps, p.rest));
  return Sums(sums.plain + products(turned, polynomial(samples, term.advance)),
    sums.sloped + products(turned, polynomial(sloped, term.advance)));
}

fn keep(term: u32, element: u32, lane: u32, plain: vec2f, sloped: vec2f) {
  if (term >= p.count) { return; }
  let index = term * p.elements + element;
  var factor = vec2f(1.0, 0.0);
  if (!KNOTTED) { factor = conj(terms[index].amplitude); }
  moments[(p.elements + index) * p.lanes + lane] = vec4f(times(factor, plain), times(factor, sloped));
}

fn keepFour(first: u32, element: u32, lane: u32, sums: Sums) {
  let plain = transpose(sums.plain);
  let sloped = transpose(sums.sloped);
  keep(first, element, lane, plain[0], sloped[0]);
  keep(first + 1u, element, lane, plain[1], sloped[1]);
  keep(first + 2u, element, lane, plain[2], sloped[2]);
  keep(first + 3u, element, lane, plain[3], sloped[3]);
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let thread = p.base + id.x;
  if (thread >= p.threads) { return; }
  let lane = thread % p.lanes;
  let row = (thread / p.lanes) % p.rows;
  let first = 8u * (thread / p.lanes / p.rows);
  let element = p.first_element + row;
  let quartets = array(quartetAt(first, element), quartetAt(first + 4u, element));
  var sums: array<Sums, 2>;
  var energy = vec4f(0.0);
  if (TABULATED) {
    for (var k = lane; k < p.points; k += p.lanes) {
      let sample = residual[row * p.points + k];
      let f = frequencies[k];
      energy.x += dot(sample, sample);
      sums = array(withSample(sums[0], quartets[0], k, f, sample), withSample(sums[1], quartets[1], k, f, sample));
    }
  } else {
    for (var start = lane; start < p.points; start += 4u * p.lanes) {
      let wanted = start + p.lanes * ZERO_TO_THREE;
      let k = min(wanted, vec4u(p.points - 1u));
      let at = row * p.points + k;
      let samples = weighted(fourOf(residual[at.x], residual[at.y], residual[at.z], residual[at.w]), vec4f(k == wanted));
      let law = vec4f(frequencies[k.x].law, frequencies[k.y].law, frequencies[k.z].law, frequencies[k.w].law);
      let run = weighted(samples, law);
      let steps = p.first_step + wanted;
      energy += powers(samples);
      sums = array(withRun(sums[0], quartets[0], steps, run), withRun(sums[1], quartets[1], steps, run));
    }
  }
  if (first == 0u) { moments[element * p.lanes + lane] = vec4f(dot(energy, vec4f(1.0)), 0.0, 0.0, 0.0); }
  keepFour(first, element, lane, sums[0]);
  keepFour(first + 4u, element, lane, sums[1]);
}
