import { expect, test, vi } from 'vitest';
import { estimate, inspectFiles, likelihood, openSnapshots, readSounding } from '../../src/index.ts';
import { native, scene } from './support.js';

const RUN = { backend: 'cpu', maxPaths: 1 };
const ofOptions = (texts) => texts.filter((text) => text.includes('The option'));

test("an estimate warns of options that it does not know, and of a reader's", async () => {
  const { warnings, settings } = await estimate(scene, { ...RUN, metod: 'paper', band: '28GHz:29GHz', x: undefined });
  expect(ofOptions(warnings)).toEqual([
    expect.stringMatching(/"metod" is not known/),
    expect.stringMatching(/"band" is for reading/),
  ]);
  expect(ofOptions((await estimate(scene, { ...settings, ...RUN })).warnings)).toEqual([]);
});

test("the readers warn in their notes, and pass over an estimate's options", async () => {
  const options = { ...RUN, cabelDelay: 5, conjugate: true };
  const snapshots = await openSnapshots([native], options);
  for (const { notes } of await Promise.all([
    readSounding([native], options),
    inspectFiles([native], options),
    snapshots.read(1),
  ]))
    expect(ofOptions(notes)).toEqual(['warning: The option "cabelDelay" is not known, and was ignored.']);
});

test('a likelihood warns on the console', async () => {
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  const axes = { azimuthDeg: [40], elevationDeg: [0], distanceM: [2], delayNs: [3] };
  await likelihood(scene, { backend: 'cpu', axes, step: 2 });
  const said = warn.mock.calls.flat();
  warn.mockRestore();
  expect(said).toEqual([expect.stringContaining('"step"')]);
});
