import { once } from 'node:events';
import { readdir, readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join } from 'node:path';
import { RunError, systemCodeOf } from '../terminal/failure.ts';

const HOST = '127.0.0.1';

const TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.svg': 'image/svg+xml',
};

const HEADERS = {
  // The page carries its own content security policy, so that it holds on any host. Only this part must be a header.
  'Content-Security-Policy': "frame-ancestors 'none'",
  // These two isolate the page from other origins. Only then do browsers allow the memory that threads share.
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Embedder-Policy': 'require-corp',
  'X-Content-Type-Options': 'nosniff',
  'Cache-Control': 'no-cache',
};

/**
 * Serves the files of a flat folder on loopback, and gives the address. They are read once, beforehand: no request
 * ever becomes a path on the disk, and a rebuild cannot break a page that is open.
 */
export async function serveFolder(folder: string, port: number): Promise<string> {
  const files = await readFolder(folder);
  const server = createServer(({ method, url = '/' }, response) => {
    const name = url.split('?')[0].slice(1) || 'index.html';
    const body = files.get(name);
    if (method !== 'GET' && method !== 'HEAD') response.writeHead(405, { ...HEADERS, Allow: 'GET, HEAD' }).end();
    else if (!body) response.writeHead(404, { ...HEADERS, 'Content-Type': 'text/plain' }).end('Not found\n');
    else response.writeHead(200, { ...HEADERS, 'Content-Type': TYPES[extname(name)] ?? 'text/plain' }).end(body);
  });
  try {
    await once(server.listen(port, HOST), 'listening');
  } catch (error) {
    const code = systemCodeOf(error);
    if (code !== 'EADDRINUSE' && code !== 'EACCES') throw error;
    const reason = code === 'EACCES' ? 'is not open to this user' : 'is in use';
    throw new RunError(`Port ${port} ${reason}. Choose another with --port, or any free one with --port 0.`);
  }
  const bound = server.address() as AddressInfo;
  return `http://${bound.address}:${bound.port}/`;
}

async function readFolder(folder: string): Promise<Map<string, Buffer>> {
  const files = new Map<string, Buffer>();
  for (const entry of await readdir(folder, { withFileTypes: true }).catch(() => [])) {
    if (entry.isFile()) files.set(entry.name, await readFile(join(folder, entry.name)));
  }
  if (!files.has('index.html')) throw new RunError(`The app is missing from ${folder}. Run \`npm run build\`.`);
  return files;
}
