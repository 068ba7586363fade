// The paths that only a part of the array sees: their amplitude against element.
import { range } from 'd3-array';
import type { Estimate } from '../estimate/types.ts';
import type { FigureParts } from './dom.ts';
import { elementAxis, elementMarks } from './element-curves.ts';
import { DASHES, type PanelSpec, panel, raster, SERIES, tagged } from './panel.ts';

/** More curves than this hide each other, and more labels than this overlap. */
const [MOST_CURVES, MOST_LABELS] = [4, 16];
const AMPLITUDE = 'Relative amplitude';

interface Shadowed {
  /** Among all paths. */
  readonly index: number;
  readonly visibility: readonly number[];
}

type Names = Required<Pick<PanelSpec, 'title' | 'name'>>;

export function visibilityFigure({ paths }: Estimate, document: Document): FigureParts | undefined {
  const [arriving, leaving] = [paths, paths.map(({ departure }) => departure)].map((ends) =>
    ends.flatMap((end, index) => (end?.visibility ? [{ index, visibility: end.visibility }] : [])),
  );
  if (arriving.length + leaving.length === 0) return undefined;
  const sentences = [
    arriving.length > 0 && `Only a part of the array sees ${arriving.length} of the ${paths.length} paths.`,
    leaving.length > 0 && `Only a part of the transmitting array sends ${leaving.length} of the ${paths.length} paths.`,
    "Each one's amplitude is relative to the element that sees it best, and its listed power is the power there.",
    'All elements see the other paths alike.',
  ];
  return {
    id: 'visibility',
    title: 'Visibility along the array',
    caption: sentences.filter(Boolean).join(' '),
    panels: [
      ...panelsOf(arriving, { title: '', name: '' }, document),
      ...panelsOf(leaving, { title: 'Transmitter: ', name: 'transmitter-' }, document),
    ],
  };
}

/** `end` has the start of each title and of each file's name. */
function panelsOf(shadowed: readonly Shadowed[], end: Names, document: Document): SVGSVGElement[] {
  const named = (title: string, name: string): Names => ({
    title: end.title ? end.title + title.toLowerCase() : title,
    name: end.name + name,
  });
  if (shadowed.length === 0) return [];
  if (shadowed.length <= MOST_CURVES) return [curvesPanel(named('Partly visible paths', 'curves'), shadowed, document)];
  return [
    curvesPanel(named(`The strongest ${MOST_CURVES}`, 'curves'), shadowed.slice(0, MOST_CURVES), document),
    mapPanel(named('All partly visible paths', 'map'), shadowed, document),
  ];
}

function curvesPanel(names: Names, shadowed: readonly Shadowed[], document: Document): SVGSVGElement {
  const legend = shadowed.map(({ index }, i) => ({ label: `Path ${index + 1}`, colour: SERIES[i], dash: DASHES[i] }));
  const marks = shadowed.flatMap((path, i) => elementMarks(path.visibility, legend[i], tagged([path])));
  const x = elementAxis(shadowed[0].visibility.length);
  return panel({ ...names, x, y: { label: AMPLITUDE, domain: [-0.04, 1.04] }, legend, marks }, document);
}

/** One row for each path, the strongest at the top. */
function mapPanel(names: Names, shadowed: readonly Shadowed[], document: Document): SVGSVGElement {
  const [rows, elements] = [shadowed.length, shadowed[0].visibility.length];
  const colourBar = { label: AMPLITUDE, domain: [0, 1] as const };
  const y = {
    label: 'Path',
    domain: [rows - 0.5, -0.5] as const,
    ticks: range(0, rows, Math.ceil(rows / MOST_LABELS)),
    format: (row: number) => String(shadowed[row].index + 1),
  };
  const cells = raster([elements, rows], (m, row) => shadowed[rows - 1 - row].visibility[m], colourBar);
  return panel({ ...names, x: elementAxis(elements), y, colourBar, grid: false, marks: [cells] }, document);
}
