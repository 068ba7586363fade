// Which file plays which part. The list that the user sees and the job that a worker gets both come from here.
import { InputError } from '../../errors.ts';
import { baseName, listed } from '../../io/messages.ts';
import { chooseSeries } from '../../io/select/series-files.ts';
import { SCENE_DESCRIPTIONS } from '../../simulate/scenes.ts';
import { type Job, type LocalFile, textOf, topNames } from '../job.ts';
import { type Desk, nameable, openedFiles, takesFiles } from './desk.ts';
import { DATA_ENDING, groupsOf } from './kinds.ts';
import { filesIn, type Named, namedBy, textsOf } from './naming.ts';

/** Every open file but the set-up and the shown result is in one of these. */
export interface Parts {
  readonly sounding: readonly LocalFile[];
  /** False where the reader cannot choose among them. It then gets them all, and will say why. */
  readonly isDecided: boolean;
  /** By the flag that names them. */
  readonly given: Map<string, Named>;
  readonly unused: readonly LocalFile[];
}

/** Those that the reader would take, in its order, if it can choose. */
function takenFrom(files: readonly LocalFile[], glob: string | undefined): readonly LocalFile[] | undefined {
  if (files.length < 2) return files;
  const byName = new Map(files.map((file) => [file.name, file]));
  try {
    const unread = files.map(({ name }) => ({ name, bytes: new Uint8Array() }));
    return chooseSeries('', unread, { files: glob }, []).flatMap(({ name }) => byName.get(name) ?? []);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export function partsOf(desk: Desk): Parts {
  const given = namedBy(takesFiles(desk) ? desk.sourceFlags : {}, nameable(desk));
  const [opened, sides] = [openedFiles(desk), new Set(filesIn(given))];
  const rest = opened.filter((file) => !sides.has(file));
  const taken = takenFrom(rest.length > 0 ? rest : opened.slice(0, 1), textOf(desk.sourceFlags, 'files'));
  const sounding = taken ?? rest;
  const used = new Set([...sounding, ...sides, desk.result]);
  const unused = [...opened, ...desk.attached].filter((file) => !used.has(file));
  return { sounding, isDecided: taken !== undefined, given, unused };
}

/** 'day/pos1.s2p to pos64.s2p' for files that are named alike. */
export function seriesName(files: readonly LocalFile[]): string {
  const { compare } = new Intl.Collator('en', { numeric: true });
  const [first, ...others] = files.map(({ name }) => name).sort(compare);
  const last = others.map(baseName).at(-1);
  return last === undefined ? first : `${first} ${others.length > 1 ? 'to' : 'and'} ${last}`;
}

export function titleOf(desk: Desk): string {
  if (desk.source && 'scene' in desk.source) return SCENE_DESCRIPTIONS[desk.source.scene];
  const { sounding } = partsOf(desk);
  const [top, second] = topNames(sounding);
  return second ? listed(groupsOf(sounding).map(seriesName), 'and', 3) : (top ?? desk.result?.name ?? '');
}

/** Whether leaving this file out may change the numbers, unlike leaving out a photograph or an old result. */
const mayMatter = ({ name, kind }: LocalFile): boolean =>
  kind ? ['setup', 'room', 'faults'].includes(kind) : DATA_ENDING.test(name);

function unusedWarning(unused: readonly LocalFile[]): string | undefined {
  const files = unused.filter(mayMatter);
  if (files.length === 0) return undefined;
  const faults = files.flatMap(({ kind, remark }) => (kind === 'setup' && remark ? remark : []));
  const names = listed(groupsOf(files).map(seriesName), 'and', 4);
  return [`${names} ${files.length > 1 ? 'are' : 'is'} open but not used.`, ...faults].join(' ');
}

export function jobOf(desk: Desk): Job {
  const { sounding, given, unused } = partsOf(desk);
  return {
    source: desk.source && 'scene' in desk.source ? desk.source : { files: sounding },
    given: Object.fromEntries([...given].map(([key, { files }]) => [key, files])),
    sourceFlags: { ...desk.sourceFlags, ...textsOf(given) },
    settingFlags: desk.settingFlags,
    warning: unusedWarning(unused),
  };
}

/** The data files that have no part, and those that stand out among the sounding's. */
export function spareFiles(desk: Desk): LocalFile[] {
  const { sounding, unused } = partsOf(desk);
  const groups = groupsOf([...unused, ...(sounding.length > 1 ? sounding : [])]);
  return groups.flatMap((alike) => (alike.length <= 2 ? alike : [])).filter((file) => !file.kind && mayMatter(file));
}

const HINTS: Readonly<Record<string, RegExp>> = {
  pattern: /pattern|antenna|manifold|eadf|\.ff[des]$/i,
  horn: /horn/i,
  elementGains: /gain/i,
  freq: /freq/i,
  calibration: /thr(u|ough)|cal|b2b|back/i,
  array: /pos|place|array|coord|xyz|element/i,
};

/** The flag that a spare file is probably for, by its name. It is only ever offered. */
export function likelyFlagFor({ name }: LocalFile): string | undefined {
  if (/\.s\d+p$/i.test(name)) return 'calibration';
  return Object.keys(HINTS).find((key) => HINTS[key].test(baseName(name)));
}
