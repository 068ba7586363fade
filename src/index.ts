// The public API. Nothing here imports from Node.
export type { Backend, BackendInfo } from './compute/backend.ts';
export { openBackend, openCpu, openWebGpu } from './compute/open.ts';
export { DeviceError, InputError } from './errors.ts';
export { estimate } from './estimate/estimate.ts';
export { likelihood, project } from './estimate/likelihood.ts';
export { modelOf } from './estimate/settings.ts';
export type * from './estimate/types.ts';
export { type Inspection, inspectFiles } from './io/inspect.ts';
export {
  ChoiceError,
  type InputFile,
  type LoadedSounding,
  openSnapshots,
  type ReadOptions,
  readSounding,
} from './io/read.ts';
export { encodeResult, encodeSounding, type ResultExtras, type ResultFormat, readResult } from './io/write.ts';
export type { Antenna, Pattern, PatternTable } from './model/antenna.ts';
export { circularArray, linearArray, rectangularArray } from './model/arrays.ts';
export type { Complex, Path } from './model/path.ts';
export { type Resolution, resolutionOf } from './model/resolution.ts';
export { type ModelOptions, residualOf, synthesize } from './model/response.ts';
export { builtInScene, type SceneName, type SceneOptions } from './model/scenes.ts';
export { type DiffuseTail, type Scene, simulate, simulateHorn } from './model/simulate.ts';
export { linspace, type Sampling, type Sounding, type Vector3 } from './model/sounding.ts';
export { VERSION } from './version.ts';
