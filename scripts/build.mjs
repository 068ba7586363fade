// Builds the command, the library, the browser app and the clients: node scripts/build.mjs [FOLDER]
// FOLDER is dist/ unless given. It must lie where Node finds this project's node_modules.
import { cp, rm, writeFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { assembly } from './assembly.mjs';
import { buildApp } from './build-app.mjs';
import { buildCommand } from './build-command.mjs';
import { noticesOf } from './notices.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));
const outdir = resolve(process.argv[2] ?? join(root, 'dist'));

const shared = {
  absWorkingDir: root,
  outdir,
  bundle: true,
  splitting: true,
  format: 'esm',
  target: 'es2022',
  // A bundle turns each module's constants into variables, which hot loops must load. This writes their values in.
  minifySyntax: true,
  // The package's entry is one CommonJS file, which cannot be pruned. One class of it is used.
  alias: { 'ml-matrix': './node_modules/ml-matrix/src/index.js' },
  loader: { '.wgsl': 'text' },
  plugins: [assembly],
  metafile: true,
  logLevel: 'warning',
};

/** Packages are bundled, since Node loads one file much faster than hundreds. Native and optional ones stay out. */
const forNode = {
  ...shared,
  platform: 'node',
  mainFields: ['module', 'main'],
  external: ['webgpu', 'h5wasm', 'bullmq', 'ioredis', 'canvas'],
};

const nodeLibrary = {
  ...forNode,
  entryPoints: { node: 'src/node/index.ts', 'node-analysis': 'src/node/index-analysis.ts' },
  chunkNames: 'chunks/node-[hash]',
  // Bundled CommonJS packages call require() for Node's own modules.
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
};

const webLibrary = {
  ...shared,
  entryPoints: { index: 'src/index.ts', analysis: 'src/index-analysis.ts' },
  chunkNames: 'chunks/web-[hash]',
  platform: 'browser',
  external: ['h5wasm'],
};

for (const folder of ['chunks', 'clients']) await rm(join(outdir, folder), { recursive: true, force: true });
const builds = await Promise.all([buildCommand(forNode), build(nodeLibrary), build(webLibrary)]);
const metafiles = builds.map(({ metafile }) => metafile);
await writeFile(join(outdir, 'NOTICES.txt'), noticesOf(metafiles, root));
await buildApp(shared);
const isSource = (path) => !/(__pycache__|_cache)$/.test(path);
await cp(join(root, 'src/clients'), join(outdir, 'clients'), { recursive: true, filter: isSource });
