import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { build } from 'esbuild';
import { noticesOf } from './notices.mjs';

/** Builds the browser app as the flat, static folder app/ within the `outdir` of these esbuild options. */
export async function buildApp(shared) {
  const outdir = join(shared.outdir, 'app');
  await rm(outdir, { recursive: true, force: true });
  const { metafile } = await build({
    ...shared,
    outdir,
    entryPoints: [
      { in: 'src/web/index.html', out: 'index' },
      { in: 'src/web/icon.svg', out: 'icon' },
      { in: 'src/web/app.css', out: 'app' },
      { in: 'src/web/main.ts', out: 'app' },
      { in: 'src/web/worker/main.ts', out: 'worker' },
    ],
    loader: { ...shared.loader, '.html': 'copy', '.svg': 'copy' },
    platform: 'browser',
    minify: true,
    metafile: true,
  });
  await writeFile(join(outdir, 'NOTICES.txt'), noticesOf([metafile], shared.absWorkingDir));
}
