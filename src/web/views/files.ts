// The list of the open files, each with its part.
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

function row(part: string, content: readonly (Node | string | false | undefined)[]): HTMLElement {
  return h('div', { class: part === 'Not used' ? 'unused' : undefined }, h('dt', {}, part), h('dd', {}, ...content));
}

function nameOf(files: readonly LocalFile[]): (Node | string)[] {
  const remark = files.length > 2 ? counted(files.length, 'file') : files[0].isEarlier && 'opened earlier';
  return [listed(groupsOf(files).map(seriesName), 'and', 3), ...(remark ? [' ', h('small', {}, `(${remark})`)] : [])];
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
    `${file.name} `,
    h('small', {}, `(${count}) `),
    button('Forget it', forgetSetup, { class: 'link' }),
    unused.length > 0 && h('p', {}, h('mark', {}, `The app does not use its ${listed(unused)}.`)),
  ]);
}

export function filesView(desk: Desk, actions: FileActions): HTMLElement[] {
  const { source, setup, result } = desk;
  const { sounding, given, unused } = partsOf(desk);
  /** A row for each series and for each other file, which can then be given another part. */
  const rowsOf = (part: string, files: readonly LocalFile[]): HTMLElement[] => {
    const groups = groupsOf(files).flatMap((alike) => (alike.length > 2 ? [alike] : alike.map((file) => [file])));
    const isBare = ([{ kind, remark }]: LocalFile[]): boolean => kind === 'other' && !remark;
    const own = groups.filter((alike) => !isBare(alike)).slice(0, MOST_ROWS);
    const rest = groups.filter((alike) => !own.includes(alike)).flat();
    const details = ([file, second]: LocalFile[]): (Node | string)[] =>
      second ? [] : [file.remark ? h('small', {}, ` (${file.remark})`) : '', ' ', chooser(file, desk, actions)];
    return [
      ...own.map((alike) => row(part, [...nameOf(alike), ...details(alike)])),
      ...(rest.length > 0
        ? [row('Other files', [...nameOf(rest), h('small', {}, part === 'Sounding' ? '' : ' are not used')])]
        : []),
    ];
  };
  return [
    ...(source && 'scene' in source ? [row('Scene', [SCENE_DESCRIPTIONS[source.scene]])] : []),
    ...(sounding.length === 1 ? [row('Sounding', nameOf(sounding))] : rowsOf('Sounding', sounding)),
    ...(result ? [row('Result', [result.name])] : []),
    ...(setup ? [setupRow(setup, actions)] : []),
    ...FLAG_PARTS.flatMap(([key, label]) => {
      const files = given.get(key)?.files;
      return files ? [row(label, nameOf(files))] : [];
    }),
    ...rowsOf('Not used', unused),
  ];
}
