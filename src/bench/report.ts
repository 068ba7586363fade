// The figures of `nearpath bench`, and their text. The terminal and `npm run bench` lay its tables out differently.
import type { AdapterRates, GridRates } from './rates.ts';
import { describeScore, type Score } from './score.ts';
import type { Traffic } from './traffic.ts';

/** One scene on one backend. */
export interface Timed extends Score {
  readonly adapter: string;
  readonly firstSeconds: number;
  readonly warmSeconds: number;
  /** On WebGPU: the JavaScript and WebAssembly of a warm estimate, which no GPU makes faster. */
  readonly hostSeconds?: number;
}

export interface GpuFigures {
  readonly rates: AdapterRates;
  readonly traffic: Traffic;
  readonly candidatesPerSecond: GridRates;
}

export interface BenchFigures extends Partial<GpuFigures> {
  /** The scene's size, in words. */
  readonly scene: string;
  /** For each backend. */
  readonly estimates: readonly Timed[];
  /** The same scene through an imperfect sounder, on the same backends. */
  readonly imperfect: readonly Timed[];
  /** Only if they were asked for. */
  readonly workloads?: readonly { readonly name: string; readonly size: string; readonly runs: readonly Timed[] }[];
}

/** Lays out rows, of which the first is the heading. The columns listed in `left` hold words. */
export type Table = (rows: readonly (readonly string[])[], left: readonly number[]) => string;

export function benchText(figures: BenchFigures, table: Table): string {
  const { rates, traffic, candidatesPerSecond } = figures;
  const onGpu = rates && traffic && candidatesPerSecond;
  return [
    estimatesText(figures, table),
    workloadsText(figures, table),
    onGpu ? gpuText({ rates, traffic, candidatesPerSecond }, table) : '',
  ].join('');
}

const TIMES = ['first (s)', 'warm (s)', 'against', 'host (s)', 'accuracy'];

/** The cells under those headings. `plain` is the faultless scene on the same backend. */
function timesOf(run: Timed, plain: Timed): string[] {
  const { firstSeconds, warmSeconds, hostSeconds } = run;
  return [
    firstSeconds.toFixed(2),
    warmSeconds.toFixed(2),
    run === plain ? '' : `${(warmSeconds / plain.warmSeconds).toFixed(1)}x`,
    hostSeconds === undefined ? '' : `${hostSeconds.toFixed(2)} (${percent(hostSeconds / warmSeconds)})`,
    describeScore(run),
  ];
}

function estimatesText({ scene, estimates, imperfect }: BenchFigures, table: Table): string {
  const rows = estimates.flatMap((plain, i) => [
    [plain.adapter, 'faultless', ...timesOf(plain, plain)],
    [plain.adapter, 'imperfect', ...timesOf(imperfect[i], plain)],
  ]);
  return table([[scene, 'sounder', ...TIMES], ...rows], [0, 1, 6]);
}

function workloadsText({ estimates, workloads }: BenchFigures, table: Table): string {
  const rows = workloads?.flatMap(({ name, size, runs }) =>
    runs.map((run, i) => [name, size, run.adapter, ...timesOf(run, estimates[i])]),
  );
  return rows ? `\n${table([['workload', 'size', 'adapter', ...TIMES], ...rows], [0, 1, 2, 7])}` : '';
}

const percent = (share: number): string => `${Math.round(100 * share)} %`;

function gpuText(
  { rates, traffic, candidatesPerSecond: { grid, factorised, direct } }: GpuFigures,
  table: Table,
): string {
  const megabytes = (bytes: number): string => `${(bytes / 1e6).toFixed(2)} MB`;
  const rows = traffic.kernels.map((kernel) => [
    kernel.name,
    ...[kernel.dispatches, kernel.fewestThreads, kernel.medianThreads].map(String),
    (1000 * kernel.seconds).toFixed(1),
    percent(kernel.flops / kernel.seconds / rates.flopsPerSecond),
    percent(kernel.bytes / kernel.seconds / rates.bytesPerSecond),
  ]);
  const heading = ['kernel', 'dispatches', 'fewest threads', 'median threads', 'ms', 'of arithmetic', 'of loads'];
  return `
The adapter does ${(rates.flopsPerSecond / 1e9).toFixed(1)} GFLOP/s, and loads ${(rates.bytesPerSecond / 1e9).toFixed(1)} GB/s.

${table([heading, ...rows], [0])}
Round trips: ${traffic.roundTrips}, or ${(traffic.roundTrips / traffic.paths).toFixed(1)} a path.
Read back: ${megabytes(traffic.bytesRead)} in all, and ${megabytes(traffic.largestRead)} at most at once.
Buffers and pipelines made after the first subtraction: ${traffic.madeInLoop}.
Grid kernel: ${Math.round(grid)} candidates a second, ${Math.round(grid / direct)}x the ${Math.round(direct)} of eq. (12) as written.
Factorised over subarrays: ${Math.round(factorised)} candidates a second.
`;
}
