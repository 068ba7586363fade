import * as Plot from '@observablehq/plot';
import { encode } from 'fast-png';
import type { Span } from '../analysis/profiles/profiles.ts';
import { clamp, sum } from '../math/numbers.ts';
import { type Axis, limited, thinned, tickText, toScale } from './axes.ts';
import { svg } from './dom.ts';
import { FONT, inLines, type PanelLayout, WIDTH } from './layout.ts';
import { significant } from './text.ts';

export const INK = '#1a1d23';
export const FAINT = '#7b828c';
/** Okabe and Ito's colours, which readers with any common colour blindness can tell apart. */
export const SERIES = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#333333'];
/** Dashes for the first of those, so that curves can be told apart in grey too. */
export const DASHES = [undefined, '7,3', '2,3', '9,3,2,3'];

export const FONT_FAMILY = 'Helvetica, Arial, sans-serif';

const SYMBOLS = {
  circle: 'm-6,0a6,6 0 1 0 12,0a6,6 0 1 0 -12,0',
  triangle: 'm0,-7l7,12h-14z',
  square: 'm-5,-5h10v10h-10z',
};

export type { Axis };

export interface ColourBar {
  readonly label: string;
  readonly domain: Span;
}

export interface LegendEntry {
  readonly label: string;
  readonly colour: string;
  readonly dash?: string;
  /** An outline to show in place of a line. */
  readonly symbol?: keyof typeof SYMBOLS;
  readonly startsLine?: boolean;
}

/** A list, or one for the spans that the frame shows. A map and the user's limits may change those. */
type ForFrame<Item> = readonly Item[] | ((x: Span, y: Span) => readonly Item[]);

const forFrame = <Item>(list: ForFrame<Item>, [x, y]: readonly Axis[]): readonly Item[] =>
  typeof list === 'function' ? list(x.domain, y.domain) : list;

export interface PanelSpec {
  readonly title: string;
  /** Names the panel's SVG file. It is made from the title unless given, so give one if the title holds a result. */
  readonly name?: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly marks: ForFrame<Plot.Markish>;
  readonly colourBar?: ColourBar;
  readonly legend?: ForFrame<LegendEntry>;
  /** Widens one axis until a unit is as long on both. */
  readonly map?: boolean;
  readonly tall?: boolean;
  readonly grid?: boolean;
  readonly marginLeft?: number;
}

/** At the usual width, with one line of title and at most one of legend. */
const [HEIGHT, TALL_HEIGHT] = [340, 430];
/** The height of such a line, and the mean width of a letter over the font's size. */
const [LINE, LETTER] = [20, 0.56];

const viridis = Plot.scale({ color: { type: 'linear', scheme: 'viridis', domain: [0, 255] } });
const COLOURS = Array.from({ length: 256 }, (_, i): string => viridis.apply(i));
/** The colour map in 255 levels, and then a grey for cells without data. */
const PALETTE = [...COLOURS.slice(1), '#d9dce1'].map((hex) =>
  [1, 3, 5].map((i) => Number.parseInt(hex.slice(i, i + 2), 16)),
);

const GREY = PALETTE.length - 1;

/** A value's place in the palette, from 0 to 254. */
const level = (value: number, span: Span): number =>
  Math.round(254 * clamp((value - span[0]) / (span[1] - span[0]), 0, 1));

export const colourOf = (value: number, { domain }: ColourBar): string => COLOURS[1 + (level(value, domain) || 0)];

type Frame = Readonly<Record<'left' | 'right' | 'top' | 'bottom', number>>;

const keyWidth = ({ label }: LegendEntry): number => 36 + LETTER * (FONT - 1) * label.length;
const wordWidth = (word: string): number => LETTER * (FONT + 1) * (word.length + 1);

/** Where a panel's parts go, and its axes as they are drawn. */
function arrange(spec: PanelSpec, { width, height, hasTitle = true, xLimits, yLimits }: PanelLayout) {
  const { title, marginLeft: left = 60 } = spec;
  const axes = [limited(spec.x, xLimits, '--xlim'), limited(spec.y, yLimits, '--ylim')];
  const [wide, high] = axes.map(({ domain }) => domain[1] - domain[0]);
  const across = width - left - (spec.colourBar ? 88 : 22);
  const usual = (((spec.tall ? TALL_HEIGHT : HEIGHT) - 58 - LINE * (spec.legend ? 2 : 1)) * width) / WIDTH;
  // A map between four limits takes their shape, so that it keeps them all.
  const shaped = spec.map && xLimits && yLimits ? clamp((across * high) / wide, across / 4, 4 * across) : usual;
  const axesFor = (up: number): Axis[] => {
    const units = [wide / across, high / up];
    const unit = !xLimits === !yLimits ? Math.max(...units) : units[xLimits ? 0 : 1];
    return spec.map ? toScale(axes, [across, up], unit) : axes;
  };
  const titleLines = hasTitle ? inLines(title.split(' '), width - left, wordWidth).map((words) => words.join(' ')) : [];
  const legend = forFrame(spec.legend ?? [], axesFor(height ? height - 58 - 2 * LINE : shaped));
  const legendLines = inLines(legend, width - LETTER_ROOM, keyWidth, (entry) => entry.startsLine ?? false);
  const top = 12 + LINE * (titleLines.length + legendLines.length);
  const up = Math.max(LINE, height ? height - top - 46 : shaped);
  const [x, y] = axesFor(up);
  const frame: Frame = { left, right: left + across, top, bottom: top + up };
  return { frame, titleLines, legendLines, x: thinned(x, across / 36), y: thinned(y, up / 18) };
}

