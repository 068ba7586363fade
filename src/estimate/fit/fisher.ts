// The normal equations of several paths together.
import type { Complex } from '../../math/complex.ts';
import { along, dot } from '../../math/vector.ts';
import { overlap } from '../../model/path/overlap.ts';
import { type Component, energyOf } from '../../model/path/steering-vector.ts';
import { type Chart, chartAt, PARAMETERS } from '../chart.ts';
import { delayGap } from '../domain.ts';
import type { Job } from '../job.ts';
import { type Basis, COLUMNS, makeBasis } from './basis.ts';
import { gramOf, strengthOf } from './gram.ts';

/** Each path has its gain's two parts, then its four parameters. All are scaled to change the response equally. */
export const UNKNOWNS = PARAMETERS + 2;

export interface Linearised extends Component {
  readonly chart: Chart;
  readonly basis: Basis;
}

/** A basis serves until its response has changed by this much. */
const STALE = 0.03;
/** Weaker couplings are left out: they slow convergence by about that factor a step, and bias nothing. */
const LEAST_COUPLING = 0.01;

export function linearise<T extends Component & { readonly basis?: Basis }>(job: Job, component: T): T & Linearised {
  const { atom, basis } = component;
  const chart = chartAt(job.domain, atom.point);
  const fresh = (old: Basis): boolean => {
    const sameTangents = old.tangents.every((tangent, i) => {
      const change = along(tangent, chart.tangents[i], -1);
      return dot(change, change) <= STALE ** 2 * dot(tangent, tangent);
    });
    if (!sameTangents || old.norms.some((norm, i) => (norm === 0) !== (chart.low[i] === chart.high[i]))) return false;
    if (old.atom === atom) return true;
    const { re } = overlap(job.tables[0], old.atom, atom);
    return 2 - 2 * re < STALE ** 2;
  };
  return { ...component, chart, basis: basis && fresh(basis) ? basis : makeBasis(job.sounder, atom, chart) };
}

/** What is known of two bases, kept for as long as both are in use. */
interface Link {
  readonly first: Basis;
  readonly strength: number;
  gram?: Float64Array;
}

const links = new WeakMap<Basis, WeakMap<Basis, Link>>();

function linkBetween(job: Job, a: Basis, b: Basis): Link | undefined {
  if (Math.abs(delayGap(job.domain, a.atom.point.delayS, b.atom.point.delayS)) > job.reachS) return undefined;
  let link = links.get(a)?.get(b) ?? links.get(b)?.get(a);
  if (!link) {
    link = { first: a, strength: strengthOf(job.tables, a.atom, b.atom) };
    links.set(a, (links.get(a) ?? new WeakMap()).set(b, link));
  }
  return link.strength < LEAST_COUPLING ? undefined : link;
}

/** From 0 for paths that are fitted as unrelated to about 1 for paths that can stand in for each other. */
export function coupling(job: Job, a: Linearised, b: Linearised): number {
  return linkBetween(job, a.basis, b.basis)?.strength ?? 0;
}

/** The complex factor by which each unknown multiplies its column. */
export function unknownFactors(path: Component): Complex[] {
  const size = Math.sqrt(energyOf(path));
  const phase = size > 0 ? { re: path.gain.re / size, im: path.gain.im / size } : { re: 1, im: 0 };
  return [phase, { re: -phase.im, im: phase.re }, ...Array<Complex>(PARAMETERS).fill(phase)];
}

export const columnOf = (unknown: number): number => Math.max(0, unknown - 1);

/** Re(J^H J): the Fisher information, times half the noise power. */
export function informationOf(job: Job, paths: readonly Linearised[]): Float64Array {
  const n = UNKNOWNS * paths.length;
  const matrix = new Float64Array(n * n);
  const factors = paths.map(unknownFactors);
  for (let first = 0; first < paths.length; first++) {
    for (let second = 0; second <= first; second++) {
      const link = linkBetween(job, paths[first].basis, paths[second].basis);
      if (!link) continue;
      const [a, b] = link.first === paths[first].basis ? [first, second] : [second, first];
      link.gram ??= gramOf(job.tables, paths[a].basis, paths[b].basis);
      const { gram } = link;
      for (let i = 0; i < UNKNOWNS; i++) {
        for (let j = 0; j < UNKNOWNS; j++) {
          const p = factors[a][i];
          const q = factors[b][j];
          const at = 2 * (columnOf(i) * COLUMNS + columnOf(j));
          const value = (p.re * q.re + p.im * q.im) * gram[at] - (p.re * q.im - p.im * q.re) * gram[at + 1];
          matrix[(UNKNOWNS * a + i) * n + UNKNOWNS * b + j] = value;
          matrix[(UNKNOWNS * b + j) * n + UNKNOWNS * a + i] = value;
        }
      }
    }
  }
  return matrix;
}
