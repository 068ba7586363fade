import { existsSync, readdirSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';
import { textOf } from './support.js';

const at = (path) => new URL(`../../${path}`, import.meta.url);
const pages = readdirSync(at('docs'), { recursive: true })
  .filter((name) => name.endsWith('.md'))
  .map((name) => name.replaceAll('\\', '/'));

/** The anchors that GitHub gives a page's headings. */
const anchorsOf = (page) =>
  [...textOf(page).matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\d _-]/gu, '')
      .replaceAll(' ', '-'),
  );

test('every link in the manual leads to a file and a heading that exist', () => {
  const links = ['README.md', ...pages.map((name) => `docs/${name}`)].flatMap((page) =>
    [...textOf(page).matchAll(/\[[^\]]+\]\((?!https?:)([\w./-]*)(?:#([\w-]+))?\)/g)].map(([text, path, anchor]) => ({
      text: `${page}: ${text}`,
      target: path ? posix.join(posix.dirname(page), path) : page,
      anchor,
    })),
  );
  const broken = links.filter(
    ({ target, anchor }) => !existsSync(at(target)) || (anchor && !anchorsOf(target).includes(anchor)),
  );
  expect(links.length).toBeGreaterThan(50);
  expect(broken.map(({ text }) => text)).toEqual([]);
});

test('the README leads to every page', () => {
  expect(pages.filter((name) => !textOf('README.md').includes(`(docs/${name})`))).toEqual([]);
});
