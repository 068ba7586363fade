// The tables with which the default method searches. They depend only on the set-up, and are built once for it.
import { splineEmphasis } from '../../model/band/delay-transform.ts';
import type { LagTable } from '../../model/band/lag-table.ts';
import { lagTable } from '../../model/band/lag-table.ts';
import type { Setup } from '../space/setup.ts';
import { delayReach } from '../space/setup.ts';
import { COUPLING } from '../tuning.ts';
import { designScan } from './scan-design.ts';
import type { Scan } from './scan-plan.ts';
import { planScan } from './scan-plan.ts';

export interface Detector extends Scan {
  /** Gives the overlap of two paths within the scan's band. */
  readonly overlaps: LagTable;
  /** A path's delay profile, as tracks hold it. */
  readonly pulses: LagTable;
  /** Paths farther apart than this in delay leave each other's tracks alone. */
  readonly reachS: number;
}

const detectors = new WeakMap<Setup, Detector>();

export function detectorFor(setup: Setup): Detector {
  const detector = detectors.get(setup) ?? makeDetector(setup);
  detectors.set(setup, detector);
  return detector;
}

function makeDetector(setup: Setup): Detector {
  const { sounder, domain, tables } = setup;
  const scan = planScan(setup, designScan(setup));
  const { band, transform } = scan;
  const overlaps = band === sounder.band ? tables[0] : lagTable(band, domain.window);
  return {
    ...scan,
    overlaps,
    pulses: lagTable(band, domain.window, (k) => splineEmphasis(band.offsetsHz[k], transform.stepS), 8),
    reachS: delayReach(sounder, overlaps, 2 * COUPLING.negligible),
  };
}
