import { sum } from '../../math/numbers.ts';
import type { Point } from '../../model/path/point.ts';
import { edge } from './edge.ts';
import { knifeEdge } from './knife-edge.ts';
import { shade } from './shade.ts';
import { spectrum } from './spectrum.ts';
import { taper } from './taper.ts';

/** In the order in which they are offered. */
export const PROPOSERS = [taper, shade, knifeEdge, spectrum, edge];

export const priceOfFactors = (point: Point, threshold: number): number =>
  sum(PROPOSERS.map((proposer) => proposer.priceOf(point, threshold)));
