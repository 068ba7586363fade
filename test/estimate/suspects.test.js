// A path is suspect only where the data cannot decide.
import { expect, test } from 'vitest';
import { pathAt, soundingOf } from '../support/scenes.js';
import { ring, run, warned } from './rigs.js';

const [direct, echo] = [pathAt(10, 0, 2, 10, 30), pathAt(10, 0, 2, 11.5, 19)];

test('an echo behind the only path may be ripple', async () => {
  const result = await run(soundingOf(ring, [direct, echo]));
  expect(result.paths.map(({ suspect }) => suspect)).toEqual([
    null,
    expect.stringMatching(/11 dB below path 1.*1.5 ns later.*ripple/),
  ]);
  expect(warned(result, /Path 2 is suspect/)).toHaveLength(1);
});

test('a path from elsewhere that lacks the echo shows that it is real', async () => {
  const { paths } = await run(soundingOf(ring, [direct, echo, pathAt(80, 0, 2, 30, 10)]));
  expect(paths.map(({ suspect }) => suspect)).toEqual([null, null, null]);
});

test('an echo behind every path stays suspect where it is not calibrated away', async () => {
  const sounding = soundingOf(ring, [direct, echo, pathAt(80, 0, 2, 30, 10), pathAt(80, 0, 2, 31.5, -1)]);
  const { paths } = await run(sounding, { selfCalibration: 'off' });
  expect(paths.map(({ suspect }) => suspect !== null)).toEqual([false, true, false, true]);
});
