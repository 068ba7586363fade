// The public API. Nothing here imports from Node.
export type { Backend, BackendInfo } from './compute/backend.ts';
export type { CpuOptions } from './compute/cpu/backend.ts';
export { openBackend, openCpu, openWebGpu } from './compute/open.ts';
export { DeviceError, InputError } from './errors.ts';
export { project } from './estimate/likelihood.ts';
export { modelOf } from './estimate/settings.ts';
export { pathsAt } from './estimate/spectra.ts';
export type * from './estimate/types.ts';
export type { Inspection } from './io/inspect.ts';
export {
  ChoiceError,
  type InputFile,
  type LoadedSounding,
  type ReadOptions,
} from './io/read.ts';
export type { ResultExtras } from './io/results/arrays.ts';
export { encodeResult, encodeSounding, type ResultFormat, readResult } from './io/results/write.ts';
export { estimate, inspectFiles, likelihood, openSnapshots, readSounding } from './library.ts';
export type { Complex } from './math/complex.ts';
export { linspace } from './math/numbers.ts';
export type { Vector3 } from './math/vector.ts';
export type { Antenna, Pattern, PatternTable, PolarisedTable } from './model/antenna/antenna.ts';
export { circularArray, linearArray, rectangularArray } from './model/array/presets.ts';
export type { ArrayFaults, Harmonic, SounderFaults } from './model/faults.ts';
export type { Offsets, Unsynced } from './model/offsets.ts';
export type { ModelOptions } from './model/options.ts';
export type { Departure, Path, Specular } from './model/path/path.ts';
export { residualOf, synthesize } from './model/path/synthesize.ts';
export { type Resolution, resolutionOf } from './model/resolution.ts';
export type { Sampling, Sounding } from './model/sounding.ts';
export { drawFaults, type FaultSizes } from './simulate/faults.ts';
export { builtInScene, type SceneName, type SceneOptions } from './simulate/scenes.ts';
export { shadowed } from './simulate/shadows.ts';
export { type DiffuseTail, type Scene, type SceneCluster, simulate, simulateHorn } from './simulate/simulate.ts';
export { VERSION } from './version.ts';
