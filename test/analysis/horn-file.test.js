import { beforeAll, describe, expect, test } from 'vitest';
import { readHorn } from '../../src/io/inputs/horn-file.ts';
import { encodeSounding } from '../../src/io/results/write.ts';
import { workspace } from './workspace.js';

const { file, succeed } = workspace();
const SMALL = '--array uca:144,0.1 --points 160';

beforeAll(async () => {
  await succeed(
    `simulate los ${SMALL} --out los.npz --out-room room.json --out-horn horn.mat --horn-steps 72 --horn-beamwidth 15`,
  );
});

describe('a horn sweep', () => {
  test('is read back with its azimuths and its beamwidth', async () => {
    const { azimuthDeg, beamwidthDeg } = await readHorn([file('horn.mat')]);
    expect([azimuthDeg[1], azimuthDeg.at(-1), beamwidthDeg]).toEqual([5, -5, 15]);
  });

  test('from `convert` needs its azimuths, and says what it assumes', async () => {
    const { samples, frequenciesHz } = await readHorn([file('horn.mat')]);
    const bare = [{ name: 'bare.npz', bytes: await encodeSounding('npz', { samples, frequenciesHz }) }];
    await expect(readHorn(bare)).rejects.toThrow(/--horn-azimuth FIRST:LAST for its 72 steps/);
    const notes = [];
    const sweep = await readHorn(bare, { hornAzimuth: '0:-355' }, (note) => notes.push(note));
    expect(sweep.azimuthDeg[1]).toBe(-5);
    expect(notes.join()).toMatch(/taken as 20 degrees/);
  });
});
