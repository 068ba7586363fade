// The page's entry. It holds what was opened, and joins the form, the workers and the views.
import { InputError } from '../errors.ts';
import { downloadPanel } from '../figures/interact.ts';
import { FIGURE_STYLE } from '../figures/style.ts';
import { listed } from '../io/messages.ts';
import { flagOf } from '../io/options.ts';
import { counted } from '../plural.ts';
import { SCENE_DESCRIPTIONS, SCENES, type SceneName } from '../simulate/scenes.ts';
import { namedBy, newAmong, readSetup, type Setup, sortOpened, withoutNamesOf } from './companions.ts';
import { showDevice } from './device.ts';
import { button, h, part } from './dom.ts';
import { acceptDrops, chooseFiles } from './drop.ts';
import { startEngine } from './engine.ts';
import { explain } from './explain.ts';
import { type Failure, failureOf } from './failure.ts';
import { createForm } from './form/form.ts';
import {
  type Flags,
  type FlagValue,
  hasSounding,
  type Job,
  type LocalFile,
  type ResultFile,
  type RunKind,
  resultOf,
  type Source,
  topNames,
} from './job.ts';
import { clearMessage, say } from './messages.ts';
import { createPreviewer } from './previews.ts';
import { createRuns } from './runs.ts';
import { couldBeChannel, soundingView } from './views/sounding.ts';
import { createTabs } from './views/tabs.ts';

const SCENE_LINKS: Readonly<Record<SceneName, string>> = { los: 'LoS', olos: 'Obstructed' };

let source: Source | undefined;
let attached: readonly LocalFile[] = [];
/** The set-up file. Its flags apply to every file that is opened after it, as they would on the command line. */
let setup: Setup | undefined;
/** The wave speed that the opened result put into the form. Unlike one that was typed, it is not kept for the next file. */
let recordedWaveSpeed: FlagValue | undefined;
/** Numbers the readings and runs, so that one which was overtaken by a later one shows no message. */
let actions = 0;

const preview = createPreviewer();
const tabs = createTabs();
const form = createForm({ onChange: refresh, chooseFile: (key) => attempt(chooseFiles('file'), attacherFor(key)) });
const runs = createRuns(form, tabs, reopen);

const openedFiles = (): readonly LocalFile[] => (source && 'files' in source ? source.files : []);
const jobOf = (from: Source): Job => ({ source: from, attached, ...form.read() });

function change(key: string, value: FlagValue): void {
  form.write({ [key]: value });
  void refresh();
}

/** Reads the input as the form now has it, and shows what came of that. A later call overrules an earlier one. */
async function refresh(): Promise<void> {
  if (!source) return;
  const job = jobOf(source);
  runs.markOutdated(job);
  const action = ++actions;
  part('view-sounding').ariaBusy = String(hasSounding(source));
  if (!hasSounding(source)) return;
  let failure: Failure | undefined;
  try {
    const previewed = preview(job);
    const inspection = await previewed.inspection;
    if (job.source !== source) return;
    const { entries, pickWith, problem, choices } = inspection;
    const names = entries.filter(couldBeChannel).map(({ name }) => name);
    const pick = (name: string): void => {
      change(pickWith, name);
      form.reveal(pickWith); // the pressed button is about to be redrawn, and would take the focus with it
    };
    form.suggest(pickWith, names);
    tabs.fill('sounding', soundingView(inspection, previewed.profiles, form, pick));
    if (problem) failure = { kind: 'input', message: problem, option: choices?.key, choices: choices?.values };
  } catch (error) {
    failure = failureOf(error);
    if (failure.kind === 'cancelled') return;
    tabs.fill('sounding', placeholder(job.source, 'Not read'));
  }
  part('view-sounding').ariaBusy = 'false';
  if (action !== actions || runs.isBusy()) return;
  form.blame(undefined);
  if (failure) fail(failure);
  else clearMessage();
}

function placeholder(from: Source, state: string): HTMLElement {
  return h('div', { class: 'heading' }, h('h2', {}, titleOf(from)), h('p', { class: 'aside' }, state));
}

function titleOf(from: Source): string {
  if ('scene' in from) return SCENE_DESCRIPTIONS[from.scene];
  return listed(topNames(from.result ? [from.result, ...from.files] : from.files), 'and', 2);
}

function fail(failure: Failure, retry?: () => void): void {
  explain(failure, { form, files: openedFiles(), change, retry });
}

/** Estimates or compares, or shows the result file in place of that. */
async function run(kind: RunKind, result?: ResultFile): Promise<void> {
  if (!source || runs.isBusy() || !(result || hasSounding(source))) return;
  form.blame(undefined);
  const job = jobOf(source);
  actions++;
  const failure = await runs.start(kind, job, result);
  runs.markOutdated(job);
  if (failure) fail(failure, () => run(kind, result));
}

async function reopen(): Promise<void> {
  const result = source && resultOf(source);
  if (result) await run(result.kind, result);
  else say('status', ['That result is no longer open. Drop its file again.']);
}

/** Asks a worker, since only workers hold the readers of files. */
async function recordedFlagsOf(result: ResultFile): Promise<Flags> {
  const engine = startEngine();
  return engine.ask('recordedFlags', result).finally(engine.close);
}

