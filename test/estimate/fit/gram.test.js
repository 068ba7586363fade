import { describe, expect, test } from 'vitest';
import { linearise } from '../../../src/estimate/fit/fisher.ts';
import { gramOf, strengthOf } from '../../../src/estimate/fit/gram.ts';
import { rmsOffsetHz } from '../../../src/model/band/band.ts';
import { range, scale } from '../../support/oracle.js';
import { pathAt } from '../../support/scenes.js';
import { ARRAYS, columnsAt, componentOf, inner, rigOf, unitResponse } from '../support.js';

/** The lag tables are interpolated to 1e-3, and a product of two columns adds up three of them. */
const TOLERANCE = 3e-3;

const first = pathAt(30, 20, 0.1, 0.2);
const SECONDS = {
  itself: first,
  'a path in its main lobe': pathAt(34, 26, 0.2, 0.35),
  'a path on a sidelobe': pathAt(-20, 40, 0.5, 0.9),
  'a path across the wrap in delay': pathAt(33, 20, 0.15, 11.4),
};

describe.each(Object.keys(ARRAYS))('on a %s', (name) => {
  const rig = rigOf(name);
  const { tables, sounder } = rig.setup;

  test.each(Object.keys(SECONDS))('the Gram matrix of a path and %s is the sum over all samples', (second) => {
    const [a, b] = [first, SECONDS[second]].map((path) => linearise(rig.setup, componentOf(rig, path)));
    const [ofA, ofB] = [a, b].map(({ vector }) => columnsAt(rig, vector.point));
    const gram = gramOf(tables, a.jacobian, b.jacobian);
    const free = range(ofA.length).filter((i) => ofA[i]);
    expect(free).toHaveLength(1 + rig.seen);
    for (const i of free) {
      for (const j of free) {
        const [re, im] = inner(ofA[i], ofB[j]);
        const at = 2 * (j * a.jacobian.columns.length + i);
        expect(Math.hypot(gram[at] - re, gram[at + 1] - im), `columns ${i}, ${j}`).toBeLessThan(TOLERANCE);
      }
    }
  });

  test.each(Object.keys(SECONDS))('the strength of a path and %s is their largest overlap or slope of it', (second) => {
    const [a, b] = [first, SECONDS[second]].map((path) => componentOf(rig, path).vector);
    const x = sounder.band.offsetsHz.map((offsetHz) => offsetHz / rmsOffsetHz(sounder.band));
    const weighted = (n) => unitResponse(rig, b.point).map((value, i) => scale(value, x[i % x.length] ** n));
    const overlaps = [0, 1, 2].map((n) => Math.hypot(...inner(unitResponse(rig, a.point), weighted(n))));
    expect(Math.abs(strengthOf(tables, a, b) - Math.max(...overlaps))).toBeLessThan(TOLERANCE);
  });
});
