import { InputError } from '../../errors.ts';

export type Axis = 'x' | 'y' | 'z';
export type Plane = 'xy' | 'xz' | 'yx' | 'yz' | 'zx' | 'zy';

/** A uniform circular array in the x-y plane, counter-clockwise from +x unless told otherwise. */
export function circularArray(
  count: number,
  radiusM: number,
  { startDeg = 0, clockwise = false }: { readonly startDeg?: number; readonly clockwise?: boolean } = {},
): Float64Array {
  checkPreset([count], radiusM);
  const positions = new Float64Array(3 * count);
  for (let m = 0; m < count; m++) {
    const angle = 2 * Math.PI * (startDeg / 360 + (clockwise ? -m : m) / count);
    positions.set([radiusM * Math.cos(angle), radiusM * Math.sin(angle)], 3 * m);
  }
  return positions;
}

/** A uniform linear array centred on the origin, running towards the axis's positive end. */
export function linearArray(count: number, spacingM: number, axis: Axis = 'y'): Float64Array {
  checkPreset([count], spacingM);
  const positions = new Float64Array(3 * count);
  for (let m = 0; m < count; m++) positions[3 * m + 'xyz'.indexOf(axis)] = (m - (count - 1) / 2) * spacingM;
  return positions;
}

/** A uniform rectangular array centred on the origin. The plane's first axis runs fastest. */
export function rectangularArray(
  [columns, rows]: readonly [number, number],
  spacingM: number,
  plane: Plane = 'yz',
): Float64Array {
  checkPreset([columns, rows], spacingM);
  const positions = new Float64Array(3 * columns * rows);
  for (let m = 0; m < columns * rows; m++) {
    positions[3 * m + 'xyz'.indexOf(plane[0])] = ((m % columns) - (columns - 1) / 2) * spacingM;
    positions[3 * m + 'xyz'.indexOf(plane[1])] = (Math.floor(m / columns) - (rows - 1) / 2) * spacingM;
  }
  return positions;
}

const MOST_ELEMENTS = 2 ** 20;

function checkPreset(counts: readonly number[], lengthM: number): void {
  if (!counts.every((n) => Number.isInteger(n) && n > 0) || counts.reduce((a, b) => a * b) > MOST_ELEMENTS) {
    throw new InputError(
      `An array has a whole number of elements, up to the limit of ${MOST_ELEMENTS} for a preset, not ${counts.join(' x ')}.`,
    );
  }
  if (!(Number.isFinite(lengthM) && lengthM > 0)) {
    throw new InputError(`An array's radius or spacing must be above 0 m, not ${lengthM}.`);
  }
}
