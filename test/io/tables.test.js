import { describe, expect, test } from 'vitest';
import { readTable } from '../../src/io/formats/table.ts';
import { file, lines, range } from './support.js';

const table = (content) => readTable(file('t.csv', content));

const values = (content) => table(content).columns.map(({ re }) => [...re]);

describe('a table as people save it', () => {
  const plain = 'x (µm),y\n1200.5,-2\n0.25,3e-3\n';
  test.each([
    ['plain', plain],
    ['a byte-order mark', `\ufeff${plain}`],
    ['UTF-16', Buffer.from(`\ufeff${plain}`, 'utf16le')],
    ['big-endian UTF-16 with no mark', Buffer.from(plain, 'utf16le').swap16()],
    ['Latin-1', Buffer.from(plain, 'latin1')],
    ['CR and Ctrl-Z', `${plain.replaceAll('\n', '\r')}\x1a`],
    ['semicolons and decimal commas', 'sep=;\nx (µm);y;\n1.200,5;-2;\n0,25;3E-3;\n'],
    ['quotes and thousands', '"x (µm)","y"\n"1,200.5","-2"\n"0.25","0.003"'],
    [
      'titles, blank rows and a total',
      'Run 3, room 12\nPoints,2\n,\nx (µm),y\n\n1200.5,\u22122\n,\n0.25,3d-3\nTotal,1\n',
    ],
    ['blanks, under a comment', '# x(µm) y\n  1200.5   -2\n 0.25\t.003\n'],
    ['a row of units', 'x,y\nµm,-\n1200.5,-2\n0.25,0.003\n'],
    ['labels with line breaks', 'name,x (µm),y\n"A\n1",1200.5,-2\n"B, 2",0.25,0.003\n'],
  ])('%s', (_, content) => {
    expect(values(content)).toEqual([
      [1200.5, 0.25],
      [-2, 0.003],
    ]);
    expect(table(content).columns.map(({ name }) => name.replace(' ', ''))).toEqual(['x(µm)', 'y']);
  });

  test.each([
    '1.5-2i',
    '(1.5-2j)',
    '1.5 - 2i',
    '1.5+-2j',
    '1.5-j2',
    '1.5-2*I',
    '1.5 - 2.0im',
    '1,5-2,0i',
    '15e-1-2e+0i',
  ])('the cell %s', (text) => {
    const [{ re, im }] = table(`${text};0\n${text};1`).columns;
    expect([re[0], im[0]]).toEqual([1.5, -2]);
  });

  test.each(['f\n28,5\n28,75\n29\n', '28,5\n28,75\n29\n', 'f,\n28.5,\n28.75,\n29,\n', '28.5 GHz\n28.75 GHz\n29 GHz'])(
    'one column: %j',
    (text) => {
      expect(values(text)).toEqual([[28.5, 28.75, 29]]);
    },
  );

  test('lines that straddle the chunks of a large file', () => {
    const rows = range(90_000).map((i) => [i, i / 8]);
    const [first, second] = values(lines(rows).replaceAll('\n', '\r\n'));
    expect(first.length === rows.length && rows.every(([a, b], i) => first[i] === a && second[i] === b)).toBe(true);
  });

  test.each([
    ['a,b\n#N/A,2\n3,4\n5,6\n', /line 2.*#N\/A/],
    ['n/a,2\n3,4\n5,6\n', /line 1.*n\/a/],
    [',2,3\n3,4,5\n5,6,7\n', /line 1.*empty/],
    ['channel,phase\n,10\n2,30\n3,300\n', /line 2: channel is empty/],
    ['1.5,2\n3.5,4\n5\n', /line 3 ends/],
    ['1,2\n3,4\n5,6,7\n', /line 3 has 3 cells/],
    ['1+2i\n3+4i\noops\n', /line 3.*oops/],
    ['a,b\n1,2\nEND\n3,4\n', /line 3.*one table/],
    ['1,234\t5\n2,345\t6\n', /decimal or hold a thousands mark/],
    ['5 mm\n6 cm\n', /changes its unit/],
  ])('no row is lost silently: %j', (text, message) => {
    expect(() => table(text)).toThrow(message);
  });
});
