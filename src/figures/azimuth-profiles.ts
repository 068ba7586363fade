// Power by azimuth and delay: from the paths, from a beamformer and from a rotating horn.
import type { Analysis } from '../analysis/analyse.ts';
import type { BartlettProfile } from '../analysis/profiles/bartlett.ts';
import { AGREEMENT_RANGE_DB, type HornComparison, PATH_BEAMWIDTH_DEG } from '../analysis/profiles/horn.ts';
import { type Profile, valueAt } from '../analysis/profiles/profiles.ts';
import type { View } from '../analysis/profiles/view.ts';
import { decibels, extent } from '../math/numbers.ts';
import type { FigureParts } from './dom.ts';
import { type Axis, type ColourBar, panel, raster, SERIES } from './panel.ts';
import { azimuthAxis, delayAxis, type Marker, markersOf, rings, scalesOf, within } from './paths.ts';
import { type Curve, curvesPanel, edges, MEASURED_COLOUR, peakDb, profileBar } from './profiles.ts';
import { delayUnit, fixed, percent, significant } from './text.ts';

/** A power azimuth-delay profile over the view's azimuths, with a ring at each marker. */
export function azimuthProfilePanel(
  parts: { title: string; name: string; profile: Profile; bar: ColourBar; view: View; markers?: readonly Marker[] },
  document: Document,
): SVGSVGElement {
  const { title, name, profile, bar, view, markers = [] } = parts;
  const { rows, delaysNs, power } = profile;
  const [from, to] = view.azimuthDeg;
  const columns = Math.round((to - from) / rows.step);
  const cell = (column: number, delay: number): number => {
    const azimuth = within(from + ((column + 0.5) * (to - from)) / columns, edges(rows));
    const row = Math.min(rows.count - 1, Math.max(0, Math.round((azimuth - rows.first) / rows.step)));
    return decibels(power[row * delaysNs.count + delay]);
  };
  const marks = [raster([columns, delaysNs.count], cell, bar), ...rings(markers, 'azimuth', 'delay')];
  const [x, y] = [azimuthAxis(view), delayAxis(view.delayNs, edges(delaysNs))];
  return panel({ title, name, x, y, colourBar: bar, grid: false, marks }, document);
}

/**
 * A horn's gain is not known, so its map is shifted until it peaks at `topDb`, like the panels beside it. One colour
 * scale then serves them all. The title gives the shift.
 */
export function alignedHorn(horn: Profile, topDb: number): { title: string; name: string; profile: Profile } {
  const shiftDb = topDb - peakDb(horn);
  if (!Number.isFinite(shiftDb)) return { title: 'Rotating horn', name: 'horn', profile: horn };
  const profile = { ...horn, power: horn.power.map((power) => power * 10 ** (shiftDb / 10)) };
  return { title: `Rotating horn, shifted by ${fixed(shiftDb, 1)} dB`, name: 'horn', profile };
}

export function azimuthDelayFigure(analysis: Analysis, document: Document): FigureParts {
  const { estimate, view, pathProfile, bartlett, horn } = analysis;
  const markers = markersOf(estimate.paths, scalesOf(estimate.paths, view));
  const ofArray = [
    ...(markers.length ? [{ title: 'From the paths', name: 'paths', profile: pathProfile }] : []),
    ...(bartlett ? [{ title: 'Bartlett beamformer', name: 'beamformer', profile: bartlett }] : []),
  ];
  const topDb = Math.max(...ofArray.map(({ profile }) => peakDb(profile)));
  const maps = [...(horn ? [alignedHorn(horn.horn, topDb)] : []), ...ofArray];
  const bar = profileBar(...maps.map(({ profile }) => profile));
  const made = horn
    ? `is what the same ${significant(horn.beamwidthDeg, 3)}° horn would see of them`
    : `spreads each by the band's pulse and a beam of ${PATH_BEAMWIDTH_DEG}°`;
  return {
    id: 'azimuth-delay-profile',
    title: 'Power azimuth-delay profile',
    caption: [
      markers.length > 0 && `Rings mark the paths. Their profile ${made}.`,
      bartlett ? bartlettCaption(bartlett, analysis) : 'The beamformer needs the sounding.',
      maps.length > 1 && 'The maps share one colour scale.',
      horn && maps.length > 1 && "The horn's gain is not known, so its map is shifted to the same peak.",
    ]
      .filter(Boolean)
      .join(' '),
    panels: maps.map((map) => azimuthProfilePanel({ ...map, bar, view, markers }, document)),
  };
}

