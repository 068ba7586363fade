// MATLAB's way in, since its language has no pipes. `requests` in the folder has a line of JSON for each request. Request
// N has the files N-1.mat, N-2.mat and so on, and is answered by N.json and, unless it is refused, N.mat.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Command } from 'commander';
import { readInputFile } from '../flags/input.ts';
import { systemCodeOf } from '../terminal/failure.ts';
import { clearProgress, isInteractive, note, showProgress } from '../terminal/terminal.ts';
import { parseRequest } from './request.ts';
import { openSession } from './session.ts';

/** MATLAB's window is no terminal, so progress comes as lines. */
const LINE_EVERY_MS = 5000;
const LOOK_EVERY_MS = 500;

/** If the process of this number is killed, ends this one too, and removes the temporary folder in its place. */
function endWith(caller: number, folder: string): void {
  const look = (): void => {
    try {
      process.kill(caller, 0);
    } catch (error) {
      if (systemCodeOf(error) !== 'ESRCH') return;
      rmSync(folder, { recursive: true, force: true });
      process.exit(1);
    }
  };
  setInterval(look, LOOK_EVERY_MS).unref();
}

export async function answerInFolder(path: string, newProgram: () => Command): Promise<void> {
  const folder = resolve(path);
  const requests = readFileSync(join(folder, 'requests'), 'utf8').trim().split('\n').map(parseRequest);
  if (process.env.NEARPATH_CALLER) endWith(Number(process.env.NEARPATH_CALLER), folder);

  const session = openSession('mat', newProgram);
  let toldAt = performance.now();
  try {
    for (const [i, request] of requests.entries()) {
      const contents = request.files.map((_, k) => readInputFile(join(folder, `${i + 1}-${k + 1}.mat`)).bytes);
      const { reply, file } = await session.answer(request, contents, (fraction, stage) => {
        const share = (i + fraction) / requests.length;
        const text = requests.length > 1 ? `sounding ${i + 1} of ${requests.length}: ${stage}` : stage;
        showProgress(share, text);
        if (isInteractive() || performance.now() - toldAt < LINE_EVERY_MS) return;
        toldAt = performance.now();
        note(`${Math.floor(100 * share)}%  ${text}`);
      });
      if (file) writeFileSync(join(folder, `${i + 1}.mat`), file);
      writeFileSync(join(folder, `${i + 1}.json`), JSON.stringify(reply));
      // Small soundings never pause by themselves, and the look at the caller needs a turn.
      await new Promise(setImmediate);
    }
  } finally {
    clearProgress();
    session.close();
  }
}
