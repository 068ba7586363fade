// For benchmarks: an adapter's own speed. With `loads`, each invocation streams that many values from storage, beside
// its neighbours'; with `products`, it runs four chains of multiply-adds in registers.

struct Params {
  base: u32,
  threads: u32,
  loads: u32,
  products: u32,
  mask: u32,
}

@group(0) @binding(1) var<storage> values: array<vec2f>;
@group(0) @binding(2) var<storage, read_write> sums: array<vec4f>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let thread = p.base + id.x;
  if (thread >= p.threads) { return; }
  var a = vec4f(f32(thread));
  for (var i = 0u; i < p.loads; i += 4u) {
    let at = (thread + (i + vec4u(0u, 1u, 2u, 3u)) * 4160u) & vec4u(p.mask);
    a += vec4f(values[at.x], values[at.y]) + vec4f(values[at.z], values[at.w]);
  }
  a = fract(a + vec4f(0.1, 0.2, 0.3, 0.4));
  var b = a.yzwx * 0.9;
  var c = a.zwxy * 0.8;
  var d = a.wxyz * 0.7;
  for (var i = 0u; i < p.products; i += 64u) {
    a = (((a * 0.99 + 0.01) * a + 0.01) * 0.98 + 0.02) * a + 0.01;
    b = (((b * 0.99 + 0.01) * b + 0.01) * 0.98 + 0.02) * b + 0.01;
    c = (((c * 0.99 + 0.01) * c + 0.01) * 0.98 + 0.02) * c + 0.01;
    d = (((d * 0.99 + 0.01) * d + 0.01) * 0.98 + 0.02) * d + 0.01;
  }
  sums[thread] = a + b + c + d;
}
