// Headless Chromium with WebGPU, which needs no GPU.
import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const OFFLINE = [
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-domain-reliability',
  '--disable-quic',
  '--disable-sync',
  '--no-first-run',
  '--no-pings',
];

/** The shell is Chromium without its windows, and runs these tests in two thirds of the time. */
const PROGRAMS = ['chromium-headless-shell', 'chromium', 'chromium-browser'];

const onPath = (name) =>
  process.env.PATH.split(delimiter)
    .map((folder) => join(folder, name))
    .find(existsSync);

/**
 * Launches the browser that NEARPATH_CHROMIUM names, or else a Chromium on the PATH, or else an installed Chrome or
 * Edge. Pages get WebGPU only from a loopback address. The caller closes it.
 */
export async function launchBrowser({ webgpu = true } = {}) {
  const args = [...OFFLINE, webgpu ? '--enable-unsafe-webgpu' : '--disable-gpu', '--font-render-hinting=none'];
  const executablePath = process.env.NEARPATH_CHROMIUM || PROGRAMS.map(onPath).find(Boolean);
  if (executablePath) return chromium.launch({ args, executablePath });
  const failures = [];
  for (const channel of ['chrome', 'msedge']) {
    try {
      return await chromium.launch({ args, channel });
    } catch (error) {
      failures.push(error);
    }
  }
  throw new AggregateError(failures, 'No browser was found. Install Chromium or Chrome, or set NEARPATH_CHROMIUM.');
}
