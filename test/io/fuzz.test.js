import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/errors.ts';
import { readPathList } from '../../src/io/inputs/path-list.ts';
import { parseSetup } from '../../src/io/inputs/setup.ts';
import { inspectFiles } from '../../src/io/inspect.ts';
import { READ_FLAGS } from '../../src/io/options.ts';
import { readSounding } from '../../src/io/read.ts';
import { encodeResult, readResult } from '../../src/io/results/write.ts';
import { seededRandom } from '../../src/math/random.ts';
import { checkSounding } from '../../src/model/sounding.ts';
import { cstText, ffd, ffe, ffs, patternArrays, sphere, tiltedDipole } from './far-fields.js';
import {
  ARRAY,
  citi,
  complex,
  cst,
  file,
  fixture,
  lines,
  M,
  mat,
  mat5,
  native,
  position,
  range,
  SAMPLING,
  sample,
  series,
} from './support.js';

const ROUNDS = Number(process.env.NEARPATH_FUZZ_ROUNDS ?? 250);

const WORDS = [
  ...',;"\t\n\r .-+#!()[]ij0',
  '1e999',
  'NaN',
  '4294967295',
  '\0',
  '\xff\xff\xff\xff',
  '\xff\xff\xff\x7f',
  '\0\0\0\0',
];

function mutated(bytes, random) {
  const below = (count) => Math.floor(random() * count);
  let out = Buffer.from(bytes);
  for (let edits = 1 + below(3); edits > 0; edits--) {
    // Headers and directories, at the two ends, are where the structure is.
    const at = [below(out.length), below(Math.min(300, out.length)), Math.max(0, out.length - below(200))][below(3)];
    const word = Buffer.from(WORDS[below(WORDS.length)], 'latin1');
    const edit = below(8);
    if (edit < 3) out[at] = below(256);
    else if (edit < 5) word.copy(out, Math.min(at, out.length));
    else if (edit === 5) out = Buffer.concat([out.subarray(0, at), word, out.subarray(at)]);
    else if (edit === 6) out = Buffer.concat([out.subarray(0, at), out.subarray(at + 1 + below(20))]);
    else out = out.subarray(0, at);
  }
  return out;
}

/** Counts the runs that were refused. Anything but a result or an InputError fails the test. */
async function fuzz(seed, run) {
  const random = seededRandom(seed);
  let refused = 0;
  for (let round = 0; round < ROUNDS; round++) {
    try {
      await run(random);
    } catch (error) {
      if (!(error instanceof InputError)) throw new Error(`Round ${round}: ${error.stack}`);
      refused++;
    }
  }
  expect(refused).toBeGreaterThan(0);
}

