import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { removeOldDrafts, writeAtomically } from '../../src/node/files/files.ts';
import { scratchFolder } from '../support/cli.js';
import { hasLinks, hasModes } from '../support/system.js';

test('a write that fails leaves the earlier file whole, and no draft', async () => {
  const folder = scratchFolder();
  await writeAtomically(join(folder, 'a.json'), 'earlier');
  async function* breaksOff() {
    yield 'half';
    throw new Error('broke off');
  }
  await expect(writeAtomically(join(folder, 'a.json'), breaksOff())).rejects.toThrow('broke off');
  mkdirSync(join(folder, 'b.json'));
  await expect(writeAtomically(join(folder, 'b.json'), '')).rejects.toThrow(/b\.json: it is a folder/);
  await expect(writeAtomically(join(folder, 'c/d.json'), '')).rejects.toThrow(/its folder does not exist/);
  expect(readFileSync(join(folder, 'a.json'), 'utf8')).toBe('earlier');
  expect(readdirSync(folder)).toEqual(['a.json', 'b.json']);
});

test.runIf(hasLinks)('a write keeps a link', async () => {
  const [file, link] = ['a', 'b'].map((name) => join(scratchFolder(), name));
  writeFileSync(file, 'earlier');
  symlinkSync(file, link);
  await writeAtomically(link, 'later');
  expect([readFileSync(file, 'utf8'), lstatSync(link).isSymbolicLink()]).toEqual(['later', true]);
});

test.runIf(hasModes)("a write keeps the file's permissions", async () => {
  const file = join(scratchFolder(), 'a');
  writeFileSync(file, 'earlier');
  chmodSync(file, 0o600);
  await writeAtomically(file, 'later');
  expect(statSync(file).mode & 0o777).toBe(0o600);
});

test('only old drafts of ours are cleared away', async () => {
  const folder = scratchFolder();
  const [old, recent, other] = ['.a.json.12-x1y2.draft', '.b.json.12-x1y2.draft', 'thesis.draft'];
  for (const name of [old, recent, other]) writeFileSync(join(folder, name), '');
  for (const name of [old, other]) utimesSync(join(folder, name), 0, 0);
  await removeOldDrafts(folder);
  expect(readdirSync(folder)).toEqual([recent, other]);
});
