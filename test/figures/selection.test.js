// Which path a mark selects.
import { expect, test } from 'vitest';
import { linkOf, PATHS, room } from '../analysis/link.js';
import { range } from '../support/oracle.js';
import { numbers, reportOf } from './support.js';

const { estimate } = linkOf(PATHS);
const selectedBy = (mark) => Number(mark.closest('[data-path]').getAttribute('data-path'));

test('each disc and each track of the room plan selects the path that it names', () => {
  const titles = [...reportOf({ estimate, room }).querySelectorAll('#tracks title')];
  const named = titles.flatMap((title) => {
    const [, number] = /^Path (\d+)/.exec(title.textContent) ?? [];
    return number ? [{ mark: title.parentElement, index: number - 1 }] : [];
  });
  expect(named.filter(({ mark }) => mark.localName === 'circle').length).toBeGreaterThan(2);
  expect(named.map(({ mark }) => selectedBy(mark))).toEqual(named.map(({ index }) => index));
});

test("a row of the visibility's map and of the polarisation matrices selects the path beside it", () => {
  const paths = range(7).map((i) => ({ ...estimate.paths[i % 4], visibility: i % 5 ? Array(48).fill(1) : null }));
  const page = reportOf({ estimate: { ...estimate, paths } });
  for (const [name, indices] of Object.entries({ map: [1, 2, 3, 4, 6], matrices: range(7) })) {
    const panel = page.querySelector(`[data-name=${name}]`);
    const rows = [...panel.querySelectorAll('rect[data-path]')];
    expect(rows.map(selectedBy)).toEqual(indices);
    const [x, y, width, height] = numbers(panel.querySelector('image'), 'x', 'y', 'width', 'height');
    const expected = [x, y + height / indices.length, width, height / indices.length];
    expect(numbers(rows[1], 'x', 'y', 'width', 'height')).toEqual(expected.map((at) => expect.closeTo(at, 1)));
  }
});
