// Writes a small measurement for each recipe of docs/recipes.md into the current folder. It needs only Node.
import { mkdirSync, writeFileSync } from 'node:fs';

/** Every sounder hears these two level sources. `leavesDeg` is the azimuth in which a wave leaves the transmitter. */
const SOURCES = [
  { azimuthDeg: 30, distanceM: 2, amplitude: 1, leavesDeg: -15, dopplerHz: 50 },
  { azimuthDeg: -20, distanceM: 3, amplitude: 0.5, leavesDeg: 40, dopplerHz: -120 },
];
const NOISE = 0.03; // of each real and imaginary part
const [LIGHT, SOUND] = [299792458, 343];

const range = (count, entry) => Array.from({ length: count }, (_, i) => entry(i));
const towards = (deg, length = 1) => [Math.cos, Math.sin, () => 0].map((of) => length * of((deg * Math.PI) / 180));
const ring = (count, radius) => range(count, (m) => towards((360 * m) / count, radius));
const line = (count, step) => range(count, (m) => [0, step * (m - (count - 1) / 2), 0]);
const band = (first, last, count) => range(count, (k) => first + ((last - first) * k) / (count - 1));
const apart = (a, b) => Math.hypot(...a.map((x, i) => x - b[i]));
const offDeg = (a, b) => Math.abs(((a - b + 540) % 360) - 180);

let seed = 1;
function uniform() {
  seed = (seed * 48271) % 2147483647;
  return seed / 2147483647;
}
const noise = () => NOISE * Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());

/** A source's spherical wave at a place: how far it has come, and its amplitude. */
function waveAt(place, { azimuthDeg, distanceM, amplitude }) {
  const lengthM = apart(towards(azimuthDeg, distanceM), place);
  return { lengthM, amplitude: (amplitude * distanceM) / lengthM };
}

/** One port's sweep, as [re, im] at each frequency. `waveOf` gives a source's wave at that port, perhaps with a phase. */
function sweep(frequencies, waveOf, speed = LIGHT) {
  const middle = (Math.min(...frequencies) + Math.max(...frequencies)) / 2;
  return frequencies.map((f) =>
    SOURCES.map(waveOf).reduce(
      ([re, im], { lengthM, amplitude, turns = 0 }) => {
        const size = speed === LIGHT ? (amplitude * middle) / f : amplitude;
        const phase = 2 * Math.PI * (turns - (f * lengthM) / speed);
        return [re + size * Math.cos(phase), im + size * Math.sin(phase)];
      },
      [noise(), noise()],
    ),
  );
}
const sweeps = (places, frequencies, speed) =>
  places.map((place) => sweep(frequencies, (source) => waveAt(place, source), speed));

/** The inverse DFT of a sweep. */
const taps = (values, count = values.length) =>
  range(count, (n) =>
    values.reduce(
      ([re, im], [a, b], k) => {
        const [cos, sin] = towards((360 * k * n) / count, 1 / count);
        return [re + a * cos - b * sin, im + a * sin + b * cos];
      },
      [0, 0],
    ),
  );

const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);

/** A MAT file of version 5. A variable is a list of numbers, or nested lists with [re, im] innermost. */
function writeMat(name, variables) {
  const element = (type, ...parts) => {
    const bytes = Buffer.concat(parts);
    return Buffer.concat([words(type, bytes.length), bytes, Buffer.alloc(-bytes.length & 7)]);
  };
  const shapeOf = (list) => (Array.isArray(list[0]) ? [list.length, ...shapeOf(list[0])] : []);
  const matrices = Object.entries(variables).map(([variable, given]) => {
    const isComplex = Array.isArray(given[0]);
    const nested = isComplex ? given : [given.map((x) => [x])];
    const shape = shapeOf(nested);
    const places = shape.reduce((sofar, size) => range(size, (i) => sofar.map((at) => [...at, i])).flat(), [[]]);
    const values = places.map((at) => at.reduce((list, i) => list[i], nested));
    const parts = values[0].map((_, part) => element(9, Buffer.from(Float64Array.from(values, (z) => z[part]).buffer)));
    const head = [element(6, words(isComplex ? 0x806 : 6, 0)), element(5, words(...shape))];
    return element(14, ...head, element(1, Buffer.from(variable)), ...parts);
  });
  writeFileSync(name, Buffer.concat([Buffer.from(`${'MATLAB 5.0 MAT-file'.padEnd(124)}\0\x01IM`), ...matrices]));
}

function writeTouchstone(name, frequencies, values, ports) {
  const row = (f, k) => [f, ...(ports === 1 ? values[k] : [0, 0, ...values[k], 0, 0, 0, 0])].join(' ');
  writeFileSync(`${name}.s${ports}p`, ['# Hz S RI R 50', ...frequencies.map(row), ''].join('\n'));
}

function writeWav(name, rate, channels) {
  const samples = Buffer.from(Float32Array.from(channels[0].flatMap((_, n) => channels.map((all) => all[n]))).buffer);
  const frame = 4 * channels.length;
  const format = words(16, 3 | (channels.length << 16), rate, rate * frame, frame | (32 << 16));
  const parts = ['RIFF', words(36 + samples.length), 'WAVEfmt ', format, 'data', words(samples.length), samples];
  writeFileSync(name, Buffer.concat(parts.map((part) => Buffer.from(part))));
}

const writeCsv = (name, ...rows) => writeFileSync(name, `${rows.join('\n')}\n`);

