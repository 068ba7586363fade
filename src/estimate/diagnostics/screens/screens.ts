// Faults that show in the raw samples, and that no fit of paths can mend or would name.
import { greatest } from 'd3-array';
import { multiplied } from '../../../math/complex.ts';
import type { SounderFaults } from '../../../model/faults.ts';
import type { ModelOptions } from '../../../model/options.ts';
import type { Sounding } from '../../../model/sounding.ts';
import { hertzText, rounded } from '../../../units.ts';
import { type Clipping, clippingOf } from './clipping.ts';
import { someRows, stretchesOf } from './excerpt.ts';
import { type Jitter, jitterOf } from './jitter.ts';
import { type PhaseStep, phaseStepsOf } from './phase-steps.ts';

export type Finding = Clipping | PhaseStep | Jitter;

/** What is known of the sounder. An estimate's settings will do. */
type Known = ModelOptions & { readonly fittedFaults?: SounderFaults };

/** The chance at which each screen is set to name a fault of a perfect sounder. */
const FALSE_ALARM_RATE = 1e-3;
const MOST_STEPS_NAMED = 4;

/**
 * Known faults are not found again, nor are fitted delays. A step that was only fitted still is: the fit's response
 * takes it up together with a part of the paths' delay and power.
 */
export function screen(sounding: Sounding, known: Known = {}): Finding[] {
  const rows = someRows(sounding);
  const stretches = stretchesOf(sounding.frequenciesHz, rows);
  const longest = greatest(stretches, ({ frequenciesHz }) => frequenciesHz.length);
  const unturned = withoutPhaseOf(known.faults?.response, rows);
  const calibrated = { ...known, faults: known.fittedFaults ?? known.faults };
  return [
    clippingOf(rows, FALSE_ALARM_RATE) ?? [],
    stretches.flatMap((stretch) => phaseStepsOf(unturned, stretch, FALSE_ALARM_RATE / stretches.length)),
    longest ? jitterOf(sounding, longest, calibrated, FALSE_ALARM_RATE) : [],
  ].flat();
}

function withoutPhaseOf(response: SounderFaults['response'], rows: Float64Array[]): Float64Array[] {
  if (!response) return rows;
  const angles = response.re.map((re, k) => Math.atan2(response.im[k], re));
  const phasors = angles.flatMap((angle) => [Math.cos(angle), Math.sin(angle)]);
  return rows.map((row) => multiplied(row, phasors, true));
}

/** What to tell the user of the findings: one warning for all steps, and one for each other finding. */
export function screenWarnings(sounding: Sounding, known: Known = {}): string[] {
  const findings = screen(sounding, known);
  const steps = findings.filter((finding) => finding.kind === 'phase step');
  return [
    ...findings.filter((finding) => finding.kind === 'clipping').map(clippingWarning),
    ...(steps.length > 0 ? [stepsWarning(steps)] : []),
    ...findings.filter((finding) => finding.kind === 'jitter').map(jitterWarning),
  ];
}

function clippingWarning({ of, share, limit }: Clipping): string {
  return `The samples are clipped: ${rounded(100 * share, 2)} % of the values of ${of} lie at a limit of ${rounded(limit, 4)}. That lowers the paths' powers and makes false paths. Measure again with less gain, or export the data with a wider range.`;
}

function stepsWarning(steps: readonly PhaseStep[]): string {
  const named = steps
    .slice(0, MOST_STEPS_NAMED)
    .map(({ angleDeg, betweenHz }) => `by about ${angleDeg.toFixed(0)} degrees at ${hertzText(betweenHz[1])}`);
  if (steps.length > named.length) named.push(`${steps.length - named.length} more times`);
  return `The phase of all elements steps within the band: ${named.join(', ')}. Wi-Fi's tone rotation does this, and so does a sweep that is joined from bands. Delays and powers may be wrong, and paths split. Divide the steps out with \`calibration\`, or keep to one side of them with \`band\`.`;
}

function jitterWarning({ end, rmsNs }: Jitter): string {
  return `The timing differs between the ${end === 'receiver' ? 'elements' : 'transmitting ports'} by about ${rounded(rmsNs, 2)} ns rms, which is more than a wave takes between neighbours. Paths may be lost, split or too weak. Align the timing, or give each one's delay with \`elementGains\`. If it is steady, check the positions' unit and \`waveSpeed\`.`;
}
