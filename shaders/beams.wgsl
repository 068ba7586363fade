// The power of each small group's beams at each delay, less what the elements would give if they added at random.
// The layers add by power.
// One invocation for a beam and four delays a quarter of the width apart. strip: [element][delay]. power: [beam][delay].

struct Params {
  base: u32,
  threads: u32,
  taps: u32,
  stride: u32,
  strip_width: u32,
  width: u32,
  layers: u32,
  elements: u32,
}

struct Tap {
  weight: vec2f,
  element: u32,
  shift: u32,
}

@group(0) @binding(1) var<storage> taps: array<Tap>; // [beam][tap]
@group(0) @binding(2) var<storage> strip: array<vec2f>;
@group(0) @binding(3) var<storage, read_write> power: array<f32>;
@group(0) @binding(4) var<storage> rows: array<i32>; // [layer][element]: a row of the strip, or -1

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let thread = p.base + id.x;
  if (thread >= p.threads) { return; }
  let quarter = p.width / 4u;
  let beam = thread / quarter;
  let t = thread % quarter + quarter * vec4u(0u, 1u, 2u, 3u);
  var excess = vec4f(0.0);
  for (var layer = 0u; layer < p.layers; layer++) {
    var re = vec4f(0.0);
    var im = vec4f(0.0);
    var random = vec4f(0.0);
    for (var i = 0u; i < p.taps; i++) {
      let tap = taps[beam * p.taps + i];
      let row = rows[layer * p.elements + tap.element];
      let weight = select(tap.weight, vec2f(0.0), row < 0);
      let at = u32(max(row, 0)) * p.strip_width + tap.shift + p.stride * t;
      let h = transpose(mat4x2f(strip[at.x], strip[at.y], strip[at.z], strip[at.w]));
      let x = weight.x * h[0] - weight.y * h[1];
      let y = weight.x * h[1] + weight.y * h[0];
      re += x;
      im += y;
      random += x * x + y * y;
    }
    excess += re * re + im * im - random;
  }
  let to = beam * p.width + t;
  power[to.x] = excess.x;
  power[to.y] = excess.y;
  power[to.z] = excess.z;
  power[to.w] = excess.w;
}
