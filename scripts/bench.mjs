// npm run bench [-- --quick]. The suite imports the TypeScript source, so it is bundled before it runs.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { assembled } from './assembly.mjs';

const assembly = {
  name: 'assembly',
  setup({ onResolve, onLoad }) {
    const namespace = 'assembly';
    onResolve({ filter: /^\..*\.wasm$/ }, ({ path, resolveDir }) => ({ namespace, path: join(resolveDir, path) }));
    onLoad({ namespace, filter: /./ }, async ({ path }) => ({ contents: await assembled(path) }));
  },
};

const bundle = new URL('../node_modules/.cache/nearpath-bench.mjs', import.meta.url);
await build({
  entryPoints: [fileURLToPath(new URL('bench/suite.mjs', import.meta.url))],
  outfile: fileURLToPath(bundle),
  bundle: true,
  format: 'esm',
  platform: 'node',
  packages: 'external',
  plugins: [assembly],
  logLevel: 'warning',
});
await (await import(bundle)).runSuite(fileURLToPath(new URL('..', import.meta.url)), process.argv.includes('--quick'));