const f = band(28e9, 29e9, 32);
for (const folder of ['turntable', 'scan', 'unlocked', 'rail']) mkdirSync(folder, { recursive: true });

for (const [m, values] of sweeps(ring(32, 0.025), f).entries()) writeTouchstone(`turntable/pos${m + 1}`, f, values, 2);

// A switched array, each of whose ports has a phase of its own.
const portTurns = range(16, uniform);
writeCsv('gains.csv', 'port,gain_dB,phase_deg', ...portTurns.map((turns, m) => [m + 1, 0, 360 * turns]));
writeCsv('ports.csv', 'x_mm,y_mm,z_mm', ...line(16, 5));
writeMat('switched.mat', {
  H: line(16, 0.005).map((place, m) => sweep(f, (source) => ({ ...waveAt(place, source), turns: portTurns[m] }))),
});

// A ring of ports that face outward, with the pattern of each as a chamber would measure it.
const portField = (m, azimuthDeg) => 0.6 + 0.4 * towards(azimuthDeg - 22.5 * m)[0];
const chamberAzimuths = range(36, (i) => 10 * i);
writeMat('ring.mat', {
  H: ring(16, 0.013).map((place, m) =>
    sweep(f, (source) => {
      const { lengthM, amplitude } = waveAt(place, source);
      return { lengthM, amplitude: amplitude * portField(m, source.azimuthDeg) };
    }),
  ),
});
writeMat('manifold.mat', {
  pattern: range(16, (m) => chamberAzimuths.map((azimuthDeg) => [portField(m, azimuthDeg), 0])),
  azimuthDeg: chamberAzimuths,
});

// A horn of 20 degrees, which turns about its phase centre. In a second scan each direction has a phase of its own.
const hornField = (deg) => Math.max(2 ** (-2 * (deg / 20) ** 2), 0.03);
for (const facingDeg of range(24, (i) => 15 * i)) {
  const waveOf = ({ azimuthDeg, distanceM, amplitude }) => ({
    lengthM: distanceM,
    amplitude: amplitude * hornField(offDeg(azimuthDeg, facingDeg)),
  });
  writeTouchstone(`scan/az${facingDeg}`, f, sweep(f, waveOf), 2);
  const turns = uniform();
  const unlocked = sweep(f, (source) => ({ ...waveOf(source), turns }));
  writeTouchstone(`unlocked/az${facingDeg}`, f, unlocked, 2);
}

// Arrays at both ends. The ports at the receiver are vertical and horizontal, and hear 0.8 and 0.6 of each wave.
const linkWave = (place, txPlace, share) => (source) => {
  const { lengthM, amplitude } = waveAt(place, source);
  return { lengthM: lengthM - towards(source.leavesDeg)[1] * txPlace[1], amplitude: share * amplitude };
};
writeMat('mimo.mat', {
  H: line(8, 0.005).map((place) =>
    [0.8, 0.6].map((share) => line(4, 0.005).map((txPlace) => sweep(f, linkWave(place, txPlace, share)))),
  ),
});
writeMat('downlink.mat', { H: line(16, 0.005).map((txPlace) => sweep(f, linkWave([0, 0, 0], txPlace, 1))) });

// A radar on a rail, whose wave goes to each source and back.
for (const [m, place] of line(32, 0.0025).entries()) {
  const waveOf = (source) => {
    const { lengthM, amplitude } = waveAt(place, source);
    return { lengthM: 2 * lengthM, amplitude: (amplitude * source.distanceM) / lengthM };
  };
  writeTouchstone(`rail/pos${m + 1}`, f, sweep(f, waveOf), 1);
}

/** The frequencies of an FFT's bins: from the carrier up, and then from the bottom of the band. */
const bins = (carrier, rate, count) => range(count, (k) => carrier + (rate * (k < count / 2 ? k : k - count)) / count);
writeMat('taps.mat', { cir: sweeps(line(16, 0.005), bins(28e9, 1e9, 40)).map((values) => taps(values)) });
writeMat('ofdm.mat', { csi: sweeps(line(8, 0.025), bins(5.25e9, 160e6, 64)) });

// Microphones, sampled at 8 kHz. Twice the real part of the positive frequencies' transform is the real response.
const heard = sweeps(line(8, 0.05), band(0, 4000, 65), SOUND);
writeWav(
  'room.wav',
  8000,
  heard.map((values) => taps(values, 128).map(([re]) => 2 * re)),
);
writeCsv('mics.csv', 'x,y,z', ...line(8, 0.05));

// A switched array in a moving channel: twelve snapshots 1 ms apart, in which the ports take turns of 0.1 ms.
const movingWave = (place, timeS) => (source) => {
  const { lengthM, amplitude } = waveAt(place, source);
  return { lengthM: lengthM - (source.dopplerHz * timeS * LIGHT) / 28.5e9, amplitude };
};
writeMat('moving.mat', {
  H: range(12, (s) =>
    line(8, 0.005).map((place, m) => sweep(f, movingWave(place, 1e-3 * (s - 5.5) + 1e-4 * (m - 3.5)))),
  ),
});

// Packets, each with a phase and a timing of its own. The timings have a mean of 0.
writeMat('packets.mat', {
  csi: [-3, 1, 4, -2].map((lateM) => {
    const turns = uniform();
    const waveOf = (place) => (source) => {
      const { lengthM, amplitude } = waveAt(place, source);
      return { lengthM: lengthM + lateM, amplitude, turns };
    };
    return line(8, 0.025).map((place) => sweep(band(5170e6, 5330e6, 32), waveOf(place)));
  }),
});
