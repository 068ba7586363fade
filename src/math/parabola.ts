import { clamp } from './numbers.ts';

/** Climbs along one number by parabolas through three values, the first of them `step` apart. Gives the best that it met. */
export function peakOf<T>(at: (x: number) => T, heightOf: (value: T) => number, start: number, step: number): T {
  let [x, best] = [start, at(start)];
  for (const gap of [step, step / 8]) {
    const [before, after] = [x - gap, x + gap].map((other) => heightOf(at(other)));
    const bend = 2 * heightOf(best) - before - after;
    const next = x + gap * (bend > 0 ? clamp((after - before) / (2 * bend), -4, 4) : Math.sign(after - before));
    const there = at(next);
    if (heightOf(there) > heightOf(best)) [x, best] = [next, there];
  }
  return best;
}
