import { describe, expect, test } from 'vitest';
import { readTable } from '../../src/io/formats/table.ts';
import { readTouchstone } from '../../src/io/formats/touchstone.ts';
import { parseSetup } from '../../src/io/inputs/setup.ts';
import { readMatrix } from '../../src/io/read.ts';
import { expectClose, file, lines, range, refusal } from './support.js';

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

describe("instruments' exports", () => {
  const read = (text, options) => readMatrix([file('t.csv', text)], options);
  const rows = (delimiter, ...cells) =>
    lines(
      [1, 2].map((n) => cells.map((each) => String(each).replace('#', n))),
      delimiter,
    );
  test.each([
    [
      'R&S',
      `# Version 1.00\n#\nfreq[Hz];re:Trc1_S11;im:Trc1_S11;re:Trc2_S21;im:Trc2_S21;\n${rows(';', '#E9', 5, 5, 0, '0,1', '')}`,
    ],
    ['PNA', `BEGIN CH1_DATA\nFreq(Hz),S21 Log Mag(dB),S21 Phase(°)\n${rows(',', '#e9', -20, 90)}END`],
    ['FieldFox', `! DATA Freq,S21 Real,S21 Imag\n! FREQ UNIT GHz\nBEGIN\n${rows(',', '#', 0, 0.1)}END`],
    [
      'Anritsu',
      `!PARAMETER:,S12,S21\nPNT,FREQ1.GHZ,LOGMAG1,PHASE1.DEG,FREQ2.GHZ,LOGMAG2,PHASE2.DEG\n${rows(',', '#', '#', 1, 1, '#', -20, 90)}`,
    ],
    ['HFSS', `"Freq [GHz]","mag(S(2,1)) []","ang_rad(S(2,1)) [rad]"\n${rows(',', '#', 0.1, Math.PI / 2)}`],
    ['both forms', `i,f,re,im,mag_dB,phase_deg\n${rows(',', '#', '#e9', 0, 0.1, -20, 90)}`],
    ['a script', `FREQUENCY (MHZ)\tIMAG\tREAL\n${rows('\t', '#000', 0.1, 0)}`],
  ])('%s', async (_, text) => {
    const { samples, frequenciesHz } = await read(text, { param: 's21' });
    expectClose(samples, [0, 0.1, 0, 0.1]);
    expectClose(frequenciesHz, [1e9, 2e9]);
  });

  test('--freq names a column whose heading says nothing', async () => {
    expectClose((await read('re,im,nu\n1,2,28\n3,4,29', { freq: 'NU', freqUnit: 'GHz' })).frequenciesHz, [28e9, 29e9]);
  });

  test.each([
    ['freq,S21(dB)\n1e9,-3\n2e9,-4', /no phase/],
    ['1e9,1,2\n2e9,3,4', /--pairs/],
    ['freq,mag,phase\n1e9,1,2\n2e9,3,-3', /degrees or in radians/],
    ['freq,mag,phase_deg\n1e9,-1,2\n2e9,-3,4', /If it is in dB/],
    ['freq,S31_re,S31_im,S41_re,S41_im\n1e9,1,2,3,4\n2e9,1,2,3,4', /S31 and S41.*--param/],
    ['freq,re,im\n28,1,2\n29,3,4', /--freq-unit/],
  ])('%j is refused', (text, message) => refusal(read(text), message));
});

