// Getting from the files on a disk to a sounding, and back to a command that reads them in the same way.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { SETTING_FLAGS } from '../../src/flags.ts';
import { encodeHorn } from '../../src/io/inputs/horn-file.ts';
import { READ_FLAGS } from '../../src/io/options.ts';
import { simulateHorn } from '../../src/simulate/simulate.ts';
import { scratchFolder } from '../support/cli.js';
import { paste } from '../support/shell.js';
import {
  channel,
  ELEMENTS,
  expectSamePaths,
  expectTruth,
  folderWith,
  matFile,
  POINTS,
  positionsCsv,
  RADIUS_M,
  sounding,
  TRUTH,
  touchstoneFiles,
  useApp,
} from './support.js';

const openApp = useApp();

/** In standard deviations. Under `auto` the command may take another backend than the page, which rounds differently. */
const ROUNDING = 0.1;

const ROOM = JSON.stringify({
  walls: [
    {
      name: 'wall',
      pointsM: [
        [-3, 2],
        [3, 2],
      ],
    },
  ],
  transmitterM: [1.2, 0.7, 1.5],
  arrayM: [0, 0, 1],
});

/** Expects that the copied command gives the result that the app gave. */
async function expectRepeatable(app, folder, output) {
  const shown = await app.result();
  await paste(await app.copiedCommand(), folder);
  const repeated = JSON.parse(readFileSync(join(folder, output)));
  expectSamePaths(repeated, shown, ROUNDING);
  // Fitted faults are numbers of the result, which the browser rounds differently.
  const [typed, given] = [repeated, shown].map(({ settings }) => ({
    ...settings,
    fittedFaults: !settings.fittedFaults,
  }));
  expect(typed).toEqual(given);
  return shown;
}

