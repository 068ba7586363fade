// Which file plays which part after each drop, and the sounding that the worker then reads.
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { analyse, analysisJson } from '../../src/analysis/analyse.ts';
import { encodeResult, encodeSounding, RESULT_FORMATS } from '../../src/io/results/write.ts';
import { backTo, EMPTY_DESK, readAs, withFilesFor, withSetup } from '../../src/web/files/desk.ts';
import { afterChoice, afterDrop } from '../../src/web/files/dropping.ts';
import { jobOf, likelyFlagFor, partsOf, spareFiles } from '../../src/web/files/parts.ts';
import { isSameJob } from '../../src/web/job.ts';
import { load, preview } from '../../src/web/worker/load.ts';
import { probes } from '../../src/web/worker/probes.ts';
import { perfectEstimate } from '../analysis/support.js';
import { channel, matFile, positionsCsv, sounding, TRUTH, thruFile, touchstoneFiles } from './support.js';

const contents = new WeakMap();

/** Only a browser's workers have this. */
class FileReaderSync {
  readAsArrayBuffer = (blob) => new Uint8Array(contents.get(blob)).buffer;
}
beforeAll(() => vi.stubGlobal('FileReaderSync', FileReaderSync));
afterAll(() => vi.unstubAllGlobals());

const local = (files) =>
  Object.entries(files).map(([name, content]) => {
    const blob = new Blob([content]);
    contents.set(blob, Buffer.from(content));
    return { name, blob };
  });

/** Drops each set of files in turn. */
async function dropOn(desk, ...drops) {
  for (const files of drops) desk = await afterDrop(desk, local(files), probes);
  return desk;
}
const opened = (...drops) => dropOn(EMPTY_DESK, ...drops);
const typed = (desk, flags) => ({ ...desk, sourceFlags: { ...desk.sourceFlags, ...flags } });
const namesOf = (files) => files.map(({ name }) => name);
const unusedOn = (desk) => namesOf(partsOf(desk).unused);
const read = (desk) => load(jobOf(desk));

/** The delay in nanoseconds that the reading has taken off the samples, from their turn at the first two frequencies. */
async function delayTakenOff(desk) {
  const turns = ({ samples }) =>
    (Math.atan2(samples[3], samples[2]) - Math.atan2(samples[1], samples[0])) / 2 / Math.PI;
  const turned = turns((await read(desk)).sounding) - turns(sounding);
  const [first, second] = sounding.frequenciesHz;
  return Number(((1e9 * (turned - Math.round(turned))) / (second - first)).toFixed(3)) + 0;
}

const day = (name, delayNs) => ({
  ...touchstoneFiles(name),
  [`${name}thru.s2p`]: thruFile(delayNs),
  [`${name}positions.csv`]: positionsCsv,
});
const SETUP = '--array positions.csv\n--calibration thru.s2p\n';

describe('a second sounding with files of the same names', () => {
  it.each(['thru.s2p', 'day1/thru.s2p'])('is read with its own, after the first was read with %s', async (text) => {
    const first = typed(await opened(day('day1/', 2)), { calibration: text, array: 'positions.csv' });
    expect(await delayTakenOff(first)).toBe(2);
    const second = readAs(first, await dropOn(first, day('day2/', 7)));
    expect(second.sourceFlags).toEqual({ calibration: 'day2/thru.s2p', array: 'day2/positions.csv' });
    expect(await delayTakenOff(second)).toBe(7);
  });

  it('keeps an earlier file only where it has none, and marks it', async () => {
    const first = await withFilesFor(
      'calibration',
      await opened({ 'a.mat': matFile() }),
      local({ 'thru.s2p': thruFile(2) }),
    );
    const second = await dropOn(first, { 'b.mat': matFile() });
    expect([await delayTakenOff(second), await delayTakenOff(readAs(first, second))]).toEqual([0, 2]);
    expect(jobOf(readAs(first, second)).given.calibration).toMatchObject([{ name: 'thru.s2p', isEarlier: true }]);
    const third = typed(readAs(first, await dropOn(first, day('day2/', 7))), { array: 'positions.csv' });
    expect(await delayTakenOff(third)).toBe(7);
  });

  it("takes its own before a set-up's, and never those of the sounding before it", async () => {
    const first = await opened({ 'lab.setup': SETUP, 'thru.s2p': thruFile(2) }, day('day1/', 7));
    expect(await delayTakenOff(first)).toBe(7);
    expect(
      await delayTakenOff(await dropOn(first, { ...touchstoneFiles('day2/'), 'positions.csv': positionsCsv })),
    ).toBe(2);
  });

  it('is not taken for its own calibration', async () => {
    const desk = await opened({ 'lab.setup': 'calibration = cal/run.mat', 'run.mat': matFile() });
    const chosen = await afterChoice(desk, desk.attached[0], 'sounding', probes);
    await expect(read(chosen)).rejects.toThrow('"cal/run.mat" is not a file');
  });
});

