// Writes the library's type declarations: node scripts/build-types.mjs [FOLDER]
import { execFileSync } from 'node:child_process';
import { rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const types = join(resolve(process.argv[2] ?? join(root, 'dist')), 'types');

rmSync(types, { recursive: true, force: true });
const tsc = join(root, 'node_modules/typescript/bin/tsc');
execFileSync(process.execPath, [tsc, '-p', join(root, 'scripts/tsconfig.types.json'), '--outDir', types], {
  stdio: ['ignore', 2, 2],
});
// The reference gives GPUDevice to projects that do not know WebGPU.
for (const [name, entry] of Object.entries({ index: 'index', analysis: 'index-analysis' })) {
  writeFileSync(
    join(types, `${name}.d.ts`),
    `/// <reference types="@webgpu/types" />\nexport * from './src/${entry}.js';\n`,
  );
}
