// Antennas with known fields, and solvers' files of them. Nothing here is shared with the product's readers.
import { complex, lines, phasor, range, real } from './support.js';

const [cos, sin] = [Math.cos, Math.sin].map((of) => (deg) => of((deg * Math.PI) / 180));
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/**
 * A short dipole along the unit vector `axis`, with a gain of 1.5, as [re, im] of theta and then of phi. `weight` gives
 * a complex factor for each direction. The formulas hold for any theta, as solvers use them beyond the poles.
 */
export function dipole(axis, weight = () => [1, 0]) {
  return (theta, phi, hertz = 28e9) => {
    const out = [sin(theta) * cos(phi), sin(theta) * sin(phi), cos(theta)];
    const down = [cos(theta) * cos(phi), cos(theta) * sin(phi), -sin(theta)];
    const round = [-sin(phi), cos(phi), 0];
    return [down, round].flatMap((unit) => weight(out, hertz).map((part) => -Math.sqrt(1.5) * dot(axis, unit) * part));
  };
}

/** It lies off the origin, so that its phase changes with direction and frequency. */
export const tiltedDipole = dipole([0.48, 0.6, 0.64], (out, hertz) =>
  phasor((dot(out, [1e-3, -2e-3, 5e-4]) * hertz) / 3e8),
);

/** A dipole with one lobe towards `ahead`, made lopsided towards `side` so that no mirror image matches it. */
export const patch = (axis, ahead, side) =>
  dipole(axis, (out) => phasor(0.1 * dot(out, side), ((1 + dot(out, ahead)) / 2) ** 2 * (1 + 0.1 * dot(out, side))));

export const steps = (first, last, step) => range(Math.round((last - first) / step) + 1).map((i) => first + i * step);
export const sphere = (step) => ({ thetas: steps(0, 180, step), phis: steps(0, 360, step), hertz: [28e9, 30e9] });

/** The peak volts of an antenna that has this field in units of the root of its gain, and is fed these watts. */
const volts = (field, watts) => field.map((part) => part * Math.sqrt(59.9584916 * watts));
const decibels = (...parts) => Math.max(-200, 20 * Math.log10(Math.hypot(...parts)));

const directions = ({ thetas, phis }, thetaFirst) =>
  thetaFirst
    ? phis.flatMap((phi) => thetas.map((theta) => [theta, phi]))
    : thetas.flatMap((theta) => phis.map((phi) => [theta, phi]));

export function ffd(antenna, grid) {
  const ranges = [grid.thetas, grid.phis].map((axis) => [axis[0], axis.at(-1), axis.length]);
  const rows = (f) => directions(grid, false).map(([theta, phi]) => volts(antenna(theta, phi, f), 1));
  const blocks = grid.hertz?.flatMap((f) => [`Frequency ${f.toExponential()}`, ...rows(f)]);
  return lines([...ranges, ...(blocks ? [`Frequencies ${grid.hertz.length}`, ...blocks] : rows())], ' ');
}

export function ffs(antenna, grid, thetaFirst = true) {
  const head = `// CST Farfield Source File\n\n// Version:\n3.0\n// Data Type\nFarfield\n// #Frequencies\n${grid.hertz.length}`;
  const frame = '// Position\n0 0 0\n// zAxis\n0 0 1\n// xAxis\n1 0 0\n// Powers, frequency';
  const blocks = grid.hertz.flatMap((f, k) => [
    `// >> Counts\n${grid.phis.length} ${grid.thetas.length}\n// >> Rows`,
    ...directions(grid, thetaFirst).map(([theta, phi]) => [phi, theta, ...volts(antenna(theta, phi, f), 0.5 + k)]),
  ]);
  return lines([head, frame, ...grid.hertz.flatMap((f, k) => [0.3, 0.4, 0.5 + k, f]), ...blocks], ' ');
}

export function ffe(antenna, grid, thetaFirst = true) {
  const blocks = grid.hertz.flatMap((f, k) => [
    `\n#Request Name: FarField1\n#Frequency: ${f}\n#Coordinate System: Spherical`,
    `#No. of Theta Samples: ${grid.thetas.length}\n#No. of Phi Samples: ${grid.phis.length}\n#No. of Header Lines: 1`,
    '# "Theta" "Phi" "Re(Etheta)" "Im(Etheta)" "Re(Ephi)" "Im(Ephi)" "Gain(Theta)""Gain(Phi)""Gain(Total)"',
    ...directions(grid, thetaFirst).map(([theta, phi]) => {
      const field = antenna(theta, phi, f);
      const gains = [field.slice(0, 2), field.slice(2), field].map((parts) => decibels(...parts));
      return [theta, phi, ...volts(field, 0.007 + k), ...gains];
    }),
  ]);
  return lines(['##File Type: Far field\n##File Format: 8\n** A comment', ...blocks], '   ');
}

/** `size` turns the root of a gain into what the columns of that `unit` hold. */
export function cstText(antenna, grid, { total = 'Gain', unit = 'dBi   ', size = decibels } = {}) {
  const head = `Theta [deg.]  Phi   [deg.]  Abs(${total})[${unit}]   Abs(Theta)[${unit}]  Phase(Theta)[deg.]  Abs(Phi  )[${unit}]  Phase(Phi  )[deg.]  Ax.Ratio[dB    ]`;
  const polar = (re, im) => [size(Math.hypot(re, im)), (Math.atan2(im, re) * 180) / Math.PI];
  const rows = directions(grid, true).map(([theta, phi]) => {
    const [a, b, c, d] = antenna(theta, phi);
    return [theta, phi, size(Math.hypot(a, b, c, d)), ...polar(a, b), ...polar(c, d), 40];
  });
  return lines([head, '-'.repeat(100), ...rows], '   ');
}

/** The variables of a dual-polarised pattern with one port for each antenna. */
export function patternArrays(antennas, step, hertz = [28e9, 30e9]) {
  const [azimuths, elevations] = [steps(-180, 180, step), steps(-90, 90, step)];
  const shape = [antennas, hertz, elevations, azimuths].map(({ length }) => length);
  const [Etheta, Ephi] = [0, 2].map((at) =>
    complex(shape, (p, k, j, i) => antennas[p](90 - elevations[j], azimuths[i], hertz[k]).slice(at, at + 2)),
  );
  return { Etheta, Ephi, azimuthDeg: real(azimuths), elevationDeg: real(elevations), f: real(hertz) };
}

/** The most by which a polarised table differs from the antennas, one for each of its ports. */
export function errorOf({ kind, ports, theta, phi, azimuthDeg, elevationDeg, frequenciesHz }, ...antennas) {
  if (kind !== 'polarised' || ports !== antennas.length) return Number.POSITIVE_INFINITY;
  const truths = antennas.flatMap((antenna) =>
    frequenciesHz.flatMap((f) => elevationDeg.flatMap((el) => azimuthDeg.map((az) => antenna(90 - el, az, f || 28e9)))),
  );
  return truths.reduce((worst, truth, i) => {
    const read = [theta[2 * i], theta[2 * i + 1], phi[2 * i], phi[2 * i + 1]];
    return Math.max(worst, Math.hypot(...read.map((value, part) => value - truth[part])));
  }, 0);
}
