import { describe, expect, it } from 'vitest';
import { folderWith, matFile, useApp } from './support.js';

const openApp = useApp();
const folder = folderWith({ 'run.mat': matFile() });

describe('the content security policy', () => {
  it('lets neither the page nor its worker make a request, even to their own server', async () => {
    const app = await openApp();
    await app.drop(folder, ['run.mat']);
    await app.run();
    const attempt = (address) =>
      fetch(address).then(
        () => 'sent',
        () => 'refused',
      );
    for (const scope of [app.page, app.page.workers().at(-1)]) {
      expect(await scope.evaluate(attempt, app.page.url())).toBe('refused');
    }
    expect(app.faults.splice(0).join()).toMatch(/Content Security Policy/);
  });
});
