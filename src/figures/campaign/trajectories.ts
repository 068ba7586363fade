import * as Plot from '@observablehq/plot';
import { groups, min, sum, ticks } from 'd3-array';
import type { Campaign, CampaignPath, CampaignRow } from '../../analysis/campaign/types.ts';
import { atArray, measuresArrivals } from '../../estimate/totals/departures.ts';
import { extent } from '../../math/numbers.ts';
import { pathPower } from '../../model/path/path.ts';
import type { FigureParts } from '../dom.ts';
import { dopplerAxis } from '../doppler.ts';
import { type Axis, padded, panel, SERIES } from '../panel.ts';
import { angleLabel, azimuthAxis, delayAxis } from '../paths.ts';
import { delayUnit } from '../text.ts';

/** Further series are in the table of paths only. */
const MOST_SERIES = 6;
const MOST_COLOURED = 6;
const MOST_GREY = 200;
const GREY = '#b9bec6';

type Point = CampaignPath & { readonly when: number };

/** One figure for each of the first few series of snapshots. */
export function trajectoryFigures({ soundings }: Campaign, document: Document): FigureParts[] {
  const repeated = soundings.filter(({ series, paths }) => series !== null && paths > 0);
  const all = groups(repeated, ({ series }) => String(series)).filter(([, rows]) => rows.length > 1);
  return all.slice(0, MOST_SERIES).map(([name, rows], i) => {
    const figure = seriesFigure(name, rows, document);
    const more =
      i === MOST_SERIES - 1 && all.length > MOST_SERIES
        ? ` The table of paths has ${all.length - MOST_SERIES} more series.`
        : '';
    return { ...figure, id: all.length > 1 ? `trajectories-${i + 1}` : 'trajectories', caption: figure.caption + more };
  });
}

function seriesFigure(name: string, rows: readonly CampaignRow[], document: Document): Omit<FigureParts, 'id'> {
  const end = { isOfDeparture: !measuresArrivals(rows.flatMap(({ pathList }) => pathList)) };
  const isTimed = rows.every(({ meanTimeS }) => meanTimeS !== undefined);
  const startS = min(rows, ({ meanTimeS }) => meanTimeS) ?? 0;
  const whenOf = (row: CampaignRow): number => (isTimed ? Number(row.meanTimeS) - startS : Number(row.snapshot));
  const points = rows
    .flatMap((row) => atArray(row.pathList).map((path): Point => ({ ...path, when: whenOf(row) })))
    .filter(({ trajectory, counted }) => trajectory !== null && counted)
    .sort((a, b) => a.when - b.when);
  const byPower = groups(points, ({ trajectory }) => Number(trajectory))
    .map(([number, members]) => ({ number, members, power: sum(members, pathPower) }))
    .sort((a, b) => b.power - a.power);
  const coloured = byPower
    .slice(0, MOST_COLOURED)
    .sort((a, b) => a.number - b.number)
    .map((trajectory, i) => ({ ...trajectory, colour: SERIES[i] }));
  const grey = byPower
    .slice(MOST_COLOURED, MOST_COLOURED + MOST_GREY)
    .map((trajectory) => ({ ...trajectory, colour: GREY }));
  const drawn = [...grey, ...coloured];

  const [first, last] = extent(rows.map(whenOf));
  const x = isTimed
    ? { label: 'Time from the first (s)', domain: padded([first, last], 0, 0.03) }
    : {
        label: 'Snapshot',
        domain: padded([first, last], 1, 0.03),
        ticks: ticks(first, last, 6).filter(Number.isInteger),
      };
  const legend = [
    ...coloured.map(({ number, colour }) => ({ label: String(number), colour })),
    ...(grey.length > 0 ? [{ label: 'Others', colour: GREY }] : []),
  ];
  const plot = (title: string, y: Axis, valueAt: (point: Point) => number, wrapsAt = Infinity): SVGSVGElement => {
    // A line is broken where the azimuth passes 180 degrees. Where a path was missing, it has no dot.
    const marks = drawn.map(({ members, colour }) => {
      const dots = members.map((point) => [point.when, valueAt(point)]);
      const line = dots.flatMap((dot, i) =>
        i > 0 && Math.abs(dot[1] - dots[i - 1][1]) > wrapsAt ? [[dot[0], Number.NaN], dot] : [dot],
      );
      return [
        Plot.line(line, { stroke: colour, strokeWidth: 1.3 }),
        (rows.length <= 100 || dots.length === 1) && Plot.dot(dots, { fill: colour, r: 2 }),
      ].filter((mark) => mark !== false);
    });
    return panel({ title, x, y, legend, marks }, document);
  };
  const spanOf = (key: 'delayNs' | 'powerDb' | 'elevationDeg' | 'dopplerHz', least: number) =>
    padded(extent(drawn.flatMap(({ members }) => members.map((point) => point[key] ?? 0))), least);
  const delays = spanOf('delayNs', 1);
  return {
    title: `Paths over the ${isTimed ? 'bursts' : 'snapshots'} of ${name}`,
    caption:
      `Each line is one path's trajectory, of ${byPower.length} in all. The strongest are coloured, and numbered as in the table of ` +
      `paths.${drawn.length < byPower.length ? ` The weakest ${byPower.length - drawn.length} are not drawn.` : ''}`,
    panels: [
      plot('Azimuth', azimuthAxis({ ...end, azimuthDeg: [-180, 180] }), (point) => point.azimuthDeg, 180),
      plot(
        'Elevation',
        { label: angleLabel('Elevation', end), domain: spanOf('elevationDeg', 10) },
        (point) => point.elevationDeg,
      ),
      plot('Delay', delayAxis(delays), (point) => point.delayNs / delayUnit(delays).ns),
      ...(isTimed ? [plot('Doppler', dopplerAxis(spanOf('dopplerHz', 1)), (point) => point.dopplerHz ?? 0)] : []),
      plot('Power', { label: 'Power (dB)', domain: spanOf('powerDb', 10) }, (point) => point.powerDb),
    ],
  };
}
