import { withBackend } from '../compute/open.ts';
import { InputError } from '../errors.ts';
import { checkAntenna } from '../model/antenna/antenna.ts';
import { checkFaults } from '../model/faults.ts';
import { partCount } from '../model/offsets.ts';
import type { Departure, Path } from '../model/path/path.ts';
import { isOneArray, isTransmitArrayAlone } from '../model/path/reciprocal.ts';
import type { Sounding } from '../model/sounding.ts';
import { checkSounding, isLink, isPolarised, snapshotCount, txPortCount } from '../model/sounding.ts';
import type { FitInput } from './fit/path-fit.ts';
import { requireTables } from './large-tables.ts';
import { makeRun } from './run.ts';
import { completeSettings, type FullSettings } from './settings.ts';
import { isSmallJob } from './small-job.ts';
import type { EstimateOptions } from './types.ts';

const MONOSTATIC_LINK =
  "With `monostatic`, each element hears its own signal in one polarisation, so there can be no transmitting array, transmitter's antenna or second polarisation. Leave `monostatic` out if the transmitting ports are placed by their own positions.";

/** Checks the sounding and the options, and does the work on the backend that those name. */
export function withCheckedInput<T>(
  sounding: Sounding,
  options: EstimateOptions,
  work: (input: FitInput) => Promise<T>,
): Promise<T> {
  const settings = completeSettings(options);
  requireTables(settings);
  const energy = checkSounding(sounding);
  checkTime(sounding, settings);
  checkRuns(sounding, settings);
  if (settings.antenna) checkAntenna(settings.antenna, sounding);
  if (settings.txAntenna)
    checkAntenna(settings.txAntenna, { positionsM: sounding.txPositionsM ?? new Float64Array(3) });
  if (settings.monostatic && isLink(sounding, settings)) throw new InputError(MONOSTATIC_LINK);
  if (settings.method !== 'refined' && !isOneArray(sounding, settings)) throw refusal(sounding, settings);
  if (settings.faults) checkFaults(settings.faults, sounding);
  if (options.start) checkStart(options.start, settings);
  options.signal?.throwIfAborted();
  const run = makeRun(options);
  const note = (text: string): void => run.report('moving to the CPU', 0, () => [], text);
  const isLeftOpen = (options.backend ?? 'auto') === 'auto' && !options.device;
  const chosen = isLeftOpen && isSmallJob(sounding, settings) ? { ...options, backend: 'cpu' as const } : options;
  return withBackend(chosen, (backend) => work({ sounding, energy, settings, backend, run }), note);
}

function checkTime(sounding: Sounding, { method, dopplerHz, unsynced }: FullSettings): void {
  const snapshots = snapshotCount(sounding);
  if (method !== 'refined' && (sounding.timesS || snapshots > 1)) {
    throw new InputError(
      `Only the method refined takes several snapshots or their times. For ${method === 'exhaustive' ? 'exhaustive or a likelihood' : method}, give one snapshot without times.`,
    );
  }
  if (!sounding.timesS && dopplerHz) {
    throw new InputError(
      'The sounding has no times, so it shows no Doppler shift. Give its times, or leave `dopplerHz` out.',
    );
  }
  if (!sounding.timesS && snapshots > 1 && unsynced !== 'snapshot') {
    throw new InputError(
      `The sounding has ${snapshots} snapshots, but no times. Give timesS, so that they can be fitted together, or \`unsynced\` snapshot if the channel stood still.`,
    );
  }
}

function checkRuns(sounding: Sounding, settings: FullSettings): void {
  const { unsynced: of } = settings;
  if (typeof of !== 'number') return;
  const runs = partCount(sounding, { of, atTransmitter: isTransmitArrayAlone(sounding, settings) });
  if (!Number.isInteger(runs) || runs < 2) {
    throw new InputError(
      `With \`unsynced\` ${of}, the array must be two or more whole runs of ${of} elements, but it has ${Math.round(runs * of)}. Each polarisation counts as an element, and dropped ones do not count.`,
    );
  }
}

function checkStart(paths: readonly Path[], { method }: FullSettings): void {
  if (method !== 'refined') throw new InputError(`The method ${method} cannot start from given paths. Use refined.`);
  if (!Array.isArray(paths)) throw new InputError("start must be a list of paths, such as a result's.");
  const isPlaced = ({ azimuthDeg, elevationDeg, distanceM }: Departure): boolean =>
    Number.isFinite(azimuthDeg + elevationDeg) && (distanceM === null || distanceM > 0);
  const bad = paths.findIndex(
    (path) =>
      !(
        path &&
        isPlaced(path) &&
        isPlaced(path.departure ?? path) &&
        Number.isFinite(path.delayNs + (path.dopplerHz ?? 0))
      ),
  );
  if (bad >= 0) {
    throw new InputError(
      `Path ${bad + 1} of start needs azimuthDeg, elevationDeg and delayNs as finite numbers, and a distanceM above 0 or null.`,
    );
  }
}

function refusal(sounding: Sounding, settings: FullSettings): InputError {
  if (isTransmitArrayAlone(sounding, settings)) {
    return new InputError(
      `With an array at the transmitter alone, ${settings.method} needs one receiving port without a pattern, and one polarisation. Use the method refined.`,
    );
  }
  const ports = txPortCount(sounding);
  const remedies = [
    ports > 1 && `take one of the ${ports} transmitting ports with \`txPort\``,
    isPolarised(sounding) && 'take one polarisation with `polarisation`',
    isPolarised({ ...sounding, slantDeg: undefined, txSlantDeg: undefined }, settings) &&
      'give a scalar pattern, with one port at each place (`drop`)',
    settings.txAntenna && "leave out the transmitter's antenna",
  ];
  return new InputError(
    `Only the method refined takes a transmitting array or two polarisations. For ${settings.method === 'exhaustive' ? 'exhaustive or a likelihood' : settings.method}, ${remedies.filter(Boolean).join(' and ')}.`,
  );
}
