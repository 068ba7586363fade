// --faults on the commands that estimate.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { encodeResult, encodeSounding } from '../../src/io/results/write.ts';
import { workspace } from '../analysis/workspace.js';
import { faults, result, sounding } from '../support/imperfect.js';

const { folder, json, run, succeed, text } = workspace();
const write = (name, content) => writeFileSync(join(folder, name), content);
const QUICK = '--backend cpu --paths 2 --self-calibration off';

beforeAll(async () => {
  mkdirSync(join(folder, 'lab'));
  write('run.npz', await encodeSounding('npz', sounding));
  write('lab/first.mat', await encodeResult('mat', result));
  write('lab/sounder.setup', 'faults = first.mat');
});

test('an estimate takes the faults and lists their flag, and its report needs their file no more', async () => {
  write('gone.json', JSON.stringify(faults));
  await succeed(`estimate run.npz --faults gone.json ${QUICK} --out second.json`);
  expect(json('second.json').settings.faults).toEqual(faults);
  rmSync(join(folder, 'gone.json'));
  await succeed('report second.json run.npz --out second.html');
  expect(text('second.html').replace(/<[^>]*>/g, '')).toContain('nearpath estimate run.npz --faults gone.json');
});

test('a comparison gives the faults of a set-up file to refined alone', async () => {
  await succeed(`compare run.npz --setup lab/sounder.setup --method refined ${QUICK} --out compare.json`);
  const { spherical, sage } = json('compare.json').runs;
  expect([spherical.settings.faults, spherical.input.flags[0]]).toEqual([faults, '--faults']);
  expect([sage.settings.faults, sage.input.flags]).toEqual([undefined, []]);
  expect(sage.warnings[0]).toMatch(/known faults are not used/);
});

test("a batch is redone when the faults' contents change, and not when their file moves", async () => {
  const batch = async (name, scale) => {
    write(name, JSON.stringify({ scale }));
    const { stderr } = await succeed(`batch run.npz --faults ${name} ${QUICK} --jobs 1 --out out`);
    return [/(\d) to estimate/.exec(stderr)[1], json('out/results/run.json').settings.faults.scale];
  };
  expect(await batch('a.json', 1.001)).toEqual(['1', 1.001]);
  expect(await batch('b.json', 1.001)).toEqual(['0', 1.001]);
  expect(await batch('b.json', 1.002)).toEqual(['1', 1.002]);
});

test.each([
  ['estimate run.npz --faults lab/first.mat --method paper', /paper takes the sounder as perfect/],
  ['batch run.npz --faults lab/first.mat --method sage --out refused', /^[^\n]*sage takes the sounder as perfect/],
  ['batch run.npz --faults out/results/run.json --out out', /Copy it elsewhere/],
])('refuses %s', async (line, message) => {
  const { status, stderr } = await run(line);
  expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
});
