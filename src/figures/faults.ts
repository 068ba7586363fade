// The sounder's faults, against frequency, element and angle. Only those that a result has are drawn.
import * as Plot from '@observablehq/plot';
import { range } from 'd3-array';
import type { Estimate } from '../estimate/types.ts';
import { RADIANS_PER_DEGREE } from '../math/angles.ts';
import { squared } from '../math/complex.ts';
import { decibels, extent, sum } from '../math/numbers.ts';
import type { ArrayFaults, Harmonic, SounderFaults } from '../model/faults.ts';
import { acrossBand, type Points, phasesDeg } from './band-curves.ts';
import type { FigureParts } from './dom.ts';
import { elementAxis, elementMarks } from './element-curves.ts';
import { DASHES, FAINT, type PanelSpec, padded, panel, SERIES } from './panel.ts';
import { fixed, significant } from './text.ts';

/** A unit's name, and its size in the unit of the data. Each list ascends. */
type Units = readonly (readonly [name: string, size: number])[];

// biome-ignore format: tables
const [DELAY_UNITS, LENGTH_UNITS]: Units[] = [
  [['ps', 1e-3], ['ns', 1], ['µs', 1e3], ['ms', 1e6]],
  [['µm', 1e-6], ['mm', 1e-3], ['m', 1]],
];

export function faultsFigure({ settings }: Estimate, document: Document): FigureParts | undefined {
  const faults = settings.fittedFaults ?? settings.faults;
  if (!faults) return undefined;
  const { transmitter = {} } = faults;
  const specs = [
    ...responseSpecs(faults),
    ...arraySpecs(faults),
    ...arraySpecs(transmitter).map((spec) => ({
      ...spec,
      title: `Transmitter: ${spec.title.toLowerCase().replace(':', ',')}`,
    })),
  ];
  if (specs.length === 0) return undefined;
  const origin = !settings.faults
    ? 'as fitted with the paths'
    : 'as known beforehand, with any more that the fit found';
  const sentences = [
    `How the sounder departs from its description, ${origin}. The rebuilt channel and the residual include these faults.`,
    faults.transmitter && "Elements are the receiver's, unless a panel names the transmitter.",
    ...shapeSentences(faults, ''),
    ...shapeSentences(transmitter, "transmitter's "),
    (faults.pattern ?? transmitter.pattern) && "The pattern's angle is a path's azimuth less the antenna's.",
  ];
  return {
    id: 'faults',
    title: "The sounder's faults",
    caption: sentences.filter(Boolean).join(' '),
    panels: specs.map((spec) => panel(spec, document)),
  };
}

function arraySpecs(faults: ArrayFaults): PanelSpec[] {
  return [...elementSpecs(faults), ...positionSpecs(faults), ...patternSpecs(faults)];
}

function shapeSentences({ scale = 1, warp }: ArrayFaults, whose: string): (string | false | undefined)[] {
  return [
    scale !== 1 &&
      `The ${whose}array is also ${significant(100 * Math.abs(scale - 1), 2)} % ${scale > 1 ? 'larger' : 'smaller'} than stated.`,
    warp && `The ${whose}warp is along (${warp.normal.map((x) => fixed(x, 2)).join(', ')}).`,
  ];
}

/** The part of a panel that shows these values about a line at zero, where a perfect sounder would be. */
function aboutZero(label: string, values: readonly number[], curves: Plot.Markish[]): Pick<PanelSpec, 'y' | 'marks'> {
  return {
    y: { label, domain: padded(extent([0, ...values.filter(Number.isFinite)]), 1e-3) },
    marks: [Plot.ruleY([0], { stroke: FAINT }), ...curves],
  };
}

function oneCurve(label: string, points: Points): Pick<PanelSpec, 'y' | 'marks'> {
  const values = points.map(([, y]) => y);
  return aboutZero(label, values, [Plot.line(points, { stroke: SERIES[0], strokeWidth: 1.8 })]);
}