function open(next: Source, recorded: Flags = {}): void {
  if (form.read().settingFlags.waveSpeed === recordedWaveSpeed) form.write({ waveSpeed: undefined });
  recordedWaveSpeed = recorded.waveSpeed;
  source = next;
  attached = withoutNamesOf(openedFiles(), attached); // an earlier positions.csv must not stand in for a new one
  form.startOver(next);
  if (setup && 'files' in next) form.write(setup.flags);
  form.write(recorded);
  part('opened').replaceChildren(h('strong', {}, titleOf(next)));
  for (const id of ['estimate', 'compare']) part<HTMLButtonElement>(id).disabled = !hasSounding(next);
  clearMessage();
  tabs.fill('sounding', placeholder(next, hasSounding(next) ? 'Reading…' : 'A result holds no sounding.'));
  tabs.show('sounding');
}

function useSetup(next: Setup | undefined): void {
  const earlier = Object.keys(setup?.flags ?? {}).map((key) => [key, undefined]);
  if (!source || 'files' in source) form.write({ ...Object.fromEntries(earlier), ...next?.flags });
  setup = next;
  part('setup').replaceChildren();
  if (!next) return;
  const unused = next.unused.length > 0 ? h('mark', {}, `The app does not use its ${listed(next.unused)}.`) : '';
  const forget = (): void => {
    useSetup(undefined);
    part('choose-files').focus();
    void refresh();
  };
  const count = counted(Object.keys(next.flags).length, 'flag');
  part('setup').append(
    `${next.name} gives ${count} to each file. `,
    unused,
    ' ',
    button('Forget it', forget, { class: 'link' }),
  );
}

function attach(files: readonly LocalFile[]): void {
  if (files.length > 0) attached = [...withoutNamesOf(files, attached), ...files];
}

/** Gives a file, or a folder of them, to one flag. */
function attacherFor(key: string): (files: LocalFile[]) => void {
  return (files) => {
    const names = topNames(files);
    if (names.length > 1) throw new InputError(`${flagOf(key)} takes one file, not ${names.length}.`);
    const otherFlags = { ...form.read().sourceFlags, [key]: undefined };
    attach(newAmong(files, [...openedFiles(), ...namedBy(otherFlags, attached)]));
    change(key, names[0]);
  };
}

/** Gives a flag the file that was recognised as its own. `what` describes the file, for the error. */
function addToSounding(key: string, file: LocalFile, what: string): void {
  if (!(source && 'files' in source)) {
    throw new InputError(`${file.name} ${what}. Open it together with its sounding, or after it.`);
  }
  attach([file]);
  form.write({ [key]: file.name });
}

async function openFiles(files: LocalFile[]): Promise<void> {
  const sorted = await sortOpened(files, setup);
  const { result } = sorted;
  const recorded = result && (await recordedFlagsOf(result));
  if (sorted.setup) useSetup(sorted.setup);
  const sides = namedBy(setup?.flags ?? {}, sorted.rest);
  const data = sorted.rest.filter((file) => !sides.includes(file));
  attach(sides);
  if (data.length > 0 || result) open({ files: data, result }, data.length > 0 ? recorded : {});
  if (sorted.room) addToSounding('room', sorted.room, 'is a room');
  if (sorted.faults) addToSounding('faults', sorted.faults, "holds a sounder's faults");
  await refresh();
  if (result || (sorted.room && source && resultOf(source))) await reopen();
  if (files.length === 1 && sides.length === 1 && !part('alert').hasChildNodes()) {
    const act = (): void => {
      open({ files });
      void refresh();
    };
    say(
      'status',
      [`${files[0].name} is kept for ${setup?.name}, which names it.`],
      [{ label: 'It is the sounding', act }],
    );
  }
}

/** Gives files that the user chose to `use`, and shows whatever goes wrong. */
async function attempt(chosen: Promise<LocalFile[]>, use: (files: LocalFile[]) => void | Promise<void>): Promise<void> {
  try {
    const files = await chosen;
    if (files.length === 0) return;
    if (runs.isBusy()) say('status', ['Wait for this run or cancel it, and then open the files again.']);
    else await use(files);
  } catch (error) {
    fail(failureOf(error));
  }
}

function sceneButton(scene: SceneName, label: string, attributes?: Record<string, string>): HTMLElement {
  const choose = (): void => {
    open({ scene });
    part('estimate').focus({ preventScroll: true });
    void refresh();
  };
  return button(label, choose, attributes);
}

async function openSetup([file]: LocalFile[]): Promise<void> {
  useSetup(await readSetup(file));
  await refresh();
}

document.head.prepend(h('style', {}, FIGURE_STYLE));
part('scenes').replaceChildren(
  ...SCENES.map((scene) => {
    const [title, text] = SCENE_DESCRIPTIONS[scene].split(': ');
    const card = sceneButton(scene, '');
    card.append(h('strong', {}, title), ` ${text}`);
    return card;
  }),
);
part('scene-links').append(
  ...SCENES.map((scene) => sceneButton(scene, SCENE_LINKS[scene], { class: 'link', title: SCENE_DESCRIPTIONS[scene] })),
);
part('choose-files').addEventListener('click', () => attempt(chooseFiles('files'), openFiles));
part('choose-folder').addEventListener('click', () => attempt(chooseFiles('folder'), openFiles));
part('choose-setup').addEventListener('click', () => attempt(chooseFiles('file'), openSetup));
for (const kind of ['estimate', 'compare'] as const) part(kind).addEventListener('click', () => run(kind));
addEventListener('click', downloadPanel);
addEventListener('keydown', ({ key, ctrlKey, metaKey }) => {
  if (key === 'Enter' && (ctrlKey || metaKey)) void run('estimate');
});
acceptDrops((files, key) => attempt(files, key ? attacherFor(key) : openFiles));
void showDevice();
