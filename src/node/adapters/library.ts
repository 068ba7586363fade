import type { Progress, RunOptions } from '../../estimate/types.ts';
import { openBackend } from './open.ts';

/** A library function that opens the kind of backend in its options, as the command does, for the length of a call. Under `auto`, work that `isSmall` needs none. */
export function findingAdapters<Input, Options extends RunOptions, Result>(
  compute: (input: Input, options?: Options) => Promise<Result>,
  isSmall?: (input: Input, options?: Options) => boolean,
): typeof compute {
  return async (input, options) => {
    const { backend: kind = 'auto', device, threads, signal, onProgress } = options ?? ({} as Options);
    const needsAdapter = kind === 'webgpu' || (kind === 'auto' && !isSmall?.(input, options));
    if (device || !needsAdapter) return compute(input, options);
    signal?.throwIfAborted();
    let latest: Progress = { stage: 'opening a device', fraction: 0, paths: [] };
    const follow = (progress: Progress): void => {
      latest = progress;
      onProgress?.(progress);
    };
    const backend = await openBackend({ kind, threads }, (notice) => follow({ ...latest, notice }));
    try {
      return await compute(input, { ...(options as Options), backend, onProgress: onProgress && follow });
    } finally {
      backend.close();
    }
  };
}
