// The ports of one end by their place. A search looks at places, and takes each polarisation for a layer of its own.
import type { Port } from '../../model/antenna/port-field.ts';

export interface Places {
  /** For each place, its first port. */
  readonly firstPorts: readonly number[];
  /** For each polarisation, the port that has it at each place, or -1. */
  readonly ports: readonly Int32Array[];
}

export function placesOf(positionsM: Float64Array, ports: readonly Port[]): Places {
  const firstPorts: number[] = [];
  const byPosition = new Map<string, number[]>();
  const byPolarisation = new Map<string, number[]>();
  for (const { index, pattern, facing, slant } of ports) {
    const own = pattern?.kind === 'polarised' ? index % pattern.ports : 0;
    // Slants within a right angle of each other add up well enough in a search.
    const polarisation = [own, Math.round((slant - ports[0].slant) / (Math.PI / 2)) & 3].join();
    const position = [...positionsM.subarray(3 * index, 3 * index + 3), facing].join();
    const [taken, here] = [byPolarisation.get(polarisation) ?? [], byPosition.get(position) ?? []];
    const place = here.find((each) => taken[each] === undefined) ?? firstPorts.push(index) - 1;
    taken[place] = index;
    byPolarisation.set(polarisation, taken);
    byPosition.set(position, [...here, place]);
  }
  const lists = [...byPolarisation.values()];
  return { firstPorts, ports: lists.map((taken) => Int32Array.from(firstPorts, (_, place) => taken[place] ?? -1)) };
}
