// The paths' departures, against their arrivals and their delays.
import type { Analysis } from '../analysis/analyse.ts';
import { azimuthSpan } from '../analysis/profiles/view.ts';
import { fromTransmitter, measuresDepartureAngle, measuresDepartures } from '../estimate/totals/departures.ts';
import { extent } from '../math/numbers.ts';
import type { FigureParts } from './dom.ts';
import { type Axis, INK, type LegendEntry, padded, panel } from './panel.ts';
import { azimuthAxis, delayAxis, discs, markersOf, scalesOf, within } from './paths.ts';

const SPECULAR: LegendEntry = { label: 'Direct or specular', colour: INK, symbol: 'triangle' };
const OTHER: LegendEntry = { label: 'Other', colour: INK, symbol: 'circle' };

type Coordinate = 'azimuth' | 'elevation' | 'delay' | 'txAzimuth' | 'txElevation';

/**
 * The azimuth of departure as an axis, over the half circle that holds the paths if the array is upright and flat. A
 * transmitter often faces -x, so a whole circle is cut on the side away from the strongest path.
 */
export function departureAxis({ paths, sounding }: Analysis['estimate']): Axis {
  const leaving = paths.map(fromTransmitter);
  const [from, to] = azimuthSpan(leaving, sounding.transmitter?.blindAxes ?? []);
  const turnDeg = to - from === 360 && Math.abs(leaving[0].azimuthDeg) > 90 ? 180 : 0;
  return azimuthAxis({ azimuthDeg: [from + turnDeg, to + turnDeg], isOfDeparture: true });
}

/** A panel for each pair of values that were both measured, with arrival against departure first. It takes two arrays. */
export function departurePanels({ estimate, view, spreads }: Analysis, document: Document): SVGSVGElement[] {
  const { paths } = estimate;
  if (view.isOfDeparture || !measuresDepartures(paths)) return [];
  const [scales, leaving] = [scalesOf(paths, view), paths.map(fromTransmitter)];
  const elevationAxis = (of: string, ends: typeof paths): Axis => ({
    label: `Elevation of ${of} (°)`,
    domain: padded(extent([0, ...ends.map((end) => end.elevationDeg)]), 10),
  });
  const txAzimuth = departureAxis(estimate);
  const axes: Record<Coordinate, Axis | false> = {
    azimuth: { ...azimuthAxis(view), label: 'Azimuth of arrival (°)' },
    elevation: spreads.elevationSpreadDeg !== null && elevationAxis('arrival', paths),
    delay: delayAxis(view.delayNs),
    txAzimuth: measuresDepartureAngle(paths, 'azimuthDeg') && txAzimuth,
    txElevation: measuresDepartureAngle(paths, 'elevationDeg') && elevationAxis('departure', leaving),
  };
  const markers = markersOf(paths, scales).map((marker) => ({
    ...marker,
    txAzimuth: within(leaving[marker.index].azimuthDeg, txAzimuth.domain),
    txElevation: leaving[marker.index].elevationDeg,
    symbol: (paths[marker.index].kind === 'specular' ? SPECULAR : OTHER).symbol,
  }));
  const legend = paths.some(({ kind }) => kind === 'specular') ? [SPECULAR, OTHER] : undefined;
  const draw = (title: string, across: Coordinate, up: Coordinate): SVGSVGElement[] => {
    const [x, y] = [axes[across], axes[up]];
    const marks = [discs(markers, { x: across, y: up, symbol: 'symbol' })];
    return x && y ? [panel({ title, x, y, legend, colourBar: scales.bar, marks, marginLeft: 68 }, document)] : [];
  };
  return [
    ...draw('Azimuths', 'azimuth', 'txAzimuth'),
    ...draw('Elevations', 'elevation', 'txElevation'),
    ...draw('Departure and delay', axes.txAzimuth ? 'txAzimuth' : 'txElevation', 'delay'),
    ...draw('Direction of departure', 'txAzimuth', 'txElevation'),
  ];
}

export function departuresFigure(analysis: Analysis, document: Document): FigureParts | undefined {
  const panels = departurePanels(analysis, document);
  if (panels.length === 0) return undefined;
  const isFolded = Boolean(analysis.estimate.sounding.transmitter?.blindAxes.length);
  return {
    id: 'departures',
    title: 'Arrival and departure',
    caption:
      "Each end's angles are in the coordinates of its own positions, and point away from it along the path." +
      (isFolded ? ' The transmitter cannot tell a direction from its mirror image, so one side is shown.' : ''),
    panels,
  };
}
