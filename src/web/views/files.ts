// The list of the open files, each with its part.
import type { Child } from '../../figures/dom.ts';
import { listed } from '../../io/messages.ts';
import { counted } from '../../plural.ts';
import { SCENE_DESCRIPTIONS } from '../../simulate/scenes.ts';
import { button, h } from '../dom.ts';
import { type Desk, takesFiles } from '../files/desk.ts';
import { groupsOf, isResult } from '../files/kinds.ts';
import { partsOf, seriesName } from '../files/parts.ts';
import type { Setup } from '../files/setup.ts';
import { selectOf } from '../form/field.ts';
import { FILE_SPECS } from '../form/specs.ts';
import type { LocalFile } from '../job.ts';

export interface FileActions {
  /** `part` is 'sounding', 'setup', 'result' or a flag's key. */
  cast(file: LocalFile, part: string): void;
  forgetSetup(): void;
}

/** The files of one part beyond this many rows share the last. */
const MOST_ROWS = 8;

const FLAG_PARTS = FILE_SPECS.filter(({ file }) => file).map(({ key, label }) => [key, label.split(' (')[0]] as const);

function row(part: string, content: readonly Child[]): HTMLElement {
  return h('div', { 'data-part': part }, h('dt', {}, part), h('dd', {}, ...content));
}

const aside = (text: string | false | undefined): Child[] => (text ? [' ', h('small', {}, `(${text})`)] : []);

function nameOf(files: readonly LocalFile[]): Child[] {
  const groups = groupsOf(files);
  const isSeries = groups.length === 1 && files.length > 2;
  const remark = isSeries ? counted(files.length, 'file') : files[0].isEarlier && 'opened earlier';
  return [listed(groups.map(seriesName), 'and', 6), ...aside(remark)];
}

function chooser(file: LocalFile, desk: Desk, { cast }: FileActions): HTMLElement {
  const select = selectOf([
    ['', 'Use as…'],
    isResult(file) ? ['result', 'Result'] : ['sounding', 'Sounding'],
    ...(takesFiles(desk) ? FLAG_PARTS : []),
    ['setup', 'Set-up'],
  ]);
  select.className = 'chooser';
  select.ariaLabel = `Use ${file.name} as`;
  select.addEventListener('change', () => cast(file, select.value));
  return select;
}

function setupRow({ file, sourceFlags, settingFlags, unused }: Setup, { forgetSetup }: FileActions): HTMLElement {
  const count = counted(Object.keys({ ...sourceFlags, ...settingFlags }).length, 'flag');
  return row('Set-up', [
    file.name,
    ...aside(count),
    ' ',
    button('Forget it', forgetSetup, { class: 'link' }),
    unused.length > 0 && h('p', {}, h('mark', {}, `The app does not use its ${listed(unused)}.`)),
  ]);
}

/** A row for each series, and for each other file, which can be given another part. Pictures and the like share one. */
function rowsOf(part: string, files: readonly LocalFile[], choose: (file: LocalFile) => HTMLElement): HTMLElement[] {
  const own = groupsOf(files.filter(({ kind, remark }) => kind !== 'other' || remark))
    .flatMap((alike) => (alike.length > 2 ? [alike] : alike.map((file) => [file])))
    .slice(0, MOST_ROWS);
  const shown = new Set(own.flat());
  const rest = files.filter((file) => !shown.has(file));
  const details = ([file, second]: LocalFile[]): Child[] => (second ? [] : [...aside(file.remark), ' ', choose(file)]);
  return [
    ...own.map((alike) => row(part, [...nameOf(alike), ...details(alike)])),
    ...(rest.length > 0 ? [row(part, nameOf(rest))] : []),
  ];
}

export function filesView(desk: Desk, actions: FileActions): HTMLElement[] {
  const { source, setup, result } = desk;
  const { sounding, isDecided, given, unused } = partsOf(desk);
  const choose = (file: LocalFile): HTMLElement => chooser(file, desk, actions);
  return [
    ...(source && 'scene' in source ? [row('Scene', [SCENE_DESCRIPTIONS[source.scene]])] : []),
    ...(sounding.length === 1
      ? [row('Sounding', nameOf(sounding))]
      : rowsOf(isDecided ? 'Sounding' : 'Undecided', sounding, choose)),
    ...(result ? [row('Result', [result.name])] : []),
    ...(setup ? [setupRow(setup, actions)] : []),
    ...FLAG_PARTS.flatMap(([key, label]) => {
      const files = given.get(key)?.files;
      return files ? [row(label, nameOf(files))] : [];
    }),
    ...rowsOf('Not used', unused, choose),
  ];
}
