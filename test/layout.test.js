// The linter forbids cycles among files and imports that point up. This forbids cycles among sibling folders.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';

const root = new URL('../src/', import.meta.url);

/** For each file or folder, the siblings that it imports from. */
function siblingImports() {
  const imports = new Map();
  const files = readdirSync(root, { recursive: true }).map((name) => name.replaceAll('\\', '/'));
  for (const file of files.filter((name) => name.endsWith('.ts'))) {
    for (const [, target] of readFileSync(new URL(file, root), 'utf8').matchAll(/(?:from |import\()'(\..*?\.ts)'/g)) {
      const [from, to] = [file, posix.join(posix.dirname(file), target)].map((path) => path.split('/'));
      const depth = 1 + from.findIndex((part, i) => part !== to[i]);
      const [importer, imported] = [from, to].map((parts) => parts.slice(0, depth).join('/'));
      imports.set(importer, (imports.get(importer) ?? new Set()).add(imported));
    }
  }
  return imports;
}

test('no files or folders import each other, directly or through others', () => {
  const imports = siblingImports();
  const [cycles, done] = [[], new Set()];
  const visit = (trail) => {
    for (const next of imports.get(trail.at(-1)) ?? []) {
      if (trail.includes(next)) cycles.push([...trail.slice(trail.indexOf(next)), next].join(' > '));
      else if (!done.has(next)) visit([...trail, next]);
    }
    done.add(trail.at(-1));
  };
  for (const start of imports.keys()) if (!done.has(start)) visit([start]);
  expect(imports.size).toBeGreaterThan(100);
  expect(cycles).toEqual([]);
});
