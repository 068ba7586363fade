import { expect, test } from 'vitest';
import { runCli } from '../support/cli.js';

test('bench gives its times with the accuracy beside them', async () => {
  const { status, stdout } = await runCli(['bench', '--backend', 'cpu', '--json']);
  expect(status).toBe(0);
  const [run] = JSON.parse(stdout).estimates;
  expect(run).toMatchObject({ missed: 0, extra: 0, firstSeconds: expect.any(Number), warmSeconds: expect.any(Number) });
  expect(run.excess).toBeLessThan(2);
});
