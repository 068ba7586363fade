import { type Engine, startEngine } from './engine.ts';
import type { Reader } from './files/dropping.ts';
import { say } from './messages.ts';

/** Lends `work` the readers of files. Only workers hold those, so one is started at the first question. */
export async function withReader<T>(work: (reader: Reader) => T | Promise<T>): Promise<T> {
  let engine: Engine | undefined;
  const ask: Engine['ask'] = (task, input) => {
    engine ??= startEngine();
    say('status', ['Looking into the files…']);
    return engine.ask(task, input);
  };
  try {
    return await work({
      couldBeSounding: (file) => ask('couldBeSounding', file),
      recorded: (result) => ask('recorded', result),
      misfit: (wish) => ask('misfit', wish),
    });
  } finally {
    engine?.close();
  }
}
