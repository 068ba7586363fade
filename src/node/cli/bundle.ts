// Loads the built command. Compiling it would take a sixth of a short run, so it comes with its bytecode.
import type * as Command from './main.ts';

// An import would load all of a module's exports, and those load streams and more.
const { existsSync, readFileSync, writeFileSync } = process.getBuiltinModule('node:fs');
const modules = process.getBuiltinModule('node:module');
const { fileURLToPath } = process.getBuiltinModule('node:url');
const { Script } = process.getBuiltinModule('node:vm');

const sourceIn = (folder: URL): string => fileURLToPath(new URL('chunks/command.cjs', folder));
const bytecodeIn = (folder: URL): URL => new URL(`chunks/command-${process.versions.v8}-${process.arch}.bin`, folder);

/** With the build's bytecode if the same V8 made that, and otherwise through Node's compile cache, where it has one. */
export function loadCommand(folder: URL): typeof Command {
  if (existsSync(bytecodeIn(folder))) return compileCommand(folder, readFileSync(bytecodeIn(folder))).command;
  (modules as { enableCompileCache?: () => unknown }).enableCompileCache?.();
  return modules.createRequire(folder)(sourceIn(folder));
}

/** `keep` writes the bytecode of every function that has run by then. V8 passes over bytecode that does not suit it. */
export function compileCommand(folder: URL, cachedData?: Buffer): { command: typeof Command; keep(): void } {
  const filename = sourceIn(folder);
  const source = `(function (module, require, __filename) {${readFileSync(filename, 'utf8')}\n})`;
  const script = new Script(source, { filename, cachedData });
  const module = { exports: {} };
  script.runInThisContext()(module, modules.createRequire(filename), filename);
  return {
    command: module.exports as typeof Command,
    keep: () => writeFileSync(bytecodeIn(folder), script.createCachedData()),
  };
}

/**
 * Node 20 has no quick optimising compiler, and its thorough one takes over a third of the processor's time. Less inlining
 * saves much of that, and so does waiting longer before a function is compiled. That wait pays most where other processes
 * keep all cores busy, since the compiler then has none to itself.
 */
export function spareCompiler({ hasCoreToSpare }: { readonly hasCoreToSpare: boolean }): void {
  if (!process.versions.node.startsWith('20.')) return;
  const { setFlagsFromString } = process.getBuiltinModule('node:v8');
  setFlagsFromString('--max-inlined-bytecode-size=100 --max-inlined-bytecode-size-cumulative=250');
  setFlagsFromString(`--interrupt-budget=${hasCoreToSpare ? 150_000 : 1_000_000}`);
}
