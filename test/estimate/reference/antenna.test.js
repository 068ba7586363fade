import { describe, expect, test } from 'vitest';
import { estimate, modelOf } from '../../../src/index.ts';
import { cpu, gpus, useBackend } from '../../support/backends.js';
import { pathAt, soundingOf } from '../../support/scenes.js';
import { small } from '../three-paths.js';

describe.each([cpu, gpus()[0]])('on $name', (kind) => {
  const using = useBackend(kind);
  const run = (data, options) => estimate(data, { ...options, backend: using.backend });

  test.each(['paper', 'exhaustive', 'sage'])('%s takes an antenna pattern', async (method) => {
    const antenna = { pattern: { kind: 'cosine', exponent: 1 }, facingDeg: 'outward' };
    const path = pathAt(40, 20, null, 9, 20);
    const model = modelOf({ method, antenna });
    const options = { method, antenna, maxPaths: 1, azimuthDeg: [0, 90], delayNs: [5, 12] };
    const [found] = (await run(soundingOf(small, [path], model), options)).paths;
    expect(Math.abs(found.azimuthDeg - 40)).toBeLessThan(0.2);
    expect(Math.abs(found.powerDb - 20)).toBeLessThan(0.2); // 6 dB less if the pattern were left out
  });
});
