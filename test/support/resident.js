// A process that runs the built command many times: node resident.js CLI. Each message is one command line.
// Most of a small command's time goes into loading and compiling the program, which is done once here.
import { pathToFileURL } from 'node:url';

const cli = process.argv[2];
const home = process.cwd();
let runs = 0;

process.on('message', ({ args, cwd, ending }) => {
  process.chdir(cwd);
  process.argv = [process.execPath, cli, ...args];
  process.exitCode = undefined;
  // The command is over when a process of its own would end, so one that leaves something running still hangs.
  process.channel.unref();
  process.once('beforeExit', () => {
    process.channel.ref();
    process.chdir(home); // Windows cannot remove a folder that a process is in
    process.stdout.removeAllListeners('error');
    for (const stream of [process.stdout, process.stderr]) stream.write(`${ending}${process.exitCode ?? 0}\n`);
  });
  // A new address runs the entry again, and the chunks that it imports stay loaded.
  import(`${pathToFileURL(cli)}?${runs++}`);
});
