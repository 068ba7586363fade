// Numbers with units, as flags and files write them.
import { RADIANS_PER_DEGREE } from './math/angles.ts';

type Scales = readonly (readonly [RegExp, number])[];

// biome-ignore format: tables
const [FREQUENCIES, LENGTHS, TIMES, ANGLES]: Scales[] = [
  [[/^(hz|hertz|s\/s|sps)$/, 1], [/^k(hz|s\/s|sps)$/, 1e3], [/^m(hz|s\/s|sps)$/, 1e6], [/^g(hz|s\/s|sps)$/, 1e9], [/^thz$/, 1e12]],
  [
    [/^(m|met(er|re)s?)$/, 1], [/^(cm|centimet(er|re)s?)$/, 0.01], [/^(mm|millimet(er|re)s?)$/, 1e-3],
    [/^([uµμ]m|microns?)$/, 1e-6], [/^(in|inch|inches)$/, 0.0254], [/^(ft|foot|feet)$/, 0.3048],
  ],
  [[/^(s|sec|seconds?)$/, 1], [/^ms$/, 1e-3], [/^[uµμ]s$/, 1e-6], [/^ns$/, 1e-9], [/^ps$/, 1e-12]],
  [[/^(deg|degrees?|grad|°)$/, 1], [/^(rad|radians?)$/, 1 / RADIANS_PER_DEGREE]],
];

const scaleIn =
  (scales: Scales) =>
  (unit: string | undefined): number | undefined =>
    scales.find(([pattern]) => pattern.test(unit?.trim().toLowerCase().replace(/\.$/, '') ?? ''))?.[1];

/** Hertz, metres, seconds and degrees in one of a unit; nothing if it is no such unit. */
export const frequencyScale = scaleIn(FREQUENCIES);
export const lengthScale = scaleIn(LENGTHS);
export const timeScale = scaleIn(TIMES);
export const angleScale = scaleIn(ANGLES);

const QUANTITY = /^\s*([-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?)\s*([\p{L}°/]*)\s*$/iu;

/** A number as typed in a flag, and its unit, which may be empty. */
export function splitQuantity(text: string | number): { value: number; unit: string } | undefined {
  const [, digits, unit] = QUANTITY.exec(String(text)) ?? [];
  return Number.isFinite(Number(digits)) ? { value: Number(digits), unit } : undefined;
}
