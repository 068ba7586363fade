import { atArray, measuresArrivals } from '../../estimate/totals/departures.ts';
import { tableOf } from '../../figures/dom.ts';
import { angleLabel, azimuthDelayPanel } from '../../figures/paths.ts';
import { delayUnit, fixed } from '../../figures/text.ts';
import { decibels } from '../../math/numbers.ts';
import { type Path, pathPower } from '../../model/path/path.ts';
import { counted } from '../../plural.ts';
import { h } from '../dom.ts';

/** The paths of a run that is still going. */
export function liveView(found: readonly Path[]): HTMLElement {
  const [paths, end] = [atArray(found), { isOfDeparture: !measuresArrivals(found) }];
  const unit = delayUnit(paths.map((path) => path.delayNs));
  const departs = paths.some(({ departure }) => departure);
  const moves = paths.some(({ dopplerHz }) => dopplerHz !== undefined);
  const head = [
    'Path',
    angleLabel('Azimuth', end),
    angleLabel('Elevation', end),
    'Distance (m)',
    `Delay (${unit.name})`,
    ...(moves ? ['Doppler (Hz)'] : []),
    'Power (dB)',
    ...(departs ? ['Departure azimuth (°)'] : []),
  ];
  const rows = paths.map((path, i) => [
    String(i + 1),
    fixed(path.azimuthDeg, 2),
    fixed(path.elevationDeg, 2),
    path.distanceM === null ? '∞' : fixed(path.distanceM, 2),
    fixed(path.delayNs / unit.ns, 2),
    ...(moves ? [fixed(path.dopplerHz, 2)] : []),
    fixed(decibels(pathPower(path)), 1),
    ...(departs ? [fixed(path.departure?.azimuthDeg, 2)] : []),
  ]);
  return h(
    'div',
    { class: 'live' },
    h('h2', {}, `${counted(paths.length, 'path')} so far`),
    h('p', { class: 'aside' }, 'Later refinement may move or drop them.'),
    h(
      'div',
      { class: 'beside' },
      tableOf({ label: 'Paths so far', head, rows }, document),
      h('div', { class: 'np-panel' }, azimuthDelayPanel(found, document)),
    ),
  );
}
