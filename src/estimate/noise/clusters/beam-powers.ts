// The residual's power by beam and by delay, to which clusters are fitted.
import { range } from 'd3-array';
import { clamp, extent, sum } from '../../../math/numbers.ts';
import { type Sounder, secondPorts } from '../../../model/sounder.ts';
import type { PathFit } from '../../fit/path-fit.ts';
import type { Aperture } from './apertures.ts';
import { type DelayAxis, windowedTransform } from './delay-axis.ts';
import { readRows } from './rows.ts';

/** Delays are averaged in about this many blocks, most of them where the power is. */
const BLOCKS = 32;
/** Under the Hann window, a mean of power over so many resolution cells is worth one independent sample. */
const CELLS_IN_SAMPLE = 35 / 18;
/** And delays so many cells apart do not correlate at all. */
const INDEPENDENT_CELLS = 3;
/** How alike the beams fade is averaged over this many samples on each side, which leaves an error of a fifth. */
const LIKENESS_REACH = 12;
/** So many snapshots are read, spread over all. Each costs as much as a sounding without times. */
const MOST_SNAPSHOTS = 8;

export interface BeamPowers {
  readonly apertures: readonly Aperture[];
  /** For each beam, its subarray's place among those of all apertures in turn. */
  readonly subarrayOf: readonly number[];
  readonly axis: DelayAxis;
  /** Block t runs from step edges[t] up to edges[t + 1]. */
  readonly edges: readonly number[];
  /** [beam][block]. White noise reads as its power. */
  readonly powers: Float64Array;
  /** [beam][block]: the number of independent samples that a power is worth. */
  readonly weights: Float64Array;
  /** The same if the residual had no direction. Waves from one direction fade alike in all beams, and so count for less. */
  readonly whiteWeights: Float64Array;
}

/** `floor` is the white noise's power. */
export async function beamPowers(fit: PathFit, apertures: readonly Aperture[], floor: number): Promise<BeamPowers> {
  const { sounder } = fit.setup;
  const looks = apertures.flatMap(({ subarrays }, end) =>
    subarrays.map((subarray) => ({ subarray, layers: layersOf(sounder, apertures, end, subarray.members) })),
  );
  const rows = await readRows(fit, new Set(looks.flatMap(({ layers }) => layers.flat())));
  const { axis, toDelay } = windowedTransform(fit.setup, fit.state.mended.bad?.columns ?? []);
  const lag = Math.ceil(INDEPENDENT_CELLS * axis.cell);
  const profiles: Float32Array[] = [];
  const [delays, turns] = [new Float64Array(2 * axis.steps), new Float64Array(2 * axis.steps)];
  for (const { subarray, layers } of looks) {
    const own = subarray.beams.map(() => new Float32Array(axis.steps));
    const samples = layers.map((layer) => layer.map((row) => rows.get(row) as Float64Array));
    subarray.eachOutput(samples, (beam, output) => {
      toDelay(output, delays);
      addSquares(own[beam], delays, 1 / layers.length);
      addTurns(turns, delays, lag);
    });
    profiles.push(...own);
    await fit.run.pause();
  }

  const subarrayOf = looks.flatMap(({ subarray }, i) => subarray.beams.map(() => i));
  const layerCounts = subarrayOf.map((i) => looks[i].layers.length);
  const overlaps = looks.map(({ subarray }) => subarray.overlap);
  const edges = blockEdges(profiles, floor, axis.cell);
  const blocks = range(edges.length - 1).map((t) => [edges[t], edges[t + 1]]);
  const sample = CELLS_IN_SAMPLE * axis.cell;
  const reach = Math.round(LIKENESS_REACH * sample);
  const alike = blocks.map(([from, to]) => likeness(turns, from - reach, to + reach, sum(layerCounts)));
  const table = (valueAt: (beam: number, from: number, to: number, block: number) => number): Float64Array =>
    new Float64Array(profiles.length * blocks.length).map((_, i) => {
      const t = i % blocks.length;
      return valueAt((i - t) / blocks.length, edges[t], edges[t + 1], t);
    });
  // The quietest delays show how alike noise is in the beams, unless there is next to none. Their overlap bounds it too.
  const leastAlike = Math.min(...alike);
  return {
    apertures,
    subarrayOf,
    axis,
    edges,
    powers: table((b, from, to) => sum(profiles[b].subarray(from, to)) / (to - from)),
    weights: table((b, from, to, t) => (layerCounts[b] * (to - from)) / (sample * alike[t])),
    whiteWeights: table(
      (b, from, to) => (layerCounts[b] * (to - from)) / (sample * Math.min(overlaps[subarrayOf[b]], leastAlike)),
    ),
  };
}

