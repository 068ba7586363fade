import { type MeasuredProfiles, measuredProfilesFigure } from '../../figures/delay-profiles.ts';
import { figureOf, tableOf } from '../../figures/dom.ts';
import { listOf } from '../../figures/page.ts';
import { delayUnit, significant } from '../../figures/text.ts';
import type { Entry, Inspection } from '../../io/inspect.ts';
import { bandText, listed, shapeText } from '../../io/messages.ts';
import { isOnePlace } from '../../math/vector.ts';
import type { Resolution } from '../../model/resolution.ts';
import { counted } from '../../plural.ts';
import { button, h } from '../dom.ts';
import type { Form } from '../form/form.ts';
import { graveOnes, notesOf, plainOnes } from '../messages.ts';
import { arrayPanels, boresightPanel } from './array.ts';

const MOST_ENTRIES = 200;

export const couldBeChannel = ({ type, shape }: Entry): boolean =>
  (type === 'complex' || type === 'real') && shape.some((length) => length > 1);

function resolutionFacts(resolution: Resolution): [string, string][] {
  const { apertureM, spacingWavelengths, angleDeg, delayNs, delayRangeNs, fraunhoferM, narrowbandRatio } = resolution;
  const unit = delayUnit([delayRangeNs]);
  const time = (ns: number): string => `${significant(ns / unit.ns, 3)} ${unit.name}`;
  const verdict = resolution.narrowband ? 'holds' : 'does not hold';
  const range: [string, string] = ['Delay range', time(delayRangeNs)];
  if (apertureM === 0) return [['Resolution', time(delayNs)], range];
  return [
    ['Aperture', `${significant(apertureM, 3)} m, with elements ${significant(spacingWavelengths, 2)} λ apart`],
    ['Resolution', `${significant(angleDeg, 2)}° and ${time(delayNs)}`],
    range,
    ['Fraunhofer distance', `${significant(fraunhoferM, 3)} m`],
    ['Narrowband model', `${verdict}: the array spans ${significant(narrowbandRatio, 2)} delay cells`],
  ];
}

function dopplerFacts({ doppler }: Inspection): [string, string][] {
  if (!doppler) return [];
  const [resolution, reach] = [doppler.resolutionHz, doppler.rangeHz / 2].map((hertz) => significant(hertz, 3));
  return [['Doppler', `resolved to ${resolution} Hz, within ${reach} Hz either way`]];
}

/** What is left for the estimate, after the band and the dropped elements. */
function takenFacts({ positionsM, frequenciesHz, slantDeg }: Inspection): [string, string][] {
  if (!positionsM || !frequenciesHz) return [];
  const elements = counted(positionsM.length / 3, slantDeg ? 'port' : 'element');
  const points = counted(frequenciesHz.length, 'frequency', 'frequencies');
  return [['Taken', `${elements}, and ${points} from ${bandText(frequenciesHz)}`]];
}

/** What a transmitting array or two polarisations add. */
function portFacts({ taken, txPorts, txResolution, slantDeg, txSlantDeg }: Inspection): [string, string][] {
  const slants = (values?: Float64Array): string | undefined =>
    values &&
    listed(
      [...new Set(values)].map((slant) => `${significant(slant, 4)}°`),
      'and',
      4,
    );
  const facts = [
    ['Slants', slants(slantDeg)],
    ['Transmitter', taken.transmitter ?? (txPorts && counted(txPorts, 'port'))],
    ["Transmitter's slants", slants(txSlantDeg)],
    ["Transmitter's resolution", txResolution && `${significant(txResolution.angleDeg, 2)}°`],
  ];
  return facts.filter((fact): fact is [string, string] => Boolean(fact[1]));
}

/** The delay profile, as soon as it is computed. */
function profilesView(profiles: Promise<MeasuredProfiles | undefined>): HTMLElement {
  const holder = h('div', {}, h('p', { class: 'pending' }, 'Computing the delay profile…'));
  void profiles.then((made) =>
    holder.replaceChildren(made ? figureOf(measuredProfilesFigure(made, document), document) : ''),
  );
  return holder;
}

/**
 * What the input holds and what will be taken from it, with the array and the delay profile drawn.
 * `pick` takes an entry as the channel.
 */
export function soundingView(
  inspection: Inspection,
  profiles: Promise<MeasuredProfiles | undefined>,
  form: Form,
  pick: (name: string) => void,
): HTMLElement {
  const { name, format, entries, taken, snapshots, positionsM, txPositionsM, resolution, txResolution, notes } =
    inspection;
  const facts: [string, string][] = [
    ['Channel', taken.data ?? 'not yet known'],
    ['Frequencies', taken.frequencies ?? 'not yet known'],
    ['Array', taken.array ?? 'not yet known'],
    ...(snapshots > 1 ? [['Repeated sweeps', String(snapshots)] as [string, string]] : []),
    ...(taken.times ? [['Times', taken.times] as [string, string]] : []),
    ...takenFacts(inspection),
    ...(resolution ? resolutionFacts(resolution) : []),
    ...dopplerFacts(inspection),
    ...portFacts(inspection),
  ];
  const rows = entries.slice(0, MOST_ENTRIES).map((entry) => {
    const attributes = { class: 'link', 'aria-label': `Take ${entry.name} as the channel` };
    const take = couldBeChannel(entry) && button('Take as the channel', () => pick(entry.name), attributes);
    return [entry.name, shapeText(entry.shape), entry.type, take];
  });
  const head = ['Name', 'Size', 'Type', ''];
  const panels = [
    ...(positionsM && !isOnePlace(positionsM) ? arrayPanels(positionsM) : []),
    ...(txPositionsM && txResolution ? arrayPanels(txPositionsM, 'transmitter') : []),
    ...(inspection.boresights ? [boresightPanel(inspection.boresights)] : []),
    ...(inspection.txBoresights ? [boresightPanel(inspection.txBoresights, 'transmitter')] : []),
  ].map((panel) => h('div', { class: 'np-panel' }, panel));
  return h(
    'div',
    {},
    h('div', { class: 'heading' }, h('h2', {}, name), h('p', { class: 'aside' }, format)),
    notesOf(graveOnes(notes), form, 'warnings'),
    notesOf(plainOnes(notes), form),
    h(
      'div',
      { class: 'halves' },
      h(
        'div',
        {},
        listOf('facts', facts, document),
        rows.length > 0 && h('h3', {}, 'Contents'),
        rows.length > 0 && tableOf({ label: 'Contents', head, rows, words: [0, 1, 2, 3] }, document),
        entries.length > rows.length && h('p', { class: 'aside' }, `And ${entries.length - rows.length} more.`),
      ),
      h('div', { class: 'array' }, ...panels),
    ),
    profilesView(profiles),
  );
}
