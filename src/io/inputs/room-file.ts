import { checkRoom } from '../../analysis/rays/check-room.ts';
import { InputError } from '../../errors.ts';
import type { Room } from '../../model/room.ts';

/** Reads a room file's JSON. `name` is for messages. */
export function parseRoom(text: string, name = 'The room'): Room {
  let value: unknown;
  try {
    value = JSON.parse(text.trim());
  } catch (error) {
    throw new InputError(`${name} is not valid JSON: ${(error as Error).message}`);
  }
  return checkRoom(value, name);
}

/** A room file's text, with each point on one line. */
export function roomJson(room: Room): string {
  const points = /\[\n\s*([-\d][^[\]"]*?)\n\s*\]/g;
  return `${JSON.stringify(room, null, 2).replace(points, (_, list: string) => `[${list.replace(/\s+/g, ' ')}]`)}\n`;
}
