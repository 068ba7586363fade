// The library as Node gets it: the same API, but Node has no navigator.gpu, so this finds the adapters.
import { isSmallJob } from '../estimate/small-job.ts';
import { BACKENDS } from '../estimate/types.ts';
import * as library from '../index.ts';
import { findingAdapters } from './adapters/library.ts';
import { openBackend as openInNode } from './adapters/open.ts';

export * from '../index.ts';

export const openBackend: typeof library.openBackend = async (kind = 'auto', options = {}) =>
  BACKENDS.includes(kind) ? openInNode({ kind, threads: options.threads }) : library.openBackend(kind);

export const estimate = findingAdapters(library.estimate, isSmallJob);
export const likelihood = findingAdapters(library.likelihood);
