import { expect, test } from 'vitest';
import { sharingDelays } from '../../../src/estimate/search/shared-delays.ts';
import { relativeError } from '../../support/oracle.js';
import { pathAt, soundingOf } from '../../support/scenes.js';
import { componentOf, fitOf, rigOf } from '../support.js';

test('terms that share their delays get the moments of the backend from one pass, and others from their own', async () => {
  const rig = rigOf('ring');
  const paths = [pathAt(40, 20, 0.3, 3, 10), pathAt(-70, 10, 0.2, 6, 5)];
  const { residual } = fitOf(rig, soundingOf(rig.sampling, paths));
  const [first, second] = paths.map((path) => componentOf(rig, path).vector);
  const varied = (term, n) => ({
    delaysS: term.delaysS.slice(),
    amplitudes: term.amplitudes.map((_, i) => Math.sin(n * i)),
  });
  const shaped = { ...first, spectrum: new Float64Array(2 * 24).map((_, i) => Math.cos(i)) };
  const passes = [];
  const shared = sharingDelays({
    correlate(terms) {
      passes.push(terms.length);
      return residual.correlate(terms);
    },
  });
  for (const terms of [[varied(first, 1), varied(first, 2)], [first], [second], [first, second], [shaped]]) {
    const [read, direct] = [await shared.correlate(terms), await residual.correlate(terms)];
    expect(read.energy).toBe(direct.energy);
    for (const i of terms.keys()) expect(relativeError(read.moments[i], direct.moments[i])).toBeLessThan(1e-6);
  }
  expect(passes).toEqual([1, 1, 2, 1]);
});
