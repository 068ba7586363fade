import { readFileSync } from 'node:fs';

/** The text of each fenced block of one language in a page of the manual. */
export function blocksOf(page, language) {
  const text = readFileSync(new URL(`../../${page}`, import.meta.url), 'utf8').replaceAll('\r\n', '\n');
  return [...text.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, 'gms'))].map(([, code]) => code);
}
