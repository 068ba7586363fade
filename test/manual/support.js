import { readFileSync } from 'node:fs';

/** A page of the manual, by its path from the project's root. */
export const textOf = (page) =>
  readFileSync(new URL(`../../${page}`, import.meta.url), 'utf8').replaceAll('\r\n', '\n');

/** The text of each fenced block of one language in a page. */
export function blocksOf(page, language) {
  return [...textOf(page).matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, 'gms'))].map(([, code]) => code);
}
