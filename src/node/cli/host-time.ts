import type { Profiler } from 'node:inspector';
import { Session } from 'node:inspector/promises';

/** Frames without an address are waiting and native code, such as a software driver's, but for these two kinds. */
const isScript = ({ callFrame }: Profiler.ProfileNode): boolean =>
  callFrame.url !== '' || /garbage|wasm/.test(callFrame.functionName);

/** The seconds that this thread spends in JavaScript and WebAssembly during some work, by V8's sampling profiler. */
export async function hostSecondsOf(work: () => Promise<unknown>): Promise<number> {
  const session = new Session();
  session.connect();
  try {
    await session.post('Profiler.enable');
    await session.post('Profiler.start');
    await work();
    const { nodes, samples = [], timeDeltas = [] } = (await session.post('Profiler.stop')).profile;
    const counted = new Set(nodes.filter(isScript).map(({ id }) => id));
    // The first interval is the profiler's own start.
    return samples.reduce((sum, id, i) => sum + (i > 0 && counted.has(id) ? timeDeltas[i] : 0), 0) / 1e6;
  } finally {
    session.disconnect();
  }
}