/** The members' rows in each layer: one for each of their polarisations, each port that is heard at the other end, and a few snapshots. */
function layersOf(
  sounder: Sounder,
  apertures: readonly Aperture[],
  end: number,
  members: readonly number[],
): number[][] {
  const count = secondPorts(sounder);
  const other = apertures.at(1 - end);
  const heard = other ? other.ports.flatMap((ports) => other.probes.members.map((m) => ports[m])) : range(count);
  const layers = apertures[end].ports.flatMap((ports) =>
    heard.map((port) => members.map((m) => (end === 0 ? ports[m] * count + port : port * count + ports[m]))),
  );
  const snapshots = sounder.schedule?.snapshots ?? 1;
  const taken = Math.min(snapshots, MOST_SNAPSHOTS);
  return range(taken).flatMap((n) => {
    const first = Math.floor((n * snapshots) / taken) * count * sounder.elements;
    return layers.map((rows) => rows.map((row) => first + row));
  });
}

function addSquares(profile: Float32Array, delays: Float64Array, share: number): void {
  for (let n = 0; n < profile.length; n++) profile[n] += share * (delays[2 * n] ** 2 + delays[2 * n + 1] ** 2);
}

/** Adds, at each delay, the unit phasor by which a profile turns over the next `lag` steps. */
function addTurns(turns: Float64Array, delays: Float64Array, lag: number): void {
  for (let i = 0; i < turns.length; i += 2) {
    const j = (i + 2 * lag) & (turns.length - 1);
    const re = delays[i] * delays[j] + delays[i + 1] * delays[j + 1];
    const im = delays[i] * delays[j + 1] - delays[i + 1] * delays[j];
    const size = Math.sqrt(re * re + im * im) || 1;
    turns[i] += re / size;
    turns[i + 1] += im / size;
  }
}

/** How many of so many profiles fade as one. Their turns add by power if they are independent, and in phase if not. */
function likeness(turns: Float64Array, from: number, to: number, profiles: number): number {
  let total = 0;
  for (let i = 2 * from; i < 2 * to; i++) total += turns[i & (turns.length - 1)] ** 2;
  return clamp(total / ((to - from) * profiles), 1, profiles);
}

/** Each block has an equal share of the mean profile's area in decibels above the noise, and is a cell wide at least. */
function blockEdges(profiles: readonly Float32Array[], floor: number, cell: number): number[] {
  const mean = new Float64Array(profiles[0].length);
  for (const profile of profiles) for (let n = 0; n < mean.length; n++) mean[n] += profile[n] / profiles.length;
  const own = mean.map((level) => Math.log(Math.max(1, level / floor)));
  // A block ends before an onset, since whatever part of that fell into a long quiet block could lie anywhere in it.
  const ahead = Math.ceil(2 * cell + sum(own) / (BLOCKS * extent(own)[1] || 1));
  const heights = own.map((height, n) => Math.max(height, own[(n + ahead) % own.length]));
  // The quiet delays, from which the noise is read, share a fifth of the blocks.
  const base = sum(heights) / (4 * heights.length) || 1;
  const share = (sum(heights) + base * heights.length) / BLOCKS;
  const edges = [0];
  for (let n = 0, area = 0; n + cell < heights.length; n++) {
    area += heights[n] + base;
    if (area < share || n + 1 - edges[edges.length - 1] < cell) continue;
    edges.push(n + 1);
    area = 0;
  }
  return [...edges, heights.length];
}
