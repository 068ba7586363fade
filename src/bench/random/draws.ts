import type { Random } from '../../math/random.ts';

/** The distributions that random scenes are drawn from. */
export interface Draws {
  readonly random: Random;
  uniform(low: number, high: number): number;
  /** Uniform in its logarithm. */
  logUniform(low: number, high: number): number;
  /** From `low` to `high`, both included. */
  whole(low: number, high: number): number;
  oneOf<T>(choices: readonly T[]): T;
}

export function drawsFrom(random: Random): Draws {
  const uniform = (low: number, high: number): number => low + (high - low) * random();
  const whole = (low: number, high: number): number => Math.floor(uniform(low, high + 1));
  return {
    random,
    uniform,
    logUniform: (low, high) => Math.exp(uniform(Math.log(low), Math.log(high))),
    whole,
    oneOf: (choices) => choices[whole(0, choices.length - 1)],
  };
}
