// Elements are built through the DOM and never from markup, so a user's text always stays text.

type Attributes = Readonly<Record<string, string | number | undefined>>;
export type Child = Node | string | false | null | undefined;

const SVG = 'http://www.w3.org/2000/svg';

function fill<E extends Element>(element: E, attributes: Attributes, children: readonly Child[]): E {
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) element.setAttribute(name, String(value));
  }
  element.append(...children.filter((child): child is Node | string => Boolean(child)));
  return element;
}

export function html(document: Document, tag: string, attributes: Attributes = {}, ...children: Child[]): HTMLElement {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(document: Document, tag: string, attributes: Attributes = {}, ...children: Child[]): SVGElement {
  return fill(document.createElementNS(SVG, tag), attributes, children);
}

export interface FigureParts {
  /** Also the start of each panel's file name. */
  readonly id: string;
  readonly title: string;
  readonly caption: string;
  readonly panels: readonly SVGSVGElement[];
  /** Shown after the panels. */
  readonly table?: HTMLElement;
}

/** A <figure> whose panels each have a button that `downloadPanel` serves. */
export function figureOf({ id, title, caption, panels, table }: FigureParts, document: Document): HTMLElement {
  const framed = panels.map((panel) => {
    const label = `Download ${panel.getAttribute('aria-label')} as SVG`;
    const file = panels.length > 1 ? `${id}-${panel.getAttribute('data-name')}.svg` : `${id}.svg`;
    const button = html(document, 'button', { type: 'button', 'data-download': file, 'aria-label': label }, 'SVG');
    return html(document, 'div', { class: 'np-panel' }, panel, button);
  });
  return html(
    document,
    'figure',
    { id, class: 'np-figure' },
    html(document, 'h3', {}, title),
    html(document, 'div', { class: 'np-panels' }, ...framed, table),
    html(document, 'figcaption', {}, caption),
  );
}

export interface TableParts {
  readonly label: string;
  readonly head: readonly string[];
  /** Each row's first cell names it. */
  readonly rows: readonly (readonly Child[])[];
  /** Columns of words, which are set to the left; the others hold numbers. */
  readonly words?: readonly number[];
  readonly rowAttributes?: (row: number) => Attributes;
}

/** A table whose words wrap. It scrolls sideways only on a page too narrow for its numbers. */
export function tableOf(
  { label, head, rows, words = [0], rowAttributes }: TableParts,
  document: Document,
): HTMLElement {
  const cell = (tag: string, content: Child, column: number, scope?: string): HTMLElement =>
    html(document, tag, { scope, class: words.includes(column) ? 'np-words' : undefined }, content);
  const body = rows.map((row, r) =>
    html(document, 'tr', rowAttributes?.(r), ...row.map((c, i) => (i ? cell('td', c, i) : cell('th', c, i, 'row')))),
  );
  const top = html(document, 'tr', {}, ...head.map((text, i) => cell('th', text, i, 'col')));
  const table = html(document, 'table', {}, html(document, 'thead', {}, top), html(document, 'tbody', {}, ...body));
  return html(document, 'div', { class: 'np-table', role: 'region', 'aria-label': label, tabindex: 0 }, table);
}
