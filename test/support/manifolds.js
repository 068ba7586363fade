// A measured array whose patterns are known in closed form.
import { cis, LIGHT, mul, range, scale, towards } from './oracle.js';

/** Port m's field as the oracle takes it: a lobe towards +x, with a squint and a phase of its own. It is linear in frequency. */
export const embedded = (m, f, [x, y, z]) =>
  scale(
    cis(0.37 * m * m + 0.1 * Math.sin(m) * y),
    (1.2 + x) * (1 + 0.3 * Math.cos(m) * z) * (1 + ((m % 3) * (f - 29e9)) / 2e10),
  );

/** Its table at 6 degrees and three frequencies, with the phases referred to each 'port' or to the 'array'. */
export function tableOf({ positionsM }, origin) {
  const [azimuthDeg, elevationDeg] = [range(60).map((i) => 6 * i), range(31).map((i) => 6 * i - 90)];
  const [ports, frequenciesHz] = [positionsM.length / 3, [28e9, 29e9, 30e9]];
  const directions = elevationDeg.flatMap((elevation) => azimuthDeg.map((azimuth) => towards(azimuth, elevation)));
  const values = new Float32Array(2 * ports * 3 * directions.length);
  for (let m = 0, at = 0; m < ports; m++) {
    for (const f of frequenciesHz) {
      for (const e of directions) {
        const leadM = origin === 'array' ? e.reduce((total, x, i) => total + x * positionsM[3 * m + i], 0) : 0;
        [values[at++], values[at++]] = mul(embedded(m, f, e), cis((f * leadM) / LIGHT));
      }
    }
  }
  return { kind: 'table', azimuthDeg, elevationDeg, frequenciesHz, ports, values };
}