/** At the left of a legend, for the letter of a panel among others. */
const LETTER_ROOM = 30;

const specs = new WeakMap<Element, PanelSpec>();

/** The same panel in another layout. */
export function redrawn(plot: Element, layout: PanelLayout): Element {
  const spec = specs.get(plot);
  return spec ? panel(spec, plot.ownerDocument, layout) : plot;
}

/** One plot as a complete SVG, with its title, legend and colour bar inside it so that it can be saved alone. */
export function panel(spec: PanelSpec, document: Document, layout: PanelLayout = { width: WIDTH }): SVGSVGElement {
  const { title, colourBar } = spec;
  const { frame, titleLines, legendLines, x, y } = arrange(spec, layout);
  const [width, height] = [layout.width, frame.bottom + 46];
  const margins = { marginLeft: frame.left, marginRight: width - frame.right, marginTop: frame.top, marginBottom: 46 };
  const marks = forFrame(spec.marks, [x, y]);
  const isCut = Boolean(layout.xLimits ?? layout.yLimits);
  const ticksOf = ({ ticks = 6, format }: Axis): Plot.AxisXOptions & Plot.AxisYOptions => ({
    ticks,
    // On a logarithmic axis Plot would drop some labels of a `tickFormat`, but it keeps every `text`.
    text: format ?? tickText,
    tickSize: 4,
    label: null,
  });
  const gridOf = ({ ticks = 6 }: Axis): Plot.GridXOptions & Plot.GridYOptions => ({ ticks, strokeOpacity: 0.09 });
  const plot = Plot.plot({
    document,
    className: 'np-plot',
    width,
    height,
    clip: isCut,
    ...margins,
    x: { type: x.type ?? 'linear', domain: x.domain },
    y: { type: y.type ?? 'linear', domain: y.domain },
    color: { type: 'identity' },
    r: { type: 'identity' },
    marks: [
      spec.grid === false ? null : [Plot.gridX(gridOf(x)), Plot.gridY(gridOf(y))],
      ...(isCut ? marks.map((mark) => cutOut(mark, spec)) : marks),
      Plot.frame(),
      Plot.axisX(ticksOf(x)),
      Plot.axisY(ticksOf(y)),
    ],
  }) as unknown as SVGSVGElement;

  const middle = (frame.top + frame.bottom) / 2;
  const bold = { 'text-anchor': 'start', 'font-weight': 600, 'font-size': FONT + 1 };
  plot.querySelector('style')?.remove();
  plot.prepend(svg(document, 'rect', { width, height, fill: '#fff' }));
  plot.append(
    ...titleLines.map((line, i) => svg(document, 'text', { ...bold, x: frame.left, y: LINE * (i + 1) }, line)),
    svg(document, 'text', { x: (frame.left + frame.right) / 2, y: height - 9 }, x.label),
    svg(document, 'text', { transform: `translate(15,${middle}) rotate(-90)` }, y.label),
    ...(spec.legend ? [legendOf(legendLines, frame, width, document)] : []),
    ...(colourBar ? [barOf(colourBar, frame, document)] : []),
  );
  const attributes = {
    role: 'img',
    'aria-label': title,
    'data-name': spec.name ?? (title.toLowerCase().match(/[a-z0-9]+/g) ?? []).join('-'),
    color: INK,
    fill: INK,
    'font-size': String(FONT),
    'font-family': FONT_FAMILY,
  };
  for (const [name, value] of Object.entries(attributes)) plot.setAttribute(name, value);
  specs.set(plot, spec);
  return plot;
}

/** A raster fills the frame that it is given. Under limits that is the place of its own axes, seen through the real one. */
function cutOut(mark: Plot.Markish, { x, y }: PanelSpec): Plot.Markish {
  if (typeof mark !== 'function') return mark;
  const draw: Plot.RenderFunction = (index, scales, values, size, context) => {
    const [[left, right], [bottom, top]] = [x.domain.map((at) => scales.x?.(at)), y.domain.map((at) => scales.y?.(at))];
    const own = {
      marginLeft: left,
      marginTop: top,
      marginRight: size.width - right,
      marginBottom: size.height - bottom,
    };
    const box = boxOf(size);
    const picture = mark(index, scales, values, { ...size, ...own }, context);
    return svg(context.document, 'svg', { ...box, viewBox: Object.values(box).join(' ') }, picture);
  };
  return draw;
}

function boxOf({
  width,
  height,
  marginLeft: x,
  marginTop: y,
  marginRight,
  marginBottom,
}: Plot.Dimensions): Record<string, number> {
  return { x, y, width: width - x - marginRight, height: height - y - marginBottom };
}

