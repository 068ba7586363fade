// Far fields in Ludwig's third definition, about the file's z axis and with x as the reference:
//   horizontal = Etheta cos phi - Ephi sin phi,   vertical = Etheta sin phi + Ephi cos phi.
import { group, max, range } from 'd3-array';
import { InputError } from '../../errors.ts';
import { RADIANS_PER_DEGREE } from '../../math/angles.ts';
import type { Measured } from '../source.ts';
import { degreesOf } from '../tables/columns.ts';

/** The headings of the horizontal and the vertical component, in CST's and HFSS's exports. */
export const LUDWIG_3 = [
  /^(abs|phase|re|im) ?\((horiz|cross) *\)|l3x/i,
  /^(abs|phase|re|im) ?\((verti?|copol) *\)|l3y/i,
];

/** The field on the z axis may differ between the cuts by this share of the peak, for the digits that were printed. */
const MOST_DISAGREEMENT = 0.05;

/** The theta and the phi component, from the horizontal and the vertical one. Each has [re, im] for every row. */
export function fromLudwig3(
  label: string,
  layers: readonly Float64Array[],
  places: { readonly azimuth: Measured; readonly zenith: Measured; readonly frequency?: Measured },
): Float64Array[] {
  // On the z axis both components keep their directions, whatever phi is. Those of any other basis turn with it.
  const zenithDeg = degreesOf(places.zenith);
  const onAxis = range(zenithDeg.length).filter((row) => zenithDeg[row] === 0);
  const most = MOST_DISAGREEMENT * (max(layers, (layer) => max(layer, (value) => Math.abs(value))) ?? 0);
  for (const rows of group(onAxis, (row) => places.frequency?.values[row]).values()) {
    const differs = (layer: Float64Array, row: number): boolean =>
      Math.hypot(layer[2 * row] - layer[2 * rows[0]], layer[2 * row + 1] - layer[2 * rows[0] + 1]) > most;
    if (layers.some((layer) => rows.some((row) => differs(layer, row)))) {
      throw new InputError(
        `${label} is headed like Ludwig 3 components, but they change with phi at theta = 0, which those do not. Export the electric field's complex theta and phi components.`,
      );
    }
  }
  const [horizontal, vertical] = layers;
  const phi = degreesOf(places.azimuth).map((angle) => angle * RADIANS_PER_DEGREE);
  return [
    horizontal.map((h, i) => h * Math.cos(phi[i >> 1]) + vertical[i] * Math.sin(phi[i >> 1])),
    horizontal.map((h, i) => vertical[i] * Math.cos(phi[i >> 1]) - h * Math.sin(phi[i >> 1])),
  ];
}

/** The convention that was taken. Which way a copolar component points is a setting that the export does not state. */
export function ludwigNotes(label: string, headings: readonly string[]): string[] {
  const note = `${label} holds Ludwig 3 components, taken as horizontal = Etheta cos phi - Ephi sin phi and vertical = Etheta sin phi + Ephi cos phi.`;
  const doubt = `warning: Copol in ${label} was taken as the vertical component, along y at theta = 0, and Cross as the horizontal one. If the solver's polarisation vector was another, export theta and phi components.`;
  return headings.some((heading) => /copol/i.test(heading)) ? [note, doubt] : [note];
}
