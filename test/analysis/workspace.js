import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { runCli, scratchFolder } from '../support/cli.js';

/** A new folder, with ways to run nearpath in it and to read what it wrote. */
export function workspace() {
  const folder = scratchFolder();
  const text = (name) => readFileSync(join(folder, name), 'utf8');
  const run = (line) => runCli(line.split(' '), { cwd: folder });
  return {
    folder,
    text,
    run,
    file: (name) => ({ name, bytes: readFileSync(join(folder, name)) }),
    json: (name) => JSON.parse(text(name)),
    async succeed(line) {
      const result = await run(line);
      expect(result.status, result.stderr).toBe(0);
      return result;
    },
  };
}
