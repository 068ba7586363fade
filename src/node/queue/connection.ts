import { isIP } from 'node:net';
import type { Queue } from 'bullmq';
import type { OptionValues } from 'commander';
import type { Redis } from 'ioredis';
import { InputError } from '../../errors.ts';
import { messageOf, RunError } from '../terminal/failure.ts';
import { warn } from '../terminal/terminal.ts';

export interface Connection {
  readonly bullmq: typeof import('bullmq');
  readonly redis: Redis;
  readonly queueName: string;
  /** Host and port, which may be logged. */
  readonly address: string;
  /** Listens for errors, and logs a lasting one only now and then. */
  complain(error: unknown): void;
}

const COMPLAIN_EVERY_MS = 30_000;

/** No message here quotes the URL, as it may hold a password. */
function parseUrl(text: unknown): { url: URL; username: string; password: string } {
  if (text === undefined) throw new InputError('Give --queue redis://HOST:PORT.');
  try {
    const url = new URL(String(text));
    if (
      /^rediss?:$/.test(url.protocol) &&
      url.hostname &&
      /^(\/\d*)?$/.test(url.pathname) &&
      !url.search &&
      !url.hash
    ) {
      return { url, username: decodeURIComponent(url.username), password: decodeURIComponent(url.password) };
    }
  } catch {
    // The message below serves for this too.
  }
  throw new InputError(
    '--queue takes redis://HOST:PORT/DB, or rediss:// for TLS. A password with signs such as # or / must be ' +
      'percent-encoded, or be given in NEARPATH_QUEUE_PASSWORD.',
  );
}

export async function connect(options: OptionValues): Promise<Connection> {
  const { url, username, password } = parseUrl(options.queue);
  const queueName = String(options.queueName ?? 'nearpath');
  if (!/^[\w.-]{1,100}$/.test(queueName)) throw new InputError('--queue-name takes letters, digits, dots and dashes.');
  const [bullmq, { Redis }] = await Promise.all([import('bullmq'), import('ioredis')]).catch((cause) => {
    throw new RunError('A queue needs two optional packages beside nearpath: npm install bullmq ioredis', { cause });
  });

  const [host, port] = [url.hostname.replace(/^\[|\]$/g, ''), Number(url.port || 6379)];
  const address = `${url.hostname}:${port}`;
  const redis = new Redis({
    host,
    port,
    db: Number(url.pathname.slice(1)),
    username: username || undefined,
    password: password || process.env.NEARPATH_QUEUE_PASSWORD || undefined,
    // A host that serves several names picks its certificate by this one. An address may not be sent as a name.
    tls: url.protocol === 'rediss:' ? { servername: isIP(host) ? undefined : host } : undefined,
    lazyConnect: true,
    maxRetriesPerRequest: null, // a command waits out a restart of Redis
  });
  // At the start, a failure is more likely a wrong URL than an outage, so it is not retried.
  await new Promise((resolve, reject) => {
    redis.on('error', reject).connect().then(resolve, reject);
  }).catch((error) => {
    redis.disconnect();
    throw new RunError(`Cannot use Redis at ${address}: ${messageOf(error) || error.code}`);
  });

  let complainedAt = -Infinity;
  const complain = (error: unknown): void => {
    if (performance.now() - complainedAt < COMPLAIN_EVERY_MS) return;
    complainedAt = performance.now();
    warn(`Redis at ${address}: ${messageOf(error) || 'the connection is lost'}`);
  };
  redis.on('error', complain);
  return { bullmq, redis, queueName, address, complain };
}

/**
 * The names of a queue's workers. Redis lists the clients of all its databases, in each of which a queue may have this
 * name. Where it lists none, as some hosted ones do not, BullMQ gives one entry with neither name nor database.
 */
export async function workersOf({ redis }: Connection, queue: Queue): Promise<(string | undefined)[]> {
  const clients = await queue.getWorkers();
  return clients.filter(({ db }) => db === undefined || Number(db) === redis.options.db).map(({ rawname }) => rawname);
}

/** Closes what uses the connection and then the connection, without waiting long for a Redis that is away. */
export async function disconnect({ redis }: Connection, ...users: { close(): Promise<unknown> }[]): Promise<void> {
  const patience = new Promise((resolve) => setTimeout(resolve, 3000).unref());
  await Promise.race([Promise.allSettled(users.map((user) => user.close())), patience]);
  redis.disconnect();
}