describe('files that come with a sounding', () => {
  it('are each used or named as unused, with the part that they may be for', async () => {
    const desk = await opened({ ...day('', 2), 'photo.jpg': '', 'README.txt': 'Room 3' });
    expect(spareFiles(desk).map((file) => [file.name, likelyFlagFor(file)])).toEqual([
      ['thru.s2p', 'calibration'],
      ['positions.csv', 'array'],
    ]);
    const chosen = typed(desk, { files: 'pos*.s2p', array: 'positions.csv' });
    expect(unusedOn(chosen)).toEqual(['thru.s2p', 'photo.jpg', 'README.txt']);
    expect(jobOf(chosen).warning).toBe('thru.s2p is open but not used.');
    expect((await read(chosen)).input.name).toBe('pos*.s2p');
  });

  it('are named in a message, and not counted', async () => {
    const desk = await opened({ 'run.mat': matFile(), 'run.npz': await encodeSounding('npz', sounding) });
    await expect(preview(jobOf(desk))).rejects.toThrow('the set of run.mat and run.npz holds');
  });

  it('do not replace it when they are dropped later, while another sounding does', async () => {
    const before = await opened({ 'run.mat': matFile({ positions: null }) });
    const sides = { 'positions.csv': positionsCsv, 'thru.s2p': thruFile(2), 'antenna.ffd': '0 180 3\n0 360 3\n' };
    const desk = await dropOn(before, ...Object.entries(sides).map(([name, text]) => ({ [name]: text })));
    expect(isSameJob(jobOf(desk), jobOf(before))).toBe(true);
    expect(unusedOn(desk)).toEqual(Object.keys(sides));
    const [positions] = desk.attached;
    expect((await read(await afterChoice(desk, positions, 'array', probes))).sounding).toEqual(sounding);

    const next = await dropOn(desk, { 'next.mat': matFile({ f: null, positions: null, other: channel }) });
    expect([namesOf(partsOf(next).sounding), unusedOn(next)]).toEqual([['next.mat'], []]);
    expect(unusedOn(backTo(desk, next))).toEqual([...Object.keys(sides), 'next.mat']);
  });

  it('are replaced by a corrected file of the same name, on its field or off it', async () => {
    const first = typed(await opened({ 'run.mat': matFile(), 'thru.s2p': thruFile(2) }), { calibration: 'thru.s2p' });
    const onField = await withFilesFor('calibration', first, local({ 'thru.s2p': thruFile(3) }));
    const offField = await dropOn(onField, { 'thru.s2p': thruFile(4) });
    expect(await Promise.all([first, onField, offField].map(delayTakenOff))).toEqual([2, 3, 4]);
    expect(isSameJob(jobOf(first), jobOf(onField))).toBe(false);
    const other = withFilesFor('txCalibration', first, local({ 'thru.s2p': thruFile(3) }));
    await expect(other).rejects.toThrow('Another file named thru.s2p is in use');
  });

  it('are known again when they are chosen from within its folder', async () => {
    const desk = typed(await opened(day('day/', 2)), { array: 'positions.csv' });
    const chosen = await withFilesFor('calibration', desk, local({ 'thru.s2p': thruFile(2) }));
    expect(jobOf(chosen).sourceFlags).toEqual({ array: 'day/positions.csv', calibration: 'day/thru.s2p' });
    expect([await delayTakenOff(chosen), unusedOn(chosen)]).toEqual([2, []]);
  });
});

