// The size of a figure in print. Panels are drawn in pixels with text of one size, and then scaled as a whole, so
// that lines, symbols and margins follow the font.
import type { Span } from '../analysis/profiles/profiles.ts';
import { InputError } from '../errors.ts';

/** In pixels. */
export const [WIDTH, FONT] = [480, 13];
/** Between panels, so that one's colour bar is not read as the next one's axis. */
export const GAP = 20;

/** What a journal asks of a figure. Limits are in the unit of their axis, and hold for each panel. */
export interface Layout {
  readonly widthMm?: number;
  readonly heightMm?: number;
  /** 8 if only the width is given. */
  readonly fontPt?: number;
  /** True unless given. */
  readonly hasTitle?: boolean;
  readonly xLimits?: Span;
  readonly yLimits?: Span;
}

/** The same for one panel, in pixels. Without a height it keeps its usual shape. */
export interface PanelLayout extends Pick<Layout, 'hasTitle' | 'xLimits' | 'yLimits'> {
  readonly width: number;
  readonly height?: number;
}

export interface Grid {
  readonly columns: number;
  readonly cell: PanelLayout;
  /** Undefined if the layout gives no size, and the figure is then in pixels. */
  readonly mmPerPixel?: number;
}

const [MM_PER_PIXEL, MM_PER_POINT] = [25.4 / 96, 25.4 / 72];
/** A panel is roomy from the first width on. Below the second, or below that height, its margins leave no plot. */
const [ROOMY_WIDTH, LEAST_WIDTH, LEAST_HEIGHT] = [340, 260, 170];

/** So many panels in rows of two or three, or of fewer where the width is short. */
export function gridOf(count: number, layout: Layout): Grid {
  const { widthMm, heightMm, fontPt = widthMm && 8 } = layout;
  const mmPerPixel = fontPt ? (fontPt * MM_PER_POINT) / FONT : MM_PER_PIXEL;
  const share = (mm: number, parts: number): number => (mm / mmPerPixel + GAP) / parts - GAP;
  const usual = count === 4 ? 2 : Math.min(count, 3);
  const columns = [3, 2].find((n) => n <= usual && (!widthMm || share(widthMm, n) >= ROOMY_WIDTH)) ?? 1;
  const rows = Math.ceil(count / columns);
  const cell = {
    ...layout,
    width: widthMm ? share(widthMm, columns) : WIDTH,
    height: heightMm && share(heightMm, rows),
  };
  const tooSmall = (flag: string, pixels: number): InputError =>
    new InputError(
      `With text of this size the figure needs a ${flag} of at least ${Math.ceil(pixels * mmPerPixel)} mm.`,
    );
  if (cell.width < LEAST_WIDTH) throw tooSmall('--width', LEAST_WIDTH);
  if ((cell.height ?? Infinity) < LEAST_HEIGHT) throw tooSmall('--height', rows * (LEAST_HEIGHT + GAP) - GAP);
  return { columns, cell, mmPerPixel: fontPt || heightMm ? mmPerPixel : undefined };
}

/** The items in lines no longer than `room`. An item may ask to start one. */
export function inLines<Item>(
  items: readonly Item[],
  room: number,
  widthOf: (item: Item) => number,
  starts = (_: Item) => false,
): Item[][] {
  const lines: Item[][] = [];
  let used = Infinity;
  for (const item of items) {
    if (starts(item) || used + widthOf(item) > room) [lines[lines.length], used] = [[], 0];
    lines[lines.length - 1].push(item);
    used += widthOf(item);
  }
  return lines;
}
