import { characterise } from '../analysis/characterise.ts';
import {
  type Comparison,
  type ComparisonInput,
  type ComparisonSummary,
  RUN_LABELS,
  RUNS,
  type RunName,
  summariseComparison,
} from '../analysis/compare.ts';
import { compareHorn } from '../analysis/profiles/horn.ts';
import { delayScales, inView, type View, viewOf } from '../analysis/profiles/view.ts';
import { comparableOffice } from '../analysis/statistics/indoor-office.ts';
import { findingsOf, type StudySummary } from '../analysis/study.ts';
import { type SortedWarnings, sortWarnings } from '../analysis/warnings.ts';
import { arrivesWith } from '../estimate/totals/direct-path.ts';
import type { Path } from '../model/path/path.ts';
import { counted } from '../plural.ts';
import { SCENE_DESCRIPTIONS, SCENES, type SceneName } from '../simulate/scenes.ts';
import { alignedHorn, azimuthProfilePanel } from './azimuth-profiles.ts';
import { type FigureParts, figureOf, html, tableOf } from './dom.ts';
import { ordersPanel } from './orders.ts';
import { arrayLimitsOf, listOf, pageOf, selfCalibrationOf, warningsOf } from './page.ts';
import { limitMark, pathCountText } from './path-limit.ts';
import { azimuthDelayPanel, scalesOf } from './paths.ts';
import { MAP_RANGE_DB } from './profiles.ts';
import { runFacts, soundingText } from './report.ts';
import { limitNote, summaryRows } from './summary-rows.ts';

/** The table and figures of one comparison. Their marks have no `data-path`, as they are of three estimates. */
export function drawComparison(input: ComparisonInput, document: Document): HTMLElement[] {
  return partsOf(input, summariseComparison(input), document).map((parts) => figureOf(parts, document));
}

function partsOf(
  { comparison, horn }: ComparisonInput,
  summary: ComparisonSummary,
  document: Document,
  scene?: SceneName,
): FigureParts[] {
  const series = RUNS.map((name) => ({ label: RUN_LABELS[name], estimate: comparison[name] }));
  const estimates = series.map(({ estimate }) => estimate);
  const view = viewOf(estimates);
  const scales = scalesOf(
    estimates.flatMap(({ paths }) => paths),
    view,
    horn && MAP_RANGE_DB,
  );
  /** One run's paths: all of them, or those that `keep` accepts. */
  const scatter = (name: RunName, shown: View, keep?: (path: Path) => boolean): SVGSVGElement => {
    const { paths } = comparison[name];
    const shownOf = keep ? `${paths.filter(keep).length} of ` : '';
    const title = `${RUN_LABELS[name]}: ${shownOf}${counted(paths.length, 'path')}${limitMark(comparison[name])}`;
    const plot = azimuthDelayPanel(paths, document, { title, name, keep, scales: { ...scales, view: shown } });
    for (const mark of plot.querySelectorAll('[data-path]')) mark.removeAttribute('data-path');
    return plot;
  };
  const strongestDb = comparison.spherical.paths[0]?.powerDb ?? scales.bar.domain[1];
  const reference = horn && { ...alignedHorn(compareHorn(horn, [], view).horn, strongestDb), bar: scales.bar, view };
  const office = comparableOffice(characterise({ estimate: comparison.spherical }));
  const [head, ...rows] = summaryRows(summary, { scene, office, pathCount: (name) => pathCountText(comparison[name]) });
  const id = (name: string): string => `${scene ?? 'comparison'}-${name}`;
  const closeUp = (strongest: Path): FigureParts => {
    const reachNs = 6 * delayScales(comparison.spherical).cellNs;
    const azimuthDeg = [strongest.azimuthDeg - 15, strongest.azimuthDeg + 15] as const;
    const near: View = { ...view, azimuthDeg, delayNs: [strongest.delayNs - reachNs, strongest.delayNs + reachNs] };
    const inside = (path: Path): boolean =>
      arrivesWith({ ...inView([path], view)[0], elevationDeg: 0 }, { ...strongest, elevationDeg: 0 }, 15, reachNs);
    return {
      id: id('close-up'),
      title: 'Around the strongest path',
      caption:
        'The paths within 15° of azimuth and six delay cells (a cell is 1 / bandwidth), at any elevation; rings are suspect paths. ' +
        'A model that does not fit cannot cancel a strong path in one step, and spends false paths on what it leaves. ' +
        "Plane waves fan out in azimuth to follow a curved wavefront. SAGE's also spread in delay, across the array's width.",
      panels: RUNS.map((name) => scatter(name, near, inside)),
    };
  };
  return [
    {
      id: id('summary'),
      title: 'The three runs',
      caption:
        'They share one noise power. "At the strongest" means within 15° and two delay cells (2 / bandwidth) of the ' +
        "spherical model's strongest path, and the loss is by how much the best path there falls short of it. " +
        'The spreads and K-factor are of the paths. Those called total include what a run leaves as diffuse power, as 3GPP does. ' +
        limitNote(comparison),
      panels: [],
      table: tableOf({ label: 'The three runs', head, rows }, document),
    },
    {
      id: id('orders'),
      title: 'Likelihood and AIC by number of paths',
      caption: `Discs mark the number of paths kept. The AIC's penalty is γ = ${comparison.spherical.settings.gamma}.`,
      panels: (['likelihood', 'aic'] as const).map((what) => ordersPanel(what, series, document)),
    },
    {
      id: id('paths'),
      title: 'The paths of each model',
      caption: `All panels share one colour scale.${horn ? " The horn's gain is not known, so its map is shifted to peak at the strongest path's power." : ''}`,
      panels: [
        ...(reference ? [azimuthProfilePanel(reference, document)] : []),
        ...RUNS.map((name) => scatter(name, view)),
      ],
    },
    ...inView(comparison.spherical.paths, view).slice(0, 1).map(closeUp),
  ];
}

