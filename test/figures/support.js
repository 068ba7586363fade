import { decode } from 'fast-png';
import { parseHTML } from 'linkedom';
import { renderReport } from '../../src/figures/report.ts';

export const blank = () => parseHTML('<html><body></body></html>').document;
export const reportOf = (input) => parseHTML(renderReport(input, blank())).document;
export const numbers = (element, ...names) => names.map((name) => Number(element.getAttribute(name)));

/** Where a panel's picture is brightest, in the panel's own coordinates. */
export function brightest(panel) {
  const image = panel.querySelector('image');
  const { data, width, height } = decode(Buffer.from(image.getAttribute('href').split(',')[1], 'base64'));
  const top = data.reduce((a, b) => Math.max(a, b));
  const cells = [...data.keys()].filter((i) => data[i] === top);
  const mean = (of) => cells.reduce((sum, i) => sum + of(i) + 0.5, 0) / cells.length;
  const [x, y, across, up] = numbers(image, 'x', 'y', 'width', 'height');
  return [x + (across * mean((i) => i % width)) / width, y + (up * mean((i) => Math.floor(i / width))) / height];
}

export const textsOf = (root, selector) => [...root.querySelectorAll(selector)].map((each) => each.textContent);
