/** An M x K response s[m, k] = amplitude[m](k) law[k] exp(-j 2 pi offset[k] delay[m]). */
export interface Term {
  readonly delaysS: Float64Array;
  /** [element][knot][re, im]. */
  readonly amplitudes: Float64Array;
}
