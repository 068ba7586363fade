// The ports of one end by their place. A search looks at places, and takes each polarisation for a layer of its own.
import { vectorAt } from '../../math/vector.ts';
import type { Port } from '../../model/antenna/port-field.ts';
import type { Sounder } from '../../model/sounder.ts';

export interface Places {
  /** For each place, its first port. */
  readonly firstPorts: readonly number[];
  /** For each polarisation, the port that has it at each place, or -1. */
  readonly ports: readonly Int32Array[];
}

export function placesOf({ positionsM, antenna }: Sounder, ports: readonly Port[]): Places {
  const firstPorts: number[] = [];
  const byPosition = new Map<string, number[]>();
  const byPolarisation = new Map<string, number[]>();
  for (const [index, { facing, tilt, slant }] of ports.entries()) {
    const own = antenna?.polarisations[index];
    // Slants within a right angle of each other add up well enough in a search.
    const polarisation = [own, Math.round((slant - ports[0].slant) / (Math.PI / 2)) & 3].join();
    const position = [...vectorAt(positionsM, index), facing, tilt, antenna?.manifold.ports[index].layer].join();
    const [taken, here] = [byPolarisation.get(polarisation) ?? [], byPosition.get(position) ?? []];
    const place = here.find((each) => taken[each] === undefined) ?? firstPorts.push(index) - 1;
    taken[place] = index;
    byPolarisation.set(polarisation, taken);
    byPosition.set(position, [...here, place]);
  }
  const lists = [...byPolarisation.values()];
  return { firstPorts, ports: lists.map((taken) => Int32Array.from(firstPorts, (_, place) => taken[place] ?? -1)) };
}
