// The matched filter of eq. (12) over an azimuth x elevation x distance x delay grid. The sum over frequency is
// already in the delay profiles, so a candidate costs M look-ups in place of M K terms. One invocation for a chunk of
// elements, a direction and distance, and eight delays, which share the geometry and read eleven samples between them.
// strip: [element][delay], read with a cubic B-spline. sums: [chunk][cell][delay], which combine.wgsl turns into power.
// In a factorised grid the chunks are subarrays, the cells are anchors, and the sums are the beams that product.wgsl reads:
// [chunk][cell][early re, early im, late re, late im][run of eight delays].

struct Params {
  base: u32,
  threads: u32,
  elements: u32,
  first_cell: u32,
  cells: u32,
  strip_width: u32,
  width: u32,
  are_beams: u32,
  origin: f32, // where the first delay lies in the strip, for an element at the centroid
  turns_per_metre: f32,
  steps_per_metre: f32,
}

@group(0) @binding(4) var<storage> members: array<u32>; // the elements chunk by chunk, then each chunk's start and the end
@group(0) @binding(5) var<storage> strip: array<vec2f>;
@group(0) @binding(6) var<storage, read_write> sums: array<vec4f>;

// Four consecutive values of one part of a profile, from seven samples.
fn spline(w: vec4f, a: vec4f, b: vec3f) -> vec4f {
  return w.x * a + w.y * vec4f(a.yzw, b.x) + w.z * vec4f(a.zw, b.xy) + w.w * vec4f(a.w, b);
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let thread = p.base + id.x;
  if (thread >= p.threads) { return; }
  let cell = thread % p.cells;
  let runs = p.width / 8u;
  let first = 8u * ((thread / p.cells) % runs);
  let chunk = thread / p.cells / runs;
  let source = cells[p.first_cell + cell];
  let seen = bearing(source.towards);
  var early = mat2x4f(); // real and imaginary parts of z at the first four delays
  var late = mat2x4f();
  var norm = 0.0;
  let end = members[p.elements + chunk + 1u];
  for (var i = members[p.elements + chunk]; i < end; i++) {
    let m = members[i];
    let wave = arrival(source, seen, elements[m]);
    let place = p.origin + wave.extra * p.steps_per_metre;
    let t = fract(place);
    let s = 1.0 - t;
    let w = vec4f(s * s * s, 4.0 - t * t * (6.0 - 3.0 * t), 4.0 - s * s * (6.0 - 3.0 * s), t * t * t) / 6.0;
    let at = m * p.strip_width + first + u32(place) - 1u;
    let a = transpose(mat4x2f(strip[at], strip[at + 1u], strip[at + 2u], strip[at + 3u]));
    let b = transpose(mat4x2f(strip[at + 4u], strip[at + 5u], strip[at + 6u], strip[at + 7u]));
    let c = transpose(mat3x2f(strip[at + 8u], strip[at + 9u], strip[at + 10u]));
    let turn = mat2x2f(wave.weight.x, -wave.weight.y, wave.weight.y, wave.weight.x);
    early += mat2x4f(spline(w, a[0], b[0].xyz), spline(w, a[1], b[1].xyz)) * turn;
    late += mat2x4f(spline(w, b[0], c[0]), spline(w, b[1], c[1])) * turn;
    norm += dot(wave.weight, wave.weight);
  }
  if (p.are_beams != 0u) {
    let to = 4u * runs * (chunk * p.cells + cell) + first / 8u;
    sums[to] = early[0];
    sums[to + runs] = early[1];
    sums[to + 2u * runs] = late[0];
    sums[to + 3u * runs] = late[1];
    return;
  }
  let to = (chunk * p.cells + cell) * p.width + first;
  for (var i = 0u; i < 4u; i++) {
    sums[to + i] = vec4f(early[0][i], early[1][i], norm, 0.0);
    sums[to + i + 4u] = vec4f(late[0][i], late[1][i], norm, 0.0);
  }
}
