import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, it, onTestFinished } from 'vitest';
import { adapters } from '../support/adapters.js';
import { launchBrowser } from '../support/browser.js';
import { buildFolder } from '../support/cli.js';
import { expectSamePaths, expectTruth, sounding } from './support.js';

it("gets Node's paths from the same built library in Chromium, on WebGPU", async () => {
  const library = await import(pathToFileURL(join(buildFolder, 'index.js')).href);
  const backend = await library.openWebGpu(await adapters[0].request());
  const inNode = await library.estimate(sounding, { backend }).finally(() => backend.close());

  const browser = await launchBrowser();
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  // WebGPU needs a secure origin. Every request is answered from the build, so none reaches a socket.
  await page.route('**', (route) => {
    const { pathname } = new URL(route.request().url());
    if (pathname !== '/') return route.fulfill({ path: join(buildFolder, pathname) });
    const body = '<script type="module">import * as library from "./index.js"; window.library = library;</script>';
    return route.fulfill({ contentType: 'text/html', body });
  });
  await page.goto('http://localhost/');
  const inChromium = await page.evaluate((data) => window.library.estimate(data, { backend: 'webgpu' }), sounding);

  expect([inNode.backend.kind, inChromium.backend.kind]).toEqual(['webgpu', 'webgpu']);
  expectTruth(inChromium);
  expectSamePaths(inChromium, inNode, 0.1); // drivers round differently, but far below what the noise does
});
