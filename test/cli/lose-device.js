// For `node --import`: every device is lost as it compiles the search for peaks, which is in the middle of a run.
import { globals } from 'webgpu';

const { prototype } = globals.GPUDevice;
const { createShaderModule } = prototype;
prototype.createShaderModule = function (descriptor) {
  if (descriptor.code.includes('struct Peak')) this.destroy();
  return createShaderModule.call(this, descriptor);
};
