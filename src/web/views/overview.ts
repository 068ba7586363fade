import type { Analysis } from '../../analysis/analyse.ts';
import { inView } from '../../analysis/profiles/view.ts';
import { isPartlyVisible } from '../../analysis/visibility.ts';
import { departurePanels } from '../../figures/departures.ts';
import { figureOf } from '../../figures/dom.ts';
import { dopplerPanels } from '../../figures/doppler.ts';
import { pathTableOf, remarkOn } from '../../figures/path-table.ts';
import { azimuthDelayPanel, scalesOf } from '../../figures/paths.ts';
import { fixed } from '../../figures/text.ts';
import { h } from '../dom.ts';

export interface Overview {
  readonly element: HTMLElement;
  readonly table: HTMLElement;
  /** Says under the table what its columns leave out about one path. */
  describe(index: number): void;
}

const placeText = (pointM: readonly number[]): string => `(${pointM.map((x) => fixed(x, 2)).join(', ')}) m`;

/** The report's path table beside the paths' azimuths and delays. That of both ends or with Doppler is wider, and stands above them. */
export function overviewOf(analysis: Analysis): Overview {
  const { paths } = analysis.estimate;
  const table = pathTableOf(analysis, document, { brief: true });
  const rows = [...table.querySelectorAll('tr[data-path]')];
  for (const row of rows.filter((_, i) => paths[i].suspect)) {
    row.classList.add('suspect');
    row.firstElementChild?.prepend(h('abbr', { title: 'suspect' }, '?'), ' ');
  }
  for (const row of rows.filter((_, i) => isPartlyVisible(paths[i]))) {
    row.firstElementChild?.prepend(h('abbr', { title: 'partly visible' }, '*'), ' ');
  }
  const panels = [
    azimuthDelayPanel(paths, document, { scales: scalesOf(paths, analysis.view) }),
    ...departurePanels(analysis, document).slice(0, 1),
    ...dopplerPanels(analysis, document).slice(0, 1),
  ];
  const figure = figureOf({ id: 'azimuth-and-delay', title: '', caption: '', panels }, document);
  const line = h('p', { class: 'aside', 'aria-live': 'polite' });
  const key = h('p', { class: 'aside' }, '± one Cramér-Rao deviation');
  const under = h('div', { class: 'under' }, line, key);
  // Where the columns do not fit, as those of both ends may not, each deviation moves under its value.
  new ResizeObserver(() => {
    table.classList.remove('stacked');
    table.classList.toggle('stacked', table.scrollWidth > table.clientWidth);
  }).observe(under);
  return {
    element: h(
      'div',
      {
        class:
          panels.length > 1 || (analysis.estimate.sounding.transmitter && !analysis.view.isOfDeparture)
            ? 'beside overview wide'
            : 'beside overview',
      },
      h('div', {}, table, under),
      figure,
    ),
    table,
    describe(index) {
      const { sourceM, departure } = inView(paths, analysis.view)[index];
      const source = sourceM ? `source at ${placeText(sourceM)}` : 'a plane wave';
      const txSource = departure?.sourceM && `the transmitter's source at ${placeText(departure.sourceM)}`;
      const cluster = analysis.clusters.findIndex(({ members }) => members.includes(index)) + 1;
      line.replaceChildren(
        h('strong', {}, `Path ${index + 1}: `),
        [source, txSource, cluster && `cluster ${cluster}`, remarkOn(analysis, index)].filter(Boolean).join('; '),
      );
    },
  };
}
