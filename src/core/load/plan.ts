import type { Problem } from '../model/problem';

export const PLAN_VERSION = 1;

interface Statement {
  /** A sentence for the analyst, shown as the statement's comment. */
  readonly title: string;
  /**
   * One Spark SQL statement. A runner replaces `${gold}` and `${silver}` by the quoted schemas, and `${load_time}` and
   * each bound `${name}` by a string literal or NULL. No other `${` occurs, because the builder escapes it.
   */
  readonly sql: string;
}

export type Step =
  | (Statement & { readonly kind: 'run' })
  /** Binds the first value of the first row, as text; NULL when there is no row. */
  | (Statement & { readonly kind: 'bind'; readonly name: string })
  /** The query returns the offending rows. A row's `__action` and `__message` override the step's own. */
  | (Statement & {
      readonly kind: 'assert';
      readonly action: 'fail' | 'warning';
      readonly message: string;
      /** The rows are source rows that the load leaves out. */
      readonly rejects?: true;
    })
  /** Ends the plan, successfully, when the query returns a row. */
  | (Statement & { readonly kind: 'skip_if' });

export interface Plan {
  readonly version: typeof PLAN_VERSION;
  readonly table: string;
  /** Gold tables that must load first. */
  readonly dependsOn: readonly string[];
  /** Silver tables that it reads. */
  readonly reads: readonly string[];
  /** Gold tables that a failed run must restore, side tables included. */
  readonly writes: readonly string[];
  /** The tables that the load keeps for itself. A column has no type here when it takes the source's. */
  readonly sideTables: readonly {
    readonly name: string;
    readonly columns: readonly { readonly name: string; readonly type?: string }[];
  }[];
  /** Creates what the steps write, the table's own DDL first. Safe to run again. */
  readonly setup: readonly Step[];
  readonly steps: readonly Step[];
  /** Set when there are no steps, because a notebook or a person loads the table; says which. */
  readonly external?: string;
  /** Scheduled runs leave this plan out. */
  readonly manual?: true;
}

/** There is no plan when a problem is an error. */
export interface Compiled {
  readonly plan?: Plan;
  readonly problems: readonly Problem[];
}

/** Every other step only reads, or defines a temporary view. */
export const isWrite = (step: Step) =>
  step.kind === 'run' && !/^CREATE (OR REPLACE )?TEMP(ORARY)? VIEW/i.test(step.sql);
