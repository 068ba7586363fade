import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { encodeResult, encodeSounding } from '../../src/io/results/write.ts';
import { launchBrowser } from '../support/browser.js';
import { writeCampaign } from '../support/campaign.js';
import { runCli, scratchFolder } from '../support/cli.js';
import { CASES } from './cases.js';

const MARKUP = '</title><script>alert(1)</script> & "wall" \u00a0\u0007';
const { estimate, sounding, room } = CASES['a room with a horn']();
const cwd = scratchFolder();
const files = {
  'paths.mat': await encodeResult('mat', estimate),
  'run.npz': await encodeSounding('npz', sounding),
  'room.json': JSON.stringify({ ...room, walls: room.walls.map((wall) => ({ ...wall, name: MARKUP })) }),
  'compare.json': JSON.stringify({
    format: 1,
    kind: 'comparison',
    runs: { spherical: estimate, plane: { ...estimate, paths: estimate.paths.slice(0, 5) }, sage: estimate },
  }),
};
for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);

async function figure(...words) {
  const { status, stdout, stderr } = await runCli(['figure', ...words], { cwd });
  expect(status, stderr).toBe(0);
  return stdout;
}
const namesIn = (listing) => listing.match(/^ *\S+/gm).map((name) => name.trim());
const read = (name) => readFileSync(join(cwd, name), 'utf8');
const discsIn = (name) => read(name).match(/<title>Path \d+:/g).length;

describe('nearpath figure', () => {
  test('writes what it lists, as SVG that a browser opens with its pictures, and with text as text', async () => {
    const input = ['paths.mat', 'run.npz', '--room', 'room.json'];
    const names = namesIn(await figure(...input));
    expect(names).toEqual(expect.arrayContaining(['paths', 'clusters', 'tracks', 'element-profiles-residual']));
    await figure(...input, '--out', 'all/svg');
    expect(readdirSync(join(cwd, 'all/svg')).sort()).toEqual(names.map((name) => `${name}.svg`).sort());

    const browser = await launchBrowser({ webgpu: false });
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    const open = (text) => {
      const root = new DOMParser().parseFromString(text, 'image/svg+xml').documentElement;
      return {
        fault: root.querySelector('parsererror, script')?.textContent,
        size: [root.width.baseVal.value, root.height.baseVal.value],
        pictures: [...root.querySelectorAll('image')].map((image) => image.href.baseVal.slice(0, 14)),
        text: root.textContent,
      };
    };
    const opened = {};
    for (const name of names) opened[name] = await page.evaluate(open, read(`all/svg/${name}.svg`));
    expect(names.filter((name) => opened[name].fault)).toEqual([]);
    const [panel, whole] = [opened['element-profiles-residual'], opened['element-profiles']];
    expect(panel.pictures).toEqual(['data:image/png', 'data:image/png']);
    expect(whole.size).toEqual(panel.size.map((side) => 2 * side + 20));
    expect(whole.text).toMatch(/Measured.*\(a\).*Rebuilt.*\(b\).*Residual.*\(c\).*Mean.*\(d\)/s);
    expect(opened.tracks.text).toContain(MARKUP.slice(0, -1));
  });

  test("draws a comparison's panel, or one of its runs, into the file that is named", async () => {
    await figure('compare.json', '--name', 'comparison-paths-plane', '--out', 'plane.svg');
    await figure('compare.json', '--run', 'sage', '--name', 'paths-azimuth-and-delay', '--out', 'sage.svg');
    expect([discsIn('plane.svg'), discsIn('sage.svg')]).toEqual([5, 39]);
  });

  test('clusters only the paths within --dynamic-range', async () => {
    await figure('paths.mat', '--dynamic-range', 10, '--name', 'clusters', '--out', 'near.svg');
    const least = Math.max(...estimate.paths.map(({ powerDb }) => powerDb)) - 10;
    expect(discsIn('near.svg')).toBe(estimate.paths.filter(({ powerDb }) => powerDb >= least).length);
  });

  test('sets a figure for a journal', async () => {
    const layout = '--width 3.5in --height 60 --font-size 9 --no-title --xlim -30:60 --ylim 10:40'.split(' ');
    await figure('paths.mat', '--name', 'paths-azimuth-and-delay', ...layout, '--out', 'print.svg');
    expect(read('print.svg')).toMatch(/^<svg(?=[^>]* width="88.9mm")(?=[^>]* height="60mm")/m);
    expect(read('print.svg')).not.toMatch(/>Azimuth and delay<|>120</);
  });

  test("draws a batch's folder as a campaign", async () => {
    await writeCampaign(cwd, 3);
    writeFileSync(join(cwd, 'log.csv'), 'name,distance (m),los\nrun1,2,LOS\nrun2,5,LOS\nrun3,12,LOS\n');
    await runCli(['batch', 'in', '--out', 'out', '--backend', 'cpu', '--jobs', 1], { cwd });
    expect(namesIn(await figure('out'))).not.toContain('path-loss');
    await figure('out', '--distances', 'log.csv', '--name', 'path-loss', '--out', 'loss.svg');
    expect(read('loss.svg').match(/<title>run\d/g)).toEqual(['<title>run1', '<title>run2', '<title>run3']);
  });

  test.each([
    [['paths.mat', '--name', 'tracks', '--out', 'x.svg'], /no figure named tracks.*--room.*can be drawn: paths, /],
    [['paths.mat', '--out', 'x.svg'], /give one --name/],
    [['paths.mat', '--out', 'x.pdf'], /written as SVG/],
    [['paths.mat', '--run', 'plane'], /not\.$/m],
    [['paths.mat', '--out', 'run.npz'], /folder cannot be made/],
    [['paths.mat', '--distances', 'log.csv'], /for a batch's folder/],
    [['compare.json', 'run.npz'], /Add --run/],
    [['paths.mat', '--xlim', '0:90', '--out', 'x'], /need the --name/],
    [['paths.mat', '--name', 'paths', '--xlim', '90:0', '--out', 'x.svg'], /lower first/],
    [['paths.mat', '--width', '88 furlongs'], /--width takes a length/],
    [['run.npz'], /estimate it first/],
  ])('refuses %j', async (words, message) => {
    const { status, stderr } = await runCli(['figure', ...words], { cwd });
    expect([status, existsSync(join(cwd, 'x.svg'))]).toEqual([2, false]);
    expect(stderr).toMatch(message);
  });
});
