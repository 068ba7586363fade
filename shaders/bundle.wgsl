// What overlap.wgsl and product.wgsl share: up to eight consecutive cells of one block.

const BUNDLE = 8u;

struct Bundle {
  block: u32,
  first_cell: u32,
  cells: u32,
}
