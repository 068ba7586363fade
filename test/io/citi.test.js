import { test } from 'vitest';
import { readMatrix } from '../../src/io/read.ts';
import {
  ARRAY,
  citi,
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

const listOf = (values) => `VAR_LIST_BEGIN\n${lines(values)}VAR_LIST_END`;
const SEGMENT = `SEG_LIST_BEGIN\nSEG 28000000000 30000000000 ${K}\nSEG_LIST_END`;
const sweep = (m, form = (value) => value) => range(K).map((k) => form(sample(m, k)));
const one = (m, format = 'RI', form = undefined, name = 'DATA') =>
  citi(`NAME ${name}\nVAR FREQ MAG ${K}\nDATA S[2,1] ${format}`, SEGMENT, sweep(m, form));

test.each([
  ['RI', undefined],
  ['DBANGLE', polar],
  ['MAGANGLE', (value) => [Math.hypot(...value), polar(value)[1]]],
])('a folder of files in the format %s', async (format, form) => {
  expectScene(
    await read(
      range(M).map((m) => file(`run/p${m}.cti`, one(m, format, form))),
      ARRAY,
    ),
  );
});

test('many ports, beside their impedances, in lower case', async () => {
  const arrays = range(M)
    .map((m) => `data S[${m + 2},1] ri`)
    .join('\n');
  const text = citi(
    `var freq mag ${K}\nDATA PORTZ[1] RI\n${arrays}`,
    listOf(f),
    f.map(() => [50, 0]),
    ...range(M).map((m) => sweep(m)),
  );
  expectScene(await read(file('a.cti', text), { param: 'S(2:end,1)', ...ARRAY }));
});

test('a second variable, within which frequency runs, gives the elements', async () => {
  const order = range(M).toReversed();
  const declared = `VAR pos MAG ${M}\nVAR freq MAG ${K}\nDATA S[2,1] RI`;
  expectScene(
    await read(
      file(
        'a.cti',
        citi(
          declared,
          `${listOf(order)}\n${listOf(f)}`,
          order.flatMap((m) => sweep(m)),
        ),
      ),
      ARRAY,
    ),
  );
});

test('packages are alternatives', async () => {
  const input = file('a.cti', one(0) + one(1, 'RI', undefined, 'MEMORY'));
  const { choices } = await refusal(readMatrix([input]), /Choose with --param/);
  expectClose((await readMatrix([input], { param: choices[1] })).samples, sweep(1).flat());
});

test('a trace without its frequencies takes those of --freq', async () => {
  const { frequenciesHz, samples } = await readMatrix([file('a.d1', one(2).replace(SEGMENT, ''))], {
    freq: '28GHz:30GHz',
  });
  expectClose(frequenciesHz, f, 1e-3);
  expectClose(samples, sweep(2).flat());
});

test.each([
  [one(0).replace(/END\n$/, ''), /has no END/],
  [one(0).replace(/\n.*\nEND\n$/, '\nEND'), /40 numbers, where 42/],
  [one(0).replace('DATA S', 'DATA S[1,1] RI\nDATA S'), /2 arrays of data but holds 1/],
  [one(0).replace(`MAG ${K}`, 'MAG 1e12'), /over the limit/],
  [one(0, 'SWR'), /format SWR/],
  [one(0, 'MAG', ([re]) => [Math.abs(re)]), /no phase/],
  [one(0).replace('FREQ', 'TIME'), /impulse responses/],
])('what is broken is refused (%#)', (text, message) => refusal(readMatrix([file('a.cti', text)]), message));
