import { argmax } from '../../math/numbers.ts';
import type { Job } from '../job.ts';
import { snapshotSearch } from '../search/snapshot.ts';
import { findDelays } from '../search/widen.ts';
import { searchWindow } from '../search/window.ts';
import type { Extraction } from './extraction.ts';
import { cancelSuccessively, subtractPeak } from './successive.ts';

/** Algorithm 1 of Ji, Fan and Pedersen (2018). The reordering and the AIC follow in `summarise`. */
export function paper(job: Job): Promise<Extraction> {
  const { residual, domain } = job;
  const searchSpace = snapshotSearch(job);
  return cancelSuccessively(job, {
    patience: 5, // one frequency often misses a path that the next try finds
    async extract({ transform }) {
      const strongest = argmax(await residual.spectrum()); // eq. (14)
      const source = await searchSpace(await residual.column(strongest), strongest); // eqs. (15) to (17)
      const [first] = await findDelays(job, [source], () => domain.delayS); // eq. (18)
      const point = await searchWindow(job, transform, first.atom.point); // eqs. (10) and (12)
      return subtractPeak(job, point); // eqs. (11) and (13)
    },
  });
}
