import type { Place } from '../model/problem';
import type { SqlError } from '../sql/session';

export interface FailedCheck {
  readonly title: string;
  readonly message: string;
  readonly action: 'fail' | 'warning';
  readonly batch: number;
  readonly rowCount: number;
}

/** A statement that the engine refused. */
export interface LoadFailure {
  readonly message: string;
  readonly batch: number;
  /** As the plan has it, with its parameters. */
  readonly sql?: string;
  readonly position?: SqlError['position'];
  readonly at?: Place;
}

/** What went wrong with a table in the latest preview that loaded it. */
export interface TableOutcome {
  readonly failedChecks: readonly FailedCheck[];
  readonly failure?: LoadFailure;
}
