import { describe, expect, test } from 'vitest';
import { InputError } from '../../src/errors.ts';
import { parseRoom } from '../../src/io/inputs/room-file.ts';
import { builtInScene } from '../../src/simulate/scenes.ts';

const room = { walls: [], transmitterM: [7, 2, 1], arrayM: [1, 2, 1] };

describe('a room file', () => {
  test("holds a built-in scene's room, with a byte-order mark too", () => {
    const { room: built } = builtInScene('olos');
    expect(parseRoom(`\ufeff${JSON.stringify(built)}`)).toEqual(built);
  });

  test.each([
    [{ transmitterM: [1, 2] }, /room.json: transmitterM.* must be/],
    [{ transmitterM: undefined, transmitter: [1, 2, 3] }, /unknown field "transmitter".*transmitterM/],
    [{ walls: [{ pointsM: [[0, 0]] }] }, /walls\[0\].pointsM needs two corners/],
    [
      {
        walls: [
          {
            pointsM: [
              [0, 0],
              [0, 0],
            ],
          },
        ],
      },
      /repeats a corner/,
    ],
    [{ floorM: 2 }, /above floorM/],
    [{ format: 2 }, /later nearpath/],
  ])('with %j is refused by name', (change, message) => {
    const read = () => parseRoom(JSON.stringify({ ...room, ...change }), 'room.json');
    expect(read).toThrow(InputError);
    expect(read).toThrow(message);
  });
});
