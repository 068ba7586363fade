import { describe, expect, test } from 'vitest';
import { tracePaths } from '../../src/analysis/rays/trace.ts';
import { parseRoom } from '../../src/io/inputs/room-file.ts';
import { distance } from '../../src/math/vector.ts';
import { LIGHT_SPEED } from '../../src/model/options.ts';
import { builtInScene } from '../../src/simulate/scenes.ts';
import { path, pathFrom } from './support.js';

const [array, transmitter] = [
  [1, 2, 1],
  [7, 2, 1],
];
const room = parseRoom(`{
  "walls": [
    { "name": "north", "pointsM": [[0, 6], [8, 6]] },
    { "name": "rest", "pointsM": [[8, 6], [8, 0], [0, 0], [0, 6]] }
  ],
  "obstacles": [{ "name": "board", "pointsM": [[4, 1.4], [4, 2.8]], "heightsM": [0.4, 1.8] }],
  "floorM": 0, "transmitterM": [${transmitter}], "arrayM": [${array}]
}`);
const trace = (one, options, where = room) => tracePaths([one], where, options)[0];
const expectAt = (point, expected) => expect(distance(point, expected)).toBeLessThan(1e-6);

describe('a traced ray', () => {
  test('of a wall reflection bounces at the specular point, and has its source on the transmitter', () => {
    const track = trace(pathFrom([7, 10, 1], array));
    expect(track).toMatchObject({ mechanism: 'reflection', bounces: ['north'], sourceBeyondEnd: false });
    expectAt(track.pointsM[1], [4, 6, 1]);
    expectAt(track.pointsM[2], transmitter);
    expectAt(track.sourceM, transmitter);
  });

  test.each([
    ['side', [4, 2.8, 1]],
    ['top', [4, 2, 1.8]],
  ])("of a diffraction has its source on the board's %s edge", (_, edge) => {
    const track = trace(pathFrom(edge, array, distance(edge, transmitter)));
    expect(track).toMatchObject({ mechanism: 'diffraction', bounces: ['board'] });
    expectAt(track.pointsM[1], edge);
    expectAt(track.sourceM, edge);
  });

  test('goes straight through an obstacle, and bounces off one', () => {
    expect(trace(pathFrom(transmitter, array))).toMatchObject({ mechanism: 'direct', bounces: [] });
    const beside = { ...room, transmitterM: [2, 2.2, 1] };
    expect(trace(pathFrom([6, 2.2, 1], array), {}, beside)).toMatchObject({
      mechanism: 'reflection',
      bounces: ['board'],
    });
  });

  test('follows two bounces, even into the very corner', () => {
    const track = trace(pathFrom([9, 10, 1], array));
    expect(track.bounces).toEqual(['north', 'rest']);
    expectAt(track.sourceM, transmitter);
    const corner = trace(
      pathFrom([-3, -6, 1], array),
      {},
      { ...room, transmitterM: [3, 6, 1], walls: room.walls.slice(1), obstacles: [] },
    );
    expect(corner.bounces).toHaveLength(2);
    expect(corner.missM).toBeLessThan(1e-6);
  });

  test('tells a scatterer on a wall from a reflection there by its distance', () => {
    const track = trace(pathFrom([4, 6, 1], array, 5));
    expect(track).toMatchObject({ mechanism: 'scattering', bounces: ['north'] });
    expectAt(track.sourceM, [4, 6, 1]);
  });

  test("finds the floor bounce from a flat array's mirror image", () => {
    const above = pathFrom([7, 2, 3], array);
    expect(trace(above, { blindAxes: [[0, 0, 1]] })).toMatchObject({ bounces: ['floor'], mirrored: true });
    expect(trace(above).mechanism).not.toBe('reflection');
  });

  test('turns with the array, and travels at the given speed', () => {
    const seen = pathFrom([7, 10, 1], array);
    const sound = { ...seen, azimuthDeg: seen.azimuthDeg - 70, delayNs: (seen.delayNs * LIGHT_SPEED) / 343 };
    expectAt(trace(sound, { waveSpeed: 343 }, { ...room, arrayHeadingDeg: 70 }).sourceM, transmitter);
  });

  test('that meets nothing is unexplained, stays in the room and keeps its length', () => {
    const { mechanism, pointsM, sourceM } = trace(path(100, 60));
    expect([mechanism, sourceM]).toEqual(['unexplained', null]);
    const length = pointsM.slice(1).reduce((total, point, i) => total + distance(point, pointsM[i]), 0);
    expect(length).toBeCloseTo(60e-9 * LIGHT_SPEED, 6);
    expect(pointsM.every(([x, y]) => x > -1e-6 && x < 8 + 1e-6 && y > -1e-6 && y < 6 + 1e-6)).toBe(true);
  });

  test('flags a source that is farther than the wave has travelled', () => {
    expect(trace({ ...pathFrom(transmitter, array), distanceM: 9 }).sourceBeyondEnd).toBe(true);
  });
});

test.each([1, 2, 3, 4])('every path of the obstructed scene with seed %i leads to the transmitter', (seed) => {
  const scene = builtInScene('olos', { seed });
  const tracks = tracePaths(scene.paths, scene.room);
  const count = (mechanism) => tracks.filter((track) => track.mechanism === mechanism).length;
  expect(Math.max(...tracks.map(({ missM }) => missM))).toBeLessThan(1e-6);
  expect([count('direct'), count('reflection')]).toEqual([1, 13]); // 4 + 8 wall images, and the floor
  expect(tracks.filter((track) => track.bounces[0] === 'blackboard').length).toBeGreaterThanOrEqual(2);
});