function legendOf(lines: readonly LegendEntry[][], frame: Frame, width: number, document: Document): SVGElement {
  const left = Math.min(frame.left, ...lines.map((entries) => width - sum(entries.map(keyWidth))));
  const keys = lines.flatMap((entries, row) =>
    entries.flatMap(({ label, colour, dash, symbol }, i) => {
      const [x, y] = [left + sum(entries.slice(0, i).map(keyWidth)), frame.top + 8 - LINE * (lines.length - row)];
      const d = symbol ? `M${x + 12},${y}${SYMBOLS[symbol]}` : `M${x},${y}h20`;
      const line = { d, fill: 'none', stroke: colour, 'stroke-width': symbol ? 1.4 : 2.2, 'stroke-dasharray': dash };
      return [svg(document, 'path', line), svg(document, 'text', { x: x + 25, y: y + 4 }, label)];
    }),
  );
  return svg(document, 'g', { 'aria-label': 'legend', 'text-anchor': 'start', 'font-size': FONT - 1 }, ...keys);
}

function barOf(bar: ColourBar, frame: Frame, document: Document): SVGElement {
  const [[low, high], x, width, height] = [bar.domain, frame.right + 10, 12, frame.bottom - frame.top];
  const ramp = Uint8Array.from({ length: GREY }, (_, i) => GREY - 1 - i);
  const decade = 10 ** Math.floor(Math.log10((high - low) / 6));
  const step = decade * ([1, 2, 5].find((size) => (high - low) / (size * decade) <= 6) ?? 10);
  const ticks: SVGElement[] = [];
  for (let value = Math.ceil(low / step) * step; value <= high; value += step) {
    const y = frame.bottom - (height * (value - low)) / (high - low);
    ticks.push(
      svg(document, 'line', { x1: x + width, x2: x + width + 3, y1: y, y2: y, stroke: INK }),
      svg(document, 'text', { x: x + width + 5, y: y + 4, 'text-anchor': 'start' }, significant(value, 6)),
    );
  }
  const box = { x, y: frame.top, width, height };
  return svg(
    document,
    'g',
    { 'aria-label': 'colour bar' },
    image(document, box, picture(ramp, 1)),
    svg(document, 'rect', { ...box, fill: 'none', stroke: INK }),
    ...ticks,
    svg(
      document,
      'text',
      { transform: `translate(${frame.right + 79},${frame.top + height / 2}) rotate(-90)` },
      bar.label,
    ),
  );
}

/** Places in the palette, in rows from the top, as a PNG in a data: URL. */
function picture(data: Uint8Array, width: number): string {
  const png = encode({ width, height: data.length / width, data, depth: 8, channels: 1, palette: PALETTE });
  let bytes = '';
  for (let i = 0; i < png.length; i += 4096) bytes += String.fromCharCode(...png.subarray(i, i + 4096));
  return `data:image/png;base64,${btoa(bytes)}`;
}

function image(document: Document, box: Readonly<Record<string, number>>, href: string): SVGElement {
  return svg(document, 'image', { ...box, preserveAspectRatio: 'none', href });
}

/** A picture that fills the frame. `valueAt` takes a column from the left and a row from the bottom; NaN is grey. */
export function raster(
  [columns, rows]: readonly [number, number],
  valueAt: (column: number, row: number) => number,
  bar: ColourBar,
): Plot.Markish {
  // Each cell becomes a block of pixels. Viewers blur a small picture as they enlarge it, which would hide its cells.
  const [wide, high] = [columns, rows].map((count) => Math.ceil(256 / count));
  const across = wide * columns;
  const pixels = new Uint8Array(across * high * rows);
  for (let row = 0; row < rows; row++) {
    const first = (rows - 1 - row) * high * across;
    for (let column = 0, at = first; column < columns; column++) {
      const value = valueAt(column, row);
      const colour = Number.isNaN(value) ? GREY : level(value, bar.domain);
      for (let i = 0; i < wide; i++) pixels[at++] = colour;
    }
    for (let line = 1; line < high; line++) pixels.copyWithin(first + line * across, first, first + across);
  }
  const draw: Plot.RenderFunction = (_index, _scales, _values, size, { document }) =>
    image(document, boxOf(size), picture(pixels, across));
  return draw;
}

/** A mark's `render` option that labels each of its elements with the index of the path that it stands for. */
export function tagged(data: readonly { readonly index: number }[]): Plot.RenderFunction {
  return (index, scales, values, dimensions, context, next) => {
    const group = next?.(index, scales, values, dimensions, context) ?? null;
    // Plot wraps a clipped mark in one more group, so the shapes are not always the children.
    [...(group?.querySelectorAll('circle, path, rect') ?? [])].forEach((element, i) => {
      element.setAttribute('data-path', String(data[index[i]].index));
    });
    return group;
  };
}

/** The span of the values, widened by a share on each side and to at least a least width. */
export function padded([low, high]: Span, leastWidth: number, share = 0.06): Span {
  if (!(low <= high)) return [-leastWidth / 2, leastWidth / 2];
  const margin = Math.max(share * (high - low), (leastWidth - (high - low)) / 2);
  return [low - margin, high + margin];
}
