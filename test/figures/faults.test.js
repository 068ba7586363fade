// The figures of a sounder's faults and of the paths' visibility, read back against their own axes.
import { expect, test } from 'vitest';
import { faultsFigure } from '../../src/figures/faults.ts';
import { visibilityFigure } from '../../src/figures/visibility.ts';
import { M, result } from '../support/imperfect.js';
import { range } from '../support/oracle.js';
import { blank, brightest } from './support.js';

const figureWith = (fittedFaults) =>
  faultsFigure({ ...result, settings: { ...result.settings, fittedFaults } }, blank());

/** The points of a panel's first curve, in the units of its axes. */
function curveOf(panel) {
  const points = panel
    .querySelector('[aria-label=line] path')
    .getAttribute('d')
    .match(/[\d.]+,[\d.]+/g);
  return points.map((point) => point.split(',').map((at, axis) => panel.scale('xy'[axis]).invert(Number(at))));
}
const near = (points) => points.map((point) => point.map((value) => expect.closeTo(value, 2)));

test('only the faults that were found have panels', () => {
  const pattern = { facingDeg: [], gainDb: [{ cos: 0, sin: 0 }], phaseDeg: [{ cos: 1, sin: 0 }] };
  const { panels } = figureWith({ gainDb: [0, 0], delayNs: [1, 2], pattern });
  expect(panels.map((panel) => panel.getAttribute('data-name'))).toEqual(['element-delay', 'pattern-error-phase']);
  expect([figureWith(undefined), figureWith({ scale: 1.001 })]).toEqual([undefined, undefined]);
});

test('the response is in decibels and unwrapped degrees, and no line crosses a gap in the sweep', () => {
  const response = { frequenciesHz: [1e9, 2e9, 3e9, 9e9], re: [1, 0, -0.1, 0], im: [0, 10, 0, -1] };
  const [gain, phase] = figureWith({ response }).panels;
  expect(curveOf(gain)).toEqual(
    near([
      [1, 0],
      [2, 20],
      [3, -20],
      [9, 0],
    ]),
  );
  expect(curveOf(phase)).toEqual(
    near([
      [1, 0],
      [2, 90],
      [3, 180],
      [9, 270],
    ]),
  );
  expect(gain.querySelector('[aria-label=line] path').getAttribute('d').match(/M/g)).toHaveLength(2);
});

test('offsets are in a unit that suits them, and a pattern is the sum of its harmonics', () => {
  const pattern = {
    facingDeg: [],
    gainDb: [
      { cos: 0, sin: 1 },
      { cos: 0.5, sin: 0 },
    ],
    phaseDeg: [],
  };
  const [position, gain] = figureWith({ offsetsM: [0, 2e-4, 0, 0, -3e-4, 0], pattern }).panels;
  expect([position.querySelector('[aria-label=legend]').textContent, curveOf(position)]).toEqual([
    'y',
    near([
      [1, 0.2],
      [2, -0.3],
    ]),
  ]);
  expect(position.textContent).toContain('Offset (mm)');
  expect([90, 270].map((i) => curveOf(gain)[i])).toEqual(
    near([
      [-90, -1.5],
      [90, 0.5],
    ]),
  );
});

test("a path's visibility is drawn under its own number", () => {
  const [curves] = visibilityFigure(result, blank()).panels;
  expect(curves.querySelector('[data-path]').getAttribute('data-path')).toBe('1');
  expect(curveOf(curves).slice(7, 9)).toEqual(
    near([
      [8, 1],
      [9, 0.1],
    ]),
  );

  const paths = range(6).map((i) => ({
    visibility: i === 0 ? null : range(M).map((m) => (i === 2 && m === 9 ? 1 : 0.2)),
  }));
  const map = visibilityFigure({ paths }, blank()).panels[1];
  const [element, row] = brightest(map).map((at, axis) => Math.round(map.scale('xy'[axis]).invert(at)));
  expect([element, map.querySelectorAll('[aria-label="y-axis tick label"] text')[row].textContent]).toEqual([10, '3']);
});
