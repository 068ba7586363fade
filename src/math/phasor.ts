const STEPS = 1024;
const TABLE = Float64Array.from({ length: 2 * STEPS }, (_, i) =>
  (i % 2 ? Math.sin : Math.cos)((2 * Math.PI * (i >> 1)) / STEPS),
);

/** Writes exp(j 2 pi turns) to out[0] and out[1], to 1e-14, several times faster than Math.cos and Math.sin. */
export function phasor(turns: number, out: Float64Array): void {
  const scaled = turns * STEPS;
  const nearest = Math.floor(scaled + 0.5);
  const x = (scaled - nearest) * ((2 * Math.PI) / STEPS);
  const at = 2 * (nearest & (STEPS - 1));
  const cos = 1 - x * x * (1 / 2 - x * x * (1 / 24));
  const sin = x * (1 - x * x * (1 / 6));
  out[0] = TABLE[at] * cos - TABLE[at + 1] * sin;
  out[1] = TABLE[at] * sin + TABLE[at + 1] * cos;
}

const turn = new Float64Array(2);

/** The power of the sum of complex values, each turned by so many turns. */
export function turnedPower(values: Float64Array, turns: Float64Array): number {
  let re = 0;
  let im = 0;
  for (let i = 0; i < turns.length; i++) {
    phasor(turns[i], turn);
    re += values[2 * i] * turn[0] - values[2 * i + 1] * turn[1];
    im += values[2 * i] * turn[1] + values[2 * i + 1] * turn[0];
  }
  return re * re + im * im;
}
