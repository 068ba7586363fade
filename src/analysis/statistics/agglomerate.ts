// Agglomerative clustering with weighted centroids.
import { least } from 'd3-array';

interface Group {
  readonly members: readonly number[];
  readonly centre: readonly number[];
  readonly weight: number;
}

function squaredGap({ centre: a }: Group, { centre: b }: Group): number {
  let squares = 0;
  for (let i = 0; i < a.length; i++) squares += (a[i] - b[i]) ** 2;
  return squares;
}

function joined(a: Group, b: Group): Group {
  const weight = a.weight + b.weight;
  const centre = a.centre.map((x, i) => x + (b.weight / weight) * (b.centre[i] - x));
  return { members: [...a.members, ...b.members], centre, weight };
}

/**
 * Joins the two groups whose centres are nearest, until `count` are left or, without one, all are more than 1 apart.
 * Gives the indices of each group's points, ascending.
 */
export function agglomerate(points: readonly number[][], weights: readonly number[], count?: number): number[][] {
  const groups = new Set(points.map((centre, i): Group => ({ members: [i], centre, weight: weights[i] })));
  const pairOf = (own: Group) => {
    const other = least(groups, (each: Group) => (each === own ? Infinity : squaredGap(own, each))) ?? own;
    return { own, other, gap: squaredGap(own, other) };
  };
  // A pair is renewed only when its neighbour is gone. If a newer group is nearer, that one's own pair says so.
  let pairs = [...groups].map(pairOf);
  while (groups.size > (count ?? 1)) {
    const { own, other, gap } = least(pairs, (pair) => pair.gap) ?? pairs[0];
    if (count === undefined && gap > 1) break;
    const union = joined(own, other);
    groups.add(union).delete(own);
    groups.delete(other);
    const kept = pairs.filter((pair) => groups.has(pair.own));
    pairs = [...kept.map((pair) => (groups.has(pair.other) ? pair : pairOf(pair.own))), pairOf(union)];
  }
  return [...groups].map(({ members }) => members.toSorted((a, b) => a - b));
}
