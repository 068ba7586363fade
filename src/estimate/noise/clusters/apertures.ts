// How each array of a sounder looks at diffuse power: through beams on subarrays. A subarray is so small that a wave is
// plane across it, so distance needs no search, and a few hundred beams cover every direction whatever the array's size.
import { range } from 'd3-array';
import { clamp, linspace } from '../../../math/numbers.ts';
import { vectorAt } from '../../../math/vector.ts';
import { aperture } from '../../../model/array/geometry.ts';
import type { Sounder } from '../../../model/sounder.ts';
import { centreFrequency } from '../../../model/sounding.ts';
import { groupStart } from '../../space/groups.ts';
import type { EndSetup, Setup } from '../../space/setup.ts';
import { Lattice } from './lattice.ts';
import { Subarray } from './subarray.ts';

/** The far field of a subarray of this many wavelengths starts at a hundred, and its beams are 8 degrees wide. */
const WIDEST_SUBARRAY = 7;
/** These three bound the work, and the errors are then those of the fading, which more beams do not lessen. */
const MOST_MEMBERS = 64;
const MOST_BEAMS = 320;
const MOST_PROBES = 4;
/** The rms width of the band's power under the Hann window, over the whole width. */
const WINDOWED_WIDTH = 0.1414;

/** One end that is an array. Its elements are the places of its ports. */
export interface Aperture {
  readonly setup: Setup;
  /** For each polarisation, the port at each element. Polarisations add by power. */
  readonly ports: readonly ArrayLike<number>[];
  readonly lattice: Lattice;
  /** The width of a beam, in radians. */
  readonly beamwidth: number;
  /** Those in use, which on a large array are spread over it. */
  readonly subarrays: readonly Subarray[];
  /** The few elements through which the other end's beams are heard. It has no beams. */
  readonly probes: Subarray;
  /** All elements, without beams. */
  readonly whole: Subarray;
}

/** In the order of the sounder's ends. */
export function aperturesOf(setup: Setup): Aperture[] {
  if (!setup.ends) return [apertureOf(setup, [range(setup.sounder.elements)])];
  return setup.ends.map((end) => apertureOf(end.search, colocatedPorts(end)));
}

/** The polarisations that have a port wherever the first has one. */
function colocatedPorts({ places: { ports } }: EndSetup): Int32Array[] {
  return ports.filter((own) => ports[0].every((port, place) => port < 0 || own[place] >= 0));
}

function apertureOf(setup: Setup, ports: readonly ArrayLike<number>[]): Aperture {
  const { sounder, domain } = setup;
  const elements = [...setup.groups.order].filter((m) => ports[0][m] >= 0);
  const wavelengthM = sounder.waveSpeed / centreFrequency(sounder.frequenciesHz);
  const widthOf = (members: readonly number[]): number =>
    aperture(Float64Array.from(members.flatMap((m) => vectorAt(sounder.positionsM, m)))) / wavelengthM;
  const split = (count: number): number[][] =>
    range(count)
      .map((g) => elements.slice(groupStart(g, count, elements.length), groupStart(g + 1, count, elements.length)))
      .filter(({ length }) => length > 0);
  let count = 1;
  while (split(count).some((members) => members.length > MOST_MEMBERS || widthOf(members) > WIDEST_SUBARRAY))
    count *= 2;

  const groups = split(count);
  const size = Math.ceil(elements.length / groups.length);
  // It takes a little more than a beam for each element to leave no gap, and beyond three they tell nothing new.
  const beams = Math.ceil(clamp(MOST_BEAMS / groups.length, 1.25 * size, 3 * size));
  const used = evenly(groups, Math.round(MOST_BEAMS / beams));
  const wavelengths = Math.max(...used.map(widthOf));
  const lattice = new Lattice(domain, wavelengths);
  const frequenciesHz = patternFrequencies(sounder, wavelengths);
  const beamless = (members: number[]): Subarray => new Subarray(sounder, members, lattice, [0], 0);
  return {
    setup,
    ports,
    lattice,
    beamwidth: 1 / Math.max(1, wavelengths),
    subarrays: used.map((members) => new Subarray(sounder, members, lattice, frequenciesHz, beams)),
    probes: beamless(evenly(elements, MOST_PROBES)),
    whole: beamless(evenly(elements, MOST_MEMBERS)),
  };
}

/** At most so many of the items, evenly spread. */
function evenly<T>(items: readonly T[], most: number): T[] {
  const count = Math.min(items.length, most);
  return range(count).map((i) => items[Math.floor(((i + 0.5) * items.length) / count)]);
}

/** Frequencies with the windowed band's mean and width, close enough for a beam's sidelobes to change little between them. */
function patternFrequencies({ band, frequenciesHz }: Sounder, wavelengths: number): number[] {
  const [centreHz, rmsHz] = [centreFrequency(frequenciesHz), WINDOWED_WIDTH * band.widthHz];
  const count = Math.ceil((2 * Math.PI * wavelengths * rmsHz) / centreHz) || 1;
  const reachHz = rmsHz * Math.sqrt((3 * (count - 1)) / (count + 1));
  return [...linspace(centreHz - reachHz, centreHz + reachHz, count)];
}
