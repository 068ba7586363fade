// The pictures of power: where they are bright, and their colour scales.
import { expect, test } from 'vitest';
import { drawComparison } from '../../src/figures/comparison.ts';
import { likelihoodPanel } from '../../src/figures/likelihood.ts';
import { path } from '../analysis/support.js';
import { CASES } from './cases.js';
import { blank, brightest, numbers, reportOf, textsOf } from './support.js';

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

/** Each panel's colour bar, as its tick labels and their heights. */
const scalesIn = (figure) =>
  [...figure.querySelectorAll('[aria-label="colour bar"]')].map((bar) =>
    [...bar.querySelectorAll('text[y]')].map((tick) => `${tick.textContent}@${tick.getAttribute('y')}`).join(),
  );

/** The scene with a horn, whose gain is made 20 dB. */
function withStrongHorn() {
  const input = CASES['a room with a horn']();
  return { ...input, horn: { ...input.horn, samples: input.horn.samples.map((x) => 10 * x) } };
}

test("maps that are compared share a colour scale, and a horn's gain is taken out and stated", () => {
  const page = reportOf(withStrongHorn());
  for (const id of ['azimuth-delay-profile', 'element-profiles']) {
    const scales = scalesIn(page.getElementById(id));
    expect(scales).toEqual(Array(3).fill(scales[0]));
  }
  const [, shift] = /shifted by −([\d.]+) dB/.exec(page.querySelector('[data-name=horn]').getAttribute('aria-label'));
  expect(Math.abs(shift - 20)).toBeLessThan(3); // the horn also sees diffuse power, and paths that interfere
});

test('a residual far below the sounding is shown on the shared scale, and again on its own', () => {
  const { estimate, sounding } = CASES['one plane wave on two elements and two frequencies']();
  const samples = sounding.samples.map((x) => 1.001 * x); // leaves a residual 60 dB down
  const figure = reportOf({ estimate, sounding: { ...sounding, samples } }).getElementById('element-profiles');
  const [measured, rebuilt, residual, lower] = scalesIn(figure);
  expect([rebuilt, residual]).toEqual([measured, measured]);
  expect(lower).toMatch(/\d@/);
  expect(lower).not.toBe(measured);
});

test("a comparison's horn and paths share a colour scale, and a run at its limit says so", () => {
  const { estimate, horn } = withStrongHorn();
  const limited = { ...estimate, paths: estimate.paths.slice(0, 5), settings: { ...estimate.settings, maxPaths: 5 } };
  const comparison = { spherical: estimate, plane: limited, sage: estimate };
  const [table, , paths] = drawComparison({ comparison, horn }, blank());
  expect(scalesIn(paths)).toEqual(Array(4).fill(scalesIn(paths)[0]));
  expect(textsOf(table, 'tbody td').slice(0, 3)).toEqual(['39', '5 (limit)', '39']);
  expect(paths.textContent).toContain('Plane wave: 5 paths (limit)');
});
