import { describe, expect, test } from 'vitest';
import { estimate, modelOf } from '../../../src/index.ts';
import { cpu, gpus, useBackend } from '../../support/backends.js';
import { score, soundingOf } from '../../support/scenes.js';
import { small, truth } from '../three-paths.js';

describe.each([cpu, gpus()[0]])('on $name', (kind) => {
  const using = useBackend(kind);
  const run = (data, options) => estimate(data, { ...options, backend: using.backend });

  test('SAGE finds the paths of its own narrowband model', async () => {
    const planes = truth.map((path) => ({ ...path, distanceM: null }));
    const model = modelOf({ method: 'sage' });
    const { paths } = await run(soundingOf(small, planes, model), { method: 'sage', maxPaths: 5, iterations: 3 });
    const { missed, extra, excess } = score(small, planes, paths, model);
    expect([missed, extra]).toEqual([0, 0]);
    expect(excess).toBeLessThan(3); // its angles end on a fine grid
  });
});
