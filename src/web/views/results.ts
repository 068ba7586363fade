import { analysisJson } from '../../analysis/analyse.ts';
import { comparisonJson, summariseComparison } from '../../analysis/compare.ts';
import type { Estimate } from '../../estimate/types.ts';
import { drawComparison, renderComparison } from '../../figures/comparison.ts';
import { drawFigures } from '../../figures/figures.ts';
import { listOf } from '../../figures/page.ts';
import { headlineOf, renderReport, runFacts, soundingText } from '../../figures/report.ts';
import { significant } from '../../figures/text.ts';
import type { ResultFormat } from '../../io/results/write.ts';
import { SCENE_DESCRIPTIONS } from '../../simulate/scenes.ts';
import { checkbox, h } from '../dom.ts';
import type { Engine } from '../engine.ts';
import type { Form } from '../form/form.ts';
import { commandsOf, type Job } from '../job.ts';
import { graveOnes, notesOf, plainOnes } from '../messages.ts';
import type { Compared, Estimated, Finished } from '../worker/tasks.ts';
import { type Download, exportView } from './export.ts';
import { likelihoodView } from './likelihood.ts';
import { overviewOf } from './overview.ts';
import { followSelection } from './selection.ts';

const FORMAT_LABELS: Readonly<Record<ResultFormat, string>> = {
  json: 'JSON',
  csv: 'CSV',
  mat: 'MATLAB',
  npz: 'NumPy',
  'sionna.npz': 'Sionna',
  'cdl.mat': 'nrCDLChannel',
};

function heading(
  { source }: Job,
  estimate: Estimate,
  { inputName, seconds }: Finished,
  ...links: HTMLElement[]
): HTMLElement {
  const { kind, adapter } = estimate.backend;
  const device = kind === 'cpu' ? 'the CPU' : `WebGPU (${adapter})`;
  return h(
    'div',
    { class: 'heading' },
    h('h2', {}, 'scene' in source ? SCENE_DESCRIPTIONS[source.scene] : inputName),
    h(
      'p',
      { class: 'aside' },
      `${soundingText(estimate)}; method ${estimate.settings.method}, ${significant(seconds, 2)} s on ${device}`,
    ),
    h('nav', { 'aria-label': 'In this view' }, ...links),
    h('p', { class: 'stale' }, 'The input or the settings have changed since this run.'),
  );
}

const link = (id: string, text: string): HTMLElement => h('a', { href: `#${id}` }, text);

/** The paths of a finished run, with their likelihood, the downloads and the report's figures. */
export function estimateView(job: Job, run: Estimated, engine: Engine, form: Form): HTMLElement {
  const { analysis } = run;
  const { estimate } = analysis;
  const found = estimate.paths.length > 0;
  const figures = drawFigures(analysis, document);
  const overview = found ? overviewOf(analysis) : undefined;
  const likelihood = likelihoodView(engine, estimate);

  const [channel, residual] = [checkbox('the rebuilt channel'), checkbox('the residual')];
  const downloads: Download[] = [
    { label: 'Report', ending: '-report.html', make: () => renderReport(analysis, document) },
    ...Object.entries(FORMAT_LABELS).map(([format, label]) => ({
      label,
      ending: `-paths.${format}`,
      make: () => {
        const extras = ['mat', 'npz'].includes(format) && {
          channel: channel.box.checked,
          residual: residual.box.checked,
        };
        return engine.ask('encodeResult', { format: format as ResultFormat, ...extras });
      },
    })),
    { label: 'Spreads and clusters', ending: '-analysis.json', make: () => analysisJson(analysis) },
    { label: 'Sounding', ending: '-sounding.npz', make: () => engine.ask('encodeSounding', undefined) },
  ];
  const options = [h('span', {}, 'MATLAB and NumPy files also hold'), channel.label, residual.label];

  const view = h(
    'div',
    { class: 'result' },
    heading(job, estimate, run, link('estimate-export', 'Download'), link('figures', 'Figures')),
    headlineOf(analysis, document),
    notesOf([...graveOnes(run.notes), ...estimate.warnings], form, 'warnings'),
    overview?.element ?? h('p', {}, `No path was found. Stopped: ${estimate.stopReason}`),
    found && likelihood.element,
    exportView('estimate-export', commandsOf('estimate', job, run.inputName), downloads, ...options),
    h('div', { id: 'figures' }, notesOf(analysis.notes, form), ...figures),
    h('h3', {}, 'About this run'),
    notesOf(plainOnes(run.notes), form),
    listOf(
      'facts',
      runFacts(estimate, document).filter(([name]) => name !== 'Command'),
      document,
    ),
  );
  if (overview) {
    followSelection(view, overview.table, (index) => {
      overview.describe(index);
      likelihood.show(index);
    });
  }
  return view;
}

export function comparisonView(job: Job, run: Compared, form: Form): HTMLElement {
  const { input } = run;
  const { spherical } = input.comparison;
  const downloads: Download[] = [
    { label: 'Report', ending: '-comparison.html', make: () => renderComparison(input, document) },
    {
      label: 'JSON',
      ending: '-comparison.json',
      make: () => comparisonJson(input.comparison, summariseComparison(input)),
    },
  ];
  return h(
    'div',
    { class: 'result' },
    heading(job, spherical, run, link('compare-export', 'Download')),
    notesOf([...graveOnes(run.notes), ...spherical.warnings], form, 'warnings'),
    ...drawComparison(input, document),
    exportView('compare-export', commandsOf('compare', job, run.inputName), downloads),
  );
}
