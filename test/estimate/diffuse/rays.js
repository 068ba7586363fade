// Diffuse power as thousands of plane waves, and its moments, in code that the product does not share.
import { seededRandom } from '../../../src/math/random.ts';
import { LIGHT, range, towards } from '../../support/oracle.js';

/** Rays of equal power. An end is [azimuth, elevation, spread in azimuth, spread in elevation]. */
export function raysOf({ power, onsetNs, decayNs, arrival, departure = [0, 0, 0, 0] }, seed, count = 1500) {
  const random = seededRandom(seed);
  const normal = () => Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  const draw = ([azimuth, elevation, across, up]) => [azimuth + across * normal(), elevation + up * normal()];
  return range(count).map(() => ({
    power: power / count,
    turns: random(),
    delayNs: onsetNs - decayNs * Math.log(1 - random()),
    arrival: draw(arrival),
    departure: draw(departure),
  }));
}

/** The sounding of these rays on an even sweep, between arrays that are centred on 0. `field(m, e)` is a real antenna. */
export function soundingOfRays(sampling, rays, { noisePower = 0.01, field = () => 1, c = LIGHT } = {}) {
  const { positionsM, txPositionsM = [0, 0, 0], frequenciesHz: f } = sampling;
  const leads = (r, e) =>
    range(r.length / 3).map((m) => (r[3 * m] * e[0] + r[3 * m + 1] * e[1] + r[3 * m + 2] * e[2]) / c);
  const samples = new Float64Array((2 * f.length * positionsM.length * txPositionsM.length) / 9);
  const law = f.map((each) => (f[0] + f.at(-1)) / 2 / each);
  for (const { power, turns, delayNs, arrival, departure } of rays) {
    const [e, leaving] = [towards(...arrival), leads(txPositionsM, towards(...departure))];
    let at = 0;
    for (const [m, lead] of leads(positionsM, e).entries()) {
      const size = Math.sqrt(power) * field(m, e);
      for (const txLead of leaving) {
        const delayS = delayNs / 1e9 - lead - txLead;
        const [start, step] = [2 * Math.PI * (turns - f[0] * delayS), -2 * Math.PI * (f[1] - f[0]) * delayS];
        const [cos, sin] = [Math.cos(step), Math.sin(step)];
        let re = size * Math.cos(start);
        let im = size * Math.sin(start);
        for (let k = 0; k < f.length; k++) {
          samples[at++] += law[k] * re;
          samples[at++] += law[k] * im;
          const next = re * cos - im * sin;
          im = re * sin + im * cos;
          re = next;
        }
      }
    }
  }
  const random = seededRandom(99);
  const noise = () => Math.sqrt(-noisePower * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
  return { ...sampling, samples: samples.map((x) => x + noise()) };
}

/** TR 38.901's spreads of a list of rays. */
export function spreadsOfRays(rays) {
  const total = (of) => rays.reduce((sum, ray) => sum + ray.power * of(ray), 0);
  const mean = (of) => total(of) / total(() => 1);
  const circular = (of) => {
    const [cos, sin] = [Math.cos, Math.sin].map((part) => mean((ray) => part((of(ray) * Math.PI) / 180)));
    return (Math.sqrt(-Math.log(cos * cos + sin * sin)) * 180) / Math.PI;
  };
  return {
    delaySpreadNs: Math.sqrt(mean((ray) => ray.delayNs ** 2) - mean((ray) => ray.delayNs) ** 2),
    azimuthSpreadDeg: circular((ray) => ray.arrival[0]),
    elevationSpreadDeg: circular((ray) => ray.arrival[1]),
    txAzimuthSpreadDeg: circular((ray) => ray.departure[0]),
  };
}
