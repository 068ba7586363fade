// What self-calibration found, in plain words.
import { range } from 'd3-array';
import { RADIANS_PER_DEGREE } from '../../math/angles.ts';
import { energy } from '../../math/complex.ts';
import { decibels, extent } from '../../math/numbers.ts';
import { vectorAt } from '../../math/vector.ts';
import { type Harmonic, NEPERS_PER_DB } from '../../model/faults.ts';
import type { Sounder } from '../../model/sounder.ts';
import { endsByRole, type Setup } from '../space/setup.ts';
import { CALIBRATION } from '../tuning.ts';

const figure = (x: number): string => String(Number(x.toPrecision(2)));
const rms = (values: ArrayLike<number>, count = values.length): number => Math.sqrt(energy(values) / count);

function length(metres: number): string {
  return metres < 0.1 ? `${(1000 * metres).toPrecision(2)} mm` : `${figure(metres)} m`;
}

/** Whether values for the elements vary smoothly, or jump from one element to the next. */
function manner(values: readonly number[]): string {
  const steps = values.slice(1).map((x, m) => x - values[m]);
  return rms(steps) > rms(values) ? 'differs from element to element' : 'drifts over the scan';
}

/** One sentence for each fault of the sounder that is large enough to matter. */
export function findingsOf(setup: Setup): string[] {
  const response = setup.sounder.faults?.response;
  const [receiver, transmitter] = endsByRole(setup);
  const [low, high] = extent(response?.re.map((re, k) => decibels(re ** 2 + response.im[k] ** 2)) ?? []);
  return [
    ...(response ? [`The frequency response varies by ${figure(high - low)} dB from its lowest to its highest.`] : []),
    ...arrayFindings(receiver),
    ...(transmitter ? arrayFindings(transmitter).map((finding) => `At the transmitter: ${finding}`) : []),
  ];
}

function arrayFindings({ sounder, domain }: Setup): string[] {
  const { faults = {}, elements, band, waveSpeed, stated } = sounder;
  const { gainDb, delayNs, phaseDeg, offsetsM, warp, pattern, scale = 1, spreading = 1 } = faults;
  const findings: string[] = [];
  const wavelengthM = waveSpeed / band.carrierHz;
  const matters = (radians: number): boolean => radians > CALIBRATION.leastFinding;
  const lengthMatters = (metres: number): boolean => matters((2 * Math.PI * metres) / wavelengthM);
  if (gainDb && matters(NEPERS_PER_DB * rms(gainDb)))
    findings.push(`The gain ${manner(gainDb)}, by ${figure(rms(gainDb))} dB rms.`);
  const degrees = range(elements).map((m) => (phaseDeg?.[m] ?? 0) - 360e-9 * band.carrierHz * (delayNs?.[m] ?? 0));
  if (matters(Math.max(RADIANS_PER_DEGREE * rms(degrees), 2e-9 * Math.PI * band.spreadHz * rms(delayNs ?? [0])))) {
    const delay = delayNs ? `, and the delay by ${figure(1000 * rms(delayNs))} ps` : '';
    findings.push(`The phase ${manner(degrees)}, by ${figure(rms(degrees))} degrees rms${delay}.`);
  }
  if (offsetsM && lengthMatters(rms(offsetsM, elements)))
    findings.push(`The elements stray from their stated positions by ${length(rms(offsetsM, elements))} rms.`);
  if (warp && lengthMatters(rms(warp.offsetsM)))
    findings.push(
      `The elements lie off the array's ${domain.rank === 1 ? 'line' : 'plane'} by ${length(rms(warp.offsetsM))} rms.`,
    );
  const harmonicsRms = (harmonics: readonly Harmonic[] = []): number =>
    rms(
      harmonics.flatMap(({ cos, sin }) => [cos, sin]),
      2,
    );
  if (
    pattern &&
    matters(NEPERS_PER_DB * harmonicsRms(pattern.gainDb) + RADIANS_PER_DEGREE * harmonicsRms(pattern.phaseDeg))
  ) {
    findings.push(
      `The antenna departs from its stated pattern by ${figure(harmonicsRms(pattern.gainDb))} dB and ${figure(harmonicsRms(pattern.phaseDeg))} degrees rms.`,
    );
  }
  // Other errors of phase can push a path past a flat array's rim too, so the scale must stand out from them.
  const radii = range(elements).map((m) => Math.hypot(...vectorAt(stated.positionsM, m)));
  const [inner, outer] = extent(radii);
  const othersM = Math.hypot(
    (rms(degrees) * wavelengthM) / 360,
    offsetsM ? rms(offsetsM, elements) : 0,
    (harmonicsRms(pattern?.phaseDeg) * wavelengthM) / 360,
  );
  const excessM = Math.abs(scale - 1) * outer;
  if (
    excessM > Math.max(3 * othersM, (CALIBRATION.leastScalePhase * wavelengthM) / (2 * Math.PI)) &&
    (domain.rank === 3 || scale > 1)
  ) {
    const bound = domain.rank < 3 ? 'at least ' : '';
    const way = scale > 1 ? 'larger' : 'smaller';
    const isRing = domain.rank === 2 && inner > 0.98 * outer;
    findings.push(
      isRing
        ? `The ring is ${bound}${length(excessM)} ${way} in radius than stated.`
        : `The array is ${bound}${figure(100 * Math.abs(scale - 1))} % ${way} than stated.`,
    );
  }
  if (spreading.toFixed(1) !== '1.0') {
    findings.push(
      `Over the array, amplitudes fall with distance to the power ${spreading.toFixed(1)}, not 1. Some simulators leave that fall out.`,
    );
  }
  return findings;
}

/** The root mean square of the phase, in radians, by which the faults move the elements' signals at most. */
export function largestCorrection({ faults = {}, elements, band, waveSpeed, radiusM }: Sounder): number {
  const { delayNs = [], offsetsM = [], warp, scale = 1 } = faults;
  const lengthM = Math.hypot(
    1e-9 * waveSpeed * rms(delayNs, elements),
    rms([...offsetsM, ...(warp?.offsetsM ?? [])], elements),
    (scale - 1) * radiusM,
  );
  return (2 * Math.PI * band.carrierHz * lengthM) / waveSpeed;
}
