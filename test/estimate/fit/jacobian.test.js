import { describe, expect, test } from 'vitest';
import { Jacobian } from '../../../src/estimate/fit/jacobian.ts';
import { coordinatesAt, PARAMETERS } from '../../../src/estimate/space/parameters.ts';
import { rmsOffsetHz } from '../../../src/model/band/band.ts';
import { cis, mul, range, relativeError, scale, sum, towards } from '../../support/oracle.js';
import { pathAt } from '../../support/scenes.js';
import { ARRAYS, componentOf, derivativeOf, rigOf, unitResponse } from '../support.js';

const facingOf = (m) => 7 * m - 40;
const AZIMUTHS = range(72).map((i) => 5 * i);
const tabled = (azimuthDeg) => sum([[1, 0.3], scale(cis(azimuthDeg / 180), 0.6)]);

/** Each antenna's pattern, its field for the oracle, and the error allowed in a column. */
const ANTENNAS = {
  // A central difference over 1e-4 of the response errs by 1e-8, and by rounding.
  'no antenna': { tolerance: 1e-6 },
  // The product takes a pattern's slope from a forward difference over 1e-4 radians.
  'cosine antennas': {
    pattern: { kind: 'cosine', exponent: 2 },
    field: (m, _, e) => [
      Math.max(
        0,
        towards(facingOf(m), 0).reduce((total, x, i) => total + x * e[i], 0),
      ) ** 2,
      0,
    ],
    tolerance: 1e-3,
  },
  'a table of complex fields': {
    pattern: {
      kind: 'table',
      azimuthDeg: AZIMUTHS,
      elevationDeg: [0],
      frequenciesHz: [29e9],
      values: AZIMUTHS.flatMap(tabled),
    },
    field: (m, _, [x, y]) => tabled((Math.atan2(y, x) * 180) / Math.PI - facingOf(m)),
    tolerance: 1e-3,
  },
};

function jacobianAt(rig, path) {
  const { vector } = componentOf(rig, path);
  return new Jacobian(rig.setup, vector, coordinatesAt(rig.setup.domain, vector.point));
}

/** The M x K samples that a column stands for: s[m, k] (alpha[m] - j beta[m] x[k]). */
function expanded(rig, point, column) {
  const { band } = rig.setup.sounder;
  const count = band.offsetsHz.length;
  return unitResponse(rig, point).map((s, i) => {
    const [re, im, beta] = column.subarray(3 * Math.floor(i / count));
    return mul(s, [re, im - (beta * band.offsetsHz[i % count]) / rmsOffsetHz(band)]);
  });
}

const seenParameters = ({ norms }) => range(PARAMETERS).filter((i) => norms[i] > 0);

describe.each(Object.keys(ARRAYS))('on a %s', (name) => {
  test.each(Object.keys(ANTENNAS))('with %s, the Jacobian is the finite difference of eq. (2)', (kind) => {
    const { pattern, field, tolerance } = ANTENNAS[kind];
    const facingDeg = range(ARRAYS[name].positionsM.length / 3).map(facingOf);
    const rig = rigOf(name, { antenna: pattern && { pattern, facingDeg } }, field);
    // Near and far, and low and steep, which a three-dimensional array describes in different coordinates.
    for (const path of [pathAt(31.5, 20, 0.1, 3), pathAt(-52.5, 70, 2, 9.1), pathAt(10.5, 5, 0.3, 0.2)]) {
      const jacobian = jacobianAt(rig, path);
      const { point } = jacobian.vector;
      expect(relativeError(expanded(rig, point, jacobian.columns[0]).flat(), unitResponse(rig, point))).toBe(0);
      // Antennas that face different ways tell the place on a line's cone.
      expect(seenParameters(jacobian)).toHaveLength(pattern ? 4 : rig.seen);
      for (const i of seenParameters(jacobian)) {
        const { norm, column } = derivativeOf(rig, point, i);
        const error = relativeError(expanded(rig, point, jacobian.columns[i + 1]).flat(), column);
        expect(error, `column of parameter ${i}`).toBeLessThan(tolerance);
        expect(Math.abs(jacobian.norms[i] / norm - 1), `norm of parameter ${i}`).toBeLessThan(tolerance);
      }
    }
  });

  test('the plane model fixes one parameter more', () => {
    const rig = rigOf(name, { model: 'plane' });
    expect(seenParameters(jacobianAt(rig, pathAt(30, 20, null, 3)))).toHaveLength(rig.seen - 1);
  });
});
