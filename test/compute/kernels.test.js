// Each kernel against a naive form of its equation, on every backend, and again with limits that force tiling.
import { describe, expect, test } from 'vitest';
import { problemOf } from '../../src/compute/problem.ts';
import { linspace } from '../../src/math/numbers.ts';
import { addNoise, seededRandom } from '../../src/math/random.ts';
import { delayWindow, matchedTransform } from '../../src/model/band/delay-transform.ts';
import { pointOf } from '../../src/model/path/point.ts';
import { steeringVector } from '../../src/model/path/steering-vector.ts';
import { makeSounder } from '../../src/model/sounder.ts';
import { cpu, gpus, useBackend } from '../support/backends.js';
import {
  abs2,
  cis,
  conj,
  matchedPower,
  mul,
  range,
  relativeError,
  response,
  rowsOf,
  scale,
  sum,
  towards,
} from '../support/oracle.js';

const M = 37;
const random = seededRandom(7);
const positionsM = Float64Array.from({ length: 3 * M }, () => 0.3 * random());
const EVEN = linspace(28e9, 30e9, 75);
const UNEVEN = EVEN.map((f, k) => f + (k % 74 ? 1e7 * Math.sin(k * k) : 0));
const facingDeg = range(M).map((m) => 10 * m);

/** A table that is the same in every direction, and linear in frequency on either side of 29 GHz. */
const DISPERSIVE = {
  kind: 'table',
  azimuthDeg: [0],
  elevationDeg: [0],
  frequenciesHz: [27e9, 29e9, 31e9],
  values: [0.2, 1, 1, 0, 0.4, -0.6],
};
const dispersive = (_, f) =>
  f < 29e9
    ? [1 + (0.4 * (f - 29e9)) / 1e9, (29e9 - f) / 2e9]
    : [1 - (0.3 * (f - 29e9)) / 1e9, (-0.3 * (f - 29e9)) / 1e9];
const cosine = (m, _, e, tiltDeg = 0) => [
  Math.max(
    0,
    towards(10 * m, tiltDeg).reduce((dot, x, i) => dot + x * e[i], 0),
  ) ** 2,
  0,
];

const SET_UPS = [
  { label: 'an even sweep', frequenciesHz: EVEN },
  { label: 'an uneven sweep', frequenciesHz: UNEVEN },
  {
    label: 'turning antennas',
    frequenciesHz: EVEN,
    antenna: { pattern: { kind: 'cosine', exponent: 2 }, facingDeg },
    field: (m, f, e) => cosine(m, f, e),
  },
  { label: 'paths with spectra', frequenciesHz: EVEN, shaped: [1, 2, 3, 6] },
  {
    label: 'antennas at several tilts',
    frequenciesHz: EVEN,
    antenna: { pattern: { kind: 'cosine', exponent: 2 }, facingDeg, tiltDeg: range(M).map((m) => 20 * (m % 2)) },
    field: (m, f, e) => cosine(m, f, e, 20 * (m % 2)),
  },
  {
    label: 'a dispersive antenna',
    frequenciesHz: EVEN,
    antenna: { pattern: DISPERSIVE },
    field: dispersive,
    shaped: [3],
  },
];
const PATHS = range(7).map((l) => ({
  azimuthDeg: 53 * l - 170,
  elevationDeg: 20 * l - 65,
  distanceM: l ? 0.4 + l : null,
  delayNs: 1 + 5.1 * l,
}));
const CELLS = Float32Array.from(PATHS.flatMap((path) => [...pointOf(path).e, pointOf(path).curvature]));

/** Float32 sums of a few thousand terms. */
const EXACT = 3e-6;
/** The spline between a profile's samples, or a pattern sampled at whole degrees. */
const INTERPOLATED = 4e-3;

const tiny = gpus({ bufferBytes: 2 ** 14, submissionWords: 2 ** 12 }).map((gpu) => ({
  ...gpu,
  name: `${gpu.name}, tiled`,
}));

const BACKENDS = [cpu, ...gpus(), ...tiny].map((kind) => ({
  name: kind.name,
  isTiled: tiny.includes(kind),
  using: useBackend(kind),
}));

/** The oracle is slow, and all backends ask it the same. */
function remembered(compute) {
  const known = new Map();
  return (a, b) => {
    const key = `${a} ${b}`;
    if (!known.has(key)) known.set(key, compute(a, b));
    return known.get(key);
  };
}

