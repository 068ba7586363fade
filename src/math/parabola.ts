import { clamp } from './numbers.ts';

/** Climbs along one number by parabolas through three values, the first of them `step` apart. Gives the best that it met. */
export function peakOf(heightAt: (x: number) => number, start: number, step: number): { x: number; height: number } {
  let best = { x: start, height: heightAt(start) };
  for (const gap of [step, step / 8]) {
    const [before, after] = [best.x - gap, best.x + gap].map((x) => heightAt(x));
    const bend = 2 * best.height - before - after;
    const x = best.x + gap * (bend > 0 ? clamp((after - before) / (2 * bend), -4, 4) : Math.sign(after - before));
    const height = heightAt(x);
    if (height > best.height) best = { x, height };
  }
  return best;
}
