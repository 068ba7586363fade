// A path's exact response, for the kernels that sum over frequency.
// f32 cannot hold offset x delay, which reaches thousands of turns. So an offset is a whole number of steps and a
// rest, and a delay is the phase of one step in units of 2^-32 turn: their product wraps round exactly in u32.
// On an even sweep frequency k lies p.first_step + k steps and p.rest from the carrier. Only its law is then loaded,
// and most phasors are products of others.

struct Frequency {
  steps: u32,
  rest: f32,
  law: f32,
  knot: f32,
}

struct Term {
  wrapped_turns: u32,
  turns: f32,
  amplitude: vec2f,
}

// Whether the antenna changes with frequency. Then `knots` holds the amplitudes, linear between knots.
override KNOTTED: bool = false;
override UNEVEN: bool = false;
// Whether each term has a spectrum of its own.
override SHAPED: bool = false;
// Whether each frequency must be looked up.
override TABULATED: bool = KNOTTED || UNEVEN || SHAPED;

@group(0) @binding(1) var<storage> frequencies: array<Frequency>;
@group(0) @binding(2) var<storage> terms: array<Term>; // [term][element]
@group(0) @binding(3) var<storage> knots: array<vec2f>; // [term][element][knot]
@group(0) @binding(4) var<storage> spectra: array<vec2f>; // [term][frequency]

// The phase of so many steps, from -1/2 to 1/2 turn.
fn turnsOf(steps: vec4u, wrapped_turns: vec4u) -> vec4f {
  return vec4f(bitcast<vec4i>(steps * wrapped_turns)) * 0x1p-32;
}

fn betweenKnots(index: u32, place: f32) -> vec2f {
  let knot = min(u32(place), p.knots - 2u);
  let at = index * p.knots + knot;
  return mix(knots[at], knots[at + 1u], place - f32(knot));
}

// The amplitudes of terms[index] at these places among the knots.
fn knottedAmplitudes(index: vec4u, place: vec4f) -> Four {
  return fourOf(betweenKnots(index.x, place.x), betweenKnots(index.y, place.y), betweenKnots(index.z, place.z),
    betweenKnots(index.w, place.w));
}

// The spectra of terms[index] at these frequencies.
fn spectraAt(index: vec4u, k: vec4u) -> Four {
  let at = index / p.elements * p.points + min(k, vec4u(p.points - 1u));
  return fourOf(spectra[at.x], spectra[at.y], spectra[at.z], spectra[at.w]);
}

// Four frequencies. Those past the sweep's end hold anything finite.
struct Tones {
  k: vec4u,
  steps: vec4u,
  rest: vec4f,
  knot: vec4f,
}

fn tonesAt(k: vec4u) -> Tones {
  if (!TABULATED) { return Tones(k, p.first_step + k, vec4f(p.rest), vec4f(0.0)); }
  let at = min(k, vec4u(p.points - 1u));
  let f = array(frequencies[at.x], frequencies[at.y], frequencies[at.z], frequencies[at.w]);
  return Tones(k, vec4u(f[0].steps, f[1].steps, f[2].steps, f[3].steps),
    vec4f(f[0].rest, f[1].rest, f[2].rest, f[3].rest), vec4f(f[0].knot, f[1].knot, f[2].knot, f[3].knot));
}

// A comb is sixteen frequencies p.lanes apart, so that neighbouring invocations touch neighbouring memory.
fn combAt(lane: u32) -> array<Tones, 4> {
  let k = lane + p.lanes * ZERO_TO_THREE;
  return array(tonesAt(k), tonesAt(k + 4u * p.lanes), tonesAt(k + 8u * p.lanes), tonesAt(k + 12u * p.lanes));
}

fn response(term: Term, index: u32, tones: Tones) -> Four {
  var turned = phasors(-turnsOf(tones.steps, vec4u(term.wrapped_turns)) - tones.rest * term.turns);
  if (SHAPED) { turned = products(turned, spectraAt(vec4u(index), tones.k)); }
  if (KNOTTED) { return products(turned, knottedAmplitudes(vec4u(index), tones.knot)); }
  return scaled(turned, term.amplitude);
}

// The response of terms[index] over a comb, without the amplitude law.
fn responses(index: u32, comb: array<Tones, 4>) -> array<Four, 4> {
  let term = terms[index];
  let first = response(term, index, comb[0]);
  if (TABULATED) {
    return array(first, response(term, index, comb[1]), response(term, index, comb[2]), response(term, index, comb[3]));
  }
  let leaps = -turnsOf(4u * p.lanes * ZERO_TO_THREE, vec4u(term.wrapped_turns));
  return array(first, scaled(first, phasor(leaps.y)), scaled(first, phasor(leaps.z)), scaled(first, phasor(leaps.w)));
}
