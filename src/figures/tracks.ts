// The floor plan, with each path traced from the array back to the transmitter.
import * as Plot from '@observablehq/plot';
import type { Analysis } from '../analysis/analyse.ts';
import type { Mechanism, TracedRay } from '../analysis/rays/trace.ts';
import type { Room } from '../model/room.ts';
import type { FigureParts } from './dom.ts';
import { ARRAY, FIRST_BOUNCE, mapAxes, pathLine, station, TRANSMITTER } from './maps.ts';
import { INK, type LegendEntry, panel } from './panel.ts';
import { discs, markersOf, scalesOf } from './paths.ts';

const DASHES: Record<Mechanism, string | undefined> = {
  direct: undefined,
  reflection: undefined,
  diffraction: '5,2.5',
  scattering: '5,2.5',
  multiple: '8,2.5,2,2.5',
  unexplained: '1,3',
};

const OUTCOMES: Record<Mechanism, string> = {
  direct: 'direct',
  reflection: 'reflected',
  diffraction: 'diffracted',
  scattering: 'scattered once',
  multiple: 'scattered more than once (dash-dotted)',
  unexplained: 'not reaching the other end (dotted)',
};

const OBSTACLE: LegendEntry = { label: 'Obstacle', colour: '#c1121f' };

/** The floor plan, with the tracks whose mechanism is among `shown`. */
function roomPanel(
  analysis: Analysis,
  room: Room,
  title: string,
  shown: readonly Mechanism[],
  document: Document,
): SVGSVGElement {
  const { estimate, view } = analysis;
  const tracks = analysis.tracks ?? [];
  const scales = scalesOf(estimate.paths, view);
  const markers = markersOf(estimate.paths, scales).filter(({ index }) => shown.includes(tracks[index].mechanism));
  const lines = markers.map((marker) => {
    const { pointsM, mechanism } = tracks[marker.index];
    return pathLine(pointsM, marker, { strokeWidth: 0.9 + 1.7 * marker.strength, strokeDasharray: DASHES[mechanism] });
  });
  const sources = markers.flatMap((marker) => {
    const { sourceBeyondEnd, [view.isOfDeparture ? 'txSourceM' : 'sourceM']: sourceM } = tracks[marker.index];
    return sourceM ? [{ ...marker, x: sourceM[0], y: sourceM[1], suspect: marker.suspect || sourceBeyondEnd }] : [];
  });
  const firstBounces = markers.flatMap((marker) => {
    const { txSourceM, mechanism } = tracks[marker.index];
    return txSourceM && mechanism === 'multiple' ? [{ ...marker, x: txSourceM[0], y: txSourceM[1] }] : [];
  });
  const surfaces = [...room.walls, ...(room.obstacles ?? [])];
  const outlines = surfaces.map(({ pointsM, name }, i) =>
    Plot.line(pointsM, {
      stroke: i < room.walls.length ? INK : OBSTACLE.colour,
      strokeWidth: 3,
      strokeLinecap: 'square',
      title: name ? () => name : undefined,
    }),
  );
  const bounces = tracks.flatMap(({ mechanism, pointsM }) => (mechanism === 'unexplained' ? [] : pointsM));
  const corners = [...surfaces.flatMap(({ pointsM }) => pointsM), room.transmitterM, room.arrayM, ...bounces];
  const stations = [
    [view.isOfDeparture ? { ...ARRAY, label: 'Receiver' } : ARRAY, room.arrayM] as const,
    ...(estimate.settings.monostatic ? [] : [[TRANSMITTER, room.transmitterM] as const]),
  ];
  const marks = [
    ...lines,
    ...outlines,
    discs(sources, { x: 'x', y: 'y', clip: true }),
    discs(firstBounces, { x: 'x', y: 'y', clip: true, symbol: FIRST_BOUNCE.symbol }),
    ...stations.map(([key, at]) => station(key, at)),
  ];
  const axes = mapAxes(corners, ['x (m)', 'y (m)']);
  const legend = [
    ...stations.map(([key]) => key),
    ...(room.obstacles?.length ? [OBSTACLE] : []),
    ...(firstBounces.length ? [FIRST_BOUNCE] : []),
  ];
  return panel({ title, ...axes, legend, map: true, tall: true, grid: false, colourBar: scales.bar, marks }, document);
}

export function tracksFigure(
  analysis: Analysis,
  room: Room,
  tracks: readonly TracedRay[],
  document: Document,
): FigureParts {
  const { estimate, view } = analysis;
  const tally = Object.entries(OUTCOMES).flatMap(([mechanism, words]) => {
    const count = tracks.filter((track) => track.mechanism === mechanism).length;
    return count ? [`${count} ${words}`] : [];
  });
  const ringed = tracks.some((track, i) => track.sourceBeyondEnd || estimate.paths[i].suspect);
  return {
    id: 'tracks',
    title: 'Paths traced back through the room',
    caption:
      `Seen from above: ${tally.join(', ')}. A disc is a source, placed at its estimated distance along the track. ` +
      (estimate.settings.monostatic
        ? 'Each track runs from the array and back to it.'
        : `A flat wall keeps the wavefront, so a reflection's source falls on the ${view.isOfDeparture ? 'receiver' : 'transmitter'}.`) +
      (!view.isOfDeparture && tracks.some((track) => 'txSourceM' in track)
        ? " Each track also agrees with its path's departure, unless it is dotted."
        : '') +
      (tracks.some(({ mechanism }) => mechanism === 'multiple')
        ? ' The way from a first bounce to the last is not known, and is drawn straight.'
        : '') +
      (ringed ? " A ring is a suspect path, or a source estimated beyond its track's end." : ''),
    panels: [
      roomPanel(analysis, room, 'Direct and specular', ['direct', 'reflection'], document),
      roomPanel(
        analysis,
        room,
        'Single bounces and others',
        ['diffraction', 'scattering', 'multiple', 'unexplained'],
        document,
      ),
    ],
  };
}
