// Opening what an earlier run wrote.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { paste } from '../support/shell.js';
import { folderWith, likelihoodOf, matFile, useApp } from './support.js';

const openApp = useApp();
const folder = folderWith({
  'run.mat': matFile({ positions: undefined }),
  'other.mat': matFile({
    positions: undefined,
    Y: { shape: [64, 48], values: new Float64Array(2 * 64 * 48).map((_, i) => Math.sin(i * i)), complex: true },
  }),
  'cut.mat': matFile().subarray(0, 9000),
});
const saved = () => JSON.parse(readFileSync(join(folder, 'paths.json')));

beforeAll(() =>
  paste(
    `flags='--array uca:64,0.05 --cable-delay 2 --backend cpu'
     nearpath estimate run.mat $flags --out paths.json --out paths.mat --out paths.npz
     nearpath compare run.mat $flags --paths 2 --out compare.json`,
    folder,
  ),
);

/** Drops the files, and waits for the view of the first. */
async function open(app, ...names) {
  await app.dragIn(names.map((name) => join(folder, name)));
  await app.page.locator('.result:visible h2', { hasText: names[0] }).waitFor();
  await app.finished();
}

it('shows a result of each format as it was saved, and offers nothing that needs the sounding', async () => {
  const app = await openApp();
  for (const name of ['paths.json', 'paths.mat', 'paths.npz']) {
    await open(app, name);
    expect(await app.result()).toEqual(saved());
  }
  expect(await app.page.locator('.overview tr[data-path]').count()).toBe(saved().paths.length);
  expect(await app.button('Estimate').isDisabled()).toBe(true);
  expect(await app.button('Sionna').count()).toBe(0);

  // The paths are 0, 8 and 20 dB down.
  await app.page.getByText('Statistics').click();
  await app.page.getByLabel('Dynamic range').fill('10');
  await app.page.keyboard.press('Enter');
  await app.page.getByText('2 within 10 dB are used').waitFor();
  await paste(await app.copiedCommand(), folder);
  expect(readFileSync(join(folder, 'paths-report.html'), 'utf8')).toContain('2 within 10 dB are used');
});

it('reads the sounding with the flags that the result records, and tells a wrong sounding', async () => {
  const app = await openApp();
  const warnings = app.page.locator('.result .warnings');
  await open(app, 'paths.json', 'run.mat');
  await likelihoodOf(app.page, 1).waitFor();
  expect(await app.page.locator('#element-profiles').count()).toBe(1);
  expect((await warnings.allInnerTexts()).join()).not.toContain('sounding');
  expect(await app.field('cableDelay').locator('input').inputValue()).toBe('2');

  await open(app, 'paths.mat', 'other.mat');
  expect(await warnings.innerText()).toContain('not the sounding that was estimated');
  await open(app, 'paths.npz', 'cut.mat');
  expect(await warnings.innerText()).toMatch(/shown without its sounding.*cut off or damaged/);
});

it('shows a comparison, and one of two results', async () => {
  const app = await openApp();
  const comparison = JSON.parse(readFileSync(join(folder, 'compare.json')));
  comparison.runs.sage.warnings.push('Of one run.');
  writeFileSync(join(folder, 'compare.json'), JSON.stringify(comparison));
  await open(app, 'compare.json');
  expect(await app.page.locator('.result .warnings').innerText()).toContain('SAGE: Of one run.');
  expect(await app.page.locator('#comparison-summary tbody td').first().innerText()).toBe('2 (limit)');
  await paste(await app.copiedCommand(), folder);
  expect(existsSync(join(folder, 'compare-figures/comparison-orders.svg'))).toBe(true);

  await open(app, 'paths.json', 'paths.mat');
  await app.page.getByLabel('Use paths.mat as').selectOption('Result');
  await app.page.locator('.result:visible h2', { hasText: 'paths.mat' }).waitFor();
});
