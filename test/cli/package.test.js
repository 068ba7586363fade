// The built package as another project sees it.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import { buildFolder, scratchFolder } from '../support/cli.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
const project = scratchFolder();
const installed = join(project, 'node_modules/nearpath');

beforeAll(() => {
  mkdirSync(installed, { recursive: true });
  cpSync(buildFolder, join(installed, 'dist'), { recursive: true });
  cpSync(join(root, 'package.json'), join(installed, 'package.json'));
  symlinkSync(join(root, 'node_modules'), join(installed, 'node_modules'), 'junction');
  execFileSync(process.execPath, [join(root, 'scripts/build-types.mjs'), join(installed, 'dist')]);
});

test('the library finds an adapter in Node, and lets the process end', () => {
  const program = `
    import { circularArray, estimate, linspace, synthesize } from 'nearpath';
    import { compareModels } from 'nearpath/analysis';
    const sampling = { positionsM: circularArray(32, 0.02), frequenciesHz: linspace(28e9, 30e9, 32) };
    const path = { azimuthDeg: 50, elevationDeg: 20, distanceM: null, delayNs: 5, gain: { re: 1, im: 0 } };
    const sounding = { ...sampling, samples: synthesize([path], sampling) };
    const options = { backend: 'webgpu', maxPaths: 1 };
    console.log(JSON.stringify([await estimate(sounding, options), (await compareModels(sounding, options)).spherical]));`;
  const options = { cwd: project, stdio: 'pipe', timeout: 120_000 };
  const results = JSON.parse(execFileSync(process.execPath, ['--input-type=module', '-e', program], options));
  expect(results.map(({ backend }) => backend.kind)).toEqual(['webgpu', 'webgpu']);
  expect(results[0].paths[0].azimuthDeg).toBeCloseTo(50, 2);
});

test('the declarations accept right use and refuse wrong use', () => {
  const program = `
    import { estimate, type Sounding } from 'nearpath';
    import { compareModels } from 'nearpath/analysis';
    declare const sounding: Sounding;
    export const delayNs: number = (await estimate(sounding, { method: 'paper' })).paths[0].delayNs;
    export const gain: number = (await compareModels(sounding)).sage.paths[0].gain.re;
    // @ts-expect-error
    estimate(sounding, { method: 'music' });
    // @ts-expect-error
    estimate(sounding, { device: 1 });`;
  writeFileSync(join(project, 'use.mts'), program);
  const flags = '--noEmit --strict --skipLibCheck --module nodenext --target es2022 use.mts'.split(' ');
  const tsc = spawnSync(process.execPath, [join(root, 'node_modules/typescript/bin/tsc'), ...flags], { cwd: project });
  expect([tsc.status, String(tsc.stdout)]).toEqual([0, '']);
});

test('the build carries the licences of what it bundles', () => {
  expect(readFileSync(join(buildFolder, 'NOTICES.txt'), 'utf8')).toMatch(
    /^commander .*\(MIT\)\n[\s\S]*Permission is hereby/m,
  );
});
