// The first step to a cell's weights in the factorised grid (`SharedBeams` in backend.ts): on one subarray, the inner
// product of its response with that of its block's anchor, over the band, and the norms of both.
// One invocation for each subarray and each place in a bundle. `turns_per_metre` is at the band's mean frequency.
// overlaps: [subarray][cell], each the product's real and imaginary parts, the anchor's norm and the cell's.

struct Params {
  base: u32,
  threads: u32,
  elements: u32,
  first_bundle: u32,
  bundles: u32,
  first_cell: u32,
  cells: u32,
  turns_per_metre: f32,
  spread_rad_per_metre: f32,
}

@group(0) @binding(4) var<storage> members: array<u32>; // as in grid.wgsl
@group(0) @binding(5) var<storage> anchors: array<Source>;
@group(0) @binding(6) var<storage> bundles: array<Bundle>;
@group(0) @binding(7) var<storage, read_write> overlaps: array<vec4f>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let thread = p.base + id.x;
  if (thread >= p.threads) { return; }
  let bundle = bundles[p.first_bundle + (thread / BUNDLE) % p.bundles];
  if (thread % BUNDLE >= bundle.cells) { return; }
  let subarray = thread / BUNDLE / p.bundles;
  let cell = bundle.first_cell + thread % BUNDLE;
  let source = cells[cell];
  let anchor = anchors[bundle.block];
  let seen = bearing(source.towards);
  let anchor_seen = bearing(anchor.towards);
  let end = members[p.elements + subarray + 1u];
  var sum = vec4f(0.0);
  for (var i = members[p.elements + subarray]; i < end; i++) {
    let element = elements[members[i]];
    let own = arrival(source, seen, element);
    let held = arrival(anchor, anchor_seen, element);
    let lag = p.spread_rad_per_metre * (own.extra - held.extra);
    let product = max(0.0, 1.0 - 0.5 * lag * lag) * times(own.weight, conj(held.weight));
    sum += vec4f(product, dot(held.weight, held.weight), dot(own.weight, own.weight));
  }
  overlaps[subarray * p.cells + cell - p.first_cell] = sum;
}
