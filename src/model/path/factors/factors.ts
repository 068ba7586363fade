// The factors of a path at one end, in the order in which they act. The antennas (antenna.ts) and the path's spectrum
// (spectrum.ts) follow them, and act on the rows of both ends together.

import type { Sounder } from '../../sounder.ts';
import { addFaultLengths, applyElementErrors } from '../element-errors.ts';
import type { Point } from '../point.ts';
import { edge } from './edge.ts';
import type { Factor, Freedom } from './factor.ts';
import { scaleAt } from './factor.ts';
import { knifeEdge } from './knife-edge.ts';
import { shade } from './shade.ts';
import { taper } from './taper.ts';

/** The wave spreads on its way out as it does on its way back. The sounder's wave speed accounts for the doubled length. */
const monostatic: Factor = {
  acts: (_, { isMonostatic }) => isMonostatic,
  apply(_, { elements }, wave) {
    for (let m = 0; m < elements; m++) scaleAt(wave, m, wave.values[2 * m]);
  },
};

/** The sounder's faults, and the path's visibility. Self-calibration fits these. */
const elementErrors: Factor = {
  acts: ({ amplitudes }, { faults }) => Boolean(faults ?? amplitudes),
  apply(point, sounder, { front, lengthsM, values }) {
    addFaultLengths(sounder, point, front, lengthsM);
    applyElementErrors(sounder, point, front, values);
  },
};

const FACTORS = [edge, monostatic, elementErrors, knifeEdge, shade, taper];

export const factorsOf = (point: Point, sounder: Sounder): Factor[] =>
  FACTORS.filter((factor) => factor.acts(point, sounder));

export const freedomsOf = (point: Point, sounder: Sounder): Freedom[] =>
  factorsOf(point, sounder).flatMap((factor) => factor.freedoms?.(point, sounder) ?? []);
