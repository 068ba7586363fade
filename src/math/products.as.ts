// The kernel of products.ts.
import { addProduct, total } from './pairs.as';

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
  v128.store(out, f64x2(total(s00), total(s01)));
  v128.store(out, f64x2(total(s02), total(s03)), 16);
  v128.store(out + outBytes, f64x2(total(s10), total(s11)));
  v128.store(out + outBytes, f64x2(total(s12), total(s13)), 16);
}
