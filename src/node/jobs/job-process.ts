// A process that does one job at a time for this one. It has its own memory and its own device, so it can die alone.
import { type ChildProcess, fork } from 'node:child_process';
import { join } from 'node:path';
import { DeviceError, InputError } from '../../errors.ts';
import { buildRoot } from '../files/files.ts';
import { messageOf, RunError, systemCodeOf } from '../terminal/failure.ts';
import { interruptSignal } from '../terminal/interrupt.ts';

/** The process ended, or never started, before it had answered. */
export class DiedError extends RunError {}

interface SentError {
  readonly name: string;
  readonly text: string;
  readonly code?: string;
}

type Order<Request> = { readonly request: Request } | { readonly stop: true };
type Reply<News, Answer> = { readonly news?: News; readonly answer?: Answer; readonly error?: SentError };

const HEARTBEAT_MS = 60_000;
/** So much of the end of its standard error is kept. Drivers write there, and so does Node as it dies. */
const LAST_WORDS = 20_000;

function errorFrom({ name, text, code }: SentError): Error {
  const Kind = [InputError, DeviceError].find((kind) => new kind().name === name) ?? RunError;
  return new Kind(text, code ? { cause: Object.assign(new Error(code), { code, syscall: 'job' }) } : undefined);
}

function causeOfDeath(status: number | null, signal: string | null, lastWords: string): string {
  if (/out of memory/i.test(lastWords)) return 'Its process ran out of memory.';
  const hint = signal === 'SIGKILL' ? 'Was there too little memory?' : /^\w*error: .*/im.exec(lastWords)?.[0];
  return `Its process ended with ${signal ?? `status ${status}`}.${hint ? ` ${hint}` : ''}`;
}

export interface ProcessOptions {
  readonly nodeFlags?: readonly string[];
  /** A process that is silent for this long during a job is taken to hang, and is killed. */
  readonly longestSilenceMs?: number;
}

export class JobProcess<Request, News, Answer> {
  isAlive = true;
  readonly #child: ChildProcess;
  /** Says why. */
  readonly #ended: Promise<string>;
  #listener?: { hear(reply: Reply<News, Answer>): void; died(cause: string): void };
  #end: (cause: string) => void = () => {};

  /** `command` is a hidden one of nearpath's, which calls `serveJobs`. */
  constructor(
    command: string,
    private readonly options: ProcessOptions = {},
  ) {
    this.#child = fork(join(buildRoot(), 'cli.js'), [command], {
      execArgv: [...process.execArgv, ...(options.nodeFlags ?? [])],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    this.#ended = new Promise((resolve) => {
      this.#end = (cause) => {
        this.isAlive = false;
        this.#listener?.died(cause);
        resolve(cause);
      };
    });
    let lastWords = '';
    this.#child.stderr?.on('data', (text) => {
      lastWords = (lastWords + text).slice(-LAST_WORDS);
    });
    this.#child
      .on('message', (reply: Reply<News, Answer>) => this.#listener?.hear(reply))
      .on('error', ({ message }) => this.#end(`Its process did not start (${message}).`))
      .on('close', (status, signal) => this.#end(causeOfDeath(status, signal, lastWords)));
  }

  /** After an abort it still gives the answer, if the job was too far on to stop. */
  async ask(request: Request, onNews: (news: News) => void, signal?: AbortSignal): Promise<Answer> {
    signal?.throwIfAborted();
    if (!this.isAlive) throw new DiedError(await this.#ended);
    const { longestSilenceMs } = this.options;
    const watchdog = longestSilenceMs ? setTimeout(() => this.#abandon(), longestSilenceMs) : undefined;
    const stop = (): void => this.#send({ stop: true });
    signal?.addEventListener('abort', stop);
    try {
      return await new Promise<Answer>((resolve, reject) => {
        this.#listener = {
          hear(reply) {
            watchdog?.refresh();
            if (reply.news !== undefined) onNews(reply.news);
            if (reply.error) reject(errorFrom(reply.error));
            if ('answer' in reply) resolve(reply.answer as Answer);
          },
          died: (cause) => reject(new DiedError(cause)),
        };
        this.#send({ request });
      });
    } catch (error) {
      signal?.throwIfAborted();
      throw error;
    } finally {
      this.#listener = undefined;
      clearTimeout(watchdog);
      signal?.removeEventListener('abort', stop);
    }
  }

  /** Ends a process that has no job, and waits until its memory is free. */
  async close(): Promise<void> {
    if (this.isAlive) this.#child.kill('SIGKILL');
    await this.#ended;
  }

  /** A process that hangs on a dead network share may outlast even a kill, so it is not waited for. */
  #abandon(): void {
    this.#child.kill('SIGKILL');
    this.#child.stderr?.destroy();
    this.#child.channel?.unref();
    this.#child.unref();
    this.#end('Its process hung.');
  }

  #send(order: Order<Request>): void {
    if (this.#child.connected) this.#child.send(order, () => {}); // if that fails, its end follows
  }
}

/** The other side of `JobProcess`. This process ends with its parent. */
export function serveJobs<Request, News, Answer>(
  work: (request: Request, tell: (news: News) => void, signal: AbortSignal) => Promise<Answer>,
): void {
  if (!process.send) throw new InputError('Only nearpath itself starts this command.');
  const send = (reply: Reply<News, Answer>): unknown => process.send?.(reply, undefined, undefined, () => {});
  // A terminal sends its Ctrl-C to every process. Results that are being written are finished first.
  const interrupt = interruptSignal();
  let job: AbortController | undefined;
  interrupt.addEventListener('abort', () => (job ? job.abort() : process.exit(1)));
  setInterval(() => send({}), HEARTBEAT_MS).unref();
  process.once('disconnect', () => process.exit());
  process.on('message', async (order: Order<Request>) => {
    if ('stop' in order) return job?.abort();
    job = new AbortController();
    const reply = await work(order.request, (news) => send({ news }), job.signal).then(
      (answer) => ({ answer }),
      (error) => {
        if (interrupt.aborted) process.exit(1);
        return { error: { name: String(error?.name), text: messageOf(error), code: systemCodeOf(error) } };
      },
    );
    job = undefined;
    process.send?.(reply, undefined, undefined, () => interrupt.aborted && process.exit(1));
  });
}
