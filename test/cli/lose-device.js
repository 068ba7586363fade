// For `node --import`: every device is lost as it first runs the search for peaks, which is in the middle of a run.
// A software adapter passes for a GPU, so that `auto` takes it.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { globals } from 'webgpu';

const { existsSync } = fs;
fs.existsSync = (path) => path === '/dev/dri' || existsSync(path);
syncBuiltinESMExports();
const { test } = RegExp.prototype;
RegExp.prototype.test = function (text) {
  return !this.source.includes('softpipe') && test.call(this, text);
};

const { prototype } = globals.GPUDevice;
const { createShaderModule, createComputePipeline } = prototype;
const codes = new WeakMap();
prototype.createShaderModule = function (descriptor) {
  const module = createShaderModule.call(this, descriptor);
  codes.set(module, descriptor.code);
  return module;
};
// With none compiled ahead, each pipeline is made at its first use.
prototype.createComputePipelineAsync = () => Promise.reject(new Error('not ahead'));
prototype.createComputePipeline = function (descriptor) {
  if (codes.get(descriptor.compute.module).includes('struct Peak')) this.destroy();
  return createComputePipeline.call(this, descriptor);
};
