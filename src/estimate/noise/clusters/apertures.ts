// How each array of a sounder looks at diffuse power: through beams on subarrays. A subarray is so small that a wave is
// plane across it, so distance needs no search, and a few hundred beams cover every direction whatever the array's size.
import { greatest, range } from 'd3-array';
import { clamp, linspace } from '../../../math/numbers.ts';
import { distance, type Vector3, vectorAt } from '../../../math/vector.ts';
import type { Sounder } from '../../../model/sounder.ts';
import { centreFrequency } from '../../../model/sounding.ts';
import type { EndSetup, Setup } from '../../space/setup.ts';
import { Lattice } from './lattice.ts';
import { Subarray } from './subarray.ts';

/** The far field of a subarray of this many wavelengths starts at a hundred, and its beams are 8 degrees wide. */
const WIDEST_SUBARRAY = 7;
/** These three bound the work, and the errors are then those of the fading, which more beams do not lessen. */
const MOST_MEMBERS = 64;
const MOST_BEAMS = 256;
const MOST_PROBES = 4;
/** The rms width of the band's power under the Hann window, over the whole width. */
const WINDOWED_WIDTH = 0.1414;

/** One end that is an array. Its elements are the places of its ports. */
export interface Aperture {
  readonly setup: Setup;
  /** For each polarisation, the port at each element, or -1. Polarisations add by power. */
  readonly ports: readonly ArrayLike<number>[];
  readonly lattice: Lattice;
  /** The width of a beam, in radians. */
  readonly beamwidth: number;
  /** Those in use, which on a large array are spread over it. */
  readonly subarrays: readonly Subarray[];
  /** The few elements through which the other end's beams are heard. It has no beams. */
  readonly probes: Subarray;
  /** Elements from all over the array, without beams. */
  readonly whole: Subarray;
}

/** Does the work on the apertures, in the order of the sounder's ends, and then frees their memory. */
export async function withApertures<T>(
  setup: Setup,
  badElements: readonly number[],
  work: (apertures: readonly Aperture[]) => Promise<T>,
): Promise<T> {
  const apertures = setup.ends?.map((end) => apertureOf(end.search, colocatedPorts(end))) ?? [
    apertureOf(setup, [range(setup.sounder.elements).map((m) => (badElements.includes(m) ? -1 : m))]),
  ];
  try {
    return await work(apertures);
  } finally {
    for (const { subarrays, probes, whole } of apertures)
      for (const each of [...subarrays, probes, whole]) each.release();
  }
}

/** The polarisations that have a port wherever the first has one. */
function colocatedPorts({ places: { ports } }: EndSetup): Int32Array[] {
  return ports.filter((own) => ports[0].every((port, place) => port < 0 || own[place] >= 0));
}

function apertureOf(setup: Setup, ports: readonly ArrayLike<number>[]): Aperture {
  const { sounder, domain } = setup;
  const elements = range(sounder.elements).filter((m) => ports[0][m] >= 0);
  const wavelengthM = sounder.waveSpeed / centreFrequency(sounder.frequenciesHz);
  const groups = compactGroups(sounder.positionsM, elements, WIDEST_SUBARRAY * wavelengthM);
  // It takes a little more than a beam for each element to leave no gap, and beyond three they tell nothing new.
  const beamsEach = clamp(MOST_BEAMS / elements.length, 1.25, 3);
  const used = evenly(groups, Math.round((groups.length * MOST_BEAMS) / (beamsEach * elements.length)));
  const wavelengths = Math.max(...used.map(({ widthM }) => widthM)) / wavelengthM;
  const lattice = new Lattice(domain, wavelengths);
  const frequenciesHz = patternFrequencies(sounder, wavelengths);
  const inOrder = groups.flatMap(({ members }) => members);
  const beamless = (members: number[]): Subarray => new Subarray(sounder, members, lattice, [0], 0);
  return {
    setup,
    ports,
    lattice,
    beamwidth: 1 / Math.max(1, wavelengths),
    subarrays: used.map(
      ({ members }) => new Subarray(sounder, members, lattice, frequenciesHz, Math.ceil(beamsEach * members.length)),
    ),
    probes: beamless(evenly(inOrder, MOST_PROBES)),
    whole: beamless(evenly(inOrder, MOST_MEMBERS)),
  };
}

/** The elements, cut in two across their longest span until each part is narrow and small enough. */
function compactGroups(
  positionsM: Float64Array,
  members: number[],
  widestM: number,
): { members: number[]; widthM: number }[] {
  const at = (m: number): Vector3 => vectorAt(positionsM, m);
  const farthestFrom = (m: number): number =>
    greatest(members, (other: number) => distance(at(m), at(other))) as number;
  const first = farthestFrom(members[0]);
  const last = farthestFrom(first);
  const widthM = distance(at(first), at(last));
  if (widthM <= widestM && members.length <= MOST_MEMBERS) return [{ members, widthM }];
  // Elements that are as near to both ends, as all are that share one place, go to either by turns.
  const sides = members.map((m, i) => distance(at(m), at(first)) - distance(at(m), at(last)) || (i & 1) - 0.5);
  return [-1, 1].flatMap((side) =>
    compactGroups(
      positionsM,
      members.filter((_, i) => side * sides[i] > 0),
      widestM,
    ),
  );
}

/** At most so many of the items, evenly spread. */
function evenly<T>(items: readonly T[], most: number): T[] {
  const count = Math.min(items.length, most);
  return range(count).map((i) => items[Math.floor(((i + 0.5) * items.length) / count)]);
}

/** Frequencies with the windowed band's mean and width. From one to the next, a subarray's phases turn by a seventh at most. */
function patternFrequencies({ band, frequenciesHz }: Sounder, wavelengths: number): number[] {
  const [centreHz, rmsHz] = [centreFrequency(frequenciesHz), WINDOWED_WIDTH * band.widthHz];
  const count = Math.ceil((24 * wavelengths * rmsHz) / centreHz) || 1;
  const reachHz = rmsHz * Math.sqrt((3 * (count - 1)) / (count + 1));
  return [...linspace(centreHz - reachHz, centreHz + reachHz, count)];
}
