// What the clients for Python and MATLAB ask of the command, tested without either language.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { circularArray, linspace, simulate } from '../../src/index.ts';
import { encodeArrays, vector } from '../../src/io/formats/save.ts';
import { makeProgram } from '../../src/node/cli/program.ts';
import { applyArguments } from '../../src/node/client/arguments.ts';
import { buildFolder, runCli } from '../support/cli.js';

const [positionsM, frequenciesHz] = [circularArray(24, 0.015), linspace(28e9, 30e9, 32)];
const path = { azimuthDeg: 40, elevationDeg: 20, distanceM: null, delayNs: 5, gain: { re: 1, im: 0 } };
const { samples } = simulate({ positionsM, frequenciesHz, paths: [path], noisePower: 0.01 });
const SOUNDING = {
  Y: { shape: [24, 32], values: samples, complex: true },
  f: vector(frequenciesHz),
  positions: { shape: [24, 3], values: positionsM },
};

function call(numbers = {}, texts = [], format = 'npz') {
  const bytes = encodeArrays(format, { ...SOUNDING, ...numbers });
  return [{ format: 1, folder: process.cwd(), texts, files: [{ name: '', size: bytes.length }] }, [bytes]];
}

const estimateCommand = () => makeProgram().commands.find((each) => each.name() === 'estimate');

async function applied(...args) {
  const command = estimateCommand();
  return { load: await applyArguments(command, ...call(...args)), options: command.opts() };
}

test('every flag of estimate is taken by its name in Python', async () => {
  const options = estimateCommand().options.filter(({ long }) => long !== '--setup');
  const texts = options.map((option) => [option.name().replaceAll('-', '_'), !option.required || 'text']);
  const given = (await applied({}, texts)).options;
  expect(options.length).toBeGreaterThan(80);
  expect(options.filter((option) => !given[option.attributeName()])).toEqual([]);
});

test.each(['npz', 'mat'])('numbers in an .%s become the text of ranges and lists, or variables', async (format) => {
  const numbers = {
    maxPaths: 3,
    distance: vector([0.1 + 0.2, Infinity]),
    band: { shape: [2, 2], values: Float64Array.of(28e9, 28.5e9, 29e9, 30e9) },
    drop: vector([3, 17]),
    conjugate: 0,
    calibration: { shape: [32], values: new Float64Array(64).fill(1), complex: true },
    slant_deg: vector(Array(24).fill(45)),
  };
  const { options, load } = await applied(numbers, [], format);
  expect(options).toEqual({
    paths: '3',
    distance: '0.30000000000000004:Infinity',
    band: '28000000000:28500000000,29000000000:30000000000',
    drop: '3,17',
    conjugate: false,
    calibration: 'calibration',
  });
  expect([...(await load()).sounding.slantDeg]).toEqual(Array(22).fill(45));
});

test.each([
  [{ max_path: 3 }, [], '"max_path" is neither an option nor an array'],
  [{}, [['metod', 'sage']], '"metod" is neither'],
  [{ paths: 1, max_paths: 2 }, [], 'gives --paths a second time'],
  [{}, [['self_calibration', false]], 'self_calibration needs a value'],
  [{ gamma: { shape: [], values: Float64Array.of(1, 1), complex: true } }, [], 'gamma is 1 complex'],
])('an argument that would have no effect is refused: %#', async (numbers, texts, message) => {
  await expect(applied(numbers, texts).then(({ load }) => load())).rejects.toThrow(message);
});

test('one process refuses, answers, and ends with its input', async () => {
  const child = spawn(process.execPath, [join(buildFolder, 'cli.js'), 'answer'], {
    stdio: ['pipe', 'pipe', 'inherit'],
  });
  for (const [request, [bytes]] of [call({ paths: 0 }), call({}, [['backend', 'cpu']])]) {
    child.stdin.write(Buffer.concat([Buffer.from(`${JSON.stringify(request)}\n`), bytes]));
  }
  let printed = '';
  child.stdout.setEncoding('latin1').on('data', (text) => {
    printed += text;
    if (/"table".*\n/.test(printed)) child.stdin.end();
  });
  expect(await once(child, 'close')).toEqual([0, null]);
  const [refusal, reply] = printed.match(/^\{"(error|table)".*/gm).map((line) => JSON.parse(line));
  expect(refusal).toEqual({ error: expect.stringContaining('--paths takes a whole number'), isInput: true });
  expect(reply.table).toMatch(/^ +1 +(39\.9|40\.0)/m);
});

test.each([
  ['python', 'pyproject.toml'],
  ['matlab', 'nearpath.m'],
])('client %s prints the folder with %s', async (language, file) => {
  expect(existsSync(join((await runCli(['client', language])).stdout.trim(), file))).toBe(true);
});