describe('any bytes give a result or a clear error', async () => {
  const check = async (files, options) => checkSounding((await readSounding(files, options)).sounding);
  const writer = mat5(false);
  const cells = writer.array(
    'c',
    1,
    [1, 2],
    ...range(2).map(() => writer.array('', 0x806, [1, 2], writer.shorts([1, 2]), writer.doubles([3, 4]))),
  );
  const long = `element,x,y,freq_GHz,mag_dB,phase\n${lines(range(12).map((i) => [i >> 2, (i >> 2) / 100, 0, 28 + (i % 4), -i, 40 * i]))}`;
  const version2 =
    '[Version] 2.0\n# GHz S MA R 50\n[Number of Ports] 3\n[Reference] 1 2\n3\n[Matrix Format] Lower\n[Network Data]\n1 1 2 3 4 5 6 7 8 9 1 2 3\n2 1 2 3 4 5 6 7 8 9 1 2 3\n[End]';

  test.each([
    ...[
      'native.npz',
      'fortran-big-endian.npz',
      'record.npy',
      'version4.mat',
      'parts.mat',
      'struct.mat',
      'octave.csv',
    ].map((name) => [name, fixture(name), SAMPLING]),
    ['cells', writer.file(cells), { data: 'c{:}', freq: '1GHz:2GHz', freqAxis: 2, array: 'ula:2,0.1,x' }],
    ...['16', '24-extensible', 'float-rf64'].map((form) => [
      `WAV, ${form}`,
      fixture(`pulses-${form}.wav`),
      { array: 'ula:3,0.1,x' },
    ]),
    [
      'a CITIfile',
      file(
        'a.cti',
        citi(
          'NAME DATA\nVAR pos MAG 2\nVAR freq MAG 2\nDATA S[2,1] RI',
          'VAR_LIST_BEGIN\n1\n2\nVAR_LIST_END\nSEG_LIST_BEGIN\nSEG 1e9 2e9 2\nSEG_LIST_END',
          range(4).map((i) => [i, 1]),
        ),
      ),
      { array: 'ula:2,0.1,x' },
    ],
    [
      "CST's blocks",
      file('a.txt', [2, 1].map((n) => cst([`S2,1 (${n}) [Re]`, `S2,1 (${n}) [Im]`], (k) => [k, n])).join('')),
      { array: 'ula:2,0.1,x' },
    ],
    [
      'labelled sweeps',
      file(
        'a.csv',
        `element,freq,loss,phase\n,GHz,dB,deg\n---\n${lines(range(6).map((i) => [`Rx${2 - (i % 2)}`, 28 + (i >> 1), i, i]))}`,
      ),
      { array: 'ula:2,0.1,x' },
    ],
    ['a long table', file('a.csv', long), {}],
    ['Touchstone 2', file('a.ts', version2), { param: 'S21,S31', array: 'ula:2,0.1,x' }],
    [
      'a zip',
      file(
        'a.zip',
        zipSync(
          Object.fromEntries(
            series()
              .slice(0, 2)
              .map(({ name, bytes }) => [name, bytes]),
          ),
        ),
      ),
      { array: 'ula:2,0.1,x' },
    ],
  ])('as %s', (_, { name, bytes }, options) =>
    fuzz(1, async (random) => {
      const files = [file(name, mutated(bytes, random))];
      await (random() < 0.2 ? inspectFiles(files) : check(files, options));
    }),
  );

  test.each([
    [
      'array',
      `x (mm);y (mm);z\n${lines(
        range(M).map((m) => position(m).map((x) => (1000 * x).toFixed(1))),
        ';',
      )}`,
    ],
    ['freq', `n,f_GHz\n${lines(range(21).map((k) => [k, 28 + k / 10]))}`],
    ['calibration', new TextDecoder().decode(series()[0].bytes)],
    ['elementGains', `re,im\n${lines(range(M).map((m) => sample(m, 0)))}`],
    [
      'elementGains',
      `port,loss_dB,phase_deg,delay_ns,f_GHz\n${lines(range(M).map((m) => [`P${M - m}`, m, m, m, 29]))}`,
    ],
    [
      'array',
      `# name az el r_mm\n# ----\n${lines(
        range(M).map((m) => [`Rx${M - m}`, 20 * m, m, 12]),
        ' ',
      )}`,
    ],
    ...[ffd, ffs, ffe, cstText].map((write) => ['pattern', write(tiltedDipole, sphere(90))]),
    ['pattern', mat(patternArrays([tiltedDipole, tiltedDipole], 90)).bytes],
    ['pattern', `phi,theta,mag(GainTotal)\n${lines(range(10).map((i) => [90 * (i % 2), 90 * (i >> 1) - 180, 2]))}`],
    ['pattern', `az,el,gain_dB,phase_deg\n${lines(range(8).map((i) => [90 * (i % 4), 10 * (i >> 2), -i, i]))}`],
  ])('as the file of %s (%#)', (option, text) =>
    fuzz(2, (random) =>
      check([native, file('side.txt', mutated(Buffer.from(text), random))], {
        pattern: 'dipole',
        boresight: option === 'pattern' && random() < 0.05 ? '+z' : undefined,
        facing: 0,
        [option]: 'side.txt',
      }),
    ),
  );

  test('as a list of paths', () =>
    fuzz(6, (random) =>
      readPathList(
        file('a', mutated(Buffer.from('azimuth,delay,power,distance\ndeg,ns,dB,m\n1,2,3,\n4,5,6,7\n'), random)),
      ),
    ));

  test('as a set-up file', () =>
    fuzz(3, (random) =>
      parseSetup(file('a', mutated(Buffer.from('--freq 1:2 # c\narray = "a b"\nclockwise\n'), random))),
    ));

  test.each(['json', 'mat'])('as a %s result', async (format) => {
    const bytes = await encodeResult(format, await readResult(fixture('result-format-1.json')));
    await fuzz(4, (random) => readResult(file('r', mutated(bytes, random))));
  });

  test('as flags', () => {
    const texts = [
      '',
      '0',
      '1',
      '2',
      '-1',
      '1e99',
      'x',
      'H',
      'H(:,:,1)',
      'H[::-1,0]',
      'H[0,0,0]',
      'H(1:0)',
      'g',
      '28GHz',
      '28:29GHz',
      '1:1:1',
      '2GHz',
      'last',
      'uca:2,1',
      'ri',
      'horn:0',
      'outward',
      '0,0,0',
      '*[',
    ];
    const input = mat({ H: complex([M, 21, 2], sample), g: complex([M], (m) => sample(m, 0)) });
    return fuzz(5, (random) => {
      const one = (list) => list[Math.floor(random() * list.length)];
      const odd = range(2)
        .map(() => one(READ_FLAGS))
        .map(({ key, value }) => [key, value ? one(texts) : true]);
      return check([input], { freq: '28GHz:30GHz', freqAxis: 2, snapshot: 1, ...ARRAY, ...Object.fromEntries(odd) });
    });
  });
});
