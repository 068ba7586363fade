// Copies `width` values of each row, from that row's own first column on and wrapping round. It gathers a track, a
// column, or the strip of delays that a search reads, from rows that may lie in several buffers.
// One invocation for each value. firsts: [window][element]. windows: [window][element][value].

struct Params {
  base: u32,
  threads: u32,
  elements: u32,
  first_element: u32,
  rows: u32,
  columns: u32,
  width: u32,
}

@group(0) @binding(1) var<storage> firsts: array<u32>;
@group(0) @binding(2) var<storage> values: array<vec2f>;
@group(0) @binding(3) var<storage, read_write> windows: array<vec2f>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let thread = p.base + id.x;
  if (thread >= p.threads) { return; }
  let line = thread / p.width;
  let n = thread - line * p.width;
  let row = line % p.rows;
  let index = (line / p.rows) * p.elements + p.first_element + row;
  windows[index * p.width + n] = values[row * p.columns + (firsts[index] + n) % p.columns];
}
