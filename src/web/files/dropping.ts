// What files mean that are dropped on the page, and not on a field: another sounding, or more for the open one.
import { least } from 'd3-array';
import { InputError } from '../../errors.ts';
import { baseName } from '../../io/messages.ts';
import { READ_FLAGS } from '../../io/options.ts';
import type { Flags, Job, LocalFile, Recorded, ResultFile } from '../job.ts';
import { type Desk, filtered, openedFiles, takesFiles, withFiles, withFlags, withSetup, withSounding } from './desk.ts';
import { groupsOf, isResult, recognise } from './kinds.ts';
import { filesIn, namedBy } from './naming.ts';
import { jobOf, partsOf } from './parts.ts';
import { readSetup, type Setup } from './setup.ts';

/** What only the readers of files can tell. */
export interface Reader {
  couldBeSounding(file: LocalFile): Promise<boolean>;
  recorded(result: ResultFile): Promise<Recorded>;
  /** By how much the share of the sounding's power that the paths explain misses the result's; undefined if unread. */
  misfit(wish: { readonly job: Job; readonly result: ResultFile }): Promise<number | undefined>;
}

/** More files than this, or more than two that are named alike, are a series and are not looked into one by one. */
const MOST_LOOKED_INTO = 8;

/** Rounding in float32 stays below the first misfit. Beyond the second, a report says that the paths do not fit. */
const [EXACT, MOST_MISFIT] = [1e-5, 0.005];

const isLoose = ({ name }: LocalFile): boolean => !name.includes('/');

export async function afterDrop(before: Desk, dropped: readonly LocalFile[], reader: Reader): Promise<Desk> {
  const { setup, files } = await withoutSetup(await recognise(dropped));
  let desk = setup ? withSetup(before, setup) : before;
  const awaited = filesIn(namedBy({ ...desk.setup?.sourceFlags, ...desk.sourceFlags }, files.filter(isLoose)));
  const free = files.filter((file) => !awaited.includes(file));
  const isOccupied = desk.source !== undefined || free.some(isResult);
  const sounding = await soundingAmong(free, isOccupied, reader);
  const others = files.filter((file) => !sounding.includes(file));
  const result = resultAmong(free, sounding.length > 0);
  if (sounding.length === 0) {
    desk = withRecognised(await withFiles(desk, others), others);
    return result ? withLaterResult(desk, result, others, reader) : desk;
  }
  const waiting = openedFiles(desk).length === 0 ? desk.result : undefined;
  desk = withSounding(desk, sounding, others);
  desk = withRecognised(desk, desk.attached);
  if (result) return (await withResult(desk, result, reader)).desk;
  // A result's flags would misread a sounding that is not its own.
  const paired = waiting && (await withResult(desk, waiting, reader));
  return paired?.fits ? paired.desk : desk;
}

/** Gives one of the open files the part that the user chose: 'sounding', 'setup', 'result' or a flag's key. */
export async function afterChoice(desk: Desk, file: LocalFile, part: string, reader: Reader): Promise<Desk> {
  const opened = openedFiles(desk);
  const others = [...(opened.includes(file) ? opened : []), ...desk.attached].filter((each) => each !== file);
  if (part === 'sounding') return withSounding(desk, [file], others);
  if (part === 'setup') return withSetup(desk, await readSetup(file, others));
  if (part === 'result' && isResult(file)) return withLaterResult(desk, file, [file], reader);
  return { ...desk, sourceFlags: { ...desk.sourceFlags, [part]: file.name } };
}

/** Takes the set-up file from among the files, if there is just one and it can be read. */
async function withoutSetup(files: readonly LocalFile[]): Promise<{ setup?: Setup; files: readonly LocalFile[] }> {
  const setups = files.filter(({ kind }) => kind === 'setup');
  const others = files.filter((file) => !setups.includes(file));
  if (setups.length !== 1) return { files };
  try {
    return { setup: await readSetup(setups[0], others), files: others };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { files: [...others, { ...setups[0], remark: error.message }] };
  }
}

