// Inner products between two paths' Jacobians, as estimate/fit/gram.ts has them. A column is s (alpha - j beta x), and
// the sums over frequency come from the lag tables. One invocation for a pair, a tile of four columns of each, and a
// lane, which takes every p.lanes-th row; total.wgsl adds the lanes. tiles: [pair][b's quartet][a's quartet][lane].

struct Params {
  base: u32,
  threads: u32,
  rows: u32,
  quartets: u32,
  lanes: u32,
  shift: u32, // a place in the tables has the entry in its high bits, and the share in so many low ones
}

struct Columns {
  alpha: Four,
  beta: vec4f,
}

struct Tile {
  inner: array<Four, 4>, // a's columns with each of b's
  of_a: Four, // a's columns with b's steering vector
  of_b: Four, // a's steering vector with b's columns
  moments: Four, // the steering vectors, weighted by 1, x and x^2
}

// [slot][part][row]. Part 0 is [weight re, im, place in the tables]. Each quartet has three: alpha re, alpha im, beta.
@group(0) @binding(1) var<storage> jacobians: array<vec4u>;
@group(0) @binding(2) var<storage> pairs: array<vec2u>;
@group(0) @binding(3) var<storage> lags: array<mat3x2f>;
@group(0) @binding(4) var<storage, read_write> tiles: array<Tile>;

fn columnsAt(at: u32) -> Columns {
  let alpha = Four(bitcast<vec4f>(jacobians[at]), bitcast<vec4f>(jacobians[at + p.rows]));
  return Columns(alpha, bitcast<vec4f>(jacobians[at + 2u * p.rows]));
}

// The moments (plain, sloped) of a signal, after it is multiplied by alpha - j beta x.
fn through(columns: Columns, plain: vec2f, sloped: vec2f) -> Four {
  return scaled(columns.alpha, plain) + Four(columns.beta * sloped.y, -columns.beta * sloped.x);
}

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let thread = p.base + id.x;
  if (thread >= p.threads) { return; }
  let tile = thread / p.lanes;
  let starts = pairs[tile / (p.quartets * p.quartets)] * (1u + 3u * p.quartets) * p.rows;
  let columns = starts + (1u + 3u * (vec2u(tile, tile / p.quartets) % p.quartets)) * p.rows;
  var sums: Tile;
  for (var row = thread % p.lanes; row < p.rows; row += p.lanes) {
    let term_a = jacobians[starts.x + row].xyz;
    let term_b = jacobians[starts.y + row].xyz;
    let place = term_a.z - term_b.z;
    let entry = place >> p.shift;
    let share = f32(place - (entry << p.shift)) / f32(1u << p.shift);
    let pulse = (1.0 - share) * lags[entry] + share * lags[entry + 1u];
    let weight = times(conj(bitcast<vec2f>(term_a.xy)), bitcast<vec2f>(term_b.xy));
    let cross = mat2x2f(weight, vec2f(-weight.y, weight.x)) * pulse;

    let own = columnsAt(columns.x + row);
    let a = Columns(conjugates(own.alpha), -own.beta);
    let b = columnsAt(columns.y + row);
    let value = through(b, cross[0], cross[1]);
    let plain = transpose(value);
    let sloped = transpose(through(b, cross[1], cross[2]));
    sums.inner[0] += through(a, plain[0], sloped[0]);
    sums.inner[1] += through(a, plain[1], sloped[1]);
    sums.inner[2] += through(a, plain[2], sloped[2]);
    sums.inner[3] += through(a, plain[3], sloped[3]);
    sums.of_a += through(a, cross[0], cross[1]);
    sums.of_b += value;
    sums.moments += fourOf(cross[0], cross[1], cross[2], vec2f(0.0));
  }
  tiles[thread] = sums;
}
