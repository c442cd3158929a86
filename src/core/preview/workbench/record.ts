import type { Batch, Samples } from '../../data/samples';
import type { Step } from '../../load/plan';
import { hasName, sameName } from '../../model/names';
import type { Model, Table } from '../../model/types';
import { id } from '../../sql/builder';
import { type Rows, type SparkSession, SqlError } from '../../sql/session';
import { indexesOf } from '../changes/cells';
import { entityKey } from '../changes/diff-rows';
import { readTable } from '../read-table';
import { type BatchHooks, type BatchResult, type Run, runBatches } from '../run-batches';

export interface BatchRecord extends BatchResult {
  /** The source as the load read it; undefined when the plan defines no such view. */
  readonly read?: Rows;
  /** The table after the batch. */
  readonly after: Rows;
  /** In a dry run, what the table would have been. */
  readonly tried?: Rows;
}

/** One table's state after each batch. */
export interface Recording {
  readonly run: Run;
  readonly batches: readonly BatchRecord[];
}

/** The name of the temporary view that a step defines, as it is written there. */
export const viewDefinedBy = ({ sql }: Pick<Step, 'sql'>) =>
  /^CREATE\s+(?:OR\s+REPLACE\s+)?TEMP(?:ORARY)?\s+VIEW\s+(`[^`]+`|\w+)/i.exec(sql)?.[1];

/** A view is lazy, so its rows may fail where its definition did not. The load then says why. */
export const unlessRefused = <T>(reading: Promise<T>): Promise<T | undefined> =>
  reading.catch((error: unknown) => {
    if (error instanceof SqlError) return undefined;
    throw error;
  });

export const emptyTable = ({ columns }: Table): Rows => ({
  columns: columns.map(({ name, type }) => ({ name, type })),
  rows: [],
});

export interface RecordOptions {
  /** The batch to run last, and undo. */
  readonly dryRun?: number;
  readonly hooks?: Pick<BatchHooks, 'beforeLoad'>;
}

export async function record(
  session: SparkSession,
  model: Model,
  samples: Samples,
  table: Table,
  options: RecordOptions = {},
): Promise<Recording> {
  const { dryRun } = options;
  const batches: BatchRecord[] = [];
  let read: Rows | undefined;
  let tried: Rows | undefined;
  const isOwn = (name: string) => sameName(name, table.name);
  const readViews = ['source', 'keyed'].map((suffix) => id(`${table.name}__${suffix}`).text);
  const current = async () => (await unlessRefused(readTable(session, table))) ?? emptyTable(table);

  const run = await runBatches(session, model, samples, {
    tables: [table.name],
    upTo: dryRun,
    dryRun: dryRun !== undefined,
    hooks: {
      ...options.hooks,
      beforeBatch() {
        [read, tried] = [undefined, undefined];
      },
      async afterStep({ step }, plan) {
        const view = viewDefinedBy(step) ?? '';
        // A key that is looked up is in the second view only.
        const lacksKey = !read || indexesOf(read, entityKey(table)).includes(-1);
        if (isOwn(plan.table) && lacksKey && hasName(readViews, view))
          read = await unlessRefused(session.execute(`SELECT * FROM ${view}`));
      },
      async afterLoad(load, batch: Batch) {
        if (isOwn(load.table) && batch.number === dryRun && load.status !== 'failed') tried = await current();
      },
      async afterBatch(result) {
        batches.push({ ...result, read, tried, after: await current() });
      },
    },
  });
  return { run, batches: hasName(run.unloadable, table.name) ? [] : batches };
}
