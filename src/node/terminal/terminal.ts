// Standard error: notes, warnings, and on a terminal one line of progress that is redrawn in place.
import { sortWarnings } from '../../analysis/warnings.ts';
import type { Progress } from '../../estimate/types.ts';
import { inFlags } from '../../flags.ts';
import { counted } from '../../plural.ts';

const CLEAR_LINE = '\r\x1b[K';
const REDRAW_MS = 80;
const BAR_CELLS = 20;

let shown = '';
let drawnAt = 0;

/** Whether someone watches standard error as it is written. */
export function isInteractive(): boolean {
  return process.stderr.isTTY === true && process.env.TERM !== 'dumb';
}

/** Without the passwords of URLs, and without control characters, by which a file's text could drive the terminal. */
export function forTerminal(text: string): string {
  return text.replace(/(\w:\/\/)\S*@/g, '$1***@').replace(/(?![\n\t])\p{Cc}/gu, '?');
}

/** Writes a line above the progress line. */
export function note(text: string): void {
  process.stderr.write(`${shown && CLEAR_LINE}${forTerminal(text)}\n${shown}`);
}

export function warn(text: string): void {
  note(`warning: ${text}`);
}

/**
 * Shows an estimate's warnings. What the array can never measure comes first, as notes, so that the others stand out.
 */
export function tellWarnings(all: readonly string[], say = note): void {
  const { warnings, arrayLimits } = sortWarnings(all.map(inFlags));
  for (const text of arrayLimits) say(`note: ${text}`);
  for (const text of warnings) warn(text);
}

/** `note`, or under --quiet a function that lets only warnings through. */
export function noteUnless(quiet: boolean | undefined): (text: string) => void {
  return (text) => {
    if (!quiet || text.startsWith('warning:')) note(text);
  };
}

/** Draws a bar and a few words, on a terminal only. */
export function showProgress(fraction: number, text: string): void {
  if (!isInteractive() || (shown && performance.now() - drawnAt < REDRAW_MS)) return;
  const share = Math.min(1, Math.max(0, fraction || 0));
  const bar = '#'.repeat(Math.round(share * BAR_CELLS)).padEnd(BAR_CELLS, '-');
  const line = `[${bar}] ${String(Math.floor(100 * share)).padStart(3)}%  ${forTerminal(text).replaceAll('\n', ' ')}`;
  shown = line.slice(0, (process.stderr.columns || 80) - 1); // a line that wraps cannot be redrawn
  drawnAt = performance.now();
  process.stderr.write(CLEAR_LINE + shown);
}

export function clearProgress(): void {
  if (shown) process.stderr.write(CLEAR_LINE);
  shown = '';
}

export const progressText = ({ stage, paths }: Progress): string => `${stage}, ${counted(paths.length, 'path')}`;

/** Follows one estimate: its notices as notes, and the rest as the progress line. */
export function progressLine(): { onProgress(progress: Progress): void; note: typeof note; close(): void } {
  return {
    onProgress(progress: Progress): void {
      if (progress.notice) note(inFlags(progress.notice));
      showProgress(progress.fraction, progressText(progress));
    },
    note,
    close: clearProgress,
  };
}

/** "4.2 s", "3 min 20 s", "1 h 5 min". */
export function duration(seconds: number): string {
  if (seconds < 9.95) return `${seconds.toFixed(1)} s`;
  const whole = Math.round(seconds);
  if (whole < 60) return `${whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${Math.floor(whole / 3600)} h ${Math.floor((whole % 3600) / 60)} min`;
}
