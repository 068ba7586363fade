// Tells by their content the files that hold no measurement: set-ups, rooms, faults, results and other outputs.
import { group } from 'd3-array';
import { textOf } from '../../io/formats/text.ts';
import { skeletonOf } from '../../io/names.ts';
import { HEAD_BYTES, resultKindOf } from '../../io/results/reopen.ts';
import type { LocalFile, ResultFile } from '../job.ts';
import { isMostlyFlags } from './setup.ts';

type Recognised = Pick<LocalFile, 'kind' | 'remark'>;

/** The endings of files that hold numbers. */
export const DATA_ENDING = /\.(csv|tsv|txt|dat|prn|asc|mat|np[yz]|h5|hdf5?|sofa|citi?|cti|wav|s\d+p|ff[des]|zip)$/i;

/** Pictures, pages, scripts and notes, and what operating systems leave in folders. */
const NO_DATA =
  /\.(html?|svg|png|jpe?g|pdf|md|m|mjs|py|ini|db)$|(^|\/)(\.|(readme|licen[cs]e|notes?|log)\.txt$)[^/]*$/i;

/** Keys that only a file of a sounder's faults has. A set-up file holds no list and no object. */
const FAULT_KEYS = /"(gainDb|delayNs|phaseDeg|offsetsM|frequenciesHz)"\s*:\s*\[|"(scale|spreading)"\s*:/;

/** What marks the spreads and clusters, the CSV, and the exports for Sionna and for nrCDLChannel. */
const EXPORT_MARKS = /"kind":\s*"analysis"|^path,azimuthDeg,|nearpathExport|AveragePathGains/;

/** Enough of an .npz's end to hold its list of variables. */
const TAIL_BYTES = 2 ** 12;

/** More files of one name and ending than this are the sweeps of a series, which are not read just to be sorted. */
const MOST_ALIKE = 8;

export const isResult = (file: LocalFile): file is ResultFile => file.kind === 'estimate' || file.kind === 'compare';

/** Files whose names differ only in their numbers, the largest group first. */
export function groupsOf(files: readonly LocalFile[]): LocalFile[][] {
  const groups = group(files, ({ name }) => skeletonOf(name) + /\.\w+$|$/.exec(name));
  return [...groups.values()].sort((a, b) => b.length - a.length);
}

/** The same files, each with its kind if it has one. */
export function recognise(files: readonly LocalFile[]): Promise<LocalFile[]> {
  const sweeps = new Set(groupsOf(files).flatMap((alike) => (alike.length > MOST_ALIKE ? alike : [])));
  return Promise.all(
    files.map(async (file): Promise<LocalFile> => {
      if (NO_DATA.test(file.name)) return { ...file, kind: 'other' };
      return sweeps.has(file) ? file : { ...file, ...(await kindOf(file)) };
    }),
  );
}

async function kindOf({ name, blob }: LocalFile): Promise<Recognised> {
  if (/\.setup$/i.test(name)) return { kind: 'setup' };
  if (!/\.(json|mat|npz|csv)$/i.test(name)) return {};
  const [head, tail] = await Promise.all(
    [blob.slice(0, HEAD_BYTES), blob.slice(-TAIL_BYTES)].map(async (part) => new Uint8Array(await part.arrayBuffer())),
  );
  if ([head, tail].some((bytes) => EXPORT_MARKS.test(new TextDecoder('latin1').decode(bytes))))
    return { kind: 'other' };
  const kind = resultKindOf(head);
  if (kind) return { kind, remark: 'a result' };
  return /\.json$/i.test(name) ? kindOfJson(textOf({ name, bytes: head })) : {};
}

function kindOfJson(text: string): Recognised {
  if (/"(walls|transmitterM)"\s*:/.test(text)) return { kind: 'room', remark: 'a room' };
  if (/"paths"\s*:\s*\[/.test(text)) return { kind: 'other', remark: 'a list of paths, which nearpath simulate takes' };
  if (FAULT_KEYS.test(text)) return { kind: 'faults', remark: "a sounder's faults" };
  return isMostlyFlags(text) ? { kind: 'setup' } : { kind: 'other', remark: 'no set-up, room, faults or result' };
}
