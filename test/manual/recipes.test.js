// Each command of docs/recipes.md, on the files that the page's own script writes from closed-form waves.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { beforeAll, expect, test } from 'vitest';
import { scratchFolder } from '../support/cli.js';
import { paste } from '../support/shell.js';
import { textOf } from './support.js';

const folder = scratchFolder();
const recipes = [...textOf('docs/recipes.md').matchAll(/^## (.*)\n(?:(?!## ).*\n)*?```sh\n([^`]*)\n```/gm)];

const within = (value, tolerance) =>
  expect.toSatisfy((x) => Math.abs(x - value) < tolerance, `${value} ± ${tolerance}`);

/** The sources that the page states. Each tolerance is several deviations of the recipe that measures worst. */
const SOURCES = [
  { azimuthDeg: 30, distanceM: 2, powerDb: 0, leavesDeg: -15, dopplerHz: 50 },
  { azimuthDeg: -20, distanceM: 3, powerDb: -6, leavesDeg: 40, dopplerHz: -120 },
];
const lateBy = (lengthM, speed = 299792458) => ({ delayNs: within((1e9 * lengthM) / speed, 2e7 / speed) });
const arrives = ({ azimuthDeg }) => ({ azimuthDeg: within(azimuthDeg, 0.6) });
const leaves = ({ leavesDeg }) => ({ departure: { azimuthDeg: within(leavesDeg, 0.3) } });
const far = (source) => ({ ...arrives(source), ...lateBy(source.distanceM) });
const near = (source) => ({ ...far(source), distanceM: within(source.distanceM, 0.25 * source.distanceM) });

/** What each recipe must find of a source. */
const EXPECTED = {
  'Virtual array': near,
  'Switched array': near,
  'Switched array with Doppler': (source) => ({ ...near(source), dopplerHz: within(source.dopplerHz, 1) }),
  'Measured manifold': far,
  'Rotating horn': far,
  'Rotating horn without phase': far,
  'MIMO and two polarisations': (source) => ({ ...far(source), ...leaves(source), xprDb: within(2.5, 0.3) }),
  'Array at the transmitter alone': (source) => ({ ...leaves(source), ...lateBy(source.distanceM), azimuthDeg: null }),
  'Impulse responses': near,
  'OFDM and Wi-Fi CSI': near,
  'Unsynchronised packets': near,
  'Monostatic radar': (source) => ({ ...near(source), ...lateBy(2 * source.distanceM) }),
  'Microphones and ultrasound': (source) => ({ ...near(source), ...lateBy(source.distanceM, 343) }),
};

beforeAll(() => {
  const script = fileURLToPath(new URL('../../docs/examples/make_recipe_files.mjs', import.meta.url));
  execFileSync(process.execPath, [script], { cwd: folder });
});

test('the page has these recipes, and the README leads to each', () => {
  expect(recipes.map(([, heading]) => heading)).toEqual(Object.keys(EXPECTED));
  const anchors = recipes.map(([, heading]) => heading.toLowerCase().replaceAll(' ', '-'));
  expect(anchors.filter((anchor) => !textOf('README.md').includes(`recipes.md#${anchor})`))).toEqual([]);
});

test.each(recipes.map(([, heading, command]) => [heading, command]))('%s', async (heading, command) => {
  const { stdout } = await paste(`${command} --backend cpu --format json`, folder);
  expect(JSON.parse(stdout).paths).toMatchObject(
    SOURCES.map((source) => ({ powerDb: within(source.powerDb, 0.4), suspect: null, ...EXPECTED[heading](source) })),
  );
});
