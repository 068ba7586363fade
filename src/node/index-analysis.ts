// nearpath/analysis as Node gets it: the same API, with the adapters found as in index.ts.
import * as library from '../analysis/index.ts';
import { findingAdapters } from './adapters/library.ts';

export * from '../analysis/index.ts';

export const compareModels = findingAdapters(library.compareModels);
