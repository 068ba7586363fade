// A preset ring against the angles that the input itself states. A ring that is turned or mirrored fits the data
// perfectly, so this is the only place where such a mistake can show.
import { InputError } from '../../errors.ts';
import { RADIANS_PER_DEGREE } from '../../math/angles.ts';
import { rounded } from '../messages.ts';
import { anglesIn } from '../names.ts';
import { vectorOf } from '../select/channel.ts';
import type { Input } from '../select/input.ts';
import { leafOf } from '../select/variables.ts';
import type { ArrayGeometry, Channel, Measured } from '../source.ts';
import { degreesOf, isCounting } from '../tables/columns.ts';
import { product, rankOf } from '../tensor.ts';
import { angleScale, wordsOf } from '../units.ts';

const ANGLE_NAME =
  /^((rx|turntable|rotation|rotator) )?(az|azim|azimuths?|phi|ang|angles?|turntable|rotation)( (deg|degrees|rad|radians))?$/;

/** Into [-180, 180]. */
const wrapped = (deg: number): number => deg - 360 * Math.round(deg / 360);

/** The azimuth of each of `count` elements, where a column, labels, file names or a variable state it. */
export function statedAngles({ name, files, source }: Input, channel: Channel, count: number): Measured | undefined {
  if (channel.azimuths) return channel.azimuths;
  if (files.length > 1) {
    const values = anglesIn(files.map((file) => file.name));
    return values && { label: `the file names of ${name}`, values };
  }
  if (source.kind !== 'variables') return undefined;
  const candidates = source.variables.filter(
    ({ name, type, shape }) =>
      type === 'real' &&
      rankOf(shape) === 1 &&
      product(shape) === count &&
      ANGLE_NAME.test(wordsOf(leafOf(name)).join(' ')),
  );
  return candidates.length === 1 ? vectorOf(source, candidates[0].name, angleScale) : undefined;
}

function inDegrees(angles: Measured): Float64Array {
  try {
    return degreesOf(angles);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // Of the two units, only radians could take these values round a ring.
    return angles.values.map((value) => value / RADIANS_PER_DEGREE);
  }
}

/**
 * A warning if a `uca` preset contradicts the input's angles. Their zero and their sense are the turntable's own, so
 * --start-angle and --clockwise settle those.
 */
export function turntableWarning(input: Input, channel: Channel, array: ArrayGeometry): string | undefined {
  const count = array.positionsM.length / 3;
  const stated = statedAngles(input, channel, count);
  if (stated?.values.length !== count || count < 3) return undefined;
  const angles = inDegrees(stated);
  const step = 360 / count;
  const follows = (sense: number): boolean =>
    angles.every((angle, m) => Math.abs(wrapped(angle - angles[0] - sense * m * step)) < step / 4);
  // Numbers that count the elements are no angles, unless the steps are of one degree.
  const counting = isCounting(stated.values) && stated.unit === undefined;
  if (!angles.every(Number.isFinite) || (counting && (angles[0] === 1 || !follows(1)))) return undefined;

  const [first, second, last] = [0, 1, count - 1].map((m) => rounded(angles[m], 6));
  const says = `warning: the angles in ${stated.label} run ${first}, ${second} ... ${last} degrees`;
  if (!follows(1) && !follows(-1)) {
    const advice =
      Math.abs(wrapped(angles[count - 1] - angles[0])) < step / 4
        ? `The last repeats the first, so give --array a table of azimuth and radius, or take ${count - 1} elements with --data or --files.`
        : 'Give --array a table of azimuth and radius.';
    return `${says}, but ${array.label} goes once round in steps of ${rounded(step, 6)}. ${advice}`;
  }
  const { clockwise, startAngle } = input.options;
  const start = clockwise && follows(1) ? -first : first;
  const flags = [
    ...(follows(-1) && !clockwise ? ['--clockwise'] : []),
    ...(Math.abs(wrapped(angles[0])) > 0.01 && startAngle === undefined ? [`--start-angle ${start}`] : []),
  ];
  if (flags.length === 0) return undefined;
  return `${says}, which ${array.label} does not follow. To measure azimuth from their zero, add ${flags.join(' ')}.`;
}
