import type { Analysis } from '../analysis/analyse.ts';
import { isPartlyVisible } from '../analysis/visibility.ts';
import { counted } from '../plural.ts';
import { agreementFigure, azimuthDelayFigure } from './azimuth-profiles.ts';
import { clustersFigure } from './clusters.ts';
import { elementsFigure } from './delay-profiles.ts';
import { departuresFigure } from './departures.ts';
import { diffuseClustersFigure } from './diffuse.ts';
import { type FigureParts, figureOf } from './dom.ts';
import { dopplerFigure } from './doppler.ts';
import { faultsFigure } from './faults.ts';
import { ordersPanel } from './orders.ts';
import { pathLimitNote } from './path-limit.ts';
import { azimuthDelayPanel, directionPanel, scalesOf, showsElevation } from './paths.ts';
import { polarisationFigure } from './polarisation.ts';
import { sourcesFigure } from './sources.ts';
import { spectraFigure } from './spectra.ts';
import { spreadsFigure, totalBeside } from './statistics.ts';
import { tracksFigure } from './tracks.ts';
import { visibilityFigure } from './visibility.ts';

/** Every figure that the analysis has the data for, each a <figure>. Marks that stand for a path have `data-path`. */
export function drawFigures(analysis: Analysis, document: Document): HTMLElement[] {
  const { estimate, view, horn, delayProfiles, room, tracks } = analysis;
  const { sounding } = estimate;
  const found = estimate.paths.length > 0;
  const figures = [
    found && pathsFigure(analysis, document),
    dopplerFigure(analysis, document),
    departuresFigure(analysis, document),
    polarisationFigure(analysis, document),
    spectraFigure(estimate, document),
    (found || analysis.bartlett || horn) && azimuthDelayFigure(analysis, document),
    found && horn && agreementFigure(horn, view, document),
    delayProfiles &&
      elementsFigure(
        delayProfiles,
        view,
        document,
        view.isOfDeparture ? sounding.elements : sounding.transmitter?.ports,
      ),
    faultsFigure(estimate, document),
    visibilityFigure(estimate, document),
    found && room && tracks && tracksFigure(analysis, room, tracks, document),
    found && sourcesFigure(analysis, document),
    diffuseClustersFigure(analysis, document),
    (found || totalBeside(analysis)) && spreadsFigure(analysis, document),
    found && clustersFigure(analysis, document),
    estimate.orders.length > 1 && ordersFigure(analysis, document),
  ];
  return figures.flatMap((parts) => (parts ? [figureOf(parts, document)] : []));
}

function pathsFigure(analysis: Analysis, document: Document): FigureParts {
  const { estimate, view } = analysis;
  const { paths } = estimate;
  const scales = scalesOf(paths, view);
  const rings = paths.some((path) => path.suspect) ? ' Rings are suspect paths.' : '';
  const both = paths.some((path) => path.polarisation)
    ? ' That is in all measured polarisations together, for each one that is sent.'
    : '';
  const partly = paths.some(isPartlyVisible) ? ' A partly visible path has its greatest power along the array.' : '';
  const mean = paths.some((path) => path.spectrum) ? ' A path with a spectrum has its mean power over the band.' : '';
  const way = view.isOfDeparture
    ? "carries from the transmitting array's centre to the receiver"
    : "brings to the array's centre";
  return {
    id: 'paths',
    title: 'Paths',
    caption: `${counted(paths.length, 'path')}, by the power that each ${way} in the middle of the band.${mean}${both}${partly}${rings}${pathLimitNote(estimate)}`,
    panels: [
      azimuthDelayPanel(paths, document, { scales }),
      ...(showsElevation(analysis) ? [directionPanel(paths, scales, document)] : []),
    ],
  };
}

function ordersFigure({ estimate }: Analysis, document: Document): FigureParts {
  const { order, gamma } = estimate.settings;
  const decider = order === 'aic' ? '' : ' The AIC is shown for reference, and did not decide that number.';
  return {
    id: 'orders',
    title: 'Fit by number of paths',
    caption:
      `How well the strongest paths fit the sounding, by their number. The AIC adds a penalty (γ = ${gamma}) for ` +
      `each path, and lower is better. The disc marks the number kept.${decider}${pathLimitNote(estimate)}`,
    panels: (['likelihood', 'aic'] as const).map((what) => ordersPanel(what, [{ label: '', estimate }], document)),
  };
}