const isPresent = (values: readonly number[] = []): boolean => values.some((value) => value !== 0);

/** The largest unit in which the values reach 0.1, or else the smallest. */
function unitFor(values: readonly number[], units: Units): Units[number] {
  const largest = extent(values.map(Math.abs))[1];
  return units.findLast(([, size]) => largest >= 0.1 * size) ?? units[0];
}

function responseSpecs({ response }: SounderFaults): PanelSpec[] {
  if (!response) return [];
  const { x, pointsOf } = acrossBand(response.frequenciesHz);
  const factors = response.re.map((re, k) => ({ re, im: response.im[k] }));
  return [
    { title: 'Response: gain', x, ...oneCurve('Gain (dB)', pointsOf(factors.map(squared).map(decibels))) },
    { title: 'Response: phase', x, ...oneCurve('Phase (°)', pointsOf(phasesDeg(factors))) },
  ];
}

/** One curve against the element's number; no panel if the fault is absent. */
function elementSpec(title: string, quantity: string, units: Units, values: readonly number[] = []): PanelSpec[] {
  if (!isPresent(values)) return [];
  const [unit, size] = unitFor(values, units);
  const scaled = values.map((value) => value / size);
  const marks = elementMarks(scaled, { colour: SERIES[0] });
  return [{ title, x: elementAxis(values.length), ...aboutZero(`${quantity} (${unit})`, scaled, marks) }];
}

function elementSpecs({ gainDb, delayNs, phaseDeg }: ArrayFaults): PanelSpec[] {
  return [
    ...elementSpec('Element gain', 'Gain', [['dB', 1]], gainDb),
    ...elementSpec('Element delay', 'Extra delay', DELAY_UNITS, delayNs),
    ...elementSpec('Element phase', 'Extra phase', [['°', 1]], phaseDeg),
  ];
}

function positionSpecs({ offsetsM = [], warp }: ArrayFaults): PanelSpec[] {
  const warped = elementSpec('Warp', 'Offset along the normal', LENGTH_UNITS, warp?.offsetsM);
  if (!isPresent(offsetsM)) return warped;
  const [unit, size] = unitFor(offsetsM, LENGTH_UNITS);
  const scaled = offsetsM.map((value) => value / size);
  const axes = ['x', 'y', 'z']
    .map((label, axis) => ({
      label,
      colour: SERIES[axis],
      dash: DASHES[axis],
      values: scaled.filter((_, i) => i % 3 === axis),
    }))
    .filter(({ values }) => isPresent(values));
  const marks = axes.flatMap((axis) => elementMarks(axis.values, axis));
  const x = elementAxis(offsetsM.length / 3);
  return [{ title: 'Element position', x, legend: axes, ...aboutZero(`Offset (${unit})`, scaled, marks) }, ...warped];
}

function patternSpecs({ pattern }: ArrayFaults): PanelSpec[] {
  const x = { label: 'Angle from boresight (°)', domain: [-180, 180] as const, ticks: range(-180, 181, 60) };
  const spec = (title: string, label: string, harmonics: readonly Harmonic[] = []): PanelSpec[] => {
    if (!isPresent(harmonics.flatMap(({ cos, sin }) => [cos, sin]))) return [];
    const valueAt = (angle: number): number =>
      sum(harmonics.map(({ cos, sin }, i) => cos * Math.cos((i + 1) * angle) + sin * Math.sin((i + 1) * angle)));
    const points = range(-180, 181).map((angleDeg) => [angleDeg, valueAt(angleDeg * RADIANS_PER_DEGREE)] as const);
    return [{ title, x, ...oneCurve(label, points) }];
  };
  return [
    ...spec('Pattern error: gain', 'Gain (dB)', pattern?.gainDb),
    ...spec('Pattern error: phase', 'Phase (°)', pattern?.phaseDeg),
  ];
}
