import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { folderWith, likelihoodOf, matFile, useApp } from './support.js';

const openApp = useApp();
const folder = folderWith({ 'run.mat': matFile() });

describe('the keyboard', () => {
  it('reaches everything from choosing a file to downloading its paths', async () => {
    const app = await openApp({ viewport: { width: 1366, height: 420 } });
    const { page } = app;
    const focused = () =>
      page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent.trim());
    const tabTo = async (pattern) => {
      for (let presses = 0; !pattern.test(await focused()); presses++) {
        expect(presses, `Tab presses to reach ${pattern}`).toBeLessThan(25);
        await page.keyboard.press('Tab');
      }
    };
    const opening = page.waitForEvent('filechooser'); // well ahead, as it takes a moment to begin intercepting
    await tabTo(/^Choose files$/);
    await page.keyboard.press('Enter');
    const chooser = await opening;
    await app.thenRead(() => chooser.setFiles(join(folder, 'run.mat')));
    await tabTo(/^Estimate$/);
    await page.keyboard.press('Enter');
    await app.finished();

    expect(await focused()).toBe('Paths');
    await page.keyboard.press('ArrowLeft');
    expect(await page.getByRole('img', { name: 'The array from above' }).isVisible()).toBe(true);
    await page.keyboard.press('ArrowRight');
    await tabTo(/^1\d/);
    await page.keyboard.press('End');
    const selectedRow = await page.getByRole('row', { selected: true }).boundingBox();
    expect(selectedRow.y + selectedRow.height).toBeLessThan(421);
    await page.keyboard.press('ArrowUp');
    expect(await page.getByRole('row', { selected: true }).getAttribute('data-path')).toBe('1');
    await likelihoodOf(page, 2).waitFor();
    await tabTo(/^CSV$/);
    const [download] = await Promise.all([page.waitForEvent('download'), page.keyboard.press('Space')]);
    expect(download.suggestedFilename()).toBe('run-paths.csv');
  });
});
