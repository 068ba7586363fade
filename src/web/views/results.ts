import { type Analysis, analysisJson } from '../../analysis/analyse.ts';
import { comparisonJson, summariseComparison } from '../../analysis/compare.ts';
import { ONE_PORT_FLAGS, type SortedWarnings } from '../../analysis/warnings.ts';
import type { Estimate } from '../../estimate/types.ts';
import { comparisonWarnings, drawComparison, renderComparison } from '../../figures/comparison.ts';
import type { Child } from '../../figures/dom.ts';
import { drawFigures } from '../../figures/figures.ts';
import { listOf, selfCalibrationOf } from '../../figures/page.ts';
import { FACTOR_TABLE_GUIDE, factorTableOf } from '../../figures/path-table.ts';
import { headlineOf, renderReport, runFacts, soundingText } from '../../figures/report.ts';
import { significant } from '../../figures/text.ts';
import { READ_FLAGS } from '../../io/options.ts';
import { recordedOptions } from '../../io/results/reopen.ts';
import type { ResultFormat } from '../../io/results/write.ts';
import { SCENE_DESCRIPTIONS } from '../../simulate/scenes.ts';
import { button, checkbox, h } from '../dom.ts';
import type { Engine } from '../engine.ts';
import type { Form } from '../form/form.ts';
import { type Commands, commandsOf, type Job, type ResultFile, type RunKind, redrawCommandOf } from '../job.ts';
import { graveOnes, notesOf, plainOnes, withFlagLinks } from '../messages.ts';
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

/** Where a view's data came from: a run of the job, or a result file that was opened with it. */
export interface Origin {
  readonly job: Job;
  readonly result?: ResultFile;
  readonly form: Form;
  /** Draws the result file again, with the form as it is now. */
  readonly reopen: () => void;
  /** Is told when the paths have been downloaded. */
  readonly onSaved: () => void;
}

function heading(origin: Origin, estimate: Estimate, run: Finished, ...links: HTMLElement[]): HTMLElement {
  const {
    job: { source },
    result,
    reopen,
  } = origin;
  const { kind, adapter } = estimate.backend;
  const device = kind === 'cpu' ? 'the CPU' : `WebGPU (${adapter})`;
  const making = result
    ? `of ${estimate.input?.name ?? 'an unnamed sounding'}`
    : `${significant(run.seconds, 2)} s on ${device}`;
  const change = result
    ? [
        'The input or the settings have changed since this result was opened. ',
        button('Draw it again', reopen, { class: 'link' }),
      ]
    : ['The input or the settings have changed since this run.'];
  return h(
    'div',
    { class: 'heading' },
    h('h2', {}, result?.name ?? ('scene' in source ? SCENE_DESCRIPTIONS[source.scene] : run.inputName)),
    h('p', { class: 'aside' }, `${soundingText(estimate)}; method ${estimate.settings.method}, ${making}`),
    h('nav', { 'aria-label': 'In this view' }, ...links),
    h('p', { class: 'stale' }, ...change),
  );
}

function commandsFor(kind: RunKind, { job, result }: Origin, { inputName }: Finished, estimate: Estimate): Commands {
  if (!result) return commandsOf(kind, job, inputName ?? '');
  // The command gives its sounding every recorded flag, which would correct a downloaded one twice.
  const recorded = recordedOptions(estimate);
  const isAsRecorded = READ_FLAGS.every(({ key }) => recorded[key] === undefined || job.sourceFlags[key]);
  return redrawCommandOf(result, job, isAsRecorded ? inputName : undefined);
}

/** The warnings of the files, the reading and the run, and then, quietly, what the array can never measure. */
function cautions({ job, form }: Origin, run: Finished, { warnings, arrayLimits }: SortedWarnings): Child[] {
  const limits = [h('strong', {}, 'Limits of this array: '), ...withFlagLinks(arrayLimits.join(' '), form)];
  return [
    notesOf([...(job.warning ? [job.warning] : []), ...graveOnes(run.notes), ...warnings], form, 'warnings'),
    arrayLimits.length > 0 && h('p', { class: 'np-aside' }, ...limits),
  ];
}

const link = (id: string, text: string): HTMLElement => h('a', { href: `#${id}` }, text);

