// Builds the command, the library, the browser app and the clients: node scripts/build.mjs [FOLDER]
// FOLDER is dist/ unless given. It must lie where Node finds this project's node_modules.
import { chmod, cp, rm, writeFile } from 'node:fs/promises';
import { join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { assembly } from './assembly.mjs';
import { buildApp } from './build-app.mjs';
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

/**
 * esbuild makes a chunk for each set of lazy modules that share code, and Node is slow to load forty small files. This
 * makes every lazy module depend on the whole program, so that all that the command needs at its start is one chunk.
 */
const oneStartingChunk = {
  name: 'one-starting-chunk',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^\..*\.ts$/ }, ({ kind, path, resolveDir }) =>
      kind === 'dynamic-import' ? { namespace: 'lazy', path: relative(root, join(resolveDir, path)) } : undefined,
    );
    onLoad({ namespace: 'lazy', filter: /./ }, ({ path }) => ({
      contents: `import './src/node/cli/program.ts'; export * from ${JSON.stringify(`./${path}`)};`,
      resolveDir: root,
    }));
  },
};

/** Packages are bundled, since Node loads one file much faster than hundreds. Native and optional ones stay out. */
const command = {
  ...shared,
  entryPoints: { cli: 'src/node/cli/main.ts' },
  chunkNames: 'chunks/[name]-[hash]',
  platform: 'node',
  mainFields: ['module', 'main'],
  external: ['webgpu', 'h5wasm', 'bullmq', 'ioredis', 'canvas'],
  // Bundled CommonJS packages call require() for Node's own modules.
  banner: {
    js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
  },
};

/** Built apart from the command, whose start would otherwise be split over more chunks. */
const nodeLibrary = {
  ...command,
  entryPoints: { node: 'src/node/index.ts', 'node-analysis': 'src/node/index-analysis.ts' },
  chunkNames: 'chunks/node-[hash]',
};

const webLibrary = {
  ...shared,
  entryPoints: { index: 'src/index.ts', analysis: 'src/index-analysis.ts' },
  chunkNames: 'chunks/web-[hash]',
  platform: 'browser',
  external: ['h5wasm'],
};

for (const folder of ['chunks', 'clients']) await rm(join(outdir, folder), { recursive: true, force: true });
const builds = await Promise.all(
  [{ ...command, plugins: [assembly, oneStartingChunk] }, nodeLibrary, webLibrary].map((options) => build(options)),
);
const metafiles = builds.map(({ metafile }) => metafile);
await writeFile(join(outdir, 'NOTICES.txt'), noticesOf(metafiles, root));
await buildApp(shared);
const isSource = (path) => !/(__pycache__|_cache)$/.test(path);
await cp(join(root, 'src/clients'), join(outdir, 'clients'), { recursive: true, filter: isSource });
await chmod(join(outdir, 'cli.js'), 0o755);
