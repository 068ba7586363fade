import { request } from 'node:http';
import { beforeAll, describe, expect, it } from 'vitest';
import { runCli, startCli } from '../support/cli.js';

describe('nearpath serve', () => {
  let address;
  beforeAll(async () => {
    address = new URL((await startCli(['serve', '--port', '0']).printed(/http:\S+/))[0]);
  });

  /** Unlike fetch, this sends the path as it is written. */
  const statusOf = (path, method = 'GET') =>
    new Promise((resolve, reject) => {
      const answered = (response) => resolve(response.resume().statusCode);
      request(address, { path, method, agent: false }, answered).on('error', reject).end();
    });

  it('serves the app on loopback', async () => {
    expect(address.hostname).toBe('127.0.0.1');
    expect(await (await fetch(address)).text()).toContain('<title>nearpath</title>');
    expect((await fetch(new URL('worker.js?v=1', address))).headers.get('content-type')).toMatch(/^text\/javascript/);
  });

  it.each(['/cli.js', '/../cli.js', '/%2e%2e/cli.js', '/..\\cli.js', '/%'])('serves nothing at %s', async (path) => {
    expect(await statusOf(path)).toBe(404);
  });

  it('takes no uploads', async () => {
    expect(await statusOf('/', 'POST')).toBe(405);
  });

  it('says that a port is in use', async () => {
    const { status, stderr } = await runCli(['serve', '--port', address.port]);
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^error: Port \d+ is in use.*--port 0\.\n$/)]);
  });

  it.each(['http', '65536', '-1', ''])('refuses the port "%s"', async (port) => {
    const { status, stderr } = await runCli(['serve', '--port', port]);
    expect([status, stderr]).toEqual([2, expect.stringContaining('--port takes a whole number')]);
  });
});
