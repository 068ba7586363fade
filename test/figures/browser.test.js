// A report as a browser shows it.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { launchBrowser } from '../support/browser.js';
import { runCli, scratchFolder } from '../support/cli.js';
import { CASES } from './cases.js';

describe('in Chromium, a report', () => {
  test('keeps markup as text, loads nothing, clips no table, marks a path everywhere, and saves a whole SVG', async () => {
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
      await page.setViewportSize({ width: 1366, height: 768 });
      const clipped = (tables) => tables.filter((t) => t.scrollWidth > t.clientWidth).map((t) => t.ariaLabel);
      expect(await page.$$eval('.np-table', clipped)).toEqual([]);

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
      expect(download.suggestedFilename()).toBe('tracks-direct-and-specular.svg');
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
