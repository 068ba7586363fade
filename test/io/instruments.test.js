import { describe, test } from 'vitest';
import { readMatrix } from '../../src/io/read.ts';
import {
  ARRAY,
  cst,
  expectClose,
  expectScene,
  f,
  file,
  K,
  lines,
  M,
  polar,
  range,
  read,
  refusal,
  sample,
} from './support.js';

describe("instruments' exports", () => {
  const open = (text, options) => readMatrix([file('t.csv', text)], options);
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
    const { samples, frequenciesHz } = await open(text, { param: 's21' });
    expectClose(samples, [0, 0.1, 0, 0.1]);
    expectClose(frequenciesHz, [1e9, 2e9]);
  });

  test('--freq names a column whose heading says nothing', async () => {
    expectClose((await open('re,im,nu\n1,2,28\n3,4,29', { freq: 'NU', freqUnit: 'GHz' })).frequenciesHz, [28e9, 29e9]);
  });

  test.each([
    ['freq,S21(dB)\n1e9,-3\n2e9,-4', /no phase/],
    ['1e9,1,2\n2e9,3,4', /--pairs/],
    ['freq,mag,phase\n1e9,1,2\n2e9,3,-3', /degrees or in radians/],
    ['freq,mag,phase_deg\n1e9,-1,2\n2e9,-3,4', /If it is in dB/],
    ['freq,S31_re,S31_im,S41_re,S41_im\n1e9,1,2,3,4\n2e9,1,2,3,4', /S31 and S41.*--param/],
    ['freq,re,im\n28,1,2\n29,3,4', /--freq-unit/],
  ])('%j is refused', (text, message) => refusal(open(text), message));
});

describe('several blocks in one file', () => {
  const rowOf = (m) => (k) => sample(m, k);
  const expectElement = async (text, options, m) => {
    const { samples, frequenciesHz } = await readMatrix([file('a.txt', text)], options);
    expectClose(samples, range(K).flatMap(rowOf(m)));
    expectClose(frequenciesHz, f, 1e-3);
  };
  const channel = (number, trace, m, points = f) =>
    `BEGIN CH${number}_DATA\nFreq(Hz),${trace}(REAL),${trace}(IMAG)\n${lines(points.map((hertz, k) => [hertz, ...sample(m, k)]))}END\n\n`;

  test("an analyser's channels are alternatives", async () => {
    await expectElement(channel(1, 'S11', 0) + channel(2, 'S21', 1), {}, 1);
    const twice = channel(1, 'S21', 0) + channel(2, 'S21', 1);
    const { choices } = await refusal(readMatrix([file('a.csv', twice)]), /Choose with --param/);
    await expectElement(twice, { param: choices[1] }, 1);
    await refusal(
      readMatrix([file('a.csv', channel(1, 'S11', 0) + channel(2, 'S21', 1, f.slice(1)))]),
      /CH2_DATA is not on the same points/,
    );
  });

  test("CST's curves are not taken for elements", async () => {
    const curve = (name, m) =>
      cst([`${name} [Re]`, `${name} [Im]`, 'Ref.Imp. [Re]', 'Ref.Imp. [Im]'], (k) => [...sample(m, k), 50, 0]);
    await expectElement(curve('S1,1', 0) + curve('S2,1', 1), {}, 1);
    await expectElement(curve('S1,11', 0) + curve('S11,1', 1), { param: 'S(11,1)' }, 1);
    await expectElement(curve('S2(1),1(1)', 2), { param: 'S21' }, 2);
  });

  test('the parts of a curve may be blocks of their own, under headings with blanks', () => {
    const block = (name, part) =>
      `   Frequency / GHz      S2,1/${name}\n${'-'.repeat(40)}\n${lines(
        f.map((hertz, k) => [hertz / 1e9, polar(sample(3, k))[part]]),
        '     ',
      )}\n`;
    return expectElement(block('abs,dB', 0) + block('arg,degrees', 1), {}, 3);
  });

  test.each([
    ['its headings', (m) => `S2,1 (n=${m})`],
    ['its comments alone', () => 'S2,1'],
  ])("CST's sweep of a parameter is an array, in the order of %s", async (_, name) => {
    const curve = (m) => cst([`${name(m)} [Real Part]`, `${name(m)} [Imaginary Part]`], rowOf(m), `d=0.5; n=${m}`);
    expectScene(await read(file('a.txt', range(M).sort().map(curve).join('')), ARRAY));
    expectScene(
      await read(
        range(M).map((m) => file(`run/pos${m}.txt`, curve(m))),
        ARRAY,
      ),
    );
  });
});
