// A picture with one row for each path, in which a row is selected as a disc is elsewhere.
import * as Plot from '@observablehq/plot';
import { range } from 'd3-array';
import { type ColourBar, type PanelSpec, panel, raster, tagged } from './panel.ts';

/** More labels than this overlap. */
const MOST_LABELS = 16;

export interface PathRow {
  /** Among all paths. */
  readonly index: number;
  readonly values: readonly number[];
}

/** The first row is at the top. */
export function pathRowsPanel(
  rows: readonly PathRow[],
  spec: Pick<PanelSpec, 'title' | 'name' | 'x'> & { readonly colourBar: ColourBar },
  document: Document,
): SVGSVGElement {
  const { length } = rows;
  const y = {
    label: 'Path',
    domain: [length - 0.5, -0.5] as const,
    ticks: range(0, length, Math.ceil(length / MOST_LABELS)),
    format: (row: number) => String(rows[row].index + 1),
  };
  const cells = raster([rows[0].values.length, length], (at, row) => rows[length - 1 - row].values[at], spec.colourBar);
  const outlines = Plot.rect(range(length), {
    y1: (row: number) => row - 0.5,
    y2: (row: number) => row + 0.5,
    fill: '#fff',
    fillOpacity: 0,
    render: tagged(rows),
  });
  return panel({ ...spec, y, grid: false, marks: [cells, outlines] }, document);
}
