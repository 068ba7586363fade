import { expect, test } from 'vitest';
import { builtInScene, estimate, simulate } from '../../../src/index.ts';

test('exhaustive states the cost of a long run before it starts', async () => {
  const controller = new AbortController();
  const notices = [];
  const onProgress = ({ notice }) => notice && notices.push(notice) && controller.abort();
  const scene = simulate(builtInScene('los'));
  await expect(
    estimate(scene, { method: 'exhaustive', onProgress, signal: controller.signal, backend: 'cpu' }),
  ).rejects.toThrow(/abort/i);
  expect(notices).toEqual([
    expect.stringMatching(/azimuths x \d+ elevations x \d+ distances x 2048 delays.*candidates for each path/),
  ]);
});
