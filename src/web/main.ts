// The page's entry. It holds what was opened, and joins the form, the workers and the views.
import { downloadPanel } from '../figures/interact.ts';
import { FIGURE_STYLE } from '../figures/style.ts';
import { SCENE_DESCRIPTIONS, SCENES, type SceneName } from '../simulate/scenes.ts';
import { showDevice } from './device.ts';
import { button, h, part } from './dom.ts';
import { acceptDrops, chooseFiles } from './drop.ts';
import { type Circumstances, explain, likelyUses } from './explain.ts';
import { type Failure, failureOf } from './failure.ts';
import { type Desk, EMPTY_DESK, withFilesFor, withSetup, withSource } from './files/desk.ts';
import { afterChoice, afterDrop, type Reader } from './files/dropping.ts';
import { recognise } from './files/kinds.ts';
import { jobOf, spareFiles, titleOf } from './files/parts.ts';
import { readSetup } from './files/setup.ts';
import { createForm } from './form/form.ts';
import {
  type FlagValue,
  hasSounding,
  isSameJob,
  type Job,
  type LocalFile,
  type ResultFile,
  type RunKind,
} from './job.ts';
import { clearMessage, say } from './messages.ts';
import { createPreviewer } from './previews.ts';
import { withReader } from './reader.ts';
import { createRuns } from './runs.ts';
import { dynamicRangeOf, settingsOf } from './settings.ts';
import { offerEarlier } from './views/earlier.ts';
import { type FileActions, filesView } from './views/files.ts';
import { couldBeChannel, soundingView } from './views/sounding.ts';
import { createTabs } from './views/tabs.ts';

const SCENE_LINKS: Readonly<Record<SceneName, string>> = { los: 'LoS', olos: 'Obstructed' };

/** Its flags are those that were last put into the form. `present` has those that were typed since. */
let desk = EMPTY_DESK;
/** Numbers the readings, so that one which was overtaken by a later one shows nothing. */
let readings = 0;
/** The last reading that began before a run ended. Its message must not replace the run's. */
let overruled = 0;
/** Changes of the desk take time, and each must start from the outcome of the last. */
let changes = Promise.resolve();

const preview = createPreviewer();
const tabs = createTabs();
const form = createForm({ onChange: refresh, chooseFile: (key) => attempt(chooseFiles('file'), giverTo(key)) });
const runs = createRuns(form, tabs, reopen);
const onReplaced = offerEarlier(update);

const present = (): Desk => ({ ...desk, ...form.read() });
const circumstances = (retry?: () => void): Circumstances => ({ form, spare: spareFiles(present()), change, retry });
const fail = (failure: Failure, retry?: () => void): void => explain(failure, circumstances(retry));

const fileActions: FileActions = {
  cast: (file, role) => update((now, reader) => afterChoice(now, file, role, reader)),
  forgetSetup: () => update((now) => withSetup(now, undefined)),
};

function change(key: string, value: FlagValue): void {
  form.write({ [key]: value });
  void refresh();
}

function showFiles(): void {
  if (part('files').contains(document.activeElement)) part('choose-files').focus({ preventScroll: true });
  part('files').replaceChildren(...filesView(present(), fileActions));
}

/** Shows each file's part, reads the input as the form now has it, and says what came of that. */
async function refresh(): Promise<void> {
  const [job, reading] = [jobOf(present()), ++readings];
  showFiles();
  const unfinished = form.unfinished();
  const [wrongSetting, wrongInput] = await Promise.all([
    followSettings(job),
    unfinished ? undefined : read(job, reading),
  ]);
  if (reading !== readings) return;
  part('view-sounding').ariaBusy = 'false';
  if (runs.isBusy() || reading === overruled) return;
  form.blame(undefined);
  const failure = wrongSetting ?? wrongInput;
  if (failure) fail(failure);
  else if (unfinished) say('status', [unfinished]);
  else if (job.warning) say('status', [job.warning], likelyUses(circumstances()));
  else clearMessage();
}

/** Brings the shown results up to date with the job, and gives the fault of its settings if they have one. */
async function followSettings(job: Job): Promise<Failure | undefined> {
  try {
    await runs.follow(job);
    settingsOf(job.settingFlags);
    dynamicRangeOf(job.settingFlags);
  } catch (error) {
    return failureOf(error);
  }
}

