import { mkdirSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { InputError } from '../../src/errors.ts';
import { checkJob } from '../../src/node/queue/job.ts';
import { VERSION } from '../../src/version.ts';
import { scratchFolder } from '../support/cli.js';
import { hasLinks } from '../support/system.js';

const top = realpathSync(scratchFolder());
const [root, beside] = [join(top, 'data'), join(top, 'data-other')];
for (const folder of [join(root, 'ring'), join(root, 'linked-out'), beside]) mkdirSync(folder, { recursive: true });
for (const file of [join(root, 'a.npz'), join(beside, 'b.npz'), join(beside, 'p.csv')]) writeFileSync(file, '');
symlinkSync(beside, join(root, 'linked-out/results'), 'junction');

const task = {
  input: join(root, 'a.npz'),
  snapshot: null,
  folder: join(root, 'out'),
  name: 'a',
  formats: ['json'],
  options: { paths: '3' },
};
const job = { format: 1, version: VERSION, force: false, task };

test('a job within the folder passes', () => {
  expect(checkJob(job, root)).toEqual(job);
});

test.each([
  ['an input beside the folder', { input: join(beside, 'b.npz') }, /outside/],
  ['results beside the folder', { folder: beside }, /outside/],
  ['results behind a link', { folder: join(root, 'linked-out') }, /outside/],
  ['positions from elsewhere', { options: { array: join(beside, 'p.csv') } }, /outside/],
  ['a variable of a file elsewhere', { options: { freq: `${join(beside, 'b.npz')}:f` } }, /outside/],
  ['faults from elsewhere', { options: { faults: join(beside, 'b.npz') } }, /outside/],
  ['a room from elsewhere', { options: { room: join(beside, 'p.csv') } }, /outside/],
  ['a name that climbs', { name: '../../a' }, /task.name/],
  ['a path that climbs', { input: `${root}/ring/../a.npz` }, /task.input/],
  ['a flag that no batch has', { options: { setup: 'x.json' } }, /task.options/],
  ['an unknown format', { formats: ['sh'] }, /task.formats/],
])('refuses %s', (_, change, message) => {
  const check = () => checkJob({ ...job, task: { ...task, ...change } }, root);
  expect(check).toThrow(InputError);
  expect(check).toThrow(message);
});

test.runIf(hasLinks).each([
  ['an input', 'link.npz', 'link.npz'],
  ["an element's file", 'ring/pos1.npz', 'ring'],
])('refuses %s that links out', (_, link, input) => {
  symlinkSync(join(beside, 'b.npz'), join(root, link));
  expect(() => checkJob({ ...job, task: { ...task, input: join(root, input) } }, root)).toThrow(/outside/);
});

test('refuses another version, and what is no job', () => {
  expect(() => checkJob({ ...job, version: '0.0.1' }, root)).toThrow(/from nearpath 0.0.1/);
  for (const data of [null, 'text', {}]) expect(() => checkJob(data, root)).toThrow(InputError);
});
