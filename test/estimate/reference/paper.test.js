import { describe, expect, test } from 'vitest';
import { builtInScene, estimate, simulate } from '../../../src/index.ts';
import { cpu, gpus, useBackend } from '../../support/backends.js';
import { score } from '../../support/scenes.js';
import { small, sounding, truth } from '../three-paths.js';

describe.each([cpu, gpus()[0]])('on $name', (kind) => {
  const using = useBackend(kind);
  const run = (data, options) => estimate(data, { ...options, backend: using.backend });

  test('paper agrees with exhaustive on a small scene', async () => {
    const ranges = { elevationDeg: [0, 50], distanceM: [0.12, 1], delayNs: [3, 19] };
    const [paper, exhaustive] = [
      await run(sounding, { ...ranges, method: 'paper', maxPaths: 6 }),
      await run(sounding, { ...ranges, method: 'exhaustive' }),
    ];
    expect(score(small, truth, exhaustive.paths)).toMatchObject({ missed: 0, extra: 0 });
    expect(paper.paths).toHaveLength(3);
    paper.paths.forEach((path, i) => {
      for (const name of ['azimuthDeg', 'elevationDeg', 'distanceM', 'delayNs']) {
        // Both reach the same peak of eq. (10), each to within the deviation that the noise gives it.
        expect(Math.abs(path[name] - exhaustive.paths[i][name])).toBeLessThan(path.std[name]);
      }
    });
  });
});

test("paper finds the strong paths of the paper's scene", async () => {
  const scene = builtInScene('los');
  const { paths } = await estimate(simulate(scene), { method: 'paper', maxPaths: 5, backend: 'cpu' });
  expect(score(scene, scene.paths.slice(0, 4), paths).missed).toBe(0);
  expect(score(scene, scene.paths, paths).extra).toBe(0);
});
