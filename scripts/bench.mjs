// npm run bench [-- --quick --rates --count N --first SEED].
// The suite imports the TypeScript source, so it is bundled before it runs.
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { assembly } from './assembly.mjs';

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
await (await import(bundle)).runSuite(fileURLToPath(new URL('..', import.meta.url)), process.argv.slice(2));
