// Installs the locked packages unless they are there, so that `npm start` and `npm test` work on a fresh clone.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const readJson = (path) => (existsSync(join(root, path)) ? JSON.parse(readFileSync(join(root, path), 'utf8')) : {});

const { dependencies, devDependencies } = readJson('package.json');
const locked = readJson('package-lock.json').packages ?? {};

function isInstalled(name) {
  const { version } = readJson(`node_modules/${name}/package.json`);
  return version !== undefined && version === (locked[`node_modules/${name}`]?.version ?? version);
}

if (!Object.keys({ ...dependencies, ...devDependencies }).every(isInstalled)) {
  console.error('Installing the packages that nearpath needs ...');
  // The calling npm hands its own flags down (--global, --dry-run, --omit), and `prepare` would call this again.
  const flags = '--include=dev --no-global --no-dry-run --no-save --ignore-scripts --no-audit --no-fund';
  const { status } = spawnSync(`npm install ${flags}`, { cwd: root, shell: true, stdio: ['ignore', 2, 2] });
  process.exitCode = status ?? 1;
}
