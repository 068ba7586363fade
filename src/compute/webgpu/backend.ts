import type { Backend } from '../backend.ts';
export async function openWebGpu(_source: GPUAdapter | GPUDevice, _name?: string): Promise<Backend> {
  throw new Error('not written yet');
}
