import { onTestFinished, vi } from 'vitest';

/** Collects what the code in this process writes to standard error during the current test, in place of printing it. */
export function captureNotes() {
  const notes = [];
  const spy = vi.spyOn(process.stderr, 'write').mockImplementation((text) => notes.push(String(text)) > 0);
  onTestFinished(() => spy.mockRestore());
  return notes;
}
