// What the flags of `estimate` ask for. The command and the clients for Python and MATLAB share this.
import type { Command } from 'commander';
import { InputError } from '../../errors.ts';
import type { Estimate, RunOptions, Settings } from '../../estimate/types.ts';
import type { LoadedSounding } from '../../io/read.ts';
import type { Sounding } from '../../model/sounding.ts';
import type { BackendChoice } from '../adapters/open.ts';
import { sideFiles } from './input.ts';
import { backendFrom, settingsFrom, wasTyped } from './options.ts';
import { checkOutputs, holdsArrays, writeOutputs } from './output.ts';
import { loadReportExtras, reportFiles, statisticsFrom } from './report.ts';
import { traceFile } from './trace.ts';

export interface EstimatePlan {
  readonly outputs: readonly string[];
  readonly choice: BackendChoice;
  /** The estimator's options for this sounding. */
  askedOf(loaded: LoadedSounding): Settings & Pick<RunOptions, 'onTrace'>;
  /** Writes the files of --out and --trace. */
  write(result: Estimate, sounding: Sounding): Promise<void>;
}

interface Caller {
  say(text: string): void;
  /** Whether it takes the variables of a .mat or .npz result itself, with or without an --out. */
  readonly takesArrays?: boolean;
}

/** Checks every flag that can be checked before the long part. `sounding` lists the files that the sounding is in. */
export async function planEstimate(
  command: Command,
  sounding: readonly string[],
  { say, takesArrays }: Caller,
): Promise<EstimatePlan> {
  const options = command.opts();
  const outputs: string[] = [options.out ?? []].flat();
  const inputs = [...sounding, ...sideFiles(options), ...reportFiles(options)];
  checkOutputs(outputs, takesArrays ? {} : options, inputs);
  const [settings, choice] = [settingsFrom(options), backendFrom(options)];
  const trace = options.trace === undefined ? undefined : traceFile(options.trace, settings, { inputs, outputs });
  const hasReport = outputs.some((file) => /\.html$/i.test(file));
  // These flags are read now as well, so that a fault in them is told before the estimate.
  if (hasReport || takesArrays || outputs.some(holdsArrays)) statisticsFrom(options);
  else if (wasTyped(command, 'dynamicRange', 'clusters', 'clusterAngle', 'clusterDelay')) {
    throw new InputError("--dynamic-range and the clusters' flags need an --out that ends in .html, .mat or .npz.");
  }
  if (hasReport) await loadReportExtras(options, say);
  else if (wasTyped(command, 'room', 'horn')) {
    throw new InputError('--room and --horn are for the report. Add --out report.html.');
  }
  return {
    outputs,
    choice,
    askedOf: ({ antenna, txAntenna, faults }) => ({ ...settings, antenna, txAntenna, faults, onTrace: trace?.onTrace }),
    write: (result, samples) => writeOutputs(outputs, result, samples, options).finally(trace?.write),
  };
}