describe('opening files', () => {
  it('leads from an ambiguous, incomplete file to each choice in turn', async () => {
    const other = { ...channel, values: channel.values.toReversed() };
    const name = "-Ann's $run (2).mat";
    const folder = folderWith({
      [name]: matFile({ Y: null, f: null, positions: null, before: other, after: channel }),
    });
    const app = await openApp();
    await app.drop(folder, [name]);
    expect(await app.alert.innerText()).toMatch(/before.*after/);
    await app.thenRead(() => app.button('--data before').click());
    await app.thenRead(() => app.button('Take after as the channel').click());

    expect(await app.alert.innerText()).toMatch(/--freq/);
    await app.alert.getByRole('button', { name: '--freq', exact: true }).click();
    await app.page.keyboard.type('28GHz:30GHz');
    await app.thenRead(() => app.page.keyboard.press('Enter'));

    expect(await app.field('array').locator('[aria-invalid=true]').count()).toBe(1);
    await app.field('array').getByLabel('Array', { exact: true }).selectOption('Circular');
    await app.field('array').getByRole('textbox', { name: 'Elements' }).fill(String(ELEMENTS));
    await app.field('array').getByLabel('Radius').fill(String(RADIUS_M).replace('.', ','));
    await app.thenRead(() => app.page.keyboard.press('Enter'));
    expect(await app.page.getByRole('img', { name: 'The array from above' }).locator('circle').count()).toBe(
      ELEMENTS + 1,
    );

    await app.set('azimuth', '-120:200');
    await app.set('distance', '0.2:inf');
    await app.run();
    expectTruth(await expectRepeatable(app, folder, "-Ann's $run (2)-paths.json"));
  });

  it('takes a folder of more files than a browser lists at once, with positions dropped on their field', async () => {
    const photos = Object.fromEntries(Array.from({ length: 100 }, (_, i) => [`day 1/photo${i}.jpg`, '']));
    const folder = folderWith({
      ...photos,
      ...touchstoneFiles('day 1/'),
      'day 1/places.txt': 'x y z',
      'positions.csv': positionsCsv,
    });
    const app = await openApp();
    await app.drop(folder, ['day 1']);
    expect(await app.button('--array day 1/places.txt').isVisible()).toBe(true);
    await app.drop(folder, ['positions.csv'], app.field('array'));
    await app.set('drop', '3,35'); // opposite elements, so that the centroid stays
    await app.run();
    const result = await expectRepeatable(app, folder, 'day 1-paths.json');
    expect(result.sounding.elements).toBe(ELEMENTS - 2);
    expectTruth(result);
  });

  it('takes loose files with a set-up file, the positions that it names and a room', async () => {
    const setup = '--array positions.csv\npaths = 2\n--clockwise false\n--format csv\n';
    const files = { ...touchstoneFiles(''), 'positions.csv': positionsCsv, 'lab.setup': setup, 'room.json': ROOM };
    const folder = folderWith(files);
    const app = await openApp();
    await app.drop(folder, Object.keys(files));
    expect(await app.page.locator('#files').innerText()).toMatch(/lab.setup.*does not use its --format/s);
    await app.run();
    expect((await expectRepeatable(app, folder, 'sounding-paths.json')).paths).toHaveLength(2);
    expect(await app.page.getByRole('heading', { name: /through the room/ }).count()).toBe(1);
    expect(readFileSync(join(folder, 'sounding-report.html'), 'utf8')).toMatch(/through the room/);
  });

  it('takes a chosen folder or a zip, with an antenna and a horn sweep', async () => {
    const sweep = simulateHorn({ ...sounding, paths: TRUTH }, { steps: 36 });
    const members = Object.entries(touchstoneFiles('')).map(([name, text]) => [name, Buffer.from(text)]);
    const zip = zipSync(Object.fromEntries(members));
    const folder = folderWith({ ...touchstoneFiles('day/'), 'day.zip': zip, 'horn.npz': encodeHorn('npz', sweep) });
    const app = await openApp();
    const choose = async (label, name) => {
      const [chooser] = await Promise.all([app.page.waitForEvent('filechooser'), app.button(label).click()]);
      await app.thenRead(() => chooser.setFiles(join(folder, name)));
    };
    await choose('Choose a folder', 'day');
    expect(await app.page.locator('#view-sounding').innerText()).toMatch(/^day\s+64 files/);

    await app.drop(folder, ['day.zip']);
    await app.set('array', 'free');
    await app
      .field('array')
      .getByLabel('Positions')
      .fill(`uca:${ELEMENTS},${1000 * RADIUS_M}mm`);
    await app.set('pattern', 'dipole');
    await app.set('paths', '2');
    await app.page.getByText('Room and horn sweep').click();
    await choose('Choose a file for: Horn sweep', 'horn.npz');
    await app.run();
    expect((await expectRepeatable(app, folder, 'day-paths.json')).settings.antenna.pattern.kind).toBe('dipole');
    expect(await app.page.getByRole('heading', { name: /with the horn/ }).count()).toBe(1);
  });

  it('reads MAT 7.3', async () => {
    const h5 = await import('h5wasm/node');
    await h5.ready;
    const path = join(scratchFolder(), 'run.mat');
    const file = new h5.File(path, 'w');
    // MATLAB stores its axes in reverse, so this is a POINTS x ELEMENTS matrix to its user.
    const [real, imag] = [0, 1].map((part) => sounding.samples.filter((_, i) => i % 2 === part));
    const datasets = {
      H: { data: new Map(Object.entries({ real, imag })), shape: [ELEMENTS, POINTS] },
      freq: { data: sounding.frequenciesHz, shape: [POINTS, 1] },
    };
    for (const [name, dataset] of Object.entries(datasets)) {
      file.create_dataset({ name, ...dataset }).create_attribute('MATLAB_class', 'double', [], 'S6');
    }
    file.close();
    const header = Buffer.from(`${'MATLAB 7.3 MAT-file'.padEnd(124)}\0\x02IM`.padEnd(512, '\0'));
    const folder = folderWith({
      'run.mat': Buffer.concat([header, readFileSync(path)]),
      'lab.json': JSON.stringify({ freq: 'freq', array: `uca:${ELEMENTS},${RADIUS_M}` }),
    });

    const app = await openApp();
    await app.drop(folder, ['run.mat', 'lab.json']);
    expect(await app.page.locator('#view-sounding').innerText()).toMatch(/MAT 7\.3[\s\S]*H\s+48 x 64\s+complex/);
    await app.run();
    expectTruth(await app.result());
  });

  it('repeats a simulated scene, and a comparison', async () => {
    const app = await openApp();
    await app.thenRead(() => app.button('LoS').click());
    await app.field('array').getByLabel('Array', { exact: true }).selectOption('As text');
    await app.field('array').getByLabel('Positions').fill('uca:48,0.04');
    await app.thenRead(() => app.page.keyboard.press('Enter'));
    const flags = { points: '50', freq: '28GHz:28.5GHz', seed: '7', paths: '2', selfCalibration: 'off' };
    for (const [key, value] of Object.entries(flags)) await app.set(key, value);
    await app.run();
    const folder = scratchFolder();
    expect((await expectRepeatable(app, folder, 'los-paths.json')).sounding).toMatchObject({
      elements: 48,
      frequencies: 50,
    });

    await app.set('iterations', '2');
    await app.set('backend', 'cpu'); // these methods end on a grid, where rounding can pick the next point
    await app.run('Compare models');
    const shown = await app.result();
    await paste(await app.copiedCommand(), folder);
    const repeated = JSON.parse(readFileSync(join(folder, 'los-comparison.json')));
    for (const run of ['spherical', 'plane', 'sage']) expectSamePaths(repeated.runs[run], shown.runs[run], ROUNDING);
  });

  it("does not carry one file's flags to the next unasked", async () => {
    const folder = folderWith({ 'a.mat': matFile(), 'b.mat': matFile() });
    const app = await openApp();
    await app.drop(folder, ['a.mat']);
    await app.set('conjugate', true);
    expect(await app.page.locator('summary', { hasText: 'signs' }).innerText()).toMatch(/1 set/);
    await app.drop(folder, ['b.mat']);
    expect(await app.field('conjugate').getByRole('checkbox').isChecked()).toBe(false);
    await app.thenRead(() => app.button('Read it as the last file was read').click());
    expect(await app.field('conjugate').getByRole('checkbox').isChecked()).toBe(true);
  });

  it('never takes an earlier file for a later one of the same name', async () => {
    const bare = matFile({ positions: null });
    const doubled = positionsCsv.replace(/-?\d[\d.e-]*/g, (number) => 2 * number);
    const first = folderWith({ 'run.mat': bare, 'positions.csv': positionsCsv });
    const second = folderWith({ 'run.mat': matFile({ positions: null, extra: 1 }), 'positions.csv': doubled });
    const app = await openApp();
    const aperture = () => app.page.locator('dt:text("Aperture") + dd').innerText();
    await app.drop(first, ['run.mat']);
    await app.drop(first, ['positions.csv'], app.field('array'));
    expect(await aperture()).toMatch(/^0\.1 m/);

    await app.drop(second, ['run.mat', 'positions.csv']);
    await app.thenRead(() => app.button('Read it as the last file was read').click());
    expect(await aperture()).toMatch(/^0\.2 m/);
    await app.dragIn([join(first, 'run.mat')], app.field('freq'));
    await app.alert.getByText('Another file named run.mat is in use').waitFor();
  });

  it('shows the delay profile before estimating, and follows the calibration', async () => {
    const app = await openApp();
    /** The delay of the mean profile's peak. The frame spans the delay range, 47 / 2 GHz. */
    const peakNs = async () => {
      const panel = app.page.locator('#delay-profile [data-name=mean-over-the-elements]');
      const line = await panel.locator('[aria-label=line] path').getAttribute('d');
      const points = line
        .slice(1)
        .split('L')
        .map((point) => point.split(',').map(Number));
      const [x] = points.reduce((a, b) => (b[1] < a[1] ? b : a));
      return (23.5 * (x - points[0][0])) / (points.at(-1)[0] - points[0][0]);
    };
    await app.drop(folderWith({ 'run.mat': matFile() }), ['run.mat']);
    expect(await peakNs()).toBeCloseTo(TRUTH[0].delayNs, 0);
    await app.set('cableDelay', '3');
    expect(await peakNs()).toBeCloseTo(TRUTH[0].delayNs - 3, 0);
  });

  it('has a field for every flag of reading and estimating', async () => {
    const { page } = await openApp();
    const shown = await page.locator('.field code').allTextContents();
    const keys = await page.locator('.field').evaluateAll((fields) => fields.map(({ dataset }) => dataset.key));
    expect(keys).toEqual(expect.arrayContaining(READ_FLAGS.map(({ key }) => key)));
    expect(shown).toEqual(expect.arrayContaining(Object.values(SETTING_FLAGS).map(({ name }) => `--${name}`)));
  });
});
