// Figures at the size, and between the limits, that a journal asks for.
import { DOMParser } from 'linkedom';
import { describe, expect, test } from 'vitest';
import { analyse } from '../../src/analysis/analyse.ts';
import { drawFigures } from '../../src/figures/figures.ts';
import { svgFilesOf } from '../../src/figures/svg-files.ts';
import { path } from '../analysis/support.js';
import { estimateOf } from '../campaign/support.js';
import { range } from '../support/oracle.js';
import { CASES } from './cases.js';
import { blank, numbers } from './support.js';

const figuresOf = (input) => drawFigures(analyse(input), blank());
const panelled = figuresOf(CASES['a panel that faces backwards, with a suspect path']());
const fileOf = (figures, name, layout) =>
  new DOMParser().parseFromString(
    svgFilesOf(figures, layout)
      .find((file) => file.name === name)
      .text(),
    'image/svg+xml',
  ).documentElement;
const frameOf = (root) => numbers(root.querySelector('[aria-label=frame]'), 'x', 'y', 'width', 'height');

test.each([
  [{ widthMm: 88 }, 8],
  [{ widthMm: 180, fontPt: 10 }, 10],
])('with %j every figure has that width and font in print', (layout, fontPt) => {
  for (const { name } of svgFilesOf(panelled).filter(({ isPanel }) => !isPanel)) {
    const root = fileOf(panelled, name, layout);
    const pointsPerPixel = ((layout.widthMm / 25.4) * 72) / root.getAttribute('viewBox').split(' ')[2];
    const plot = root.matches('.np-plot') ? root : root.querySelector('.np-plot');
    expect(root.getAttribute('width')).toBe(`${layout.widthMm}mm`);
    expect(pointsPerPixel * plot.getAttribute('font-size')).toBeCloseTo(fontPt, 6);
  }
});

test('limits move the paths and the picture under them alike', () => {
  const [name, xLimits, yLimits] = ['azimuth-delay-profile-paths', [150, 200], [5, 25]];
  const inPicture = (layout) => {
    const root = fileOf(panelled, name, layout);
    const [x, y, width, height] = numbers(root.querySelector('image'), 'x', 'y', 'width', 'height');
    const [cx, cy] = numbers(root.querySelector('[data-path="0"]'), 'cx', 'cy');
    return { place: [(cx - x) / width, (cy - y) / height], zoom: width / frameOf(root)[2] };
  };
  const { place, zoom } = inPicture({ xLimits, yLimits });
  expect(place).toEqual(inPicture({}).place.map((share) => expect.closeTo(share, 6)));
  expect(zoom).toBeCloseTo(180 / 50, 6);
});

test.each([
  ['paths', { xLimits: [0, 360] }, /drawn from 90 to 270/],
  ['spreads', { xLimits: [0, 1] }, /lists names/],
  ['spreads', { yLimits: [0, 100] }, /logarithmic/],
  ['paths', { widthMm: 40 }, /--width of at least 57 mm/],
  ['paths', { widthMm: 88, heightMm: 50 }, /--height of at least 79 mm/],
])('%s refuses %j', (name, layout, message) => {
  expect(() => fileOf(panelled, name, layout)).toThrow(message);
});

describe('a crowded map of sources', () => {
  // Forty sources within 5 m, one far image, and one plane wave.
  const near = range(40).map((i) => path(9 * i - 179, 20 + i, -i / 2, { distanceM: 1 + i / 10 }));
  const figures = figuresOf({ estimate: estimateOf([...near, path(0, 300, -5, { distanceM: 90 }), path(90, 30)]) });
  const mapOf = (layout) => {
    const root = fileOf(figures, 'sources-from-above', layout);
    const centres = range(40)
      .map((l) => root.querySelector(`circle[data-path="${l}"]`))
      .map((disc) => disc && numbers(disc, 'cx', 'cy'));
    return { root, centres, frame: frameOf(root) };
  };

  test('is filled by the near ones, and has the others at its rim', () => {
    const { root, centres, frame } = mapOf({});
    const across = centres.map(([x]) => x);
    expect(Math.max(...across) - Math.min(...across)).toBeGreaterThan(0.7 * frame[2]);
    const [x] = root
      .querySelector('path[data-path="40"]')
      .getAttribute('transform')
      .match(/[\d.]+/g);
    expect((x - frame[0]) / frame[2]).toBeCloseTo(0.975, 3);
    expect(root.querySelector('path[data-path="41"]')).not.toBeNull();
    expect(root.querySelector('[aria-label=legend]').textContent).toMatch(/No distance.*Off the map/);
  });

  test('keeps both limits and one scale', () => {
    const { centres, frame } = mapOf({ xLimits: [-2, 6], yLimits: [-1, 3] });
    const [x, y, width, height] = frame;
    expect(width / height).toBeCloseTo(2, 6);
    // Path 20 is 3 m away at an azimuth of 1 degree.
    expect([-2 + (8 * (centres[20][0] - x)) / width, 3 - (4 * (centres[20][1] - y)) / height]).toEqual([
      expect.closeTo(3, 2),
      expect.closeTo(0.052, 2),
    ]);
  });
});
