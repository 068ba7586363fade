import type { InputFile } from '../options.ts';
import type { Source } from '../source.ts';
import { readTable } from './table.ts';
import { isTouchstone, readTouchstone } from './touchstone.ts';

export function readTextFile(file: InputFile): Source {
  return isTouchstone(file) ? readTouchstone(file) : readTable(file);
}
