import { SqlError } from './sql-error';
import { positionAt } from './tokenize';

/** An error on its way out of the translator. The innermost node that it passes gives it an offset. */
export class Fault extends Error {
  constructor(
    readonly errorClass: string,
    readonly detail: string,
    public at?: number,
    /** What is valid, and refused. */
    readonly refuses?: string,
  ) {
    super(`[${errorClass}] ${detail}`);
  }
}

export const UNSUPPORTED = 'UNSUPPORTED_IN_PREVIEW';

export function fail(errorClass: string, detail: string, at?: number): never {
  throw new Fault(errorClass, detail, at);
}

export const refusal = (what: string) => `The preview cannot reproduce ${what} exactly, so it does not run it.`;

export function refuse(what: string, at?: number): never {
  throw new Fault(UNSUPPORTED, refusal(what), at, what);
}

export function locating<T>(at: number, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof Fault) error.at ??= at;
    throw error;
  }
}

/** Runs `work` on the statement `sql`, and turns its faults into errors with a line and a column. */
export function reporting<T>(sql: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof RangeError)
      throw new SqlError(UNSUPPORTED, 'The statement is too large or too deeply nested.');
    if (!(error instanceof Fault)) throw error;
    throw new SqlError(error.errorClass, error.detail, error.at === undefined ? undefined : positionAt(sql, error.at));
  }
}
