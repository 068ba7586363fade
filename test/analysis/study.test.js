import { parseHTML } from 'linkedom';
import { describe, expect, test } from 'vitest';
import { findingsOf, PAPER_RESULTS } from '../../src/analysis/study.ts';
import { workspace } from './workspace.js';

const { text, succeed } = workspace();

describe('the study', () => {
  test("writes its pages, and finds no loss where the room is in a small array's far field", async () => {
    const { stdout } = await succeed(
      'study --out study --array uca:40,0.03 --freq 28GHz:28.5GHz --points 100 --paths 3 --backend cpu',
    );
    expect(stdout).toMatch(/^NO +The plane model loses about 10 dB/m);
    expect(Math.abs(JSON.parse(text('study/los.json')).summary.plane.lossDb)).toBeLessThan(0.5);
    const page = parseHTML(text('study/index.html')).document;
    expect(page.querySelector('main').textContent).toMatch(/simulated rooms/);
    const linked = [...page.querySelectorAll('a')].map((link) =>
      text(`study/${link.getAttribute('href')}`).includes('id="tracks"'),
    );
    expect(linked).toEqual([true, true]);
  });

  test("sees the paper's findings in the paper's own numbers", () => {
    const shown = findingsOf({ los: { sage: {}, ...PAPER_RESULTS.los }, olos: { sage: {}, ...PAPER_RESULTS.olos } });
    // It prints no likelihood and no similarity, and a finding without its numbers must not pass.
    expect(shown.map(({ appears }) => appears)).toEqual([false, true, true, true, false, true, true, false]);
  });
});
