// What a room must hold before rays can be traced in it.
import { z } from 'zod';
import { InputError } from '../../errors.ts';
import type { Room } from '../../model/room.ts';

const MOST_SEGMENTS = 2000;

const metres = z.number('must be a number of metres').min(-1e7).max(1e7);

const place = z.tuple([metres, metres, metres], 'must be [x, y, z] in metres');

const surface = z.strictObject(
  {
    name: z.string().max(200).optional(),
    pointsM: z
      .array(z.tuple([metres, metres], 'must be [x, y] in metres'), 'must be a list of [x, y] corners')
      .min(2, 'needs two corners or more')
      .refine((points) => points.every((p, i) => String(p) !== String(points[i - 1])), 'repeats a corner at once'),
    heightsM: z
      .tuple([metres, metres], 'must be [bottom, top] in metres')
      .refine(([bottom, top]) => bottom < top, 'must have its bottom below its top')
      .optional(),
  },
  'must be like { "name": "north wall", "pointsM": [[0, 5], [8, 5]] }',
);

const surfaces = z.array(surface, 'must be a list');

const schema = z.strictObject(
  {
    format: z.literal(1, 'must be 1; a later one needs a later nearpath').optional(),
    walls: surfaces,
    obstacles: surfaces.optional(),
    floorM: metres.optional(),
    ceilingM: metres.optional(),
    transmitterM: place,
    arrayM: place,
    arrayHeadingDeg: z.number('must be a number of degrees').optional(),
    transmitterHeadingDeg: z.number('must be a number of degrees').optional(),
    toleranceM: metres.positive('must be above 0').optional(),
  },
  'must be an object with walls, transmitterM and arrayM',
);

/** Returns the room, or throws an InputError that names the faulty field. */
export function checkRoom(value: unknown, name = 'The room'): Room {
  const { data: room, error } = schema.safeParse(value);
  if (error) {
    const issue = error.issues.find(({ code }) => code === 'unrecognized_keys') ?? error.issues[0];
    const field = z.core.toDotPath(issue.path);
    if (issue.code !== 'unrecognized_keys') throw new InputError(`${name}: ${field || 'it'} ${issue.message}.`);
    const known = Object.keys((field ? surface : schema).shape).join(', ');
    throw new InputError(`${name}: ${field || 'it'} has an unknown field "${issue.keys[0]}". The fields are ${known}.`);
  }
  const { floorM = -Infinity, ceilingM = Infinity, walls, obstacles = [] } = room;
  for (const key of ['transmitterM', 'arrayM'] as const) {
    if (!(room[key][2] > floorM && room[key][2] < ceilingM)) {
      throw new InputError(`${name}: the z of ${key} must lie above floorM and below ceilingM.`);
    }
  }
  const segments = [...walls, ...obstacles].reduce((count, { pointsM }) => count + pointsM.length - 1, 0);
  if (segments > MOST_SEGMENTS)
    throw new InputError(`${name} has ${segments} segments; the limit is ${MOST_SEGMENTS}.`);
  return room;
}
