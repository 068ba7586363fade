import { expect, test } from 'vitest';
import { benchText } from '../../src/bench/report.ts';
import { columns } from '../../src/node/terminal/table.ts';
import { runCli } from '../support/cli.js';

test('bench gives its times with the accuracy beside them, for a faultless and an imperfect sounder', async () => {
  const { status, stdout } = await runCli(['bench', '--quick', '--backend', 'cpu', '--json']);
  expect(status).toBe(0);
  const figures = JSON.parse(stdout);
  const [[faultless], [imperfect]] = [figures.estimates, figures.imperfect];
  const times = { firstSeconds: expect.any(Number), warmSeconds: expect.any(Number) };
  expect(faultless).toMatchObject({ missed: 0, extra: 0, ...times });
  expect(faultless.excess).toBeLessThan(2);
  // So small an array cannot tell every fault from an elevation, but the paths still rebuild the channel.
  expect(imperfect).toMatchObject(times);
  expect(imperfect.excess).toBeLessThan(100);

  const given = {
    estimates: [{ ...faultless, warmSeconds: 1, hostSeconds: 0.25 }],
    imperfect: [{ ...imperfect, warmSeconds: 3 }],
  };
  expect(benchText({ ...figures, ...given }, columns)).toMatch(/faultless .* 0\.25 \(25 %\).*\n.*imperfect .* 3\.0x /);
});

test('bench sets each workload against the faultless scene, and finds its paths', async () => {
  const { stdout } = await runCli(['bench', '--quick', '--workloads', '--backend', 'cpu', '--json']);
  const figures = JSON.parse(stdout);
  // So small an array cannot part all rays of a cluster.
  const [, ...others] = figures.workloads.map(({ runs: [run] }) => run);
  expect(others.map(({ missed, extra, excess }) => [missed, extra, excess < 2])).toEqual(Array(6).fill([0, 0, true]));
  expect(benchText(figures, columns)).toMatch(/a polarised link +32 x 8 x 256 +WebAssembly SIMD .* \d+\.\dx /);
});
