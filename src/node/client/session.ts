// Answers a client's requests one by one, on a backend that stays open between them.
import type { Command } from 'commander';
import { sortWarnings } from '../../analysis/warnings.ts';
import type { Backend } from '../../compute/backend.ts';
import { DeviceError, InputError } from '../../errors.ts';
import { estimate } from '../../estimate/estimate.ts';
import type { Estimate, Progress } from '../../estimate/types.ts';
import { inFlags } from '../../flags.ts';
import { resultCsv } from '../../io/results/text.ts';
import { encodeResult } from '../../io/results/write.ts';
import { type BackendChoice, openBackend } from '../adapters/open.ts';
import { planEstimate } from '../flags/estimate-plan.ts';
import { inputPaths } from '../flags/input.ts';
import { resultExtras } from '../flags/output.ts';
import { withInput } from '../follow.ts';
import { failureText, messageOf } from '../terminal/failure.ts';
import { pathTable } from '../terminal/table.ts';
import { progressText } from '../terminal/terminal.ts';
import { ARRAYS, applyArguments } from './arguments.ts';
import type { Refusal, Reply, Request } from './request.ts';

export interface Session {
  /** Gives the result as a file of that format. It never rejects. */
  answer(
    request: Request,
    contents: readonly Uint8Array[],
    show: (fraction: number, text: string) => void,
  ): Promise<{ readonly reply: Reply | Refusal; readonly file?: Uint8Array }>;
  close(): void;
}

/** The caller has arguments, and no file: "arrays: Y is real" becomes "Y is real". */
const plain = (text: string): string => text.replaceAll(`${ARRAYS}: `, '');

/** A variable holds one value for each path if the CSV has it as a column, or as a real part. */
function columnsOf(result: Estimate): string[] {
  const headings = resultCsv({ ...result, paths: [] })
    .trim()
    .split(',');
  return [...headings.map((name) => name.replace(/Re$/, '')), 'cluster'];
}

export function openSession(format: 'npz' | 'mat', newProgram: () => Command): Session {
  let current: { readonly key: string; readonly backend: Backend } | undefined;
  /** The notes of the request in hand. The backend adds to them too. */
  let said: string[] = [];
  const say = (text: string): void => void said.push(plain(inFlags(text)));

  function close(): void {
    current?.backend.close();
    current = undefined;
  }

  async function backendOf(choice: BackendChoice): Promise<Backend> {
    const key = JSON.stringify(choice);
    if (current?.key !== key) close();
    current ??= { key, backend: await openBackend(choice, say) };
    return current.backend;
  }

  const run: Session['answer'] = async (request, contents, show) => {
    process.chdir(request.folder);
    const command = newProgram().commands.find((each) => each.name() === 'estimate') as Command;
    const load = await applyArguments(command, request, contents);
    const inputs = request.input === undefined ? [] : inputPaths(request.input);
    const { choice, askedOf, write } = await planEstimate(command, inputs, { say, takesArrays: true });
    const loaded = await load();
    loaded.notes.forEach(say);
    const onProgress = (progress: Progress): void => {
      if (progress.notice) say(progress.notice);
      if (!command.opts().quiet) show(progress.fraction, progressText(progress));
    };
    const found = await estimate(loaded.sounding, { ...askedOf(loaded), backend: await backendOf(choice), onProgress });
    const result = withInput(found, loaded);
    // The caller gets the result of a long run even so.
    await write(result, loaded.sounding).catch((error) => say(`warning: ${messageOf(error)}`));

    const sorted = sortWarnings(found.warnings.map(inFlags));
    const reply = {
      table: pathTable(result),
      columns: columnsOf(result),
      warnings: [...said.flatMap((text) => /^warning: *(.*)/s.exec(text)?.[1] ?? []), ...sorted.warnings],
      notes: [...said.filter((text) => !text.startsWith('warning:')), ...sorted.arrayLimits],
    };
    return { reply, file: await encodeResult(format, result, resultExtras(loaded.sounding, command.opts())) };
  };

  return {
    answer(...call) {
      said = [];
      return run(...call).catch((error) => {
        if (error instanceof DeviceError) close();
        return { reply: { error: plain(failureText(error)), isInput: error instanceof InputError } };
      });
    },
    close,
  };
}
