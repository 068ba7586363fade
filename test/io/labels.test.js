import { describe, expect, test } from 'vitest';
import {
  ARRAY,
  cell,
  expectScene,
  f,
  file,
  K,
  lines,
  M,
  phasor,
  polar,
  position,
  range,
  read,
  SAMPLING,
  sample,
  through,
  unplaced,
  warnings,
  without,
} from './support.js';

/** The elements in the order of their names as text: 1, 10, 11 ... 16, 2, 3 ... */
const textOrder = range(M).sort((a, b) => (String(a + 1) < String(b + 1) ? -1 : 1));
const shuffled = range(M).map((m) => (5 * m + 3) % M);
const wide = (order, headings, values = sample, top = '') =>
  file(
    'a.csv',
    top +
      lines([
        ['freq_Hz', ...order.flatMap(headings)],
        ...f.map((hertz, k) => [hertz, ...order.flatMap((m) => values(m, k))]),
      ]),
  );
const pair = (name) => (m) => [`${name(m)}_re`, `${name(m)}_im`];
const long = (heading, order, label) =>
  file(
    'a.csv',
    lines([
      [heading, 'freq_Hz', 're', 'im'],
      ...order.flatMap((m) => f.map((hertz, k) => [label(m), hertz, ...sample(m, k)])),
    ]),
  );
const positions = (heading, order, label) =>
  file(
    'p.csv',
    lines([...(heading ? [[heading, 'x', 'y', 'z']] : []), ...order.map((m) => [label(m), ...position(m)])]),
  );

describe.each([
  ['text order', textOrder],
  ['no order', shuffled],
])('labels in %s', (_, order) => {
  test.each([
    [
      'pairs of columns',
      wide(
        order,
        pair((m) => `ant${m + 1}`),
      ),
    ],
    ['numbered parts', wide(order, (m) => [`re${m + 1}`, `im${m + 1}`])],
    [
      'one S-parameter',
      wide(
        order,
        (m) => [`S21_pos${m + 1} (dB)`, `S21_pos${m + 1} (deg)`],
        (m, k) => polar(sample(m, k)),
      ),
    ],
    [
      'complex cells',
      wide(
        order,
        (m) => `Rx ${m + 1}`,
        (m, k) => cell(sample(m, k)),
      ),
    ],
    [
      'two levels of headings',
      wide(order, () => ['re', 'im'], sample, lines([['', ...order.flatMap((m) => [`ant${m + 1}`, ''])]])),
    ],
    ['a row for each frequency', long('element', order, (m) => `Rx${m + 1}`)],
    ['file names in a column', long('source', order, (m) => `pos${m + 1}.s2p`)],
    ['ids', long('id', order, (m) => m + 1)],
    [
      'comments between sweeps',
      file(
        'a.txt',
        `freq_Hz re im\n${order
          .map(
            (m) =>
              `# element ${m + 1}\n${lines(
                f.map((hertz, k) => [hertz, ...sample(m, k)]),
                ' ',
              )}`,
          )
          .join('')}`,
      ),
    ],
    [
      'the rows of a matrix',
      file('a.csv', lines(order.map((m) => [`Rx${m + 1}`, ...range(K).map((k) => cell(sample(m, k)))]))),
    ],
  ])('order a sounding: %s', async (_, input) => {
    expectScene(await read(input, SAMPLING));
  });

  test.each([
    ['element', (m) => `Rx${m + 1}`],
    ['name', (m) => `ANT-${m}`],
    ['label', (m) => `Rx${String.fromCharCode(65 + m)}`],
    ['channel', (m) => 101 + m],
    ['', (m) => `mic${m}`],
    ['', (m) => m + 1],
  ])('order positions under the heading %j (%#)', async (heading, label) => {
    expectScene(await read([unplaced, positions(heading, order, label)], { array: 'p.csv' }));
  });

  test('order gains, back-to-back sweeps and facings', async () => {
    const gain = (m) => phasor(m / 7, 1 + m / 10);
    const table = file(
      'g.csv',
      lines([['port', 're', 'im', 'facing_deg'], ...order.map((m) => [`P${m + 1}`, ...gain(m), 10 * m])]),
    );
    const loaded = await read([through(gain), table], {
      elementGains: 'g.csv',
      pattern: 'cosine',
      facing: 'g.csv',
      ...ARRAY,
    });
    expectScene(loaded);
    expect(loaded.antenna.facingDeg).toEqual(range(M).map((m) => 10 * m));
    const sweeps = wide(
      order,
      pair((m) => `ch${m + 1}`),
      gain,
    );
    expectScene(await read([through(gain), sweeps], { calibration: 'a.csv', ...ARRAY }));
  });
});

