// An array whose size is out of all proportion to the wavelength was most likely given in the wrong unit.
import { LIGHT_SPEED } from '../../model/options.ts';
import { elementSpacing } from '../../model/resolution.ts';
import { ChoiceError, rounded } from '../messages.ts';
import { POSITION_UNITS } from '../options.ts';
import type { Input } from '../select/input.ts';
import type { ArrayGeometry } from '../source.ts';

/** Spacings in the shortest wavelength. Millimetres for metres turn the usual half into 500, or into 0.0005. */
const SPACING = {
  /** Wider than this is doubted where no unit is stated, */
  sparse: 10,
  /** and wider than this even where one is. */
  absurd: 100,
  /** A line's or a grid's 0.5 was meant in wavelengths, if in metres it is more than this. */
  mistaken: 2,
  /** Narrower than this is doubted, if the whole array is under half a wavelength. */
  dense: 0.005,
};

/** Warns of such an array. If a file's positions state no unit and are far apart in metres, it asks for theirs. */
export function checkArraySize(array: ArrayGeometry, topHz: number, { options, found }: Input, native?: boolean): void {
  const { label, positionsM: r, unitless, preset, ring } = array;
  const wavelengthM = (Number(options.waveSpeed) || LIGHT_SPEED) / topHz;
  const spacingM = elementSpacing(r);
  const spacing = spacingM / wavelengthM;
  const apart = `its elements are ${rounded(spacingM, 3)} m or ${rounded(spacing, 3)} wavelengths apart`;
  const spans = (lengthM: number): boolean => r.some((value, i) => Math.abs(value - r[i % 3]) > lengthM);
  const isSparse = spacing > SPACING.sparse && spans(1);
  const isHalf = preset && !ring && rounded(spacingM) === 0.5 && spacing > SPACING.mistaken;
  if (unitless && (isSparse || isHalf)) {
    const doubt = `${label} states no unit. In metres, ${apart}.`;
    if (!preset && !native)
      throw new ChoiceError(`${doubt} Give --position-unit mm, cm or m.`, 'positionUnit', POSITION_UNITS);
    const advice = preset
      ? 'Write its size with a unit, as in 5mm, 0.5lambda or 0.5m.'
      : 'If they are in another unit, give --position-unit.';
    found.notes.push(`warning: ${doubt} ${advice}`);
    return;
  }
  if (unitless && !preset && !native)
    found.notes.push(`${label} states no unit, so metres were taken; --position-unit names another.`);
  const isDense = spacing > 0 && spacing < SPACING.dense && !spans(wavelengthM / 2);
  // Impulse responses of sound have had a warning of their own.
  const isTold = found.notes.some((note) => note.includes('--wave-speed'));
  if (spacing > SPACING.absurd || (isDense && !isTold)) {
    const speed = isDense && options.waveSpeed === undefined ? ', and for sound give --wave-speed' : '';
    found.notes.push(`warning: by ${label}, ${apart}. Check the units of the array and of the frequencies${speed}.`);
  }
}
