// The paths and the measured power by Doppler shift.
import * as Plot from '@observablehq/plot';
import type { Analysis } from '../analysis/analyse.ts';
import type { DopplerProfile } from '../analysis/profiles/doppler.ts';
import type { Span } from '../analysis/profiles/profiles.ts';
import { decibels, extent } from '../math/numbers.ts';
import type { FigureParts } from './dom.ts';
import { type Axis, FAINT, padded, panel, raster } from './panel.ts';
import { azimuthAxis, delayAxis, discs, markersOf, rings, scalesOf } from './paths.ts';
import { edges, profileBar } from './profiles.ts';
import { fixed, significant } from './text.ts';

export const dopplerAxis = (domain: Span): Axis => ({ label: 'Doppler shift (Hz)', domain });

/** The paths by shift and delay, and by azimuth and shift. None without times. */
export function dopplerPanels({ estimate, view }: Analysis, document: Document): SVGSVGElement[] {
  const { paths, sounding } = estimate;
  if (!sounding.time || paths.length === 0) return [];
  const scales = scalesOf(paths, view);
  const markers = markersOf(paths, scales);
  // At least a resolution cell, lest the noise in still paths' shifts should fill the frame.
  const shifts = dopplerAxis(
    padded(extent([0, ...markers.map(({ doppler }) => doppler)]), 1 / sounding.time.durationS),
  );
  const [colourBar, still] = [scales.bar, { stroke: FAINT, strokeWidth: 0.8 }];
  const byDelay = [Plot.ruleX([0], still), discs(markers, { x: 'doppler', y: 'delay' })];
  const byAzimuth = [Plot.ruleY([0], still), discs(markers, { x: 'azimuth', y: 'doppler' })];
  return [
    panel({ title: 'Doppler and delay', x: shifts, y: delayAxis(view.delayNs), colourBar, marks: byDelay }, document),
    panel({ title: 'Azimuth and Doppler', x: azimuthAxis(view), y: shifts, colourBar, marks: byAzimuth }, document),
  ];
}

function profilePanel(
  { estimate: { paths }, view }: Analysis,
  profile: DopplerProfile,
  document: Document,
): SVGSVGElement {
  const { rows, delaysNs, power } = profile;
  const bar = profileBar(profile);
  const cells = raster([rows.count, delaysNs.count], (d, n) => decibels(power[d * delaysNs.count + n]), bar);
  const marks = [cells, ...rings(markersOf(paths, scalesOf(paths, view)), 'doppler', 'delay')];
  const [x, y] = [dopplerAxis(edges(rows)), delayAxis(view.delayNs, edges(delaysNs))];
  return panel({ title: 'Measured', x, y, colourBar: bar, grid: false, marks }, document);
}

function profileCaption({ snapshotsUsed, pairsUsed, bandUsed }: DopplerProfile, { estimate }: Analysis): string {
  const { snapshots = 1, elements, transmitter } = estimate.sounding;
  const pairs = elements * (transmitter?.ports ?? 1);
  const what = transmitter ? 'pairs of ports' : 'elements';
  const savings = [
    pairsUsed < pairs && `${pairsUsed} of the ${pairs} ${what}`,
    snapshotsUsed < snapshots && `the middle ${snapshotsUsed} of the ${snapshots} snapshots`,
    bandUsed < 1 && `the middle ${fixed(100 * bandUsed, 0)} % of the band`,
  ].filter(Boolean);
  return (
    `The measured map is the mean power over the ${what}, with Hamming windows over frequency and time. It has no ` +
    `array gain, so a weak path may not show in it. Rings mark the paths.${savings.length ? ` It uses ${savings.join(' and ')}.` : ''}`
  );
}

export function dopplerFigure(analysis: Analysis, document: Document): FigureParts | undefined {
  const { estimate, dopplerProfile: profile } = analysis;
  const { time } = estimate.sounding;
  const panels = [
    ...dopplerPanels(analysis, document),
    ...(profile ? [profilePanel(analysis, profile, document)] : []),
  ];
  if (!time || panels.length === 0) return undefined;
  const [from, to] = time.dopplerHz.map((hertz) => significant(hertz, 4));
  return {
    id: 'doppler',
    title: 'Delay and Doppler',
    caption: [
      `A path that shortens has a positive shift. Shifts from ${from} to ${to} Hz were searched.`,
      estimate.settings.unsynced === 'snapshot' &&
        'Each snapshot has its own phase, so only their differences are measured.',
      profile && profileCaption(profile, analysis),
    ]
      .filter(Boolean)
      .join(' '),
    panels,
  };
}
