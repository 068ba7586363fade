// The form in JSON of what a path has beyond its place and its gain. Results and path lists share it.
import * as z from 'zod/mini';

const complex = z.looseObject({ re: z.number(), im: z.number() });
const pairOf = <Item extends z.ZodMiniType>(item: Item) => z.tuple([item, item]);
const radius = z.number().check(z.positive());

export const VECTOR = z.tuple([z.number(), z.number(), z.number()]);

/** How a path varies over one end's array. */
export const ALONG_ARRAY = {
  visibility: z.nullish(z.array(z.number())),
  taperDb: z.optional(z.array(z.number())),
  normalCosine: z.optional(z.number()),
};

/** What an edge does to a path at one end: its wavefront, and the fringes of its shadow. */
export const EDGE = {
  radiiM: z.nullish(z.tuple([radius, z.nullable(radius)])),
  edgeAxis: z.optional(VECTOR),
  clearance: z.optional(z.array(z.number())),
};

/** How a path varies over the band. */
export const ALONG_BAND = { spectrum: z.nullish(z.array(complex)), spectrumExponent: z.nullish(z.number()) };

/** How a path joins the two ends. */
export const COUPLING = {
  specular: z.nullish(z.looseObject({ rollDeg: z.number(), parity: z.literal([1, -1]) })),
  polarisation: z.optional(pairOf(pairOf(z.nullable(complex)))),
  fittedPolarisation: z.optional(pairOf(pairOf(complex))),
};
