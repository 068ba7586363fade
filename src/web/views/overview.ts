import type { Analysis } from '../../analysis/analyse.ts';
import { figureOf } from '../../figures/dom.ts';
import { pathTableOf } from '../../figures/path-table.ts';
import { azimuthDelayPanel, scalesOf } from '../../figures/paths.ts';
import { fixed } from '../../figures/text.ts';
import { h } from '../dom.ts';

export interface Overview {
  readonly element: HTMLElement;
  readonly table: HTMLElement;
  /** Says under the table what its columns leave out about one path. */
  describe(index: number): void;
}

/** The report's path table beside the paths' azimuths and delays. */
export function overviewOf(analysis: Analysis): Overview {
  const { paths } = analysis.estimate;
  const table = pathTableOf(analysis, document);
  const rows = [...table.querySelectorAll('tr[data-path]')];
  for (const row of rows.filter((_, i) => paths[i].suspect)) {
    row.classList.add('suspect');
    row.firstElementChild?.prepend(h('abbr', { title: 'suspect' }, '?'), ' ');
  }
  for (const row of rows.filter((_, i) => paths[i].visibility)) {
    row.firstElementChild?.prepend(h('abbr', { title: 'partly visible' }, '*'), ' ');
  }
  const panels = [azimuthDelayPanel(paths, document, { scales: scalesOf(paths, analysis.view) })];
  const figure = figureOf({ id: 'azimuth-and-delay', title: '', caption: '', panels }, document);
  const line = h('p', { class: 'aside', 'aria-live': 'polite' });
  const key = h('p', { class: 'aside' }, '± one Cramér-Rao deviation');
  return {
    element: h(
      'div',
      { class: 'beside overview' },
      h('div', {}, table, h('div', { class: 'under' }, line, key)),
      figure,
    ),
    table,
    describe(index) {
      const { sourceM } = paths[index];
      const source = sourceM ? `source at (${sourceM.map((x) => fixed(x, 2)).join(', ')}) m` : 'a plane wave';
      const cluster = analysis.clusters.findIndex(({ members }) => members.includes(index)) + 1;
      const remark = rows[index].querySelector('.np-words')?.textContent;
      line.replaceChildren(
        h('strong', {}, `Path ${index + 1}: `),
        [source, cluster && `cluster ${cluster}`, remark].filter(Boolean).join('; '),
      );
    },
  };
}
