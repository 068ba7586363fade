// A known-answer test: every kernel on a tiny problem, against the CPU backend's float64.
import { DeviceError } from '../../errors.ts';
import { linspace } from '../../math/numbers.ts';
import { addNoise, seededRandom } from '../../math/random.ts';
import { delayWindow, matchedTransform } from '../../model/band/delay-transform.ts';
import { steeringVector } from '../../model/path/steering-vector.ts';
import { makeSounder } from '../../model/sounder.ts';
import type { Backend, ScanPlan } from '../backend.ts';
import { openCpu } from '../cpu/backend.ts';
import { problemOf } from '../problem.ts';

/** Sums over frequency must be exact to float32. Searches take the carrier's phase in float32, which costs more. */
const [EXACT, SEARCH] = [2e-5, 1e-3];

const PLAN: ScanPlan = {
  stride: 2,
  groups: 2,
  tapsPerBeam: 3,
  tapPlaces: Int32Array.of(0, 0, 1, 1, 2, -1, 3, 1, 4, 0, 5, -1),
  tapWeights: Float32Array.of(1, 0, 0, 1, 0.6, -0.8, -1, 0, 0.8, 0.6, 0, -1),
  beamPlaces: Int32Array.of(0, 0, 1, 1, 1, -1, 0, 1),
  beamWeights: Float32Array.of(1, 0.5, 0.7, 1),
  tapReach: 1,
  beamReach: 1,
  sectorSize: 2,
  layers: [Int32Array.of(0, 1, 2, 3, 4, 5), Int32Array.of(4, -1, 0, 5, 2, 1)],
};

async function answersOf(backend: Backend): Promise<[name: string, tolerance: number, values: ArrayLike<number>][]> {
  const random = seededRandom(1);
  const sounding = {
    positionsM: Float64Array.from({ length: 18 }, () => 0.1 * random()),
    frequenciesHz: linspace(28e9, 30e9, 50),
    samples: new Float64Array(600),
  };
  addNoise(sounding.samples, 1, random);
  const sounder = makeSounder(sounding, {});
  const vector = steeringVector(sounder, { e: [0.6, 0.64, 0.48], curvature: 0.7, delayS: 21e-9 });
  const cells = Float32Array.of(0.6, 0.64, 0.48, 0.7, 0, -0.6, 0.8, 0);
  const order = Int32Array.of(3, 1, 4, 0, 5, 2);
  const residual = backend.load(problemOf(sounding, sounder, 1));
  try {
    residual.subtract([{ term: vector, gain: { re: 30, im: -20 } }]);
    const { energy, moments } = await residual.correlate([vector]);
    const values = await residual.column(7);
    return [
      ['subtract', EXACT, values],
      ['correlate', EXACT, [energy / 100, ...Array.from(moments[0])]],
      ['steer', EXACT, (await residual.steer([vector], 2))[0]],
      [
        'transform',
        EXACT,
        (await residual.transform(matchedTransform(sounder.band, delayWindow(0, 25e-9, sounder.spacing), 2))).windowed,
      ],
      ['scan', SEARCH, (await residual.scan(PLAN, [{ first: 50, count: 9 }]))[0].power],
      ['grid', SEARCH, await residual.grid({ cells, firstDelayS: 20e-9, delays: 10 })],
      [
        'match',
        SEARCH,
        (await residual.match({ values, frequencyHz: 29e9, cells, order, groups: 2, sectorSize: 1 })).power,
      ],
    ];
  } finally {
    residual.release();
  }
}

export async function selfTest(backend: Backend): Promise<void> {
  const [answers, known] = [await answersOf(backend), await answersOf(openCpu())];
  known.forEach(([name, tolerance, expected], i) => {
    const size = Math.max(...Array.from(expected, Math.abs));
    const error = Math.max(...Array.from(expected, (x, n) => Math.abs(x - answers[i][2][n]))) / size;
    if (!(error <= tolerance)) {
      throw new DeviceError(
        `${backend.info.adapter} computes wrongly: its "${name}" is off by ${error.toPrecision(2)} of the right answer. Update its driver, or use another adapter or the CPU backend.`,
      );
    }
  });
}
