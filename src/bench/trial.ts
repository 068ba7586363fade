import type { Backend } from '../compute/backend.ts';
import { estimate } from '../estimate/estimate.ts';
import type { Settings } from '../estimate/types.ts';
import { linspace } from '../math/numbers.ts';
import { addNoise, seededRandom } from '../math/random.ts';
import { circularArray } from '../model/array/presets.ts';
import { synthesize } from '../model/path/synthesize.ts';

/** The seconds that a backend takes over a small fixed estimate by that method, once it has warmed up. */
export async function timeTrial(backend: Backend, method: Settings['method'] = 'refined'): Promise<number> {
  const sampling = { positionsM: circularArray(128, 0.08), frequenciesHz: linspace(28e9, 30e9, 200) };
  const path = { azimuthDeg: 20, elevationDeg: 10, distanceM: 1, delayNs: 12, gain: { re: 1, im: 0 } };
  const sounding = { ...sampling, samples: synthesize([path], sampling) };
  addNoise(sounding.samples, 1, seededRandom(1));
  const ranges: Settings =
    method === 'exhaustive' ? { azimuthDeg: [0, 40], elevationDeg: [0, 20], delayNs: [0, 30] } : {};
  const timed = async (): Promise<number> => {
    const started = performance.now();
    await estimate(sounding, { ...ranges, backend, method, maxPaths: 1, iterations: 2 });
    return (performance.now() - started) / 1000;
  };
  return Math.min(await timed(), await timed());
}
