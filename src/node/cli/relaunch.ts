// Node reserves 10 GB of addresses for each WebAssembly memory, which a scheduler's limit on virtual memory forbids.
// Only a flag at Node's start spares that, so the command then starts itself again.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { hasAddressLimit } from '../../compute/cpu/pool.ts';

const FLAG = '--disable-wasm-trap-handler';

export function mustRelaunch(): boolean {
  const given = `${process.env.NODE_OPTIONS} ${process.execArgv}`;
  return hasAddressLimit() && !given.includes(FLAG) && process.allowedNodeEnvironmentFlags.has(FLAG);
}

/** Runs this command line with the flag, and ends as that run does. */
export async function relaunch(): Promise<void> {
  const env = { ...process.env, NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ''} ${FLAG}` };
  const child = spawn(process.execPath, [...process.execArgv, ...process.argv.slice(1)], { env, stdio: 'inherit' });
  // A terminal sends its Ctrl-C to both processes.
  const pass = (signal: NodeJS.Signals): unknown => (signal === 'SIGINT' && process.stderr.isTTY) || child.kill(signal);
  process.on('SIGINT', pass).on('SIGTERM', pass);
  const [status, signal] = await once(child, 'exit');
  process.off('SIGINT', pass).off('SIGTERM', pass);
  if (signal) process.kill(process.pid, signal);
  process.exitCode = status ?? 1;
}