/** The warnings of all three runs. One that they do not all share begins with the runs that have it. */
export function comparisonWarnings(comparison: Comparison): SortedWarnings {
  const { warnings } = sortWarnings([...new Set(RUNS.flatMap((name) => comparison[name].warnings))]);
  const labelled = (text: string): string => {
    const runs = RUNS.filter((name) => comparison[name].warnings.includes(text));
    return runs.length === RUNS.length ? text : `${runs.map((name) => RUN_LABELS[name]).join(' and ')}: ${text}`;
  };
  return { ...sortWarnings(comparison.spherical.warnings), warnings: warnings.map(labelled) };
}

/** One offline HTML file for a comparison. */
export function renderComparison(input: ComparisonInput, document: Document): string {
  const { comparison } = input;
  const { spherical } = comparison;
  const { warnings, arrayLimits } = comparisonWarnings(comparison);
  const content = [
    warningsOf(warnings, document),
    arrayLimitsOf(arrayLimits, document),
    ...drawComparison(input, document),
    ...RUNS.flatMap((name) => [
      html(document, 'h2', {}, `Settings: ${RUN_LABELS[name]}`),
      listOf('facts', runFacts(comparison[name], document), document),
      selfCalibrationOf(comparison[name], document),
    ]),
  ];
  const title = spherical.input ? `Three models of ${spherical.input.name}` : 'Three models of one sounding';
  return pageOf(title, soundingText(spherical), content, document);
}

/** The front page of a study. It links to each scene's report, `los.html` and `olos.html`, in the same folder. */
export function renderStudy(
  scenes: Readonly<Record<SceneName, ComparisonInput>>,
  summary: StudySummary,
  document: Document,
): string {
  const findings = findingsOf(summary).map(({ claim, appears }) => [appears ? 'yes' : 'no', claim]);
  const caveat =
    "These results are from simulated rooms, and the paper's are from measurements of a real one. The findings can be " +
    "compared; the numbers need not match. The rooms were given the paper's path counts, and diffuse scattering with " +
    'about the share of power that its paths left unexplained.';
  const content = [
    warningsOf([caveat], document),
    html(document, 'h2', {}, "The paper's findings"),
    tableOf({ label: 'Findings', head: ['Appears', 'Finding'], rows: findings, words: [0, 1] }, document),
    ...SCENES.flatMap((scene) => [
      html(document, 'h2', {}, SCENE_DESCRIPTIONS[scene]),
      html(
        document,
        'p',
        {},
        html(document, 'a', { href: `${scene}.html` }, "The spherical model's full report"),
        ' has the delay profiles, tracks and clusters.',
      ),
      ...partsOf(scenes[scene], summary[scene], document, scene).map((parts) => figureOf(parts, document)),
    ]),
  ];
  const { spherical } = scenes.los.comparison;
  const subtitle = `After Ji, Fan and Pedersen (2018): ${soundingText(spherical)}; method ${spherical.settings.method}`;
  return pageOf('Spherical and plane waves in a simulated basement', subtitle, content, document);
}