describe('Touchstone', () => {
  const read = (name, text) => readTouchstone(file(name, text));
  const reals = ({ ports, trace }) =>
    range(ports * ports).map((i) => trace(Math.floor(i / ports) + 1, (i % ports) + 1)[0]);
  const pairs = (...numbers) => numbers.map((value) => `${value} 0`).join(' ');
  const version2 = (ports, keywords, data) =>
    `[Version] 2.0\n# GHz S RI\n[Number of Ports] ${ports}\n${keywords}\n[Network Data]\n1 ${data}\n[End]`;

  test.each([
    ['a.s2p', `# GHz S RI\n1 ${pairs(11, 21, 12, 22)}`, [11, 12, 21, 22]],
    [
      'a.txt',
      `# GHz S RI\n1 ${pairs(11, 12, 13)}\n${pairs(21, 22, 23)}\n${pairs(31, 32, 33)}`,
      [11, 12, 13, 21, 22, 23, 31, 32, 33],
    ],
    ['a.ts', version2(2, '[Two-Port Data Order] 12_21\n[Reference] 50\n75', pairs(11, 12, 21, 22)), [11, 12, 21, 22]],
    ['a.ts', version2(3, '[Matrix Format] Lower', pairs(1, 2, 3, 4, 5, 6)), [1, 2, 4, 2, 3, 5, 4, 5, 6]],
    ['a.ts', version2(3, '[MATRIX FORMAT] upper', pairs(1, 2, 3, 4, 5, 6)), [1, 2, 3, 2, 4, 5, 3, 5, 6]],
  ])('the order of the parameters in %s, case %#', (name, text, expected) => {
    expect(reals(read(name, text))).toEqual(expected);
  });

  test('defaults to GHz and magnitude with angle, and stops at noise data', () => {
    const network = read('a.s2p', '  #\n1 0 0 2 90 0 0 0 0 ! first\n2 0 0 3 180 0 0 0 0\n1 .7 .6 69 .3\n');
    expect([...network.frequenciesHz]).toEqual([1e9, 2e9]);
    expectClose(network.trace(2, 1), [0, 2, -3, 0]);
  });

  test.each(['2,5 0,5 -1,5E-1', '2.5,0.5,-0.15', '2,5;0,5;-0,15'])('reads the line %s', (line) => {
    const network = read('a.s1p', `# mhz s ri r 50\n${line}`);
    expect([...network.frequenciesHz, ...network.trace(1, 1)]).toEqual([2.5e6, 0.5, -0.15]);
  });

  test.each([
    ['# GHz Z RI\n1 1 1', /Z-parameters/],
    ['[Version] 2.0\n[Mixed-Mode Order] D1,2', /mixed-mode/],
    ['# GHz S RI\n', /no network data/],
    [`1 ${pairs(1, 2, 3, 4)}`, /no option line/],
    [`# GHz S RI\n1 ${pairs(1, 2, 3, 4)}\n2 1 0 2`, /line 3 has 4 numbers/],
    ['# GHz S RI\n1 1 0\n2 1 0\n3 1 0', /2-port file has 9/],
    [version2(2, '[Number of Frequencies] 2', pairs(1, 2, 3, 4)), /declares 2 frequencies but holds 1/],
  ])('refuses %j', (text, message) => {
    expect(() => read('a.s2p', text)).toThrow(message);
  });
});

describe('a set-up file', () => {
  const entries = (text) => parseSetup(file('lab.setup', text)).map(({ flag, value }) => [flag, String(value)]);
  test.each([
    '# lab\n--freq-unit GHz --azimuth=-60:60 \\\n --array "my lab/#2.csv" # positions\n--clockwise\n',
    '\ufeffformat = 1\r\nFREQ_UNIT: GHz\r\nazimuth -60:60\r\narray = "my lab/#2.csv"\r\nclockwise\r\n',
    '{"format": 1, "freqUnit": "GHz", "--azimuth": "-60:60", "array": "my lab/#2.csv", "clockwise": true}',
  ])('form %#', (text) => {
    expect(entries(text)).toEqual([
      ['freq-unit', 'GHz'],
      ['azimuth', '-60:60'],
      ['array', 'my lab/#2.csv'],
      ['clockwise', 'true'],
    ]);
  });

  test.each([
    ['', /no flag/],
    ['format = 2', /format 2/],
    ['{"drop": [1]}', /not a list/],
    ['{"a"', /not valid JSON/],
  ])('refuses %j', (text, message) => {
    expect(() => entries(text)).toThrow(message);
  });
});