/** The files that may hold a sounding. If none does and nothing is open, the reader gets them all, to say why not. */
async function soundingAmong(files: readonly LocalFile[], isOccupied: boolean, reader: Reader): Promise<LocalFile[]> {
  const data = files.filter(({ kind }) => !kind);
  const isSeries = data.length > MOST_LOOKED_INTO || groupsOf(data)[0]?.length > 2;
  if (isSeries || (data.length === 1 && !isOccupied)) return data;
  const verdicts = await Promise.all(data.map((file) => reader.couldBeSounding(file)));
  return isOccupied || verdicts.includes(true) ? data.filter((_, i) => verdicts[i]) : data;
}

/** The result that is meant. Those in a sounding's folder, or several beside it, are what earlier runs left there. */
function resultAmong(files: readonly LocalFile[], hasSounding: boolean): ResultFile | undefined {
  const results = files.filter(isResult).filter((file) => isLoose(file) || !hasSounding);
  const estimates = results.filter(({ kind }) => kind === 'estimate');
  const meant = estimates.length > 0 ? estimates : results;
  const runs = new Set(meant.map(({ name }) => name.replace(/\.\w+$/, '')));
  return runs.size > 1 && hasSounding ? undefined : meant[0];
}

/** Gives a room and a sounder's faults to their flags. Faults change the paths, so those in a folder must be chosen. */
function withRecognised(desk: Desk, files: readonly LocalFile[]): Desk {
  const sole = (kind: string, among: readonly LocalFile[]): Flags => {
    const [file, second] = among.filter((each) => each.kind === kind);
    return file && !second ? { [kind]: file.name } : {};
  };
  return takesFiles(desk)
    ? withFlags(desk, { ...sole('room', files), ...sole('faults', files.filter(isLoose)) })
    : desk;
}

/** Shows a result with the open sounding if it is of that, and otherwise alone, with the files that came with it. */
async function withLaterResult(
  desk: Desk,
  result: ResultFile,
  beside: readonly LocalFile[],
  reader: Reader,
): Promise<Desk> {
  const paired = openedFiles(desk).length > 0 ? await withResult(desk, result, reader) : undefined;
  if (paired?.fits) return paired.desk;
  const alone = withRecognised(withSounding(desk, [], beside), beside);
  return (await withResult(alone, result, reader)).desk;
}

/** A result records how the samples were read. It holds the antennas and the faults themselves, and no room. */
const isRecorded = (key: string): boolean =>
  READ_FLAGS.some((flag) => flag.key === key) && !/pattern|facing|tilt|boresight|faults/i.test(key);

/**
 * Shows a result, and reads the sounding in the way that its paths fit best: as it is read now, with the flags that the
 * result records, or with none. A sounding that was downloaded or converted has had those flags already.
 */
async function withResult(desk: Desk, file: ResultFile, reader: Reader): Promise<{ desk: Desk; fits: boolean }> {
  const recorded = await reader.recorded(file);
  const recalled = filtered(recorded.settingFlags, (key) => recorded.settingFlags[key] !== desk.settingFlags[key]);
  const now: Desk = {
    ...desk,
    result: desk.attached.filter(isResult).find(({ blob }) => blob === file.blob) ?? file,
    settingFlags: { ...desk.settingFlags, ...recalled },
    recalled: { ...desk.recalled, ...recalled },
  };
  const plain = { ...now, sourceFlags: filtered(desk.sourceFlags, (key) => !isRecorded(key)) };
  const { sounding } = partsOf(desk);
  if (sounding.length === 0) return { desk: plain, fits: false };

  const asRecorded = withFlags(plain, recorded.sourceFlags);
  const isNamesake = sounding.some(({ name }) => name.split('/').includes(baseName(recorded.inputName ?? '')));
  const tried: { desk: Desk; misfit?: number }[] = [];
  for (const reading of isNamesake || sounding.length > 1 ? [asRecorded, now, plain] : [plain, asRecorded, now]) {
    const misfit = await reader.misfit({ job: jobOf(reading), result: file });
    tried.push({ desk: reading, misfit });
    if (misfit !== undefined && misfit < EXACT) break;
  }
  const best = least(tried, ({ misfit }) => misfit);
  if (best?.misfit !== undefined && best.misfit < MOST_MISFIT) return { desk: best.desk, fits: true };
  // Its calibration or its positions may be yet to come.
  const isUnread = tried.some((each) => each.desk === asRecorded && each.misfit === undefined);
  return { desk: asRecorded, fits: isUnread && isNamesake };
}
