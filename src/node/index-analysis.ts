// nearpath/analysis as Node gets it: the same API, with the adapters found as in index.ts.
import * as library from '../index-analysis.ts';
import { findingAdapters } from './adapters/library.ts';

export * from '../index-analysis.ts';

export const compareModels = findingAdapters(library.compareModels);
