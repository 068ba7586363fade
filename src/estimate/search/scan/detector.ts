// The tables with which the default method searches. The scan's depend only on the array and the band, and are built
// once for them. The rest follow the sounder's frequency response.

import type { Cells } from '../../../compute/backend.ts';
import { memo } from '../../../math/memo.ts';
import type { Band } from '../../../model/band/band.ts';
import { matchedTransform } from '../../../model/band/delay-transform.ts';
import type { LagTable } from '../../../model/band/lag-table.ts';
import { lagTable, pulseTable } from '../../../model/band/lag-table.ts';
import { bandOf } from '../../../model/sounder.ts';
import { listCells } from '../../space/cells.ts';
import type { Groups } from '../../space/groups.ts';
import type { Setup } from '../../space/setup.ts';
import { delayReach, searchSetupOf, stillOf } from '../../space/setup.ts';
import { COUPLING, SCAN_LOSS, SCAN_OVERSAMPLING } from '../../tuning.ts';
import { layersOf } from './layer-rows.ts';
import { nearCells } from './near-cells.ts';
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

/** The scan of distances from one aperture on, or the one of nearer sources. */
export type Zone = 'far' | 'near';

const scans = memo<Groups, Record<Zone, () => Scan>>();
const detectors = { far: memo<Band, Detector>(), near: memo<Band, Detector>() };
const filters = memo<Band, Omit<Detector, keyof Scan> & Pick<Scan, 'band' | 'transform'>>();

/** The near scan is built late, if at all, but from the same set-up: no sounding's fitted faults may reach the next. */
function scansOf(whole: Setup): Record<Zone, () => Scan> {
  const setup = searchSetupOf(whole);
  const design = designScan(setup);
  const scanOf = (cells: Cells): Scan => {
    const scan = planScan(setup, design, cells);
    const layers = layersOf(whole);
    // A beam has unit norm over all places, of which a layer may have only some.
    const filled = layers ? whole.sounder.rows / (layers.length * setup.sounder.elements) : 1;
    return { ...scan, plan: { ...scan.plan, layers, beamWeights: scan.plan.beamWeights.map((x) => x / filled) } };
  };
  const far = scanOf(listCells(setup.sounder, setup.domain, design.metric, SCAN_LOSS));
  let near: Scan | undefined;
  return { far: () => far, near: () => (near ??= scanOf(nearCells(setup, design))) };
}

export function detectorFor(whole: Setup, zone: Zone = 'far'): Detector {
  const { sounder, domain, groups, tables } = searchSetupOf(whole);
  const scan = scans(groups, () => scansOf(stillOf(whole)))[zone]();
  const filter = filters(sounder.band, () => {
    const { first, count } = scan.band;
    const band = count === sounder.band.count ? sounder.band : bandOf(sounder, first, count);
    const transform = matchedTransform(band, domain.window, SCAN_OVERSAMPLING);
    const overlaps = band === sounder.band ? tables[0] : lagTable(band, domain.window);
    const pulses = pulseTable(band, domain.window, transform.stepS);
    return { band, transform, overlaps, pulses, reachS: delayReach(sounder, overlaps, 2 * COUPLING.negligible) };
  });
  return detectors[zone](sounder.band, () => ({ ...scan, ...filter }));
}
