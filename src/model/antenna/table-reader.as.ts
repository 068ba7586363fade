// The kernel of table-reader.ts: the weighted sum of a stencil's 6 x 6 gathered points, as precise as they are.

/** As in table-reader.ts. */
const RUN = 8;

/** Where a row's run of points with column j of the stencil was gathered, or 0. */
function runAt(row: usize, indices: usize, j: i32): usize {
  return load<u32>(row + 4 * (load<u32>(indices + 4 * j, 24) / RUN));
}

function pointAt(row: usize, indices: usize, j: i32, bytes: usize): usize {
  return runAt(row, indices, j) + bytes * (load<u32>(indices + 4 * j, 24) % RUN);
}

function shareOf<T>(shares: usize, i: i32, j: i32): v128 {
  return v128.splat<T>(<T>(load<f64>(shares + 8 * i) * load<f64>(shares + 8 * j, 48)));
}

function both<T>(a: usize, ofA: v128, b: usize, ofB: v128): v128 {
  return v128.add<T>(v128.mul<T>(ofA, v128.load(a)), v128.mul<T>(ofB, v128.load(b)));
}

/** The last vector may reach past a point's end, and so may that of the sums. */
function addRow<T>(row: usize, i: i32, indices: usize, shares: usize, bytes: usize, sums: usize): void {
  const a = pointAt(row, indices, 0, bytes);
  const b = pointAt(row, indices, 1, bytes);
  const c = pointAt(row, indices, 2, bytes);
  const d = pointAt(row, indices, 3, bytes);
  const e = pointAt(row, indices, 4, bytes);
  const f = pointAt(row, indices, 5, bytes);
  const ofA = shareOf<T>(shares, i, 0);
  const ofB = shareOf<T>(shares, i, 1);
  const ofC = shareOf<T>(shares, i, 2);
  const ofD = shareOf<T>(shares, i, 3);
  const ofE = shareOf<T>(shares, i, 4);
  const ofF = shareOf<T>(shares, i, 5);
  for (let at: usize = 0; at < bytes; at += 16) {
    const first = v128.add<T>(both<T>(a + at, ofA, b + at, ofB), both<T>(c + at, ofC, d + at, ofD));
    const rest = v128.add<T>(both<T>(e + at, ofE, f + at, ofF), v128.load(sums + at));
    v128.store(sums + at, v128.add<T>(first, rest));
  }
}

/**
 * `indices` and `shares` have six rows and then six columns. A row of `slots` has the addresses of its `runs`, whose points
 * have so many `bytes`. Gives the first slot that is needed and empty, or -1 once it has written the sums.
 */
export function sum(
  slots: usize,
  runs: i32,
  indices: usize,
  shares: usize,
  bytes: usize,
  isSingle: bool,
  sums: usize,
): i32 {
  for (let at: usize = 0; at < bytes; at += 16) v128.store(sums + at, i32x4.splat(0));
  for (let i = 0; i < 6; i++) {
    if (load<f64>(shares + 8 * i) === 0) continue;
    const first = runs * load<i32>(indices + 4 * i);
    const row = slots + 4 * first;
    for (let j = 0; j < 6; j++) if (runAt(row, indices, j) === 0) return first + load<i32>(indices + 4 * j, 24) / RUN;
    if (isSingle) addRow<f32>(row, i, indices, shares, bytes, sums);
    else addRow<f64>(row, i, indices, shares, bytes, sums);
  }
  return -1;
}
