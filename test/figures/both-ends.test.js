import { expect, test } from 'vitest';
import { linkOf, PATHS, room } from '../analysis/link.js';
import { numbers, reportOf, textsOf } from './support.js';

const { estimate, sounding } = linkOf(PATHS);
const panelsOf = (page, id) => [...page.querySelectorAll(`#${id} svg[role=img]`)];
const titlesOf = (page, id) => panelsOf(page, id).map((panel) => panel.getAttribute('aria-label'));

/** Each path's cells in both tables, by their headings. */
function rowsOf(page) {
  const tables = [...page.querySelectorAll('[aria-label="Path table"], [aria-label="Departure and polarisation"]')];
  const cellsOf = (table, index) => {
    const head = textsOf(table, 'thead th');
    return textsOf(table.querySelector(`[data-path="${index}"]`), 'th, td').map((text, i) => [head[i], text]);
  };
  return PATHS.map((_, index) => Object.fromEntries(tables.flatMap((table) => cellsOf(table, index))));
}

/** Where a path's symbol is in its panel. */
function placeOf(panel, index) {
  const mark = panel.querySelector(`[aria-label=dot] [data-path="${index}"]`);
  const moved = mark.getAttribute('transform');
  return moved ? moved.match(/[\d.]+/g).map(Number) : numbers(mark, 'cx', 'cy');
}

test('a report of both ends has the departures, the kinds, the ratios and both bounces', () => {
  const page = reportOf({ estimate, sounding, room });
  expect(page.querySelector('.warnings')).toBeNull();
  expect(rowsOf(page)[1]).toMatchObject({
    'Departure azimuth (°)': '126.87 ±0.020',
    'Departure distance (m)': '10.00 ±0.030',
    Kind: 'specular',
    'XPR (dB)': '14.0',
    Track: 'reflection: north',
  });
  // The frame runs from (68, 294) to (392, 52). It spans ±180° of arrival, and 0 to 360° of departure.
  const [x, y] = placeOf(panelsOf(page, 'departures')[0], 1);
  expect([((x - 68) / 324) * 360 - 180, ((294 - y) / 242) * 360]).toEqual([
    expect.closeTo(53.13, 1),
    expect.closeTo(126.87, 1),
  ]);
  expect(titlesOf(page, 'polarisation')).toEqual(['Cross-polarisation ratio', 'Polarisation matrices']);
  expect(titlesOf(page, 'sources')).toContain('First and last bounces');
});

test("it shows the transmitter's faults and visibility beside the receiver's", () => {
  const gainDb = (count) => Array.from({ length: count }, (_, i) => i % 2);
  const [first, ...others] = estimate.paths;
  const page = reportOf({
    estimate: {
      ...estimate,
      paths: [{ ...first, departure: { ...first.departure, visibility: gainDb(8) } }, ...others],
      settings: { ...estimate.settings, fittedFaults: { gainDb: gainDb(48), transmitter: { gainDb: gainDb(8) } } },
    },
  });
  expect(titlesOf(page, 'faults')).toEqual(['Element gain', 'Transmitter: element gain']);
  expect(titlesOf(page, 'visibility')).toEqual(['Transmitter: partly visible paths']);
  expect(rowsOf(page)[0].Remark).toBe('partly visible at the transmitter: 4 of 8 elements see it within 6 dB');
});

test('a transmitter at one place gets no figure of departures, and an inferred one is marked', () => {
  const std = { azimuthDeg: null, elevationDeg: null, distanceM: null };
  const paths = estimate.paths.map((path, i) => ({
    ...path,
    kind: null,
    departure: i === 0 ? { ...path.departure, std } : undefined,
  }));
  const page = reportOf({ estimate: { ...estimate, paths }, room });
  expect(page.querySelector('#departures')).toBeNull();
  expect(rowsOf(page).map((row) => row['Departure azimuth (°)'])).toEqual(['180.00 ±?', '–', '–', '–']);
  expect(rowsOf(page)[0].Track).toBe('direct; the departure is not measured');
  expect(page.body.textContent).not.toMatch(/NaN|undefined/);
});
