// For `node --import`: every device is lost as it compiles the search for peaks, which is in the middle of a run.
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
const { createShaderModule } = prototype;
prototype.createShaderModule = function (descriptor) {
  if (descriptor.code.includes('struct Peak')) this.destroy();
  return createShaderModule.call(this, descriptor);
};
