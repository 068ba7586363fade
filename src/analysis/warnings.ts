// Sorts an estimate's warnings, so that those which every run on an array repeats do not bury the others.

/** How to take one transmitting port and one polarisation from a sounding of both ends. */
export const ONE_PORT_FLAGS = '--tx-port N and --polarisation SLANT';

/** A flat array, a line, grating lobes, and sources too far for the array to place. */
const ARRAY_LIMITS = [
  /^The array is (flat|a line)\b/,
  /^The elements are more than half a wavelength apart\b/,
  /^Paths? .* from beyond the array's reach in distance\b/,
];

const AT_TRANSMITTER = /^At the transmitter: /;

export interface SortedWarnings {
  /** What may be wrong with this sounding or its estimate. */
  readonly warnings: readonly string[];
  /** What the array cannot measure, whatever the channel. Show these apart, and more quietly. */
  readonly arrayLimits: readonly string[];
}

export function sortWarnings(all: readonly string[]): SortedWarnings {
  const isArrayLimit = (text: string): boolean =>
    ARRAY_LIMITS.some((pattern) => pattern.test(text.replace(AT_TRANSMITTER, '')));
  return { warnings: all.filter((text) => !isArrayLimit(text)), arrayLimits: all.filter(isArrayLimit) };
}

/** A key that two warnings share if they differ only in their numbers and in the paths that they name. */
export function warningKind(text: string): string {
  return text.replace(/^(At the transmitter: )?Paths? .*? (is|are) /, '$1').replace(/[-+]?\d[\d.]*(e[-+]?\d+)?/g, '');
}
