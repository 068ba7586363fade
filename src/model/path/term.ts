/** An M x K response s[m, k] = amplitude[m](k) law[k] spectrum[k] exp(-j 2 pi offset[k] delay[m]). */
export interface Term {
  readonly delaysS: Float64Array;
  /** [element][knot][re, im]. */
  readonly amplitudes: Float64Array;
  /** [frequency][re, im]; all ones unless given. */
  readonly spectrum?: Float64Array;
  /** Where several waves meet in a row, the response is the sum of these, and the fields above are only their mean. */
  readonly terms?: readonly Term[];
}