describe.each(SET_UPS)('with $label', ({ frequenciesHz, antenna, field, shaped = [] }) => {
  // Searches read every antenna in the direction at the centroid.
  const searched = { field: field && ((m, f, _, e) => field(m, f, e)) };
  const sounding = { positionsM, frequenciesHz, samples: new Float64Array(2 * M * frequenciesHz.length) };
  addNoise(sounding.samples, 4, seededRandom(2));
  const sounder = makeSounder(sounding, { antenna });
  const { band } = sounder;
  const y = rowsOf(
    sounding.samples.map((x) => x / 2),
    frequenciesHz.length,
  );
  const transform = matchedTransform(band, delayWindow(-8e-9, 45e-9, sounder.spacing), 2.5);
  const spectra = PATHS.map((_, l) => (shaped.includes(l) ? range(75).map((k) => cis((l * k * k) / 900)) : undefined));
  const atoms = PATHS.map((path, l) =>
    steeringVector(sounder, {
      ...pointOf(path),
      spectrum: spectra[l] && { values: Float64Array.from(spectra[l].flat()) },
    }),
  );
  // A vector is the response at unit norm, without the carrier's phase over the delay.
  const s = PATHS.map((path, l) => {
    const rows = response(sounding, path, { field }).map((row) =>
      row.map((value, k) => mul(value, spectra[l]?.[k] ?? [1, 0])),
    );
    const norm = Math.sqrt(rows.flat().reduce((total, value) => total + abs2(value), 0));
    return rows.map((row) =>
      row.map((value) => scale(mul(value, cis((band.carrierHz * path.delayNs) / 1e9)), 1 / norm)),
    );
  });
  /** Sample n of element m's profile, raised so that a cubic B-spline through the samples has a flat response. */
  const profile = remembered((m, n) =>
    sum(
      y[m].map((value, k) => {
        const x = Math.PI * band.offsetsHz[k] * transform.stepS;
        const weight = scale(conj([band.shape[2 * k], band.shape[2 * k + 1]]), x ? (x / Math.sin(x)) ** 4 : 1);
        return mul(mul(weight, value), cis(band.offsetsHz[k] * n * transform.stepS));
      }),
    ),
  );
  const transformed = frequenciesHz === EVEN ? EXACT : 1e-3; // spreading onto a lattice costs 2e-4 a sample

  const grid = { cells: CELLS, firstDelayS: -0.33e-9, delays: 43 };
  const powerAt = remembered((l, n) => {
    const path = { ...PATHS[l], delayNs: 1e9 * (grid.firstDelayS + n * transform.stepS) };
    return matchedPower(response(sounding, path, searched).flat(), y.flat());
  });

  // A pattern's table is larger than the tiled runs allow a buffer to be.
  describe.each(BACKENDS.filter(({ isTiled }) => !(antenna && isTiled)))('on $name', ({ using }) => {
    const withResidual = (check) => async () => {
      const residual = using.backend.load(problemOf(sounding, sounder, 0.5));
      await check(residual).finally(() => residual.release());
    };

    test(
      'subtract is eq. (13), and restore undoes it',
      withResidual(async (residual) => {
        residual.subtract(atoms.map((term, l) => ({ term, gain: { re: 40 + l, im: -25 } })));
        for (const k of [0, 19, 74]) {
          const expected = y.map((row, m) => sum([row[k], ...s.map((rows, l) => mul([-40 - l, 25], rows[m][k]))]));
          expect(relativeError(await residual.column(k), expected)).toBeLessThan(EXACT);
        }
        residual.restore();
        expect(
          relativeError(
            await residual.column(5),
            y.map((row) => row[5]),
          ),
        ).toBeLessThan(EXACT);
      }),
    );

    test(
      'correlate gives the sums of eq. (12) and the energy',
      withResidual(async (residual) => {
        const { energy, rowEnergies, moments } = await residual.correlate(atoms);
        for (const [m, row] of y.entries())
          expect(rowEnergies[m] / row.reduce((total, value) => total + abs2(value), 0)).toBeCloseTo(1, 5);
        const rms = Math.hypot(band.meanHz, band.spreadHz);
        s.forEach((rows, l) => {
          const expected = rows.map((row, m) => {
            const products = row.map((value, k) => mul(conj(value), y[m][k]));
            return [sum(products), sum(products.map((product, k) => scale(product, band.offsetsHz[k] / rms)))];
          });
          expect(relativeError(moments[l], expected)).toBeLessThan(EXACT);
        });
        expect(energy / y.flat().reduce((total, value) => total + abs2(value), 0)).toBeCloseTo(1, 6);
        expect((await residual.correlate([])).energy).toBe(energy);
      }),
    );

    test(
      'steer and spectrum sum over elements, as in eqs. (18) and (14)',
      withResidual(async (residual) => {
        const [, beam] = await residual.steer(atoms.slice(2, 4));
        expect(
          relativeError(
            beam,
            range(75).map((k) => sum(y.map((row, m) => mul(conj(s[3][m][k]), row[k])))),
          ),
        ).toBeLessThan(EXACT);
        const [parts] = await residual.steer([atoms[3]], 3);
        const ofPart = (part, k) =>
          sum(range(M).flatMap((m) => (m % 3 === part ? [mul(conj(s[3][m][k]), y[m][k])] : [])));
        expect(
          relativeError(
            parts,
            range(3).map((part) => range(75).map((k) => ofPart(part, k))),
          ),
        ).toBeLessThan(EXACT);
        const powers = range(75).map((k) => y.reduce((total, row) => total + abs2(row[k]), 0));
        expect(relativeError(await residual.spectrum(), powers)).toBeLessThan(EXACT);
      }),
    );

    test(
      'transform is the weighted inverse DFT, and tracks are windows of it',
      withResidual(async (residual) => {
        const { plain, windowed } = await residual.transform(transform);
        const { gap, centre } = transform.bandWindow;
        const mean = (sampleAt) =>
          [3, 20, 101].map((n) => range(M).reduce((total, m) => total + abs2(sampleAt(m, n)) / M, 0));
        expect(relativeError([plain[3], plain[20], plain[101]], mean(profile))).toBeLessThan(transformed);
        const underWindow = (m, n) => sum([scale(profile(m, n), centre), profile(m, n - gap), profile(m, n + gap)]);
        expect(relativeError([windowed[3], windowed[20], windowed[101]], mean(underWindow))).toBeLessThan(transformed);
        const firsts = [-12, 30].map((start) => Int32Array.from(range(M), (m) => start + m));
        (await residual.tracks(firsts)).forEach((track, i) => {
          expect(
            relativeError(
              track,
              range(M).map((m) => range(8).map((tap) => profile(m, firsts[i][m] + tap))),
            ),
          ).toBeLessThan(transformed);
        });
      }),
    );

    test(
      'surround sums the shares of each group at each lag, at negative delays too',
      withResidual(async (residual) => {
        await residual.transform(transform);
        const draw = seededRandom(4);
        const { stepS } = transform;
        const paths = range(3).map(() => ({
          weights: Float64Array.from(range(2 * M), () => draw() - 0.5),
          delaysS: Float64Array.from(range(M), () => (14 * draw() - 4) * 1e-9),
        }));
        const [groups, lags, stride] = [3, 5, 2.4];
        const lists = range(groups).map((g) => range(M).map((m) => (m % (g + 2) ? m : -1)));
        const spline = (x) => (Math.max(0, 2 - Math.abs(x)) ** 3 - 4 * Math.max(0, 1 - Math.abs(x)) ** 3) / 6;
        const shareOf = ({ weights, delaysS }, m, lag) => {
          const place = delaysS[m] / stepS + (lag - (lags - 1) / 2) * stride;
          const near = range(4).map((tap) => Math.floor(place) - 1 + tap);
          return mul(
            [weights[2 * m], -weights[2 * m + 1]],
            sum(near.map((n) => scale(profile(m, n), spline(place - n)))),
          );
        };
        const job = { paths, groups, members: Int32Array.from(lists.flat()), lags, stepS: stride * stepS };
        for (const [l, sums] of (await residual.surround(job)).entries()) {
          const expected = lists.map((list) =>
            range(lags).map((lag) => {
              const shares = list.filter((m) => m >= 0).map((m) => shareOf(paths[l], m, lag));
              return [sum(shares), sum(shares.map(([re, im]) => [re * re, im * im]))];
            }),
          );
          expect(relativeError(sums, expected)).toBeLessThan(2 * transformed);
        }
      }),
    );

    test(
      'scan adds the beam powers of groups and layers, and keeps the best cell of each sector',
      withResidual(async (residual) => {
        const draw = seededRandom(3);
        const whole = (count) => Math.floor(count * draw());
        const [beams, taps, cells, groups] = [9, 5, 11, 6];
        const plan = {
          ...{ stride: 2, groups, tapsPerBeam: taps, tapReach: 2, beamReach: 3, sectorSize: 4 },
          tapPlaces: Int32Array.from(range(beams * taps).flatMap(() => [whole(M), whole(5) - 2])),
          tapWeights: Float32Array.from(range(2 * beams * taps), () => draw() - 0.5),
          beamPlaces: Int32Array.from(range(cells * groups).flatMap(() => [whole(beams), whole(7) - 3])),
          beamWeights: Float32Array.from(range(cells * groups), draw),
          layers: [Int32Array.from(range(M)), Int32Array.from(range(M), (m) => (m % 4 ? whole(M) : -1))],
        };
        const layerPower = (rows, beam, t) => {
          const x = range(taps).map((tap) => {
            const i = 2 * (beam * taps + tap);
            const row = rows[plan.tapPlaces[i]];
            if (row < 0) return [0, 0];
            return mul([plan.tapWeights[i], plan.tapWeights[i + 1]], profile(row, 2 * t + plan.tapPlaces[i + 1]));
          });
          return abs2(sum(x)) - x.reduce((total, value) => total + abs2(value), 0);
        };
        const beamPower = remembered((beam, t) =>
          plan.layers.reduce((total, rows) => total + layerPower(rows, beam, t), 0),
        );
        const scoreAt = (cell, t) =>
          range(groups)
            .map((g) => cell * groups + g)
            .reduce(
              (total, i) =>
                total + plan.beamWeights[i] * beamPower(plan.beamPlaces[2 * i], t + plan.beamPlaces[2 * i + 1]),
              0,
            );
        await residual.transform(transform);
        const spans = [
          { first: -2, count: 23 },
          { first: 40, count: 3 },
        ];
        (await residual.scan(plan, spans)).forEach(({ power, cell }, i) => {
          const { first, count } = spans[i];
          const sectors = [
            [0, 1, 2, 3],
            [4, 5, 6, 7],
            [8, 9, 10],
          ];
          const best = sectors.flatMap((members) =>
            range(count).map((t) => Math.max(...members.map((c) => scoreAt(c, first + t)))),
          );
          expect(relativeError(power, best)).toBeLessThan(3 * transformed);
          expect(
            relativeError(
              power,
              [...cell].map((c, at) => scoreAt(c, first + (at % count))),
            ),
          ).toBeLessThan(3 * transformed);
        });
      }),
    );

    test(
      'grid is eq. (12), and its peaks are the greatest over the cells',
      withResidual(async (residual) => {
        await residual.transform(transform);
        const volume = await residual.grid(grid);
        expect(
          relativeError(
            volume,
            PATHS.map((_, l) => range(43).map((n) => powerAt(l, n))),
          ),
        ).toBeLessThan(INTERPOLATED);
        const { power, cell } = await residual.gridPeaks(grid);
        expect([...power]).toEqual(range(43).map((n) => Math.max(...range(7).map((c) => volume[43 * c + n]))));
        expect([...power]).toEqual(range(43).map((n) => volume[43 * cell[n] + n]));
      }),
    );

    test.each([1, 4])('match is eq. (16), over %i groups', (groups) =>
      withResidual(async (residual) => {
        const order = Int32Array.from(range(M), (m) => (5 * m) % M);
        const narrowband = {
          values: y.flatMap((row) => row[9]),
          frequencyHz: frequenciesHz[9],
          cells: CELLS,
          order,
          groups,
          sectorSize: 1,
        };
        const expected = PATHS.map((path) => {
          const rows = response(sounding, path, searched);
          return range(groups).reduce((total, g) => {
            const members = [...order.subarray(Math.floor((g * M) / groups), Math.floor(((g + 1) * M) / groups))];
            return (
              total +
              (matchedPower(
                members.map((m) => rows[m][9]),
                members.map((m) => y[m][9]),
              ) || 0)
            );
          }, 0);
        });
        expect(relativeError((await residual.match(narrowband)).power, expected)).toBeLessThan(antenna ? 0.02 : 1e-4); // the sampled pattern is coarse near its nulls
      })(),
    );
  });
});

describe.each(BACKENDS.filter(({ isTiled }) => !isTiled))('on $name', ({ using }) => {
  test('a long sweep and a late path keep their phase', async () => {
    const sampling = { positionsM: positionsM.subarray(0, 6), frequenciesHz: linspace(280e9, 300e9, 2001) };
    const path = { ...PATHS[2], delayNs: 97.3 };
    const sounding = { ...sampling, samples: Float64Array.from(response(sampling, path).flat(2)) };
    const sounder = makeSounder(sounding, {});
    const vector = steeringVector(sounder, pointOf(path));
    const [re, im] = scale(cis((-sounder.band.carrierHz * path.delayNs) / 1e9), vector.norm);
    const residual = using.backend.load(problemOf(sounding, sounder, 1));
    residual.subtract([{ term: vector, gain: { re, im } }]);
    expect((await residual.correlate([])).energy / vector.norm ** 2).toBeLessThan(1e-12); // 120 dB down
    residual.release();
  });
});
