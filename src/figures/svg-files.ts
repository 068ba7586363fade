// Figures as SVG files that stand alone, for drawing programs and typesetters.
import { max } from 'd3-array';
import { svg } from './dom.ts';
import { FONT, GAP, gridOf, type Layout } from './layout.ts';
import { FONT_FAMILY, INK, redrawn } from './panel.ts';

/** A whole figure, or one of its panels. */
export interface SvgFile {
  /** Without the ending. A panel's is that of its figure, a hyphen and its own. */
  readonly name: string;
  readonly title: string;
  readonly isPanel: boolean;
  text(): string;
}

const NAMESPACES = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"';

/** Any text as valid XML. XML cannot hold most control characters even when escaped, so those are replaced. */
const escaped = (text: string): string =>
  text
    .replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`)
    .replace(/[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu, '\ufffd');

/** Node has no XMLSerializer, and the HTML form of an element is not always valid XML. */
function xmlOf(node: Node): string {
  if (node.nodeType !== node.ELEMENT_NODE) return escaped(node.textContent ?? '');
  const { localName, attributes, childNodes } = node as Element;
  const pairs = [...attributes]
    .filter(({ name }) => !name.startsWith('xmlns'))
    // Programs that know only SVG 1.1 show no picture under a plain `href`.
    .map(({ name, value }) => ` ${name === 'href' ? 'xlink:href' : name}="${escaped(value)}"`);
  return `<${localName}${pairs.join('')}>${[...childNodes].map(xmlOf).join('')}</${localName}>`;
}

const fileText = (root: Element): string =>
  `<?xml version="1.0" encoding="UTF-8"?>\n${xmlOf(root).replace('<svg', `<svg ${NAMESPACES}`)}\n`;

/** The panels in rows, lettered (a), (b) and so on. */
function arranged(panels: readonly Element[], columns: number, title: string, document: Document): Element {
  const [width, height] = ['width', 'height'].map(
    (side) => max(panels, (each) => Number(each.getAttribute(side))) ?? 0,
  );
  const cells = panels.map((panel, i) => {
    const transform = `translate(${(width + GAP) * (i % columns)},${(height + GAP) * Math.floor(i / columns)})`;
    const style = { 'font-family': FONT_FAMILY, 'font-size': FONT + 1, 'font-weight': 600, fill: INK };
    const letter = svg(document, 'text', { x: 4, y: 20, ...style }, `(${String.fromCharCode(97 + i)})`);
    return svg(document, 'g', { transform }, panel.cloneNode(true), letter);
  });
  const size = {
    width: (width + GAP) * columns - GAP,
    height: (height + GAP) * Math.ceil(panels.length / columns) - GAP,
  };
  const ground = svg(document, 'rect', { ...size, fill: '#fff' });
  const viewBox = `0 0 ${size.width} ${size.height}`;
  return svg(document, 'svg', { ...size, viewBox, role: 'img', 'aria-label': title }, ground, ...cells);
}

function textOf(panels: readonly Element[], title: string, layout: Layout): string {
  const { columns, cell, mmPerPixel } = gridOf(panels.length, layout);
  const isAsDrawn = Object.values(layout).every((value) => value === undefined || value === true);
  const drawn = isAsDrawn ? panels : panels.map((panel) => redrawn(panel, cell));
  const root = drawn.length > 1 ? arranged(drawn, columns, title, drawn[0].ownerDocument) : drawn[0];
  for (const side of mmPerPixel ? ['width', 'height'] : [])
    root.setAttribute(side, `${Number((Number(root.getAttribute(side)) * Number(mmPerPixel)).toFixed(2))}mm`);
  return fileText(root);
}

/** Each <figure> of `figureOf` that has a plot, followed by its panels if it has several. */
export function svgFilesOf(figures: readonly HTMLElement[], layout: Layout = {}): SvgFile[] {
  return figures.flatMap((figure): SvgFile[] => {
    const panels = [...figure.querySelectorAll('.np-panel > svg')];
    const title = figure.querySelector('h3')?.textContent ?? '';
    const whole = { name: figure.id, title, isPanel: false, text: () => textOf(panels, title, layout) };
    if (panels.length <= 1) return panels.map(() => whole);
    return [
      whole,
      ...panels.map((panel) => ({
        name: `${figure.id}-${panel.getAttribute('data-name')}`,
        title: panel.getAttribute('aria-label') ?? '',
        isPanel: true,
        text: () => textOf([panel], title, layout),
      })),
    ];
  });
}
