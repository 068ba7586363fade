// The kernel of products.ts.

function pairSum(a: v128): f64 {
  return f64x2.extract_lane(a, 0) + f64x2.extract_lane(a, 1);
}

function addProduct(a: v128, b: v128, c: v128): v128 {
  return f64x2.add(a, f64x2.mul(b, c));
}

/** The products of two rows of one matrix with four of another. Rows have an even length, of `rowBytes`. */
export function productBlock(a: usize, b: usize, rowBytes: usize, out: usize, outBytes: usize): void {
  let s00 = f64x2.splat(0);
  let s01 = s00;
  let s02 = s00;
  let s03 = s00;
  let s10 = s00;
  let s11 = s00;
  let s12 = s00;
  let s13 = s00;
  for (const end = a + rowBytes; a < end; a += 16, b += 16) {
    const first = v128.load(a);
    const second = v128.load(a + rowBytes);
    let x = v128.load(b);
    s00 = addProduct(s00, first, x);
    s10 = addProduct(s10, second, x);
    x = v128.load(b + rowBytes);
    s01 = addProduct(s01, first, x);
    s11 = addProduct(s11, second, x);
    x = v128.load(b + 2 * rowBytes);
    s02 = addProduct(s02, first, x);
    s12 = addProduct(s12, second, x);
    x = v128.load(b + 3 * rowBytes);
    s03 = addProduct(s03, first, x);
    s13 = addProduct(s13, second, x);
  }
  v128.store(out, f64x2(pairSum(s00), pairSum(s01)));
  v128.store(out, f64x2(pairSum(s02), pairSum(s03)), 16);
  v128.store(out + outBytes, f64x2(pairSum(s10), pairSum(s11)));
  v128.store(out + outBytes, f64x2(pairSum(s12), pairSum(s13)), 16);
}
