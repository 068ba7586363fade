// The form of a sounder's faults in JSON. Whether they suit a sounding is for `checkFaults` to say.
import * as z from 'zod/mini';

const numbers = z.array(z.number());
const harmonics = z.array(z.object({ cos: z.number(), sin: z.number() }));

/** Loose, so that a fault of a later release is kept, and `checkFaults` can name it. */
export const ARRAY_FAULTS = z.looseObject({
  gainDb: z.optional(numbers),
  delayNs: z.optional(numbers),
  phaseDeg: z.optional(numbers),
  scale: z.optional(z.number()),
  offsetsM: z.optional(numbers),
  warp: z.optional(z.object({ normal: z.tuple([z.number(), z.number(), z.number()]), offsetsM: numbers })),
  pattern: z.optional(z.object({ facingDeg: numbers, gainDb: harmonics, phaseDeg: harmonics })),
  spreading: z.optional(z.number()),
});

export const FAULTS = z.looseObject({
  response: z.optional(z.object({ frequenciesHz: numbers, re: numbers, im: numbers })),
  ...ARRAY_FAULTS.shape,
  transmitter: z.optional(ARRAY_FAULTS),
});

/** The offsets of parts that share no clock. */
export const OFFSETS = {
  of: z.union([z.enum(['element', 'snapshot']), z.int().check(z.positive())]),
  atTransmitter: z.optional(z.boolean()),
  phaseDeg: z.array(z.number()),
  delayNs: z.optional(z.array(z.number())),
};
