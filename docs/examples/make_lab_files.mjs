// Writes the tutorial's measurement into the present folder, as a network analyser on a turntable would leave it:
// sweeps/pos1.s2p to pos120.s2p, and a back-to-back sweep, thru.s2p. It is simulated, so its paths are known.
import { mkdirSync, writeFileSync } from 'node:fs';

const LIGHT_M_PER_NS = 0.299792458;
const [STEPS, RADIUS_M, POINTS] = [120, 0.09, 201];
const PATHS = [
  { azimuthDeg: 20, elevationDeg: 0, distanceM: 3, delayNs: 10, powerDb: -71 },
  { azimuthDeg: -65, elevationDeg: 0, distanceM: 5.4, delayNs: 18, powerDb: -82 },
  { azimuthDeg: 140, elevationDeg: 25, distanceM: 1.5, delayNs: 26, powerDb: -88 },
];
/** The cables' delay and loss, the attenuator of the back-to-back sweep, and the analyser's noise. */
const [CABLE_NS, CABLE_DB, ATTENUATOR_DB, NOISE_DB] = [35, -9, -30, -105];

const radians = (degrees) => (degrees * Math.PI) / 180;
const amplitude = (db) => 10 ** (db / 20);

let state = 1;
function random() {
  state = (state * 48271) % 2147483647;
  return state / 2147483647;
}

/** A Touchstone file whose S21 is the sum of waves { size, delayNs }, seen through the cables, plus noise. */
function touchstone(wavesAt) {
  const lines = Array.from({ length: POINTS }, (_, k) => {
    const ghz = 28 + (2 * k) / (POINTS - 1);
    const cables = amplitude(CABLE_DB + Math.sin(9 * ghz)); // with a ripple of 1 dB
    const [noise, turn] = [amplitude(NOISE_DB) * Math.sqrt(-Math.log(random())), 2 * Math.PI * random()];
    let [re, im] = [noise * Math.cos(turn), noise * Math.sin(turn)];
    for (const { size, delayNs } of wavesAt(ghz)) {
      re += cables * size * Math.cos(2 * Math.PI * ghz * (delayNs + CABLE_NS));
      im -= cables * size * Math.sin(2 * Math.PI * ghz * (delayNs + CABLE_NS));
    }
    return `${ghz.toFixed(2)} 0 0 ${re.toExponential(6)} ${im.toExponential(6)} 0 0 0 0\n`;
  });
  return `# GHz S RI R 50\n${lines.join('')}`;
}

/** A path's spherical wave at the antenna, when the turntable stands at this angle. */
function waveOf({ azimuthDeg, elevationDeg, distanceM, delayNs, powerDb }, turnDeg, ghz) {
  const cosine = Math.cos(radians(elevationDeg)) * Math.cos(radians(azimuthDeg - turnDeg));
  const ownM = Math.sqrt(distanceM ** 2 + RADIUS_M ** 2 - 2 * distanceM * RADIUS_M * cosine);
  return {
    size: amplitude(powerDb) * (29 / ghz) * (distanceM / ownM),
    delayNs: delayNs + (ownM - distanceM) / LIGHT_M_PER_NS,
  };
}

mkdirSync('sweeps', { recursive: true });
for (let step = 0; step < STEPS; step++) {
  const wavesAt = (ghz) => PATHS.map((path) => waveOf(path, (360 * step) / STEPS, ghz));
  writeFileSync(`sweeps/pos${step + 1}.s2p`, touchstone(wavesAt));
}
const backToBack = () => [{ size: amplitude(ATTENUATOR_DB), delayNs: 0 }];
writeFileSync('thru.s2p', touchstone(backToBack));
