// A wave from a straight edge or a pillar has two radii of curvature. Across the edge it spreads from the edge, at the
// path's distance d0, and along the edge from a source that lies further back.
import { along, cross, dot, scaled, unit, vectorAt } from '../../../math/vector.ts';
import type { Edge, Point } from '../point.ts';
import type { Factor } from './factor.ts';
import { scaleAt } from './factor.ts';

function edgeOf({ e, edge = { axis: e, roundness: 1 } }: Point): Edge {
  return { ...edge, axis: unit(along(edge.axis, e, -dot(edge.axis, e))) };
}

export const edge: Factor = {
  acts: (point) => point.edge !== undefined,

  apply(point, { positionsM, elements }, wave) {
    const [{ e, curvature }, { axis, roundness }] = [point, edgeOf(point)];
    const flatter = roundness * curvature;
    for (let m = 0; m < elements; m++) {
      // First the way to the edge's line, and then that along the line, each in the form of `wavefront`.
      const r = vectorAt(positionsM, m);
      const lengthwise = dot(r, axis) ** 2;
      const first = curvature * (dot(r, r) - lengthwise) - 2 * dot(r, e);
      const acrossM = first / (1 + Math.sqrt(1 + curvature * first));
      const second = flatter * (acrossM ** 2 + lengthwise) + 2 * acrossM;
      const ratio = Math.sqrt(1 + flatter * second);
      wave.lengthsM[m] += second / (1 + ratio) - wave.front.extraM[m];
      const spread = Math.sqrt((1 + flatter * acrossM) / (1 + curvature * acrossM)) / ratio;
      scaleAt(wave, m, spread / wave.front.spread[m]);
    }
  },

  freedoms(point, { radiusM, band, waveSpeed }) {
    const { roundness } = edgeOf(point);
    const radians = (Math.PI * band.carrierHz * point.curvature * radiusM ** 2) / waveSpeed;
    const rounder = (from: Point, step: number): Point => ({
      ...from,
      edge: { ...edgeOf(from), roundness: roundness + step },
    });
    const turned = (from: Point, angle: number): Point => {
      const { axis, roundness: kept } = edgeOf(from);
      const next = along(scaled(axis, Math.cos(angle)), cross(from.e, axis), Math.sin(angle));
      return { ...from, edge: { axis: next, roundness: kept } };
    };
    return [
      { name: 'roundness', room: [-roundness, 1 - roundness], radians, moved: rounder },
      { name: 'turn', room: [-Math.PI / 8, Math.PI / 8], radians, moved: turned },
    ];
  },

  describe(point) {
    const [{ curvature }, { axis, roundness }] = [point, edgeOf(point)];
    if (curvature === 0) return {};
    // Rounding must not leave a cylinder with a radius of 1e17 m.
    return { radiiM: [1 / curvature, roundness > 1e-12 ? 1 / (roundness * curvature) : null], edgeAxis: axis };
  },
};
