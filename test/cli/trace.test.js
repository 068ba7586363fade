import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { traceFile } from '../../src/node/flags/trace.ts';
import { writeSounding } from '../support/campaign.js';
import { runCli, scratchFolder } from '../support/cli.js';

const folder = scratchFolder();
const [input, output, trace] = ['run.npz', 'paths.json', 'trace.jsonl'].map((name) => join(folder, name));
const files = { inputs: [input], outputs: [output] };
writeFileSync(input, 'samples');

test('each step is a line of JSON, and an earlier file stays until the end', async () => {
  const path = { azimuthDeg: 10, elevationDeg: 0, distanceM: null, delayNs: 7, powerDb: -3 };
  const steps = [
    { move: 'add', isKept: true, costBefore: 9, costAfter: 2, removed: [], added: [path] },
    { move: 'drop', isKept: false, costBefore: 2, costAfter: 9, removed: [path], added: [] },
  ];
  writeFileSync(trace, 'earlier');
  const { onTrace, write } = traceFile(trace, {}, files);
  for (const step of steps) onTrace(step);
  expect(readFileSync(trace, 'utf8')).toBe('earlier');
  await write();
  expect(readFileSync(trace, 'utf8').trimEnd().split('\n').map(JSON.parse)).toEqual(steps);
});

test.each([
  ['the input', input, {}, /--trace .* would replace the input/],
  ['a result', output, {}, /also an --out/],
  ['a folder', folder, {}, /--trace .* is a folder/],
  ['a missing folder', join(folder, 'none/trace.jsonl'), {}, /--trace .* does not exist/],
  ['another method', trace, { method: 'paper' }, /for the method refined/],
])('a trace is refused for %s', (_, path, settings, message) => {
  expect(() => traceFile(path, settings, files)).toThrow(message);
});

test('an estimate traces the move that brought its path', async () => {
  const sounding = await writeSounding(join(folder, 'one.npz'), 30);
  await runCli(['estimate', sounding, '--backend', 'cpu', '--trace', trace]);
  const [first] = readFileSync(trace, 'utf8').trimEnd().split('\n').map(JSON.parse);
  expect(first).toMatchObject({ move: 'add', isKept: true, added: [{ azimuthDeg: expect.closeTo(30, 0) }] });
  expect(first.costAfter).toBeLessThan(first.costBefore);
});
