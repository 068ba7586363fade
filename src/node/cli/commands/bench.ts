import type { Command } from 'commander';
import { addBackendOptions } from '../../flags/options.ts';

const HELP = `
It estimates the built-in line-of-sight scene (720 x 750, 19 paths) and scores the
result: once from a faultless sounder, and once from one with ripple, drift, a radius
error and stray positions. On WebGPU it also gives the host's share of the time, which
no GPU makes shorter, times each kernel against the adapter's own speed, and counts
round trips. Without --backend it takes WebGPU, and times the CPU backend beside it.

Examples:
  nearpath bench
  nearpath bench --adapter 2 --json > gpu.json`;

export function addBenchCommand(program: Command): void {
  addBackendOptions(program.command('bench').description("measure this machine's GPU and CPU on a built-in scene"))
    .option('--quick', 'take a small scene, to see that it runs')
    .option('--workloads', 'add 150 rays, a link, larger sizes, a deep search and the whole grid, which take minutes')
    .option('--json', 'print the figures as JSON')
    .addHelpText('after', HELP)
    .action(async (options) => (await import('../bench.ts')).printBench(options));
}
