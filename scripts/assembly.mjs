// Compiles the AssemblyScript in NAME.as.ts to WebAssembly, for code that imports NAME.wasm.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { basename, dirname, join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const cache = join(root, 'node_modules', '.cache', 'assembly');

// --debug keeps the functions' names for profiles. Warning 201 is about 64-bit addresses, which are not used.
const FLAGS = '-O3 --noAssert --runtime stub --enable simd,threads --debug --disableWarning 201'.split(' ');
/** For a module that threads share. All others have a memory of their own. */
const SHARED = ['--importMemory', '--sharedMemory', '--maximumMemory', '65536'];
const SHARED_MODULES = ['kernels.as.ts'];

/** The text of a file and of all that it imports, by path. */
function sourcesOf(path, sources = new Map()) {
  if (sources.has(path)) return sources;
  sources.set(path, readFileSync(path, 'utf8'));
  for (const [, name] of sources.get(path).matchAll(/ from '(.*)';$/gm)) {
    sourcesOf(resolve(dirname(path), `${name}.ts`), sources);
  }
  return sources;
}

/** V8 inlines no call within WebAssembly, and the compiler's own mark for that is not valid TypeScript. */
const allInlined = (source) => source?.replace(/^(?=(export )?function )/gm, '@inline ');

async function compile(entry, sources, flags) {
  const { main } = await import('assemblyscript/asc');
  let code;
  const { error, stderr } = await main([basename(entry), '--baseDir', dirname(entry), '-o', 'out.wasm', ...flags], {
    readFile: (name, folder) => allInlined(sources.get(resolve(folder, name))) ?? null,
    writeFile: (_, contents) => {
      code = contents;
    },
  });
  if (error) throw new Error(`${entry} does not compile.\n${stderr}`);
  return code;
}

/** The text of a JavaScript module that exports the code of `wasmPath`. The compiler is slow, so the code is cached. */
export async function assembled(wasmPath) {
  const entry = wasmPath.replace(/\.wasm$/, '.as.ts');
  const sources = sourcesOf(entry);
  const flags = SHARED_MODULES.includes(basename(entry)) ? [...FLAGS, ...SHARED] : FLAGS;
  const tools = [fileURLToPath(import.meta.url), join(root, 'node_modules/assemblyscript/package.json')];
  const key = JSON.stringify([...sources.values(), flags, ...tools.map((path) => readFileSync(path, 'utf8'))]);
  const kept = join(cache, createHash('sha256').update(key).digest('hex'));
  if (!existsSync(kept)) {
    const code = await compile(entry, sources, flags);
    mkdirSync(cache, { recursive: true });
    writeFileSync(`${kept}.${process.pid}`, code);
    try {
      renameSync(`${kept}.${process.pid}`, kept);
    } catch (error) {
      // Windows refuses while another test worker reads its own copy of the same code.
      if (!existsSync(kept)) throw error;
    }
  }
  return `const text = atob('${readFileSync(kept, 'base64')}');
    const code = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) code[i] = text.charCodeAt(i);
    export default code;`;
}

/** The same as a plugin of esbuild. */
export const assembly = {
  name: 'assembly',
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^\..*\.wasm$/ }, ({ path, resolveDir }) => ({
      namespace: 'assembly',
      path: relative(root, join(resolveDir, path)),
    }));
    onLoad({ namespace: 'assembly', filter: /./ }, async ({ path }) => ({
      contents: await assembled(join(root, path)),
    }));
  },
};
