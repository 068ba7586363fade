import { argmax } from '../../math/numbers.ts';
import type { Extraction } from '../extraction.ts';
import type { PathFit } from '../fit/path-fit.ts';
import { searchWindow } from '../search/ascent/window.ts';
import { findDelays } from '../search/delay-search.ts';
import type { FullSettings } from '../settings.ts';
import { narrowbandSearch } from './narrowband.ts';
import { cancelSuccessively, subtractPeak } from './successive.ts';

/** Algorithm 1 of Ji, Fan and Pedersen (2018). The reordering and the AIC follow in `summarise`. */
export function paper(fit: PathFit, settings: FullSettings): Promise<Extraction> {
  const searchSpace = narrowbandSearch(fit);
  return cancelSuccessively(fit, settings, {
    patience: 5, // one frequency often misses a path that the next try finds
    async extract(profiles) {
      const strongest = argmax(await fit.residual.spectrum()); // eq. (14)
      const source = await searchSpace(await fit.residual.column(strongest), strongest); // eqs. (15) to (17)
      const [first] = await findDelays(fit, [source], () => fit.setup.domain.delayS); // eq. (18)
      const point = await searchWindow(fit.setup, profiles, first.vector.point); // eqs. (10) and (12)
      await subtractPeak(fit, point); // eqs. (11) and (13)
    },
  });
}
