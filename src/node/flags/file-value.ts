// A flag's value that may name a file, as `FILE` or as `FILE:VARIABLE`.
import { resolve } from 'node:path';
import { fileReadings } from '../../io/select/input.ts';
import { statOf } from '../files/files.ts';

/** The file that a flag's `FILE` or `FILE:NAME` names, if there is one. */
export function fileIn(text: string, folder = ''): string | undefined {
  return fileReadings(text).find(({ file }) => statOf(resolve(folder, file))?.isFile())?.file;
}

/** The same text with its file, if it names one in that folder, as an absolute path. */
export function anchored(text: string, folder = ''): string {
  const file = fileIn(text, folder);
  return file === undefined ? text : resolve(folder, file) + text.slice(file.length);
}