function estimateDownloads(
  { onSaved }: Origin,
  { analysis, inputName }: Estimated,
  engine: Engine,
): [Download[], options: Node[]] {
  const hasSounding = inputName !== undefined;
  const [channel, residual] = [checkbox('the rebuilt channel'), checkbox('the residual')];
  const formats = (Object.keys(FORMAT_LABELS) as ResultFormat[]).filter((each) => hasSounding || each !== 'sionna.npz');
  const downloads: Download[] = [
    { label: 'Report', ending: '-report.html', make: () => renderReport(analysis, document), onSaved },
    ...formats.map((format) => ({
      label: FORMAT_LABELS[format],
      ending: `-paths.${format}`,
      make: () => engine.ask('encodeResult', { format, channel: channel.box.checked, residual: residual.box.checked }),
      onSaved,
    })),
    { label: 'Spreads and clusters', ending: '-analysis.json', make: () => analysisJson(analysis) },
  ];
  if (!hasSounding) return [downloads, []];
  downloads.push({ label: 'Sounding', ending: '-sounding.npz', make: () => engine.ask('encodeSounding', undefined) });
  return [downloads, [h('span', {}, 'MATLAB and NumPy files also hold'), channel.label, residual.label]];
}

const WITHOUT_SOUNDING =
  'Open the result together with its sounding to see the likelihood, the beamformer and the residual as well.';

const withoutLikelihood = ({ view }: Analysis): string =>
  view.isOfDeparture
    ? 'The likelihood maps need an array at the receiver.'
    : `The likelihood maps need one transmitting port and one polarisation. Take those with ${ONE_PORT_FLAGS}.`;

/** The paths of a finished run, with their likelihood, the downloads and the report's figures. */
export function estimateView(origin: Origin, run: Estimated, engine: Engine, selected = 0): HTMLElement {
  const [{ form }, { analysis }] = [origin, run];
  const { estimate } = analysis;
  const overview = estimate.paths.length > 0 ? overviewOf(analysis) : undefined;
  const lack =
    run.inputName === undefined ? WITHOUT_SOUNDING : estimate.sounding.transmitter && withoutLikelihood(analysis);
  const factorTable = factorTableOf(analysis, document);
  const likelihood = lack ? undefined : likelihoodView(engine, estimate);
  const [downloads, options] = estimateDownloads(origin, run, engine);

  const view = h(
    'div',
    { class: 'result' },
    heading(origin, estimate, run, link('estimate-export', 'Download'), link('figures', 'Figures')),
    headlineOf(analysis, document),
    ...cautions(origin, run, { ...analysis, warnings: [...analysis.warnings, ...analysis.notes] }),
    selfCalibrationOf(estimate, document),
    overview?.element ?? h('p', {}, `No path was found. Stopped: ${estimate.stopReason}`),
    factorTable &&
      h('div', {}, h('h3', {}, 'Spectra and edges'), factorTable, h('p', { class: 'aside' }, FACTOR_TABLE_GUIDE)),
    lack ? h('p', { class: 'np-aside' }, ...withFlagLinks(lack, form)) : overview && likelihood?.element,
    exportView('estimate-export', commandsFor('estimate', origin, run, estimate), downloads, ...options),
    h('div', { id: 'figures' }, ...drawFigures(analysis, document)),
    h('h3', {}, 'About this run'),
    notesOf(plainOnes(run.notes), form),
    listOf(
      'facts',
      runFacts(estimate, document).filter(([name]) => name !== 'Command'),
      document,
    ),
  );
  if (overview) {
    followSelection(view, overview.table, selected, (index) => {
      overview.describe(index);
      likelihood?.show(index);
    });
  }
  return view;
}

export function comparisonView(origin: Origin, run: Compared): HTMLElement {
  const [{ onSaved }, { input }] = [origin, run];
  const { spherical } = input.comparison;
  const downloads: Download[] = [
    { label: 'Report', ending: '-comparison.html', make: () => renderComparison(input, document), onSaved },
    {
      label: 'JSON',
      ending: '-comparison.json',
      make: () => comparisonJson(input.comparison, summariseComparison(input)),
      onSaved,
    },
  ];
  return h(
    'div',
    { class: 'result' },
    heading(origin, spherical, run, link('compare-export', 'Download')),
    ...cautions(origin, run, comparisonWarnings(input.comparison)),
    origin.job.settingFlags.dynamicRange &&
      h('p', { class: 'np-aside' }, 'A comparison counts all paths, whatever the dynamic range.'),
    ...drawComparison(input, document),
    exportView('compare-export', commandsFor('compare', origin, run, spherical), downloads),
  );
}
