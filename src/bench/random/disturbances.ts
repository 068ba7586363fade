// What else a receiver picks up. Each is added to a sounding's samples, with an amplitude of about `level`.
import { addScaled, type Complex, polar } from '../../math/complex.ts';
import { addNoise } from '../../math/random.ts';
import { synthesize } from '../../model/path/synthesize.ts';
import { elementCount, type Sounding } from '../../model/sounding.ts';
import type { Draws } from './draws.ts';

type Disturbance = (sounding: Sounding, level: number, draws: Draws) => void;

const INTERFERER_POINTS = 4;
const CROSSTALK_NS = [0.4, 0.9, 1.5];

function gaussian(rms: number, { random }: Draws): Complex {
  const value = new Float64Array(2);
  addNoise(value, rms ** 2, random);
  return { re: value[0], im: value[1] };
}

/** A frequency away from the band's edges. */
const somePoint = ({ frequenciesHz }: Sounding, { whole }: Draws): number => whole(5, frequenciesHz.length - 12);

const spur: Disturbance = (sounding, level, draws) => {
  const { samples, frequenciesHz } = sounding;
  for (let i = 2 * somePoint(sounding, draws); i < samples.length; i += 2 * frequenciesHz.length) samples[i] += level;
};

const interferer: Disturbance = (sounding, level, draws) => {
  const source = { azimuthDeg: draws.uniform(-60, 60), elevationDeg: 10, distanceM: 50, delayNs: 0, gain: polar(1, 0) };
  const [{ samples, frequenciesHz }, wave] = [sounding, synthesize([source], sounding)];
  for (let first = somePoint(sounding, draws), k = first; k < first + INTERFERER_POINTS; k++) {
    const symbol = gaussian(level, draws);
    for (let i = 2 * k; i < samples.length; i += 2 * frequenciesHz.length) {
      addScaled(samples.subarray(i, i + 2), wave.subarray(i, i + 2), symbol);
    }
  }
};

const wildSample: Disturbance = (sounding, level, draws) => {
  const element = draws.whole(0, elementCount(sounding) - 1);
  sounding.samples[2 * (element * sounding.frequenciesHz.length + somePoint(sounding, draws))] += 30 * level;
};

/** Early echoes with a gain of their own at each element, so that they are no wave. */
const crosstalk: Disturbance = ({ samples, frequenciesHz }, level, draws) => {
  for (const delayNs of CROSSTALK_NS) {
    const path = { azimuthDeg: 0, elevationDeg: 0, distanceM: null, delayNs, gain: polar(1, 0) };
    const echo = synthesize([path], { positionsM: new Float64Array(3), frequenciesHz }, { amplitudeLaw: 'flat' });
    for (let i = 0; i < samples.length; i += echo.length) {
      addScaled(samples.subarray(i, i + echo.length), echo, gaussian(level / 3, draws));
    }
  }
};

export const DISTURBANCES = [spur, interferer, wildSample, crosstalk];
