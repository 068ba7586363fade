// The paths that only a part of the array sees: their amplitude against element.
import type { Estimate } from '../estimate/types.ts';
import type { FigureParts } from './dom.ts';
import { elementAxis, elementMarks } from './element-curves.ts';
import { DASHES, type PanelSpec, panel, SERIES, tagged } from './panel.ts';
import { type PathRow, pathRowsPanel } from './path-rows.ts';

/** More curves than this hide each other. */
const MOST_CURVES = 4;
const AMPLITUDE = 'Relative amplitude';

type Names = Required<Pick<PanelSpec, 'title' | 'name'>>;

export function visibilityFigure({ paths }: Estimate, document: Document): FigureParts | undefined {
  const [arriving, leaving] = [paths, paths.map(({ departure }) => departure)].map((ends) =>
    ends.flatMap((end, index) => (end?.visibility ? [{ index, values: end.visibility }] : [])),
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
function panelsOf(shadowed: readonly PathRow[], end: Names, document: Document): SVGSVGElement[] {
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

function curvesPanel(names: Names, shadowed: readonly PathRow[], document: Document): SVGSVGElement {
  const legend = shadowed.map(({ index }, i) => ({ label: `Path ${index + 1}`, colour: SERIES[i], dash: DASHES[i] }));
  const marks = shadowed.flatMap((path, i) => elementMarks(path.values, legend[i], tagged([path])));
  const x = elementAxis(shadowed[0].values.length);
  return panel({ ...names, x, y: { label: AMPLITUDE, domain: [-0.04, 1.04] }, legend, marks }, document);
}

function mapPanel(names: Names, shadowed: readonly PathRow[], document: Document): SVGSVGElement {
  const x = elementAxis(shadowed[0].values.length);
  return pathRowsPanel(shadowed, { ...names, x, colourBar: { label: AMPLITUDE, domain: [0, 1] } }, document);
}
