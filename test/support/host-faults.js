// Faults of one host, as changes to its Node's file system calls.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** The environment in which a command and its jobs' processes first run that code, which may change `fs`. */
export function preloading(cwd, fault) {
  const script = join(cwd, 'fault.cjs');
  writeFileSync(script, `const fs = require('node:fs');\n${fault}\nrequire('node:module').syncBuiltinESMExports();`);
  return { NODE_OPTIONS: `--require ${JSON.stringify(script)}` };
}

/** Runs that code in a job's process, as it opens the sounding of that name. */
export const onOpening = (name, code) => `if (process.send) {
  const { openSync } = fs;
  fs.openSync = (path, ...rest) => {
    if (String(path).endsWith('${name}.npz')) { ${code} }
    return openSync(path, ...rest);
  };
}`;

export const DIE = "process.kill(process.pid, 'SIGKILL');";

export const diesOnce = (name) => onOpening(name, `if (!fs.existsSync('died')) { fs.mkdirSync('died'); ${DIE} }`);
