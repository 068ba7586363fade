// The WebGPU kernels at the sizes where their tiles, passes and batches begin and end, against sums in float64.
import { describe, expect, test } from 'vitest';
import { addNoise, seededRandom } from '../../src/math/random.ts';
import { gpus, useBackend } from '../support/backends.js';
import { abs2, cis, conj, mul, range, relativeError, rowsOf, scale, sum } from '../support/oracle.js';

/** Float32 sums of a few thousand terms. */
const EXACT = 2e-6;
const STEP_HZ = 1e6;

function noise(count, seed) {
  const values = new Float64Array(2 * count);
  addNoise(values, 1, seededRandom(seed));
  return values;
}

/** Noise over a sweep whose frequencies stray from their steps by up to `stray` of one. */
function problemWith({ elements, points, stray = 0, knots = 1, seed = 1 }) {
  const offsetsHz = Float64Array.from(range(points), (k) => STEP_HZ * (k - 0.37 * points + stray * Math.sin(k * k)));
  return {
    ...{ slowPorts: 1, scale: 1, radiusM: 1, waveSpeed: 3e8, offsetsHz, knots },
    samples: noise(elements * points, seed),
    phases: Float64Array.from(range(points).flatMap(() => [1, 0])),
    positionsM: new Float64Array(3 * elements),
    abscissa: offsetsHz.map((offset) => offset / (points * STEP_HZ)),
    law: offsetsHz.map((_, k) => 1 + 0.3 * Math.cos(k + seed)),
    knotPositions: offsetsHz.map((_, k) => ((knots - 1) * k) / (points - 1)),
  };
}

/** Puts each frequency into a random bin with a random weight. */
function transformWith(size, points, tapered = false) {
  const random = seededRandom(size);
  const entries = range(2 * points);
  return {
    ...{ size, stepS: 1e-9, carrierHz: 1e9, bandWindow: { gap: tapered ? 5 : 3, centre: 1.7 } },
    bins: Int32Array.from(entries, () => Math.floor(size * random())),
    sources: Int32Array.from(entries, (i) => i % points),
    weights: noise(entries.length, 5),
    taper: tapered ? Float64Array.from(range(size), random) : undefined,
  };
}

function profilesOf({ samples, offsetsHz }, { size, bins, sources, weights, taper }) {
  const [factors] = rowsOf(weights, bins.length);
  const turns = range(size).map((n) => cis(n / size));
  return rowsOf(samples, offsetsHz.length).map((row) => {
    const spread = factors.map((factor, i) => mul(factor, row[sources[i]]));
    return range(size).map((n) =>
      scale(sum(spread.map((x, i) => mul(x, turns[(bins[i] * n) % size]))), taper?.[n] ?? 1),
    );
  });
}

const named = (label, limits) => gpus(limits).map((gpu) => ({ ...gpu, name: `${gpu.name}, ${label}` }));
const FINE = named('cut as for a large card', { submissionWords: 2 ** 30 });
const SHARDED = named('in shards', { bufferBytes: 2 ** 15, submissionWords: 2 ** 12 });

