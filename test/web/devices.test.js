import { describe, expect, it } from 'vitest';
import { expectTruth, folderWith, matFile, useApp } from './support.js';

const folder = folderWith({ 'run.mat': matFile() });

describe('on WebGPU', () => {
  const openApp = useApp({ webgpu: true });

  /** In a worker: the device that next submits work is lost as it does so. */
  function loseDevice() {
    const { createCommandEncoder } = GPUDevice.prototype;
    GPUDevice.prototype.createCommandEncoder = function (...parts) {
      GPUDevice.prototype.createCommandEncoder = createCommandEncoder;
      this.destroy();
      return this.createCommandEncoder(...parts);
    };
  }

  it('a run can be cancelled, and a lost device gives a message and keeps the data, in a run and after one', async () => {
    const app = await openApp();
    const { page } = app;
    await app.drop(folder, ['run.mat']);
    const endless = { backend: 'webgpu', order: 'none', paths: '500' };
    for (const [key, value] of Object.entries(endless)) await app.set(key, value);
    await app.button('Estimate').click();
    await page.locator('.live tbody tr').first().waitFor();
    await app.button('Cancel').click();
    await page.getByText('Cancelled. The sounding is still loaded.').waitFor();

    await app.button('Estimate').click();
    await page.locator('.live tbody tr').first().waitFor();
    await page.workers().at(-1).evaluate(loseDevice);
    await app.finished();
    expect(await app.alert.innerText()).toMatch(/lost[\s\S]*The sounding and the settings are kept/);
    expect(await app.button('Use the CPU').isVisible()).toBe(true);

    await app
      .field('paths')
      .getByRole('textbox')
      .evaluate((box) => Object.assign(box, { value: '3' }));
    await app.run('Try again');
    const result = await app.result();
    expect(result.backend.kind).toBe('webgpu');
    expectTruth(result);

    await page.getByText('Likelihood around path 1').waitFor();
    await page.workers().at(-1).evaluate(loseDevice);
    await page.locator('tr[data-path="1"]').click();
    await page.getByText(/could not be computed.*lost/).waitFor();
    await page.locator('tr[data-path="2"]').click();
    await page.getByText('Likelihood around path 3').waitFor();
    expect(await app.result()).toEqual(result);
  });

  it('auto takes a hardware adapter, and ends on the CPU if that is lost', async () => {
    const app = await openApp();
    const claimHardware = "Object.defineProperty(GPUAdapterInfo.prototype, 'isFallbackAdapter', { value: false });";
    await app.page.route(/worker\.js$/, async (route) => {
      const response = await route.fetch();
      await route.fulfill({ response, body: `${claimHardware}(${loseDevice})();${await response.text()}` });
    });
    await app.drop(folder, ['run.mat']);
    await app.run();
    const result = await app.result();
    expect(result.backend.kind).toBe('cpu');
    expectTruth(result);
    expect(await app.page.locator('.result').innerText()).toMatch(/The CPU backend takes over from WebGPU.*lost/);
  });
});
