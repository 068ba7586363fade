// A table's ports in numbers, for the terminal and for the drawing's page.
import { range } from 'd3-array';
import { decibels } from '../../math/numbers.ts';
import { ellipseOf, meanPowerOf, peakOf } from './main-lobe.ts';
import { portCount, type Table } from './tables.ts';

/** Beyond this a polarisation is linear for every purpose, and the figure is rounding noise. */
const MOST_AXIAL_RATIO_DB = 40;

/** A row of headings, and a row for each port. */
export function portSummary(table: Table, fixed: (value: number, decimals: number) => string): string[][] {
  const isPolarised = table.kind === 'polarised';
  const head = ['Port', 'Peak (dB)', 'Azimuth (deg)', 'Elevation (deg)', 'Mean (dB)'];
  const rows = range(portCount(table)).map((port) => {
    const peak = peakOf(table, [port]);
    const numbers = [peak.gainDb, peak.azimuthDeg, peak.elevationDeg, decibels(meanPowerOf(table, [port]))];
    const row = [String(port + 1), ...numbers.map((value) => fixed(value, 1))];
    if (!isPolarised) return row;
    const { slantDeg, axialRatioDb } = ellipseOf(table, port, peak);
    const ratio = axialRatioDb > MOST_AXIAL_RATIO_DB ? `over ${MOST_AXIAL_RATIO_DB}` : fixed(axialRatioDb, 1);
    return [...row, fixed(slantDeg, 1), ratio];
  });
  return [isPolarised ? [...head, 'Slant (deg)', 'Axial ratio (dB)'] : head, ...rows];
}
