// Four complex numbers at once: column 0 holds their real parts, and column 1 their imaginary parts. They add and
// subtract as matrices do. Loads cost far more than arithmetic, so a kernel uses each loaded value for several results.

alias Four = mat2x4f;

const ZERO_TO_THREE = vec4u(0u, 1u, 2u, 3u);

fn fourOf(a: vec2f, b: vec2f, c: vec2f, d: vec2f) -> Four {
  return transpose(mat4x2f(a, b, c, d));
}

fn fourTimes(value: vec2f) -> Four {
  return Four(vec4f(value.x), vec4f(value.y));
}

fn products(a: Four, b: Four) -> Four {
  return Four(a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]);
}

fn scaled(a: Four, factor: vec2f) -> Four {
  return products(a, fourTimes(factor));
}

fn weighted(a: Four, weights: vec4f) -> Four {
  return Four(a[0] * weights, a[1] * weights);
}

fn conjugates(a: Four) -> Four {
  return Four(a[0], -a[1]);
}

fn powers(a: Four) -> vec4f {
  return a[0] * a[0] + a[1] * a[1];
}

fn phasors(turns: vec4f) -> Four {
  return fourOf(phasor(turns.x), phasor(turns.y), phasor(turns.z), phasor(turns.w));
}
