import type { Analysis } from '../analysis/analyse.ts';
import { type FigureParts, figureOf } from './dom.ts';
import { sourcesFigure, tracksFigure } from './maps.ts';
import { ordersPanel } from './orders.ts';
import { azimuthDelayPanel, directionPanel, scalesOf } from './paths.ts';
import { agreementFigure, azimuthDelayFigure, elementsFigure } from './profiles.ts';
import { clustersFigure, spreadsFigure } from './statistics.ts';
import { counted } from './text.ts';

/** Every figure that the analysis has the data for, each a <figure>. Marks that stand for a path have `data-path`. */
export function drawFigures(analysis: Analysis, document: Document): HTMLElement[] {
  const { estimate, view, horn, delayProfiles, room, tracks } = analysis;
  const found = estimate.paths.length > 0;
  const figures = [
    found && pathsFigure(analysis, document),
    (found || analysis.bartlett || horn) && azimuthDelayFigure(analysis, document),
    found && horn && agreementFigure(horn, view, document),
    delayProfiles && elementsFigure(delayProfiles, view, document),
    found && room && tracks && tracksFigure(analysis, room, tracks, document),
    found && sourcesFigure(analysis, document),
    found && spreadsFigure(analysis, document),
    found && clustersFigure(analysis, document),
    estimate.orders.length > 1 && ordersFigure(analysis, document),
  ];
  return figures.flatMap((parts) => (parts ? [figureOf(parts, document)] : []));
}

function pathsFigure({ estimate: { paths }, view, spreads }: Analysis, document: Document): FigureParts {
  const scales = scalesOf(paths, view);
  const rings = paths.some((path) => path.suspect) ? ' Rings are suspect paths.' : '';
  return {
    id: 'paths',
    title: 'Paths',
    caption: `${counted(paths.length, 'path')}, by the power that each brings to the array's centre in the middle of the band.${rings}`,
    panels: [
      azimuthDelayPanel(paths, document, { scales }),
      ...(spreads.elevationSpreadDeg === null ? [] : [directionPanel(paths, scales, document)]),
    ],
  };
}

function ordersFigure({ estimate }: Analysis, document: Document): FigureParts {
  const { order, gamma } = estimate.settings;
  const decider =
    order === 'aic' ? '' : ' The AIC did not choose it: it drops every path below the noise of one sample.';
  return {
    id: 'orders',
    title: 'Fit by number of paths',
    caption: `The log-likelihood and the AIC (γ = ${gamma}) of the strongest paths. The disc marks the number kept.${decider}`,
    panels: (['likelihood', 'aic'] as const).map((what) => ordersPanel(what, [{ label: '', estimate }], document)),
  };
}
