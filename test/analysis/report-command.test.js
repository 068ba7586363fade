import { beforeAll, describe, expect, test } from 'vitest';
import { workspace } from './workspace.js';

const { text, run, succeed } = workspace();
const SMALL = '--array uca:144,0.1 --points 160';

beforeAll(async () => {
  await succeed(
    `simulate los ${SMALL} --out los.npz --out-room room.json --out-horn horn.mat --horn-steps 72 --horn-beamwidth 15`,
  );
});

describe('nearpath report', () => {
  beforeAll(() =>
    succeed(
      'estimate los.npz --backend cpu --drop 3 --out result.json --room room.json --horn horn.mat --out direct.html',
    ),
  );

  test('makes the page that `estimate` made, reading the sounding with the recorded flags', async () => {
    await succeed('report result.json los.npz --room room.json --horn horn.mat --out again.html');
    const words = (name) => text(name).replace(/<[^>]*>/g, '');
    expect(words('again.html')).toBe(words('direct.html'));
    expect(text('again.html').match(/<figure/g)).toHaveLength(9);
  });

  test('traces the estimated paths without the sounding', async () => {
    const { tracks, directPath, horn } = JSON.parse(
      (await succeed('report result.json --room room.json --horn horn.mat')).stdout,
    );
    expect([directPath, tracks[0].mechanism]).toEqual([1, 'direct']);
    const single = tracks.filter(({ mechanism, bounces }) => mechanism === 'reflection' && bounces.length === 1);
    expect(single.map(({ bounces }) => bounces[0]).sort()).toEqual([
      'east wall',
      'floor',
      'north wall',
      'south wall',
      'west wall',
    ]);
    expect(horn.similarity).toBeGreaterThan(0.95);
  });

  test.each([
    ['result.json los.npz --drop 3,4', /143 elements.*142 elements/],
    ['result.json --room result.json', /unknown field/],
    ['result.json --out result.json', /replace the input/],
    ['result.json --out figures.pdf', /\.html/],
    ['result.json --horn-azimuth 0:359', /needs --horn/],
  ])('refuses %s', async (line, message) => {
    const { status, stderr } = await run(`report ${line}`);
    expect(status).toBe(2);
    expect(stderr).toMatch(message);
  });
});
