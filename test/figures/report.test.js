// What the report of one result says, in its tables and its marks.
import { expect, test } from 'vitest';
import { CASES } from './cases.js';
import { reportOf, textsOf } from './support.js';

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

test('sound is shown in milliseconds, without the 3GPP values', () => {
  const page = reportOf(CASES['sound on a line']());
  expect(page.querySelector('#paths').textContent).toContain('Delay (ms)');
  expect(page.querySelector('#spreads table').textContent).not.toContain('3GPP');
});

const withEstimate = (change) => {
  const { estimate } = CASES['a result without its sounding']();
  return reportOf({ estimate: { ...estimate, ...change(estimate) } });
};

test('the path table gives a deviation two digits however small it is, and a finer value more decimals', () => {
  const std = { azimuthDeg: 8.34e-4, elevationDeg: null, distanceM: 0.1, delayNs: 3.2e-7 };
  const first = { azimuthDeg: 8.86317, elevationDeg: 1, distanceM: 5.0149, delayNs: 16.6781234, std };
  const page = withEstimate(({ paths }) => ({ paths: [{ ...paths[0], ...first }] }));
  expect(textsOf(page, 'tr[data-path="0"] td').slice(0, 4)).toEqual([
    '8.8632 ±0.00083',
    '1.00 ±?',
    '5.01 ±0.10',
    '16.6781 ±3.2e−7',
  ]);
});

test('a number of paths that is only the limit says so', () => {
  const limitedTo = (maxPaths) => withEstimate(({ settings }) => ({ settings: { ...settings, maxPaths } }));
  const [limited, free] = [limitedTo(19), limitedTo(20)];
  expect([limited, free].map((page) => textsOf(page, '.np-headline dd')[0])).toEqual(['19 (limit)', '19']);
  expect(limited.querySelector('#paths').textContent).toContain('there may be more');
  expect(free.querySelector('main').textContent).not.toContain('there may be more');
});

test("the sources' heights are in proportion, and their distances on a logarithmic axis", () => {
  // Each is 30 degrees up or down, so its height is half its distance.
  const places = [
    [1, 30],
    [10, 30],
    [100, -30],
  ];
  const page = withEstimate(({ paths }) => ({
    paths: places.map(([distanceM, elevationDeg], i) => ({ ...paths[i], distanceM, elevationDeg })),
  }));
  const discs = places.map((_, i) => page.querySelector(`#sources [data-name=height] circle[data-path="${i}"]`));
  const [x, y] = ['cx', 'cy'].map((name) => discs.map((disc) => Number(disc.getAttribute(name))));
  expect((x[2] - x[1]) / (x[1] - x[0])).toBeCloseTo(1, 3);
  expect((y[2] - y[0]) / (y[1] - y[0])).toBeCloseTo((-50 - 0.5) / (5 - 0.5), 2);
});

test("the headline has the measured profile's delay spread and the dynamic range, and the command repeats that", () => {
  const input = CASES['a room with a horn']();
  const page = reportOf({ ...input, dynamicRangeDb: 10 });
  const least = Math.max(...input.estimate.paths.map(({ powerDb }) => powerDb)) - 10;
  const used = input.estimate.paths.filter(({ powerDb }) => powerDb >= least).length;
  expect(textsOf(page, '.np-headline small')).toEqual([
    `${used} within 10 dB are used`,
    expect.stringMatching(/^measured profile: [\d.]+ ns$/),
  ]);
  expect(page.querySelector('code').textContent).toContain('--dynamic-range 10');
});

test("the array's limits stand apart from the warnings", () => {
  const warnings = ['The array is flat, so it cannot tell a path from its mirror image.', 'The fit is doubtful.'];
  const page = withEstimate(() => ({ warnings }));
  expect(textsOf(page, '.warnings li')).toEqual([warnings[1]]);
  expect(page.querySelector('.np-aside').textContent).toContain(warnings[0]);
});

test('the findings of self-calibration are listed as text, if there are any', () => {
  const listed = (selfCalibration) =>
    textsOf(
      withEstimate(() => ({ selfCalibration })),
      '.np-findings li',
    );
  const findings = ['The response ripples by 1 dB.', 'The <b>cable</b> drifts.'];
  expect([listed({ findings }), listed(null)]).toEqual([findings, []]);
});
