// The residual's power by beam and by delay, to which clusters are fitted.
import { range } from 'd3-array';
import { complexList, energy, multiplied } from '../../../math/complex.ts';
import { fft, powerOfTwo } from '../../../math/fft.ts';
import { clamp, sum } from '../../../math/numbers.ts';
import { phasor } from '../../../math/phasor.ts';
import { fourierPair } from '../../../model/band/fourier-pair.ts';
import type { Sounder } from '../../../model/sounder.ts';
import type { PathFit } from '../../fit/path-fit.ts';
import type { Setup } from '../../space/setup.ts';
import type { Aperture } from './apertures.ts';
import { readRows } from './rows.ts';
import type { Beam } from './subarray.ts';

/** Delays are averaged in about this many blocks, most of them where the power is. */
const BLOCKS = 48;
/** Under the Hann window, delays this many resolution cells apart fade independently. */
const INDEPENDENT_CELLS = 2;
/** How alike the beams fade is averaged over this many such delays on each side, which leaves an error of a fifth. */
const LIKENESS_REACH = 12;

/** Delays are counted in steps from `firstS`, and wrap round after `steps`. */
export interface DelayAxis {
  readonly firstS: number;
  readonly stepS: number;
  readonly steps: number;
  /** Steps in a resolution cell. */
  readonly cell: number;
  /** The Fourier transform of the power that one wave leaves at each delay, with a sum of 1. */
  readonly pulse: Float64Array;
}

export interface BeamPowers {
  readonly apertures: readonly Aperture[];
  readonly axis: DelayAxis;
  /** Block t runs from step edges[t] up to edges[t + 1]. */
  readonly edges: readonly number[];
  /** [beam][block], for the beams of each subarray of each aperture in turn. White noise reads as its power. */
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
    subarrays.map(({ members, beams }) => ({ beams, layers: layersOf(sounder, apertures, end, members) })),
  );
  const rows = await readRows(fit, new Set(looks.flatMap(({ layers }) => layers.flat())));
  const { axis, toDelay } = windowedTransform(fit.setup);
  const { steps } = axis;
  const lag = Math.round(INDEPENDENT_CELLS * axis.cell);
  const [profiles, layerCounts, turns] = [[] as Float32Array[], [] as number[], new Float64Array(2 * steps)];
  for (const { beams, layers } of looks) {
    const samples = layers.map((layer) => layer.map((row) => rows.get(row) as Float64Array));
    for (const beam of beams) {
      const profile = new Float32Array(steps);
      for (const output of steered(sounder.frequenciesHz, beam, samples)) {
        const delays = toDelay(output);
        for (let n = 0; n < steps; n++) profile[n] += (delays[2 * n] ** 2 + delays[2 * n + 1] ** 2) / layers.length;
        addTurns(turns, delays, lag);
      }
      profiles.push(profile);
      layerCounts.push(layers.length);
    }
    await fit.run.pause();
  }

  const edges = blockEdges(profiles, floor, axis.cell);
  const blocks = range(edges.length - 1).map((t) => [edges[t], edges[t + 1]]);
  const alike = blocks.map(([from, to]) =>
    likeness(turns, from - LIKENESS_REACH * lag, to + LIKENESS_REACH * lag, sum(layerCounts)),
  );
  const table = (valueAt: (beam: number, from: number, to: number, block: number) => number): Float64Array =>
    Float64Array.from(profiles.flatMap((_, b) => blocks.map(([from, to], t) => valueAt(b, from, to, t))));
  const leastAlike = Math.min(...alike);
  return {
    apertures,
    axis,
    edges,
    powers: table((b, from, to) => sum(profiles[b].subarray(from, to)) / (to - from)),
    weights: table((b, from, to, t) => (layerCounts[b] * (to - from)) / (lag * alike[t])),
    whiteWeights: table((b, from, to) => (layerCounts[b] * (to - from)) / (lag * leastAlike)),
  };
}

/** The members' rows in each layer: one for each of their polarisations and each port that is heard at the other end. */
function layersOf(
  sounder: Sounder,
  apertures: readonly Aperture[],
  end: number,
  members: readonly number[],
): number[][] {
  const count = sounder.rows / sounder.elements;
  const other = apertures.at(1 - end);
  const heard = other ? other.ports.flatMap((ports) => other.probes.members.map((m) => ports[m])) : range(count);
  return apertures[end].ports.flatMap((ports) =>
    heard.map((port) => members.map((m) => (end === 0 ? ports[m] * count + port : port * count + ports[m]))),
  );
}

/** From rows as `readRows` gives them to delay, under a Hann window. The delays are centred on those of the search. */
function windowedTransform({ sounder, domain }: Setup): { axis: DelayAxis; toDelay(row: Float64Array): Float64Array } {
  const { frequenciesHz: f, band, law, spacing } = sounder;
  const [fromS, toS] = domain.delayS;
  const spanS = Math.max(1 / spacing.stepHz, domain.window.periodic ? 0 : toS - fromS);
  const widthHz = band.widthHz + 2 * spacing.stepHz;
  const steps = powerOfTwo(2 * widthHz * spanS);
  const [firstS, stepS] = [(fromS + toS - spanS) / 2 - domain.earlyS, spanS / steps];
  const window = f.map((each) => Math.sin((Math.PI * (each - f[0] + spacing.stepHz)) / widthHz) ** 2);
  const matched = band.shape.map((x, i) => x * window[i >> 1]);
  const norm = Math.sqrt(energy(matched));
  const filter = matched.map((x, i) => x / (norm * law[i >> 1]) || 0);
  const { toDelay } = fourierPair(f, { first: firstS * 1e9, step: stepS * 1e9, count: steps });

  const about = fourierPair(f, { first: (-spanS / 2) * 1e9, step: stepS * 1e9, count: steps });
  const wave = about.toDelay(multiplied(band.shape, matched, true));
  const total = energy(wave);
  const pulse = complexList(steps, (n) => {
    const at = 2 * ((n + steps / 2) % steps);
    return { re: (wave[at] ** 2 + wave[at + 1] ** 2) / total, im: 0 };
  });
  fft(pulse, -1);
  return {
    axis: { firstS, stepS, steps, cell: 1 / (widthHz * stepS), pulse },
    toDelay: (row) => toDelay(multiplied(row, filter, true)),
  };
}

/** A beam's output at each frequency, in each layer. `samples` is [layer][member]. */
function steered(f: Float64Array, { fields, leadsS }: Beam, samples: readonly Float64Array[][]): Float64Array[] {
  const outputs = samples.map(() => new Float64Array(2 * f.length));
  const [turn, weights] = [new Float64Array(2), new Float64Array(2 * f.length)];
  for (let m = 0; m < leadsS.length; m++) {
    const [re, im] = [fields[2 * m], -fields[2 * m + 1]];
    for (let k = 0; k < f.length; k++) {
      phasor(-f[k] * leadsS[m], turn);
      weights[2 * k] = re * turn[0] - im * turn[1];
      weights[2 * k + 1] = re * turn[1] + im * turn[0];
    }
    for (let layer = 0; layer < samples.length; layer++) {
      const row = samples[layer][m];
      const output = outputs[layer];
      for (let i = 0; i < row.length; i += 2) {
        output[i] += weights[i] * row[i] - weights[i + 1] * row[i + 1];
        output[i + 1] += weights[i] * row[i + 1] + weights[i + 1] * row[i];
      }
    }
  }
  return outputs;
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
  const heights = mean.map((level) => Math.log(Math.max(1, level / floor)));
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
