// The search's innermost loops. track.as.ts explains the arguments, of which all but counts and factors are addresses.
import { lazyInstance, type Taking } from '../../../math/heap.ts';
import code from './track.wasm';

export const trackKernels = lazyInstance<{
  read: Taking<16>;
  addGroups: Taking<5>;
  powerLeft: Taking<4, number>;
  squaredShares: Taking<2, number>;
  rise: Taking<14, number>;
  wholeProduct: Taking<4, number>;
  meanProduct: Taking<5, number>;
  cancel: Taking<11>;
  powerTowards: Taking<7, number>;
}>(code);
