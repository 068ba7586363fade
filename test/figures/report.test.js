import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { decode } from 'fast-png';
import { parseHTML } from 'linkedom';
import { describe, expect, test } from 'vitest';
import { likelihoodPanel } from '../../src/figures/likelihood.ts';
import { renderReport } from '../../src/figures/report.ts';
import { path } from '../analysis/support.js';
import { launchBrowser } from '../support/browser.js';
import { runCli, scratchFolder } from '../support/cli.js';
import { CASES } from './cases.js';

const blank = () => parseHTML('<html><body></body></html>').document;
const reportOf = (input) => parseHTML(renderReport(input, blank())).document;
const numbers = (element, ...names) => names.map((name) => Number(element.getAttribute(name)));

/** Where a panel's picture is brightest, in the panel's own coordinates. */
function brightest(panel) {
  const image = panel.querySelector('image');
  const { data, width, height } = decode(Buffer.from(image.getAttribute('href').split(',')[1], 'base64'));
  const top = data.reduce((a, b) => Math.max(a, b));
  const cells = [...data.keys()].filter((i) => data[i] === top);
  const mean = (of) => cells.reduce((sum, i) => sum + of(i) + 0.5, 0) / cells.length;
  const [x, y, across, up] = numbers(image, 'x', 'y', 'width', 'height');
  return [x + (across * mean((i) => i % width)) / width, y + (up * mean((i) => Math.floor(i / width))) / height];
}

test.each(Object.keys(CASES))('the report of %s has finite marks and names every path', (name) => {
  const input = CASES[name]();
  const page = reportOf(input);
  const count = input.estimate.paths.length;
  expect(page.querySelector('main').innerHTML.replace(/data:image[^"]*/g, '')).not.toMatch(
    /NaN|undefined|Infinity|null/,
  );
  expect(page.querySelectorAll('figure').length).toBeGreaterThanOrEqual(count ? 6 : 2);
  for (const where of count ? ['#paths', '#azimuth-delay-profile', '#sources', 'tbody'] : []) {
    const marked = [...page.querySelectorAll(`${where} [data-path]`)].map((mark) =>
      Number(mark.getAttribute('data-path')),
    );
    expect(new Set(marked)).toEqual(new Set(input.estimate.paths.keys()));
  }
  for (const disc of page.querySelectorAll('circle[data-path]')) {
    expect(disc.textContent).toMatch(new RegExp(`^Path ${Number(disc.getAttribute('data-path')) + 1}:`));
  }
});

test.each(['sound on a line', 'a panel that faces backwards, with a suspect path'])(
  "the profiles of %s are brightest at the strongest path's ring",
  (name) => {
    const panels = reportOf(CASES[name]()).querySelectorAll('#azimuth-delay-profile svg');
    expect(panels).toHaveLength(2);
    for (const panel of panels) {
      const [[x, y], [cx, cy]] = [brightest(panel), numbers(panel.querySelector('[data-path="0"]'), 'cx', 'cy')];
      // A plane-wave beam smears a near source over some degrees, which are two pixels each.
      expect(Math.abs(x - cx)).toBeLessThan(panel === panels[0] ? 2 : 25);
      expect(Math.abs(y - cy)).toBeLessThan(4);
    }
  },
);

test('sound is shown in milliseconds, without the 3GPP values', () => {
  const page = reportOf(CASES['sound on a line']());
  expect(page.querySelector('#paths').textContent).toContain('Delay (ms)');
  expect(page.querySelector('#spreads table').textContent).not.toContain('3GPP');
});

test('a likelihood panel has its cross on the peak, with distance running out to a plane wave', () => {
  const axes = { azimuthDeg: [178, 180, 182], elevationDeg: [0], distanceM: [2, 4, Infinity], delayNs: [10] };
  const volume = { axes, power: Float64Array.of(1, 1, 1, 1, 1, 1, 1, 1, 50) };
  const panel = likelihoodPanel(volume, 'distanceM', 'azimuthDeg', blank(), path(-178, 10));
  const cross = panel
    .querySelector('[aria-label="dot"] path')
    .getAttribute('transform')
    .match(/[\d.]+/g);
  for (const [i, at] of brightest(panel).entries()) expect(Math.abs(at - cross[i])).toBeLessThan(1);
  expect(panel.textContent).toContain('∞');
});

describe('in Chromium, a report', () => {
  test('keeps markup as text, loads nothing, marks a path everywhere, and saves a whole SVG', async () => {
    const markup = `</title></script><img src=x onerror="alert(1)">&amp;'.mat`;
    const { estimate, room } = CASES['a room with a horn']();
    const folder = scratchFolder();
    const named = {
      ...estimate,
      input: { name: markup, flags: ['--data', markup] },
      warnings: [markup],
      stopReason: markup,
    };
    writeFileSync(join(folder, 'result.json'), JSON.stringify(named));
    writeFileSync(
      join(folder, 'room.json'),
      JSON.stringify({ ...room, walls: room.walls.map((wall) => ({ ...wall, name: markup })) }),
    );
    const run = await runCli(['report', 'result.json', '--room', 'room.json', '--out', 'report.html'], { cwd: folder });
    expect(run.status, run.stderr).toBe(0);

    const browser = await launchBrowser();
    try {
      const page = await browser.newPage({ viewport: { width: 380, height: 800 } });
      const events = [];
      page.on('request', (request) => request.url().startsWith('data:') || events.push(request.url()));
      page.on('pageerror', (error) => events.push(error)).on('console', (line) => events.push(line.text()));
      const address = pathToFileURL(join(folder, 'report.html')).href;
      await page.goto(address);
      expect(await page.title()).toContain(markup);
      expect(await page.textContent('h1')).toContain(markup);
      expect(await page.textContent('#tracks')).toContain(markup);
      expect(await page.locator('img').count()).toBe(0);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(380);

      await page.press('tr[data-path="2"]', 'Enter');
      const marked = await page.$$eval('figure .selected', (marks) =>
        marks.map((mark) => `${mark.closest('figure').id} ${mark.dataset.path}`),
      );
      expect([...new Set(marked)]).toEqual([
        'paths 2',
        'azimuth-delay-profile 2',
        'tracks 2',
        'sources 2',
        'clusters 2',
      ]);

      const [download] = await Promise.all([page.waitForEvent('download'), page.click('#tracks button')]);
      expect(download.suggestedFilename()).toBe('tracks-1.svg');
      const saved = await page.evaluate(
        (text) => {
          const { documentElement: root } = new DOMParser().parseFromString(text, 'image/svg+xml');
          return [root.namespaceURI, root.querySelector('parsererror'), root.textContent];
        },
        readFileSync(await download.path(), 'utf8'),
      );
      expect(saved).toEqual(['http://www.w3.org/2000/svg', null, expect.stringMatching(/x \(m\).*Power \(dB\)/)]);
      expect(events).toEqual([address]);
    } finally {
      await browser.close();
    }
  });
});
