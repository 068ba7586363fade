// Headless Chromium with WebGPU, with no GPU, root or download beyond npm's.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { brotliDecompressSync } from 'node:zlib';
import { chromium } from 'playwright-core';

const MODULES = fileURLToPath(new URL('../../node_modules', import.meta.url));
const PACKAGE = join(MODULES, '@sparticuz/chromium');

const OFFLINE = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-domain-reliability',
  '--disable-quic',
  '--disable-sync',
  '--no-first-run',
  '--no-pings',
];

/**
 * Launches the browser that NEARPATH_CHROMIUM names, or else the one from npm (Linux on x64), or else an installed
 * Chrome or Edge. Pages get WebGPU only from a loopback address. The caller closes it.
 */
export async function launchBrowser({ webgpu = true } = {}) {
  const args = [...OFFLINE, webgpu ? '--enable-unsafe-webgpu' : '--disable-gpu', '--font-render-hinting=none'];
  if (process.env.NEARPATH_CHROMIUM) return chromium.launch({ args, executablePath: process.env.NEARPATH_CHROMIUM });
  if (process.platform === 'linux' && process.arch === 'x64' && existsSync(PACKAGE)) {
    const folder = unpackChromium();
    const libraries = [process.env.LD_LIBRARY_PATH, join(folder, 'lib')].filter(Boolean).join(':');
    const env = { ...process.env, LD_LIBRARY_PATH: libraries, FONTCONFIG_FILE: join(folder, 'fonts.conf') };
    return chromium.launch({ args, env, executablePath: join(folder, 'chromium') });
  }
  const failures = [];
  for (const channel of ['chrome', 'msedge']) {
    try {
      return await chromium.launch({ args, channel });
    } catch (error) {
      failures.push(error);
    }
  }
  throw new AggregateError(failures, 'No browser was found. Install Chrome, or set NEARPATH_CHROMIUM to a Chromium.');
}

const FONTS = `<fontconfig>
  <dir prefix="relative">fonts</dir>
  <dir>/usr/share/fonts</dir>
  <cachedir prefix="xdg">fontconfig</cachedir>
  ${['sans', 'sans-serif', 'system-ui', 'Arial', 'Helvetica']
    .map((name) => `<alias binding="same"><family>${name}</family><prefer><family>Open Sans</family></prefer></alias>`)
    .join('')}
  <alias binding="same"><family>monospace</family><prefer><family>DejaVu Sans Mono</family></prefer></alias>
</fontconfig>`;

/** The package's own unpacking goes to a shared /tmp/chromium, where test files that run at once see half a file. */
function unpackChromium() {
  const { version } = JSON.parse(readFileSync(join(PACKAGE, 'package.json'), 'utf8'));
  const folder = join(MODULES, '.cache', `chromium-${version}`);
  if (existsSync(folder)) return folder;
  mkdirSync(join(MODULES, '.cache'), { recursive: true });
  const draft = mkdtempSync(`${folder}-`);
  const inflate = (name) => brotliDecompressSync(readFileSync(join(PACKAGE, 'bin', name)));
  try {
    writeFileSync(join(draft, 'chromium'), inflate('chromium.br'), { mode: 0o755 });
    for (const name of ['swiftshader', 'al2023', 'fonts']) {
      execFileSync('tar', ['-x', '--no-same-owner', '-C', draft], { input: inflate(`${name}.tar.br`) });
    }
    writeFileSync(join(draft, 'fonts.conf'), FONTS);
    renameSync(draft, folder);
  } catch (error) {
    rmSync(draft, { recursive: true, force: true });
    if (!existsSync(folder)) throw error; // otherwise another process finished first
  }
  return folder;
}
