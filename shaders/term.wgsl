// A path's exact response, for the kernels that sum over frequency.
// f32 cannot hold offset x delay, which reaches thousands of turns. So an offset is a whole number of steps and a
// rest, and a delay is the phase of one step in units of 2^-32 turn: their product wraps round exactly in u32.

struct Frequency {
  steps: u32,
  rest: f32,
  law: f32,
  abscissa: f32,
}

struct Term {
  wrapped_turns: u32,
  turns: f32,
  amplitude: vec2f,
}

// Whether the antenna changes with frequency. Then `knots` holds the amplitudes, linear between knots.
override KNOTTED: bool = false;

@group(0) @binding(1) var<storage> frequencies: array<Frequency>;
@group(0) @binding(2) var<storage> terms: array<Term>; // [term][element]
@group(0) @binding(3) var<storage> knots: array<vec2f>; // [term][element][knot]
@group(0) @binding(4) var<storage> knot_positions: array<f32>;

// The response of terms[index] at frequency k, without the amplitude law.
fn response(term: Term, index: u32, f: Frequency, k: u32) -> vec2f {
  var amplitude = term.amplitude;
  if (KNOTTED) {
    let knot = min(u32(knot_positions[k]), p.knots - 2u);
    let at = index * p.knots + knot;
    amplitude = mix(knots[at], knots[at + 1u], knot_positions[k] - f32(knot));
  }
  let turns = f32(bitcast<i32>(f.steps * term.wrapped_turns)) * 0x1p-32 + f.rest * term.turns;
  return times(amplitude, phasor(-turns));
}