describe('a set-up file', () => {
  const files = { 'lab.setup': 'paths = 2\nmodel = plane\ncable-delay = 1', 'a.mat': matFile() };

  it('does not overrule a typed setting, when it comes again or is forgotten', async () => {
    const desk = { ...(await opened(files)), settingFlags: { paths: '5', model: 'plane' } };
    for (const next of [{ 'b.mat': matFile() }, files])
      expect(await dropOn(desk, next)).toMatchObject({
        settingFlags: desk.settingFlags,
        sourceFlags: { cableDelay: '1' },
      });
    const { sourceFlags, settingFlags } = withSetup(desk, undefined);
    expect({ ...sourceFlags, ...settingFlags }).toEqual({ paths: '5' });
  });

  it.each([
    ['notes.json', '{ "model": "ZNA43", "operator": "Ann" }', undefined],
    ['package.json', '{ "name": "lab", "scripts": {} }', undefined],
    ['cut.json', '{ "paths": 3, "model": ', expect.stringMatching(/not used.*not valid JSON/)],
  ])('is not replaced by %s', async (name, text, warning) => {
    const desk = await opened(files, { [name]: text });
    expect([desk.setup.file.name, unusedOn(desk), jobOf(desk).warning]).toEqual(['lab.setup', [name], warning]);
  });
});

describe('a result', () => {
  const flags = { data: 'H', drop: '3,35', cableDelay: '5' };
  const original = { 'run.mat': matFile({ Y: null, H: channel }) };
  let [result, downloads] = [];
  beforeAll(async () => {
    const { sounding: corrected, input } = await read(typed(await opened(original), flags));
    const turned = TRUTH.map((path) => ({ ...path, delayNs: path.delayNs - 5 }));
    result = { ...perfectEstimate({ ...corrected, paths: turned }, corrected), input };
    downloads = {
      'run-sounding.npz': await encodeSounding('npz', corrected),
      'run-analysis.json': analysisJson(analyse({ estimate: result })),
      'run-report.html': '<!doctype html>',
    };
    for (const format of RESULT_FORMATS)
      downloads[`run-paths.${format}`] = await encodeResult(format, result, { sounding: corrected });
  });
  const only = (name) => ({ [name]: downloads[name] });
  const summary = (desk) => [desk.result?.name, namesOf(partsOf(desk).sounding), desk.sourceFlags];

  it('reads its original with the recorded flags and its download without them, in any order', async () => {
    const paths = only('run-paths.json');
    for (const [file, needs] of [
      [original, flags],
      [{ 'renamed.mat': original['run.mat'] }, flags],
      [only('run-sounding.npz'), {}],
    ]) {
      for (const drops of [[{ ...paths, ...file }], [paths, file], [file, paths]])
        expect(summary(await opened(...drops))).toEqual(['run-paths.json', Object.keys(file), needs]);
    }
  });

  it("opens beside the app's other downloads, and a set-up does not correct its sounding again", async () => {
    const desk = await opened({ 'lab.setup': 'cable-delay = 5' }, downloads);
    expect(summary(desk)).toEqual(['run-paths.json', ['run-sounding.npz'], {}]);
    expect([unusedOn(desk).length, jobOf(desk).warning]).toEqual([7, undefined]);
  });

  it('gives its flags to no other sounding, even of the same name', async () => {
    const other = { 'run.mat': matFile({ Y: null, H: { ...channel, values: channel.values.toReversed() } }) };
    expect(summary(await opened(only('run-paths.json'), other))).toEqual([undefined, ['run.mat'], {}]);
    expect(summary(await opened(other, only('run-paths.json')))).toEqual(['run-paths.json', [], {}]);
  });

  it('opens as JSON though it has no paths', async () => {
    const none = await encodeResult('json', { ...result, paths: [], powerExtraction: 0 });
    const desk = await opened({ 'none.json': none, ...only('run-sounding.npz') });
    expect(summary(desk)).toEqual(['none.json', ['run-sounding.npz'], {}]);
  });

  it("is passed over in the tutorial's folder, which opens whole", async () => {
    const desk = await opened({
      ...touchstoneFiles('lab/sweeps/'),
      'lab/thru.s2p': thruFile(2),
      'lab/lab.setup': '--array uca:64,0.05\n--calibration thru.s2p',
      'lab/make_lab_files.mjs': '',
      'lab/paths.mat': downloads['run-paths.mat'],
    });
    expect([(await read(desk)).input.name, await delayTakenOff(desk)]).toEqual(['lab/sweeps', 2]);
    expect([desk.result, jobOf(desk).warning]).toEqual([undefined, undefined]);
  });
});
