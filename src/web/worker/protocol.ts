// The messages between the page and a worker.
import type { Progress } from '../../estimate/types.ts';
import type { Failure } from '../failure.ts';
import type { Tasks } from './tasks.ts';

export interface Request {
  readonly id: number;
  readonly task: keyof Tasks;
  readonly input: unknown;
}

/** Progress may come at any time. The last reply to a request bears its `id`. */
export type Reply =
  | { readonly progress: Progress }
  | { readonly id: number; readonly value: unknown }
  | { readonly id: number; readonly failure: Failure };