describe.each([...gpus(), FINE[0], SHARDED[0]])('on $name', (kind) => {
  const using = useBackend(kind);
  const withResidual = async (problem, check) => {
    const residual = using.backend.load(problem);
    await check(residual).finally(() => residual.release());
  };

  test.each([
    { elements: 1, points: 2, count: 1 },
    { elements: 3, points: 17, count: 70 },
    { elements: 45, points: 130, count: 9 },
    { elements: 2, points: 1500, count: 3 },
    { elements: 5, points: 67, count: 17, stray: 0.3 },
    { elements: 2, points: 40, count: 2, stray: 1e-5 },
    { elements: 5, points: 33, count: 10, stray: 0.3, knots: 3 },
  ])('the exact sums hold for %o', ({ count, ...shape }) => {
    const problem = problemWith(shape);
    const { elements, points, knots = 1 } = shape;
    const random = seededRandom(4);
    const terms = range(count).map((l) => ({
      delaysS: Float64Array.from(range(elements), () => (1.2 * random() - 0.2) / STEP_HZ),
      amplitudes: noise(elements * knots, 10 + l),
    }));
    const s = terms.map(({ delaysS, amplitudes }) =>
      rowsOf(amplitudes, knots).map((atKnots, m) =>
        range(points).map((k) => {
          const hats = atKnots.map((value, i) => scale(value, Math.max(0, 1 - Math.abs(problem.knotPositions[k] - i))));
          return mul(scale(sum(hats), problem.law[k]), cis(-problem.offsetsHz[k] * delaysS[m]));
        }),
      ),
    );
    const y = rowsOf(problem.samples, points).map((row, m) =>
      row.map((value, k) => sum([value, ...s.map((rows) => mul([-0.2, 0.1], rows[m][k]))])),
    );
    const products = s.map((rows) => rows.map((row, m) => row.map((value, k) => mul(conj(value), y[m][k]))));
    return withResidual(problem, async (residual) => {
      residual.subtract(terms.map((term) => ({ term, gain: { re: 0.2, im: -0.1 } })));
      const { energy, moments } = await residual.correlate(terms);
      expect(energy / y.flat().reduce((total, value) => total + abs2(value), 0)).toBeCloseTo(1, 5);
      const beams = await residual.steer(terms, 2);
      products.forEach((rows, l) => {
        const sums = rows.map((row) => [sum(row), sum(row.map((x, k) => scale(x, problem.abscissa[k])))]);
        expect(relativeError(moments[l], sums)).toBeLessThan(EXACT);
        const parts = [0, 1].map((part) => rows.filter((_, m) => m % 2 === part));
        const outputs = parts.map((some) => range(points).map((k) => sum(some.map((row) => row[k]))));
        expect(relativeError(beams[l], outputs)).toBeLessThan(EXACT);
      });
    });
  });

  const sizes = [16, 32, 64, 128, 256, 512, 2048, 4096, 8192].filter((size) => kind !== SHARDED[0] || size < 4096);
  test.each(sizes)('the transform and its powers hold at a size of %i', (size) => {
    const problem = problemWith({ elements: 3, points: 11 });
    const transform = transformWith(size, 11, Math.log2(size) % 3 === 1);
    const { gap, centre } = transform.bandWindow;
    const h = profilesOf(problem, transform);
    const mean = (at) => range(size).map((n) => h.reduce((total, row) => total + abs2(at(row, n)) / 3, 0));
    const underWindow = (row, n) => sum([scale(row[n], centre), row[(n + gap) % size], row[(n + size - gap) % size]]);
    return withResidual(problem, async (residual) => {
      const { plain, windowed } = await residual.transform(transform);
      expect(
        relativeError(
          plain,
          mean((row, n) => row[n]),
        ),
      ).toBeLessThan(EXACT);
      expect(relativeError(windowed, mean(underWindow))).toBeLessThan(EXACT);
      const [track] = await residual.tracks([new Int32Array(3).fill(size - 8)]);
      expect(
        relativeError(
          track,
          h.map((row) => row.slice(-8)),
        ),
      ).toBeLessThan(EXACT);
    });
  });

  test.each([0, 4])('the scan holds for beams that share their taps, with shifts of up to %i', (beamReach) => {
    const [elements, size, taps, groups, cells] = [40, 128, 3, 5, 13];
    const problem = problemWith({ elements, points: 9 });
    const transform = transformWith(size, 9);
    const h = profilesOf(problem, transform);
    const random = seededRandom(6);
    const whole = (count) => Math.floor(count * random());
    // Families of 9, 4, 2 and 1 beams, in no order. The last two differ in one shift alone.
    const families = range(3).map(() => range(taps).map(() => [whole(elements), whole(3) - 1]));
    families.push(families[2].map(([m, shift], tap) => [m, tap === 2 ? 2 : shift]));
    const places = [0, 1, 0, 2, 0, 0, 1, 3, 0, 1, 0, 2, 0, 0, 1, 0].map((family) => families[family]);
    const tapWeights = Float32Array.from(noise(places.length * taps, 8));
    const weights = rowsOf(tapWeights, taps);
    const picks = range(cells).map(() => range(groups).map(() => [whole(16), whole(2 * beamReach + 1) - beamReach]));
    const plan = {
      ...{ stride: 2, groups, tapsPerBeam: taps, tapReach: 2, beamReach, sectorSize: 1, tapWeights },
      tapPlaces: Int32Array.from(places.flat(2)),
      beamPlaces: Int32Array.from(picks.flat(2)),
      beamWeights: Float32Array.from(range(cells * groups), random),
    };
    const beamPower = (beam, t) => {
      const x = places[beam].map(([m, shift], tap) => mul(weights[beam][tap], h[m][(2 * t + shift) & (size - 1)]));
      return x.reduce((total, value) => total - abs2(value), abs2(sum(x)));
    };
    const score = (cell, t) =>
      picks[cell].reduce(
        (all, [beam, by], g) => all + plan.beamWeights[cell * groups + g] * beamPower(beam, t + by),
        0,
      );
    return withResidual(problem, async (residual) => {
      await residual.transform(transform);
      const [{ power }] = await residual.scan(plan, [{ first: -5, count: 75 }]);
      const expected = range(cells).map((cell) => range(75).map((t) => score(cell, t - 5)));
      expect(relativeError(power, expected)).toBeLessThan(EXACT);
    });
  });
});

describe('soundings of one array', () => {
  const [first, second] = [1, 2].map((seed) => problemWith({ elements: 9, points: 30, seed }));
  const transform = transformWith(64, 30);
  const powersOf = (problem) =>
    range(64).map((n) => profilesOf(problem, transform).reduce((total, row) => total + abs2(row[n]) / 9, 0));
  const truth = new Map([first, second].map((problem) => [problem, powersOf(problem)]));

  test('share buffers but no results, and closing frees them', async () => {
    const backend = await gpus()[0].open();
    const { device } = backend.gpu;
    const [create, alive] = [device.createBuffer.bind(device), new Set()];
    let made = 0;
    device.createBuffer = (descriptor) => {
      const buffer = create(descriptor);
      const destroy = buffer.destroy.bind(buffer);
      buffer.destroy = () => alive.delete(buffer) && destroy();
      alive.add(buffer);
      made++;
      return buffer;
    };
    const together = async (problems) => {
      const residuals = problems.map((problem) => backend.load(problem));
      const powers = await Promise.all(residuals.map((residual) => residual.transform(transform)));
      for (const [i, { plain }] of powers.entries()) {
        expect(relativeError(plain, truth.get(problems[i]))).toBeLessThan(EXACT);
        residuals[i].release();
      }
      return residuals;
    };
    await together([first, second]);
    const before = made;
    await together([first]);
    const [released] = await together([first, second]);
    await together([second, first]);
    expect(made).toBe(before);
    await expect(released.transform(transform)).rejects.toThrow(/released/);

    const held = alive.size;
    await together([first, second, first, second]);
    expect(alive.size).toBe(held);
    const late = backend.load(first);
    backend.close();
    late.release();
    expect(alive.size).toBe(0);
  });
});
