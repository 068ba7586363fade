// biome-ignore format: a table reads best with one row to a line
export const VARIABLES = {
  elements: { label: 'Elements M', help: 'elements of the ring', usual: 180, least: 8, most: 65_536, whole: true },
  frequencies: { label: 'Frequencies K', help: 'points from 28 to 30 GHz', usual: 100, least: 8, most: 65_536, whole: true },
  snr: { label: 'SNR of a path in one sample (dB)', help: 'dB, of each path in one sample', usual: -10, least: -100, most: 100, whole: false },
  distance: { label: 'Source distance (m)', help: 'metres to the sources', usual: 2, least: 0.01, most: 1e6, whole: false },
  paths: { label: 'True paths', help: 'true paths, all of one power', usual: 3, least: 0, most: 200, whole: true },
} as const;

export type Variable = keyof typeof VARIABLES;
/** Whether time and memory grow with it, as they do not with the SNR or the distance. */
export const isSize = (name: Variable): boolean => name !== 'snr' && name !== 'distance';

export type Point = Readonly<Record<Variable, number>>;
