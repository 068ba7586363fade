// Builds the command as one script, with the bytecode of what an estimate runs. src/node/cli/bundle.ts loads both.
import { execFile } from 'node:child_process';
import { chmod, mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { build } from 'esbuild';

/** A small imperfect sounding, which takes the estimator through most of its code. */
const REHEARSAL = [
  'simulate paths.csv --array uca:24,0.02 --points 48 --snr 20 --ripple 1 --drift 10,0.3 --diffuse 0.1,4,4 --out scene.npz',
  'estimate scene.npz --backend cpu --out result.json',
];
const PATHS = 'azimuthDeg,distanceM,delayNs,powerDb\n10,1,4,0\n80,2,9,-3\n-120,3,15,-6\n';

export async function buildCommand(options) {
  const { outdir, external } = options;
  const whole = { ...options, splitting: false };
  const result = await build({
    ...whole,
    entryPoints: ['src/node/cli/main.ts'],
    format: 'cjs',
    write: false,
    define: { 'import.meta.url': 'commandUrl' },
    banner: { js: `'use strict'; const commandUrl = require('node:url').pathToFileURL(__filename).href;` },
  });
  await mkdir(join(outdir, 'chunks'), { recursive: true });
  await writeFile(join(outdir, 'chunks/import.cjs'), 'module.exports = (name) => import(name);\n');
  await writeFile(join(outdir, 'chunks/command.cjs'), inAscii(withImportsApart(result.outputFiles[0].text, external)));
  await build({ ...whole, entryPoints: { cli: 'src/node/cli/start.ts', 'chunks/bundle': 'src/node/cli/bundle.ts' } });
  await chmod(join(outdir, 'cli.js'), 0o755);
  await rehearse(pathToFileURL(join(outdir, '/')));
  return result;
}

/** A script that comes with its bytecode cannot call import(), so an ordinary module does that for it. */
const withImportsApart = (code, packages) =>
  code.replace(new RegExp(`\\bimport(?=\\("(${packages.join('|')})"\\))`, 'g'), 'require("./import.cjs")');

/** esbuild leaves other letters in regular expressions and comments, and one is enough to make Node slow to read it all. */
const inAscii = (code) =>
  code.replace(/[\u0080-\uffff]/g, (letter) => `\\u${letter.charCodeAt(0).toString(16).padStart(4, '0')}`);

async function rehearse(folder) {
  const cwd = await mkdtemp(join(tmpdir(), 'nearpath-build-'));
  const script = `
    const { compileCommand } = await import(${JSON.stringify(new URL('chunks/bundle.js', folder))});
    const { command, keep } = compileCommand(new URL(${JSON.stringify(folder)}));
    for (const line of ${JSON.stringify(REHEARSAL)}) await command.main(['node', 'nearpath', ...line.split(' ')]);
    keep();`;
  try {
    await writeFile(join(cwd, 'paths.csv'), PATHS);
    await writeFile(join(cwd, 'rehearse.mjs'), script);
    await promisify(execFile)(process.execPath, ['rehearse.mjs'], { cwd });
  } finally {
    await rm(cwd, { recursive: true, force: true });
  }
}
