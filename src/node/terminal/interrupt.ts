import { setMaxListeners } from 'node:events';

/** The reason with which Ctrl-C or a polite kill aborts a run. */
export class Interrupted extends Error {
  override readonly name = 'Interrupted';
  readonly signal: NodeJS.Signals;

  constructor(signal: NodeJS.Signals) {
    super('Interrupted.');
    this.signal = signal;
  }
}

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;
const controller = new AbortController();
let listening = false;

function interrupt(signal: NodeJS.Signals): void {
  for (const each of SIGNALS) process.off(each, interrupt);
  controller.abort(new Interrupted(signal));
}

/** From this call on, the first SIGINT or SIGTERM aborts the signal returned, and a second ends the process. */
export function interruptSignal(): AbortSignal {
  if (!listening) for (const each of SIGNALS) process.on(each, interrupt);
  listening = true;
  return controller.signal;
}

/** A controller that `signal` also aborts, and that any number of jobs may listen to. Abort it to let go of `signal`. */
export function stoppable(signal: AbortSignal): AbortController {
  const stop = new AbortController();
  setMaxListeners(0, stop.signal);
  const follow = (): void => stop.abort(signal.reason);
  signal.addEventListener('abort', follow);
  stop.signal.addEventListener('abort', () => signal.removeEventListener('abort', follow));
  if (signal.aborted) follow();
  return stop;
}

/** Ends the process by the signal that interrupted it, if one did, so that a shell's loop stops too. */
export function endIfInterrupted(): void {
  const { reason } = controller.signal;
  if (reason instanceof Interrupted) process.kill(process.pid, reason.signal);
}

/** Rejects with the signal's reason as soon as it has one. */
export function whenAborted(signal: AbortSignal): Promise<never> {
  return new Promise((_, reject) => {
    if (signal.aborted) reject(signal.reason);
    signal.addEventListener('abort', () => reject(signal.reason), { once: true });
  });
}
