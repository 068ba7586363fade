// The form in JSON of a diffuse cluster. Results and path lists share it.
import * as z from 'zod/mini';

const angle = z.nullable(z.number());
const patch = { azimuthDeg: angle, elevationDeg: angle, azimuthSpreadDeg: angle, elevationSpreadDeg: angle };

export const CLUSTER = {
  ...patch,
  powerDb: z.number(),
  onsetNs: z.number(),
  decayNs: z.number(),
  departure: z.optional(z.looseObject(patch)),
};