/** Fills the Sounding tab, unless a later reading has another job. Gives what keeps the job from an estimate. */
async function read(job: Job, reading: number): Promise<Failure | undefined> {
  if (!hasSounding(job.source)) return;
  part('view-sounding').ariaBusy = 'true';
  try {
    const previewed = preview(job);
    const inspection = await previewed.inspection;
    if (reading !== readings) return;
    const { entries, pickWith, problem, choices } = inspection;
    const names = entries.filter(couldBeChannel).map(({ name }) => name);
    const pick = (name: string): void => {
      change(pickWith, name);
      form.reveal(pickWith); // the pressed button is about to be redrawn, and would take the focus with it
    };
    form.suggest(pickWith, names);
    tabs.fill('sounding', soundingView(inspection, previewed.profiles, form, pick));
    if (problem) return { kind: 'input', message: problem, option: choices?.key, choices: choices?.values };
  } catch (error) {
    if (reading === readings) tabs.fill('sounding', placeholder('Not read'));
    return failureOf(error);
  }
}

function placeholder(state: string): HTMLElement {
  return h('div', { class: 'heading' }, h('h2', {}, titleOf(present())), h('p', { class: 'aside' }, state));
}

/** Estimates or compares, or shows the result file in place of that. */
async function run(kind: RunKind, result?: ResultFile): Promise<void> {
  const job = jobOf(present());
  if (runs.isBusy() || !(result || hasSounding(job.source))) return;
  form.blame(undefined);
  const failure = await runs.start(kind, job, result);
  if (!failure && !result && desk.result?.kind === kind) desk = { ...desk, result: undefined };
  overruled = readings;
  showFiles();
  void followSettings(jobOf(present()));
  if (failure) fail(failure, () => run(kind, result));
}

async function reopen(): Promise<void> {
  if (desk.result) await run(desk.result.kind, desk.result);
  else say('status', ['That result is no longer open. Drop its file again.']);
}

/** Makes this the desk, and shows it. */
async function show(next: Desk): Promise<void> {
  const before = present();
  desk = next;
  form.show(next.source, next);
  if (next.source && next.source !== before.source) {
    const isReadable = hasSounding(next.source);
    for (const id of ['estimate', 'compare']) part<HTMLButtonElement>(id).disabled = !isReadable;
    clearMessage();
    onReplaced(before, next);
    tabs.fill('sounding', placeholder(isReadable ? 'Reading…' : 'A result holds no sounding.'));
    tabs.show('sounding');
  }
  await refresh();
  if (next.result && (next.result !== before.result || !isSameJob(jobOf(before), jobOf(present())))) await reopen();
}

/** Changes the desk, and shows whatever goes wrong. */
function update(change: (now: Desk, reader: Reader) => Desk | Promise<Desk>): void {
  const apply = async (): Promise<void> => {
    part('view-sounding').ariaBusy = 'true';
    try {
      const next = await withReader((reader) => change(present(), reader));
      const wouldLose = next.result && next.result !== desk.result && runs.isUnsaved(next.result.kind);
      if (!wouldLose || confirm('The result that is shown has not been downloaded. Replace it?')) void show(next);
      else void refresh();
    } catch (error) {
      part('view-sounding').ariaBusy = 'false';
      fail(failureOf(error));
    }
  };
  changes = changes.then(apply);
}

type Use = (now: Desk, files: LocalFile[], reader: Reader) => Promise<Desk>;

/** Gives the files that the user chose to `use`. */
async function attempt(chosen: Promise<LocalFile[]>, use: Use): Promise<void> {
  try {
    const files = await chosen;
    if (files.length === 0) return;
    if (runs.isBusy()) say('status', ['Wait for this run or cancel it, and then open the files again.']);
    else update((now, reader) => use(now, files, reader));
  } catch (error) {
    fail(failureOf(error));
  }
}

function giverTo(key: string): Use {
  return async (now, files) => withFilesFor(key, now, await recognise(files));
}

const openFiles: Use = (now, files, reader) => {
  part('choose-files').scrollIntoView({ block: 'nearest' }); // the list of the files follows it
  return afterDrop(now, files, reader);
};

const openSetup: Use = async (now, [file]) => withSetup(now, await readSetup(file, []));

function sceneButton(scene: SceneName, label: string, attributes?: Record<string, string>): HTMLElement {
  const choose = (): void => {
    void show(withSource(present(), { scene }));
    part('estimate').focus({ preventScroll: true });
  };
  return button(label, choose, attributes);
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
acceptDrops((files, key) => attempt(files, key ? giverTo(key) : openFiles));
void showDevice();
