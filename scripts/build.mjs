// Builds the command, the library and the browser app: node scripts/build.mjs [FOLDER]
// FOLDER is dist/ unless given. It must lie where Node finds this project's node_modules.
import { chmod, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const outdir = resolve(process.argv[2] ?? join(root, 'dist'));

const shared = {
  absWorkingDir: root,
  outdir,
  bundle: true,
  splitting: true,
  format: 'esm',
  target: 'es2022',
  loader: { '.wgsl': 'text' },
  logLevel: 'warning',
};

/** Packages are bundled, since Node loads one file much faster than hundreds. Native and optional ones stay out. */
const command = {
  ...shared,
  entryPoints: { cli: 'src/node/cli.ts' },
  chunkNames: 'chunks/[name]-[hash]',
  platform: 'node',
  mainFields: ['module', 'main'],
  external: ['webgpu', 'h5wasm', 'bullmq', 'ioredis', 'canvas'],
  // Bundled CommonJS packages call require() for Node's own modules.
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
};

await rm(join(outdir, 'chunks'), { recursive: true, force: true });
await Promise.all([build(command)]);
await chmod(join(outdir, 'cli.js'), 0o755);
