import { InputError } from '../../../errors.ts';
import { partsOf } from '../../formats/binary.ts';
import { linesOf } from '../../formats/text.ts';
import { checkLimit } from '../../limits.ts';
import type { InputFile } from '../../options.ts';
import type { FarFieldTable } from './far-field.ts';
import { readFfd } from './ffd.ts';
import { readFfe } from './ffe.ts';
import { readFfs } from './ffs.ts';

/** The first three lines; none of a file that is not text. */
function headOf(file: InputFile): string {
  const lines: string[] = [];
  try {
    for (const { text } of linesOf({ name: file.name, bytes: partsOf(file).read(0, 4096) }))
      if (lines.push(text) === 3) break;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return lines.join('\n');
}

/** Parses a solver's own far-field file, and gives nothing for any other. */
export function openFarField(file: InputFile, notes: string[]): FarFieldTable | undefined {
  checkLimit('fileBytes', partsOf(file).size, file.name);
  const head = headOf(file);
  if (/^\s*\/\/ *CST Farfield Source/im.test(head)) return readFfs(file, notes);
  if (/^\s*## *File Type: *Far ?field/im.test(head)) return readFfe(file, notes);
  // An .ffd without frequencies has no keyword, so only its ending tells it from a table.
  const isFfd =
    /^(?:[-+\d.e,; \t]+\n){2}\s*Frequenc/i.test(head) || (/\.ffd$/i.test(file.name) && /^\s*[-+\d]/.test(head));
  return isFfd ? readFfd(file) : undefined;
}