function bartlettCaption(
  { elevationsDeg, elementsUsed, txPortsUsed = 1, snapshotsUsed = 1, bandUsed, usesPatterns }: BartlettProfile,
  { estimate: { sounding }, view }: Analysis,
): string {
  const counts = [sounding.elements, sounding.transmitter?.ports ?? 1];
  const [elements, farPorts] = view.isOfDeparture ? counts.toReversed() : counts;
  const [own, far] = view.isOfDeparture ? ['sent', 'receiving'] : ['received', 'transmitting'];
  const steered =
    elevationsDeg.length === 1
      ? `is steered at ${fixed(elevationsDeg[0], 1)}° of elevation`
      : `shows the greatest power over ${elevationsDeg.length} of the strongest paths' elevations`;
  const { snapshots = 1, time } = sounding;
  const savings = [
    elementsUsed < elements && `${elementsUsed} of the ${elements} elements`,
    txPortsUsed < farPorts && `${txPortsUsed} of the ${farPorts} ${far} ports`,
    snapshotsUsed < snapshots && `${snapshotsUsed} of the ${snapshots} snapshots`,
    bandUsed < 1 && `the middle ${fixed(100 * bandUsed, 0)} % of the band`,
  ].filter(Boolean);
  const thinning = savings.length ? ` It uses ${savings.join(' and ')}.` : '';
  const ports = (view.isOfDeparture ? farPorts > 1 : sounding.transmitter)
    ? ` Its power is added over the ${own} polarisations, and averaged over the ${far} ports.`
    : '';
  const mean = snapshots > 1 ? ' It is the mean power over the snapshots.' : '';
  const motion = time ? ' It knows no Doppler shift, so a switched array shows a moving path beside its ring.' : '';
  const weights = usesPatterns ? ' It weights each element by its pattern.' : '';
  return `The beamformer assumes plane waves, which smears and weakens a near source, and it ${steered}.${weights}${ports}${mean}${motion}${thinning}`;
}

/** A profile summed over its other axis, in dB below the sum's peak. */
function marginal({ rows, delaysNs, power }: Profile, over: 'azimuth' | 'delay', view: View): Curve['points'] {
  const sums = new Float64Array(over === 'azimuth' ? rows.count : delaysNs.count);
  power.forEach((value, i) => {
    if (over === 'azimuth') sums[Math.floor(i / delaysNs.count)] += value;
    else sums[i % delaysNs.count] += value || 0;
  });
  const unit = delayUnit(view.delayNs);
  const peak = extent(sums)[1];
  const placeOf = (i: number): number =>
    over === 'azimuth' ? within(valueAt(rows, i), view.azimuthDeg) : valueAt(delaysNs, i) / unit.ns;
  return Array.from(sums, (value, i) => [placeOf(i), decibels(value / peak)] as const).sort((a, b) => a[0] - b[0]);
}

export function agreementFigure(horn: HornComparison, view: View, document: Document): FigureParts {
  const draw = (over: 'azimuth' | 'delay', x: Axis): SVGSVGElement => {
    const curves = [
      { label: 'Rotating horn', colour: MEASURED_COLOUR, points: marginal(horn.horn, over, view) },
      { label: 'From the paths', colour: SERIES[1], points: marginal(horn.paths, over, view) },
    ];
    return curvesPanel(`Power by ${over}`, x, { label: 'Relative power (dB)', domain: [-40, 2] }, curves, document);
  };
  return {
    id: 'horn-agreement',
    title: 'Agreement with the horn',
    caption:
      `The two azimuth-delay profiles have a similarity of ${percent(horn.similarity)} (their overlap, each scaled to ` +
      `unit power), and differ by ${fixed(horn.rmsErrorDb, 1)} dB rms in their top ${AGREEMENT_RANGE_DB} dB. The horn's ` +
      `power over the paths' is ${fixed(horn.offsetDb, 1)} dB, which includes its gain, diffuse scattering and noise.`,
    panels: [draw('azimuth', azimuthAxis(view)), draw('delay', delayAxis(view.delayNs))],
  };
}
