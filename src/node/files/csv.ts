import { csvCell } from '../../io/results/text.ts';

/** What is missing gives an empty cell. */
export type Cell = string | number | null | undefined;

export function csvOf<K extends string>(head: readonly K[], rows: readonly Partial<Record<K, Cell>>[]): string {
  const lines = [head, ...rows.map((row) => head.map((key) => row[key]))];
  return lines.map((cells) => `${cells.map((cell) => csvCell(cell ?? '')).join(',')}\n`).join('');
}