test('two families of labels in text order are each put in order', async () => {
  const name = (m) => (m < 12 ? `A${m + 1}` : `B${m - 11}`);
  expectScene(
    await read(
      wide(
        range(M).sort((a, b) => (name(a) < name(b) ? -1 : 1)),
        name,
        (m, k) => cell(sample(m, k)),
      ),
      ARRAY,
    ),
  );
});

test('a label in the first row of a sweep holds for the rest', async () => {
  const rows = shuffled.flatMap((m) => f.map((hertz, k) => [k ? '' : `Rx${m}`, hertz, ...sample(m, k)]));
  expectScene(await read(file('a.csv', lines(['element,freq_Hz,re,im', ...rows])), ARRAY));
});

test('labels without numbers match a table to the sounding', async () => {
  const name = (m) => `${['north', 'east', 'south', 'west'][m % 4]}_${['top', 'high', 'low', 'base'][m >> 2]}`;
  expectScene(await read([wide(range(M), pair(name)), positions('name', shuffled, name)], { array: 'p.csv' }));
});

test('a column that names something else gives no order, and is named', async () => {
  const loaded = await read([unplaced, positions('cable', range(M), (m) => `W${shuffled[m]}`)], { array: 'p.csv' });
  expectScene(loaded);
  expect(loaded.notes).toContain('p.csv: did not use cable.');
});

test('angles keep the order of the measurement, and a list in --param its own', async () => {
  expectScene(
    await read(
      wide(
        range(M),
        pair((m) => `az${(90 + 22.5 * m) % 360}`),
      ),
      ARRAY,
    ),
  );
  const ports = (m) => `S${M + 1 - m}_1`;
  expectScene(
    await read(
      wide(range(M), (m) =>
        [`re(S(${M + 1 - m};1))`, `im(S(${M + 1 - m};1))`].map((name) => `"${name.replace(';', ',')}"`),
      ),
      { param: range(M).map(ports).join(), ...ARRAY },
    ),
  );
});

test.each([
  [
    'serial numbers',
    positions('antenna', range(M), (m) => `SN${(7919 * (m + 1) ** 3) % 100003}`),
    /do not count evenly/,
  ],
  ['a number twice', positions('element', range(M), (m) => (m === 9 ? 2 : m + 1)), /repeat/],
  ['a label unlike the rest', positions('element', range(M), (m) => (m ? `Rx${M - m}` : 'reference')), /not alike/],
  ['two numberings', positions('element,channel', range(M), (m) => [m + 1, shuffled[m]].join()), /different orders/],
])('%s leave the rows as they stand, with a warning', async (_, table, message) => {
  expectScene(await read([unplaced, table], { array: 'p.csv' }));
  expect(await warnings([unplaced, table], { array: 'p.csv' })).toEqual([expect.stringMatching(message)]);
});

test('a label that is skipped is warned of beside a preset', async () => {
  const input = wide(
    without(M, 4),
    pair((m) => `ant${m + 1}`),
  );
  expect(await warnings(input, { array: 'uca:15,0.012' })).toEqual([expect.stringMatching(/skip ant5/)]);
});
