import {
  type ComparisonInput,
  type ComparisonSummary,
  RUN_LABELS,
  RUNS,
  summariseComparison,
} from '../analysis/compare.ts';
import { compareHorn } from '../analysis/horn.ts';
import { findingsOf, type StudySummary } from '../analysis/study.ts';
import { viewOf } from '../analysis/view.ts';
import { SCENE_DESCRIPTIONS, SCENES, type SceneName } from '../model/scenes.ts';
import { type FigureParts, figureOf, html, tableOf } from './dom.ts';
import { ordersPanel } from './orders.ts';
import { listOf, pageOf, warningsOf } from './page.ts';
import { azimuthDelayPanel, scalesOf } from './paths.ts';
import { azimuthProfilePanel, profileBar } from './profiles.ts';
import { runFacts, soundingText } from './report.ts';
import { summaryRows } from './summary-rows.ts';
import { counted } from './text.ts';

/** Figs. 4 to 6 and Table II for one sounding. Their marks have no `data-path`, as they are of three estimates. */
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
  );
  const scatters = series.map(({ label, estimate: { paths } }) =>
    azimuthDelayPanel(paths, document, { title: `${label}: ${counted(paths.length, 'path')}`, scales }),
  );
  for (const mark of scatters.flatMap((plot) => [...plot.querySelectorAll('[data-path]')]))
    mark.removeAttribute('data-path');
  const profile = horn && compareHorn(horn, [], view).horn;
  const reference = profile && { title: 'Rotating horn', profile, bar: profileBar(profile), view };
  const [head, ...rows] = summaryRows(summary, scene);
  const id = (name: string): string => `${scene ?? 'comparison'}-${name}`;
  return [
    {
      id: id('orders'),
      title: 'Likelihood and AIC by number of paths',
      caption:
        `All three runs share one noise power, and γ = ${comparison.spherical.settings.gamma}. Discs mark the number ` +
        'of paths kept. "At the strongest" means within 15° and two delay cells of the spherical model\'s strongest path.',
      panels: (['likelihood', 'aic', 'residual'] as const).map((what) => ordersPanel(what, series, document)),
      table: tableOf({ label: 'The three runs', head, rows }, document),
    },
    {
      id: id('paths'),
      title: 'The paths of each model',
      caption:
        'The paths share one colour scale. A model that does not fit cannot cancel a strong path in one step, and ' +
        `spends weaker false paths on what it leaves.${horn ? ' The horn has its own scale.' : ''}`,
      panels: [...(reference ? [azimuthProfilePanel(reference, document)] : []), ...scatters],
    },
  ];
}

/** One offline HTML file for a comparison. */
export function renderComparison(input: ComparisonInput, document: Document): string {
  const { comparison } = input;
  const { spherical } = comparison;
  const content = [
    warningsOf(spherical.warnings, document),
    ...drawComparison(input, document),
    ...RUNS.flatMap((name) => [
      html(document, 'h2', {}, `Settings: ${RUN_LABELS[name]}`),
      listOf('facts', runFacts(comparison[name], document), document),
      warningsOf(
        comparison[name].warnings.filter((text) => !spherical.warnings.includes(text)),
        document,
      ),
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
  const findings = findingsOf(summary).map(({ claim, appears }) => [claim, appears ? 'yes' : 'no']);
  const caveat =
    "These results are from simulated rooms, and the paper's are from measurements of a real one. The findings can be " +
    "compared; the numbers need not match. The rooms were given the paper's path counts, and diffuse scattering with " +
    'about the share of power that its paths left unexplained.';
  const content = [
    warningsOf([caveat], document),
    html(document, 'h2', {}, "The paper's findings"),
    tableOf({ label: 'Findings', head: ['Finding', 'Appears here'], rows: findings, words: [0, 1] }, document),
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
