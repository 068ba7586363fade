// Reduces scores, [cell][delay], to the strongest cell of each sector at each delay. A long sector is cut into parts,
// which the host compares. One invocation for each part and delay. peaks: [sector][part][delay].

struct Params {
  base: u32,
  threads: u32,
  cells: u32,
  sector_size: u32,
  parts: u32,
  part_size: u32,
  delays: u32,
  width: u32,
}

struct Peak {
  power: f32,
  cell: u32,
}

@group(0) @binding(1) var<storage> scores: array<f32>;
@group(0) @binding(2) var<storage, read_write> peaks: array<Peak>;

@compute @workgroup_size(64)
fn main(@builtin(global_invocation_id) id: vec3u) {
  let thread = p.base + id.x;
  if (thread >= p.threads) { return; }
  let t = thread % p.delays;
  let part = thread / p.delays;
  let sector = (part / p.parts) * p.sector_size;
  let first = sector + (part % p.parts) * p.part_size;
  var best = Peak(-3e38, first);
  for (var cell = first; cell < min(first + p.part_size, min(sector + p.sector_size, p.cells)); cell++) {
    let power = scores[cell * p.width + t];
    if (power > best.power) { best = Peak(power, cell); }
  }
  peaks[thread] = best;
}
