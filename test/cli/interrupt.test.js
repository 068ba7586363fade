import { getEventListeners } from 'node:events';
import { expect, test } from 'vitest';
import { stoppable } from '../../src/node/terminal/interrupt.ts';
import { campaign } from '../batch/support.js';

test('a run stops with the reason of the signal that it follows, even if that came first', () => {
  const outer = new AbortController();
  const early = stoppable(outer.signal);
  expect(early.signal.aborted).toBe(false);
  outer.abort('enough');
  expect([early.signal.reason, stoppable(outer.signal).signal.reason]).toEqual(['enough', 'enough']);
});

test('a run that has ended leaves no listener on that signal', () => {
  const { signal } = new AbortController();
  stoppable(signal).abort();
  expect(getEventListeners(signal, 'abort')).toEqual([]);
});

test('a dozen batches in one process raise no warning of a leak', async () => {
  const { run } = await campaign(1);
  for (let i = 0; i < 12; i++) expect((await run('--force')).stderr).not.toMatch(/warning/i);
});
