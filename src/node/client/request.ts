// One call from Python or MATLAB. A client only sorts its arguments by their type, and all meaning is given here.
import { InputError } from '../../errors.ts';

/** As JSON. Files of the client's own format, .npz or .mat, come with it. */
export interface Request {
  readonly format: number;
  /** The caller's working folder. */
  readonly folder: string;
  /** The sounding's file, where it is not among the arrays. */
  readonly input?: string;
  /** Text and switches, by the caller's names. A list of texts repeats its name. */
  readonly texts: readonly (readonly [name: string, value: string | boolean])[];
  /**
   * The first file holds each numeric argument as a variable. Each later one holds the entries of an argument that was
   * a dictionary or a struct, and is named as that argument.
   */
  readonly files: readonly { readonly name: string; readonly size?: number }[];
}

export interface Reply {
  /** The paths as the terminal shows them. */
  readonly table: string;
  /** The result's variables that hold one value for each path. */
  readonly columns: readonly string[];
  readonly warnings: readonly string[];
  readonly notes: readonly string[];
}

export interface Refusal {
  readonly error: string;
  readonly isInput: boolean;
}

const FORMAT = 1;

export function parseRequest(text: string): Request {
  const request: Request = JSON.parse(text);
  if (request.format === FORMAT) return request;
  throw new InputError(
    'The client and the command are of different releases. Install the client that `nearpath client` names.',
  );
}
