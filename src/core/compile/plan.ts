import type { Problem } from '../model';
import type { Field, Sql } from '../sql';

export const PLAN_VERSION = 2;

interface Statement {
  /** A sentence for the analyst, shown as the statement's comment. */
  readonly title: string;
  /** One Spark SQL statement, with the placeholders of `placeholders.ts`. No other `${` occurs in it. */
  readonly sql: string;
  /** It is needed only if one of these is neither NULL, 0 nor false: a flag, a bound name, or a stage's row count. */
  readonly when?: readonly string[];
  /** It is not needed if this flag is true. */
  readonly unless?: string;
  /** Of a view or a stage of keys that follow from the inputs' changes: a runner may treat them as few, or none. */
  readonly followsChanges?: true;
}

export type Step = Statement &
  (
    | {
        readonly kind: 'run';
        /** The temporary view that it defines. Such a step writes nothing. */
        readonly defines?: string;
        /** The table or view that it creates or writes, as the SQL names it. */
        readonly writes?: string;
        readonly createsView?: true;
      }
    /** Runs the query once. Its rows are the view `name` from then on, and none when the step is not needed. */
    | { readonly kind: 'stage'; readonly name: string }
    /** Binds the values of the first row, as text. They are NULL when there is none, or the step is not needed. */
    | { readonly kind: 'bind'; readonly names: readonly string[] }
    /** The query returns the offending rows. A row's `__action` and `__message` override the step's own. */
    | {
        readonly kind: 'assert';
        readonly action: 'fail' | 'warning';
        readonly message: string;
        /** The rows are source rows that the load leaves out. */
        readonly rejects?: true;
      }
    /** Ends the plan, successfully, when the query returns a row. Its inputs then count as unread. */
    | { readonly kind: 'skip_if' }
    /**
     * One write from staged rows. These come last, the table's own first, and read only stages and bound values. To run
     * one twice changes nothing, so a run that was stopped among them is finished by running them all again.
     */
    | { readonly kind: 'publish'; readonly writes: string }
  );

/** A table that the runner pins, and whose changes since the last run it provides. */
export interface PlanInput {
  readonly name: string;
  /** Where it is, with placeholders for the project's catalogs and schemas. */
  readonly table: string;
  /** For Silver, what the project calls the source. */
  readonly source?: string;
}

/** A table in the work schema, in which the load remembers what its inputs cannot tell it again. */
export interface MemoryTable {
  readonly name: string;
  /** A column has no type here when it takes the source's. */
  readonly columns: readonly Field[];
  /** A query that has those columns. */
  readonly typedBy?: string;
  readonly hashes?: Hashes;
}

/** How to erase from a memory whose `column` stands for a source row or key, which a guess could confirm. */
export type Hashes = { readonly column: string } & (
  | {
      /** In a run over every key, this stage has all the hashes that are still of use. */
      readonly neededIn: string;
    }
  | {
      /** Gives a stored row's hash from the table's columns `of`. */
      readonly value: string;
      readonly of: readonly string[];
    }
);

/** Hashes of what decides the rows, by which a runner tells that the design has changed since the last run. */
export interface PlanLogic {
  /** Of the sources, joins, filter, keys and rules of history. */
  readonly table: string;
  /** By column name, in lower case. */
  readonly columns: Readonly<Record<string, string>>;
  /** The columns that have `renamed_from`, each with that name. Both are in lower case. */
  readonly renamed: Readonly<Record<string, string>>;
  /** Of every step, so that it also changes with a check or a default value. */
  readonly steps: string;
  /** Whether the load keeps `<table>__events` up to date. The marks of an earlier job may not say. */
  readonly keepsEvents?: boolean;
}

export interface Plan {
  readonly version: typeof PLAN_VERSION;
  readonly table: string;
  /** Gold tables that must load first. */
  readonly dependsOn: readonly string[];
  readonly inputs: readonly PlanInput[];
  /** Silver tables that it reads, pinned or not. */
  readonly reads: readonly string[];
  readonly memory: readonly MemoryTable[];
  readonly logic: PlanLogic;
  /** The same inputs can give other rows, so it runs even when none has changed, and reads them whole. */
  readonly volatile: boolean;
  /** It is `sql/<table>.load.sql`, and may write at any step. */
  readonly edited: boolean;
  readonly isView: boolean;
  /** Creates what the steps write, the table's own DDL first. Safe to run again. */
  readonly setup: readonly Step[];
  /** Before the first run on a table that has rows: checks them, and makes its memory from them. Safe to run again. */
  readonly adoption: readonly Step[];
  /** Before that, if the last run kept no events: discards any from before it, so that adoption makes them afresh. */
  readonly resumption?: readonly Step[];
  /** By column name, in lower case: what runs before the first load that has the column, so that no version opens. */
  readonly backfills: Readonly<Record<string, Step>>;
  readonly steps: readonly Step[];
  /** After the steps that come before the first publish: a query for the table as it will be. */
  readonly outcome?: string;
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

/** Every other step only reads, stages, or defines a temporary view. */
export const isWrite = (step: Step) => step.kind === 'publish' || (step.kind === 'run' && step.defines === undefined);

export const run = (title: string, statement: Sql, writes?: Sql): Step => ({
  kind: 'run',
  title,
  sql: statement.text,
  ...(writes && { writes: writes.text }),
});

export const assert = (action: 'fail' | 'warning', title: string, message: string, query: Sql): Step => ({
  kind: 'assert',
  action,
  title,
  message,
  sql: query.text,
});

/** A warning whose rows the load leaves out. */
export const reject = (title: string, message: string, query: Sql): Step => ({
  kind: 'assert',
  action: 'warning',
  rejects: true,
  title,
  message,
  sql: query.text,
});
