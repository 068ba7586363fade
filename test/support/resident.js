// A process that runs the built command many times: node resident.js BUILD_FOLDER. Each message is one command line.
// Most of a small command's time goes into compiling the program's hot code, which is done once here.
import { pathToFileURL } from 'node:url';

const build = pathToFileURL(`${process.argv[2]}/`);
const { loadCommand, spareCompiler } = await import(new URL('chunks/bundle.js', build));
const { main } = loadCommand(build);
spareCompiler({ hasCoreToSpare: false });
const home = process.cwd();

process.on('message', ({ args, cwd, ending }) => {
  process.chdir(cwd);
  process.exitCode = undefined;
  // The command is over when a process of its own would end, so one that leaves something running still hangs.
  process.channel.unref();
  process.once('beforeExit', () => {
    process.channel.ref();
    process.chdir(home); // Windows cannot remove a folder that a process is in
    process.stdout.removeAllListeners('error');
    for (const stream of [process.stdout, process.stderr]) stream.write(`${ending}${process.exitCode ?? 0}\n`);
  });
  main([process.execPath, 'nearpath', ...args]);
});
