import { join } from 'node:path';
import type { Command } from 'commander';
import { InputError } from '../../../errors.ts';
import { buildRoot } from '../../files/files.ts';

const DEFAULT_PORT = '8629';

export function addServeCommand(program: Command): void {
  program
    .command('serve')
    .summary('open the browser app')
    .description('Serves the browser app to this machine alone, until Ctrl-C. Soundings stay in the browser.')
    .option('--port <n>', 'the port on 127.0.0.1; 0 takes any free one', DEFAULT_PORT)
    .addHelpText(
      'after',
      `
Examples:
  nearpath serve
  nearpath serve --port 9000`,
    )
    .action(async ({ port }: { port: string }) => {
      if (!/^\d+$/.test(port) || Number(port) > 65535) {
        throw new InputError(`--port takes a whole number from 0 to 65535, not "${port}".`);
      }
      const { serveFolder } = await import('../../server/static-server.ts');
      const address = await serveFolder(join(buildRoot(), 'app'), Number(port));
      process.stdout.write(`${address}\n`);
      process.stderr.write('Open that address in Chrome or Edge. Ctrl-C stops the server.\n');
    });
}
