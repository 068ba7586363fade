// Shared by every kernel. Complex numbers are vec2f. Phases are in turns, so that they reduce exactly.
// Each kernel declares `struct Params`, of scalars only; the host reads the layout from that text. Its `base` and
// `threads` let the host cut one job into short dispatches.

@group(0) @binding(0) var<uniform> p: Params;

fn times(a: vec2f, b: vec2f) -> vec2f {
  return vec2f(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}

fn conj(a: vec2f) -> vec2f {
  return vec2f(a.x, -a.y);
}

// exp(j 2 pi turns), to 2e-7. The built-in sin and cos promise only 2^-11.
fn phasor(turns: f32) -> vec2f {
  let halves = round(2.0 * turns);
  let x = 6.283185307179586 * (turns - 0.5 * halves);
  let y = x * x;
  let cosine = 1.0 + y * (-0.4999999935847 + y * (4.166663625807e-2 + y * (-1.388836140028e-3
    + y * (2.476016135258e-5 + y * -2.605149521548e-7))));
  let sine = x + x * y * (-0.1666666662660 + y * (8.333330974207e-3 + y * (-1.984086118210e-4
    + y * (2.752526981e-6 + y * -2.388921777e-8))));
  return vec2f(cosine, sine) * select(1.0, -1.0, (i32(halves) & 1) != 0);
}
