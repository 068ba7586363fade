// What is known of each pair of Jacobians, kept for as long as both are in use. The host computes it when it is asked
// for, unless the backend has done so for many pairs at once.
import type { Residual } from '../../compute/backend.ts';
import type { Products } from '../../compute/device-work.ts';
import { delayApart } from '../space/domain.ts';
import type { PathModel } from '../space/setup.ts';
import { BACKEND_PRODUCTS, COUPLING } from '../tuning.ts';
import { gramOf, strengthOf, tablesOf } from './gram.ts';
import type { Jacobian } from './jacobian.ts';

export interface Pairing {
  /** The one whose columns are conjugated in the Gram matrix. */
  readonly first: Jacobian;
  readonly second: Jacobian;
  readonly strength: number;
  /** The backend's products, and the Gram matrix from those and in float64, once they are wanted. */
  readonly products?: Products;
  rough?: Float64Array;
  gram?: Float64Array;
}

const pairings = new WeakMap<Jacobian, WeakMap<Jacobian, Pairing>>();

const known = (a: Jacobian, b: Jacobian): Pairing | undefined => pairings.get(a)?.get(b) ?? pairings.get(b)?.get(a);

function keep(first: Jacobian, second: Jacobian, strength: number, products?: Products): Pairing {
  const pairing = { first, second, strength, products, rough: undefined, gram: undefined };
  pairings.set(first, (pairings.get(first) ?? new WeakMap()).set(second, pairing));
  return pairing;
}

const inReach = ({ domain, reachS }: PathModel, a: Jacobian, b: Jacobian): boolean =>
  delayApart(domain, a.vector.point, b.vector.point) <= reachS;

/** Undefined for paths that are fitted as unrelated, unless it is `always` wanted. */
export function pairingOf(model: PathModel, a: Jacobian, b: Jacobian, always = false): Pairing | undefined {
  if (!always && !inReach(model, a, b)) return undefined;
  const pairing = known(a, b) ?? keep(a, b, strengthOf(tablesOf(model, a.vector, b.vector), a.vector, b.vector));
  return !always && pairing.strength < COUPLING.negligible ? undefined : pairing;
}

/** The pairing's Gram matrix. If float32 will do, that is the backend's where it has one. */
export function gramOfPairing(model: PathModel, pairing: Pairing, mayBeRough: boolean): Float64Array {
  if (mayBeRough && pairing.products) {
    pairing.rough ??= pairing.products.gram();
    return pairing.rough;
  }
  const { first, second } = pairing;
  pairing.gram ??= gramOf(tablesOf(model, first.vector, second.vector), first, second);
  return pairing.gram;
}

/** Has the backend form the products of all pairs of these paths that are near in delay, and not yet known. */
export async function relateAll(
  model: PathModel,
  paths: readonly { readonly jacobian: Jacobian }[],
  productsOf: Residual['products'],
): Promise<void> {
  const pairs: [Jacobian, Jacobian][] = [];
  for (let i = 0; i < paths.length; i++) {
    for (let j = 0; j <= i; j++) {
      const [a, b] = [paths[i].jacobian, paths[j].jacobian];
      const isFlat = !a.vector.spectrum && !b.vector.spectrum;
      if (isFlat && inReach(model, a, b) && !known(a, b)) pairs.push([a, b]);
    }
  }
  if (pairs.length * model.sounder.rows < BACKEND_PRODUCTS.atOnce) return;
  (await productsOf(model.tables, pairs, COUPLING.negligible))?.forEach((products, i) => {
    keep(...pairs[i], products.strength, products);
  });
}
