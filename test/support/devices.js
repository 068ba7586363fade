import { onTestFinished } from 'vitest';

/** A device, for one test, that compiles `alter(code)` in place of each shader. */
export async function alteredDevice({ request }, alter = (code) => code) {
  const device = await (await request()).requestDevice();
  const compile = device.createShaderModule.bind(device);
  device.createShaderModule = ({ code }) => compile({ code: alter(code) });
  onTestFinished(() => device.destroy());
  return device;
}
