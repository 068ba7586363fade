// Tells the text formats apart.
import { InputError } from '../../errors.ts';
import type { InputFile } from '../options.ts';
import type { Source } from '../source.ts';
import { readCitifile } from './citi.ts';
import { refuseByEnding, refuseByFirstLines } from './other-formats.ts';
import { readTable } from './table.ts';
import { linesOf } from './text.ts';
import { isTouchstone, readTouchstone } from './touchstone.ts';

/** How much of a file is looked at to tell its format. */
const HEAD = { lines: 200, charactersEach: 200 };

/** Reads a file that is in none of the binary formats. */
export function readTextFile(file: InputFile): Source {
  try {
    const head = headOf(file);
    refuseByFirstLines(file.name, head);
    if (/^[ \t]*CITIFILE\b/im.test(head)) return readCitifile(file);
    return isTouchstone(file.name, head) ? readTouchstone(file) : readTable(file);
  } catch (error) {
    if (error instanceof InputError) refuseByEnding(file.name);
    throw error;
  }
}

function headOf(file: InputFile): string {
  const lines: string[] = [];
  for (const { text } of linesOf(file)) if (lines.push(text.slice(0, HEAD.charactersEach)) === HEAD.lines) break;
  return lines.join('\n');
}
