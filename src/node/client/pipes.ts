// Python's way in. A message is a line of JSON, and then the bytes of any files whose sizes it states. A request is
// answered by { started }, any number of { fraction, text }, and a reply. The end of the input ends the process.
import { homedir } from 'node:os';
import { PassThrough, type Readable } from 'node:stream';
import type { Command } from 'commander';
import { parseRequest, type Request } from './request.ts';
import { openSession } from './session.ts';

const PROGRESS_EVERY_MS = 100;
const NEWLINE = 10;

async function* requestsIn(stream: Readable): AsyncGenerator<[Request, Uint8Array[]]> {
  const chunks = stream[Symbol.asyncIterator]();
  let rest: Buffer = Buffer.alloc(0);
  const more = async (): Promise<Buffer> => (await chunks.next()).value;
  const take = async (size: number): Promise<Uint8Array> => {
    const bytes = new Uint8Array(size);
    for (let filled = 0; filled < size; ) {
      if (rest.length === 0) rest = await more();
      const count = rest.copy(bytes, filled);
      [filled, rest] = [filled + count, rest.subarray(count)];
    }
    return bytes;
  };
  for (;;) {
    while (!rest.includes(NEWLINE)) rest = Buffer.concat([rest, await more()]);
    const request = parseRequest(new TextDecoder().decode(await take(rest.indexOf(NEWLINE) + 1)));
    const contents = [];
    for (const { size = 0 } of request.files) contents.push(await take(size));
    yield [request, contents];
  }
}

export async function answerOnPipes(newProgram: () => Command): Promise<void> {
  const send = (message: object): void => void process.stdout.write(`${JSON.stringify(message)}\n`);
  // The input is read during an estimate too, so that a caller who was killed leaves no process behind.
  const input = process.stdin.on('end', () => process.exit()).pipe(new PassThrough(), { end: false });
  const session = openSession('npz', newProgram);
  try {
    for await (const [request, contents] of requestsIn(input)) {
      send({ started: true });
      let sentAt = Number.NEGATIVE_INFINITY;
      const { reply, file } = await session.answer(request, contents, (fraction, text) => {
        if (performance.now() - sentAt < PROGRESS_EVERY_MS) return;
        sentAt = performance.now();
        send({ fraction, text });
      });
      // Windows cannot remove a folder while a process is in it.
      if (process.platform === 'win32') process.chdir(homedir());
      send({ ...reply, size: file?.length });
      if (file) process.stdout.write(file);
    }
  } finally {
    session.close();
    process.stdin.destroy();
  }
}
