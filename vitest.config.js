import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { dirname, join } from 'node:path';
import { defineConfig } from 'vitest/config';
import { assembled } from './scripts/assembly.mjs';

/** Imports a shader as its text, as the build does. */
const wgsl = {
  name: 'wgsl',
  load: (id) => (id.endsWith('.wgsl') ? `export default ${JSON.stringify(readFileSync(id, 'utf8'))};` : undefined),
};

const assembly = {
  name: 'assembly',
  enforce: 'pre',
  resolveId: (id, importer) => (/^\..*\.wasm$/.test(id) ? `\0${join(dirname(importer), id)}.js` : undefined),
  load: (id) => (id.endsWith('.wasm.js') ? assembled(id.slice(1, -3)) : undefined),
};

/**
 * Vitest calls a getter at each use of an imported name, which slows hot loops. This reads each name once. The two are
 * the same where imports form no cycle and no export is assigned again, as in this project.
 */
const boundImports = {
  name: 'bound-imports',
  enforce: 'post',
  transform(code) {
    const bind = (_, names, from, at) =>
      `import * as __${at} from ${from}; const {${names.replaceAll(' as ', ': ')}} = __${at};`;
    return { code: code.replace(/^import \{([^}]*)\} from (["']\..*["']);$/gm, bind), map: null };
  },
};

export default defineConfig(({ mode }) => ({
  plugins: [wgsl, assembly, boundImports],
  test: {
    // The cluster tests need a redis-server, so they have a command of their own.
    include: [mode === 'cluster' ? 'test/cluster/*.test.js' : 'test/**/*.test.{js,ts}'],
    exclude: mode === 'cluster' ? [] : ['test/cluster/**'],
    globalSetup: 'test/support/build.js',
    // Files share their workers, which spares loading the source again for each. The set-up file cleans up after each.
    isolate: false,
    setupFiles: ['test/support/cli.js'],
    reporters: ['dot'],
    pool: 'forks', // Dawn's native module is not safe in worker threads
    maxWorkers: Math.min(availableParallelism(), 8), // the default leaves one core idle, which is half of a small machine
    testTimeout: 180_000,
    hookTimeout: 180_000,
  },
}));
