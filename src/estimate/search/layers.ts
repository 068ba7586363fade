// A link's samples as layers: one sounding of the first end for each of its polarisations and each port of the second.
// The scan adds the layers by power. A candidate's layers are then mixed into one track, which is climbed as any other.

import { range } from 'd3-array';
import { TRACK_TAPS } from '../../compute/backend.ts';
import type { Complex } from '../../math/complex.ts';
import { addScaled, energy, innerProduct, squared } from '../../math/complex.ts';
import { argmax, sum } from '../../math/numbers.ts';
import type { Point } from '../../model/path/point.ts';
import type { Profiles } from '../fit/path-fit.ts';
import { groupStart } from '../space/groups.ts';
import type { Setup } from '../space/setup.ts';
import { searchSetupOf } from '../space/setup.ts';
import { LINK } from '../tuning.ts';
import type { Track } from './ascent/track.ts';
import { readTracks } from './ascent/track.ts';
import { groupOutputs, likelihoodAt } from './ascent/track-likelihood.ts';
import { layersOf } from './scan/layer-rows.ts';

/** For each point, its track in every layer. */
export async function readLayers(
  setup: Setup,
  band: Track['band'],
  profiles: Profiles,
  points: readonly Point[],
): Promise<Track[][]> {
  const [layers, { sounder }] = [layersOf(setup), searchSetupOf(setup)];
  if (!layers) return (await readTracks(sounder, band, profiles, points)).map((track) => [track]);
  const byRow = (firsts: Int32Array): Int32Array => {
    const all = new Int32Array(setup.sounder.rows);
    for (const rows of layers) for (let m = 0; m < rows.length; m++) if (rows[m] >= 0) all[rows[m]] = firsts[m];
    return all;
  };
  const tracks = await readTracks(
    sounder,
    band,
    { ...profiles, tracks: (all) => profiles.tracks(all.map(byRow)) },
    points,
  );
  const size = 2 * TRACK_TAPS * layers[0].length;
  const amplitudes = layers.map((rows) =>
    rows.includes(-1) ? Float64Array.from(rows, (row) => (row < 0 ? 0 : 1)) : undefined,
  );
  return tracks.map((track) => {
    const values = byLayer(track.values, layers);
    return layers.map((_, l) => ({
      ...track,
      values: values.subarray(l * size, (l + 1) * size),
      amplitudes: amplitudes[l],
    }));
  });
}

/** [layer][element][tap][re, im], from a track of all rows. Those are read about in order, which is what takes the time. */
function byLayer(all: Float32Array, layers: readonly Int32Array[]): Float32Array {
  const [width, elements] = [2 * TRACK_TAPS, layers[0].length];
  const values = new Float32Array(width * elements * layers.length);
  for (let m = 0; m < elements; m++) {
    for (let l = 0; l < layers.length; l++) {
      const from = width * layers[l][m];
      for (let i = 0, to = width * (l * elements + m); from >= 0 && i < width; i++) values[to + i] = all[from + i];
    }
  }
  return values;
}

/** The sum of conj(weight) track over the layers. An element that some of them lack is scaled to the others' noise. */
export function mixed(tracks: readonly Track[], weights: readonly Complex[]): Track {
  const values = new Float32Array(tracks[0].values.length);
  for (let l = 0; l < tracks.length; l++) {
    const [own, { re, im }] = [tracks[l].values, weights[l]];
    for (let i = 0; (re || im) && i < own.length; i += 2) {
      values[i] += re * own[i] + im * own[i + 1];
      values[i + 1] += re * own[i + 1] - im * own[i];
    }
  }
  if (!tracks.some(({ amplitudes }) => amplitudes)) return { ...tracks[0], values };
  const amplitudes = new Float64Array(tracks[0].firsts.length).map((_, m) =>
    Math.sqrt(sum(tracks.map((track, l) => squared(weights[l]) * (track.amplitudes?.[m] ?? 1)))),
  );
  const scaled = values.map((x, i) => x / (amplitudes[Math.floor(i / (2 * TRACK_TAPS))] || 1));
  return { ...tracks[0], values: scaled, amplitudes };
}

/**
 * Weights for the layers, of unit norm: the dominant singular vector of the groups' outputs towards a point, which for
 * one wave are a matrix [group][layer] of rank one. If the rank is higher, as when large arrays face each other, only the
 * stronger half of the second end is kept, and so on. From a small part of that end, every path is one spherical wave.
 * `noise` is the power of one profile sample's.
 */
export function strongestMix(
  setup: Setup,
  tracks: readonly Track[],
  point: Point,
  groups: number,
  noise: number,
): Complex[] {
  const outputs = tracks.map((track) => groupOutputs(searchSetupOf(setup), track, point, groups));
  const loudest = argmax(outputs.map(energy));
  const outputNoise =
    (noise * energy(outputs[loudest])) / likelihoodAt(searchSetupOf(setup), tracks[loudest], point, groups).power;
  const count = setup.sounder.rows / setup.sounder.elements;
  const order = setup.ends?.[1]?.ports.groups.order;
  const layersIn = (part: number, parts: number): number[] =>
    range(groupStart(part, parts, count), groupStart(part + 1, parts, count)).flatMap((i) =>
      range(order?.[i] ?? i, tracks.length, count),
    );
  for (let parts = 1, part = 0; ; parts *= 2) {
    const layers = layersIn(part, parts);
    const { weights, power, next } = principalParts(layers.map((l) => outputs[l]));
    // The largest squared singular value of pure noise is (root of rows + root of columns)^2 times an entry's power.
    const byChance = outputNoise * (Math.sqrt(groups) + Math.sqrt(layers.length)) ** 2;
    const isOneWave = !(next > Math.max(LINK.secondWave * power, LINK.aboveNoise * byChance));
    if (isOneWave || !order || 2 * parts > count) {
      const all = tracks.map(() => ({ re: 0, im: 0 }));
      for (const [i, l] of layers.entries()) all[l] = weights[i];
      return all;
    }
    const powers = [0, 1].map((half) => sum(layersIn(2 * part + half, 2 * parts).map((l) => energy(outputs[l]))));
    part = 2 * part + argmax(powers);
  }
}

/** Of a matrix given by columns: the dominant right singular vector, and the two largest squared singular values. */
function principalParts(columns: readonly Float64Array[]): { weights: Complex[]; power: number; next: number } {
  const left = columns.map((column) => column.slice());
  const parts = range(2).map(() => {
    let common = left[argmax(left.map(energy))];
    let shares: Complex[] = [];
    for (let pass = 0; pass < LINK.passes; pass++) {
      const length = Math.sqrt(energy(common)) || 1;
      const unit = common.map((x) => x / length);
      shares = left.map((column) => innerProduct(unit, column)).map(([re, im]) => ({ re, im }));
      common = new Float64Array(unit.length);
      left.forEach((column, l) => {
        const { re, im } = shares[l];
        if (pass + 1 < LINK.passes) addScaled(common, column, { re, im: -im });
        else addScaled(column, unit, { re: -re, im: -im });
      });
    }
    return { shares, power: sum(shares.map(({ re, im }) => re * re + im * im)) };
  });
  const [{ shares, power }, { power: next }] = parts;
  const length = Math.sqrt(power) || 1;
  return {
    weights: shares.map(({ re, im }) => ({ re: re / length, im: im / length })),
    power,
    next,
  };
}
