import type { Column } from '../../../model';
import { findColumn, historyColumns } from '../../../model';
import { isRealMember, KEY, storedKey } from '../../../spec';
import type { Field, Sql } from '../../../sql';
import {
  bracket,
  cast,
  distinct,
  id,
  inline,
  joinClause,
  lines,
  NOTHING,
  named,
  on,
  ref,
  refs,
  same,
  select,
  selectPacked,
  sql,
  valueType,
  when,
  where,
  without,
} from '../../../sql';
import { Chain } from '../../chain';
import { CHANGE, changeOf, publishDifference, tableAfter } from '../../stages/publish';
import { givesMinusOne } from '../../stages/surrogate-keys';
import type { FabricksLoad } from './job';

export interface Merge {
  /** Has a row's values under Fabricks' names. */
  readonly rows: Sql;
  /** Whether the rows are the whole table. */
  readonly whole: boolean;
  /** Whether some rows have `__removed` true. */
  readonly removes?: boolean;
}

/** The table's columns that the job fills, each with its name in the job's own views. */
function filledColumns({ table, shape }: FabricksLoad): Map<Column, string> {
  const { from, to, current, deleted } = historyColumns(table);
  const history = [
    [from, '__valid_from'],
    [to, '__valid_to'],
    [current, '__is_current'],
    [deleted, '__is_deleted'],
    [findColumn(table, '__timestamp'), '__timestamp'],
  ] as const;
  const named = history.flatMap(([column, name]) => (column ? [[column, name] as const] : []));
  return new Map([...shape.data.map((column) => [column, column.name] as const), ...named]);
}

/** The rows under the table's own names and types. They keep the key as text, to be matched by. */
export function asStored(job: FabricksLoad, { rows, removes }: Merge): Sql {
  const items = [...filledColumns(job)].map(([column, name]) => {
    const converts =
      name === KEY.name
        ? valueType(column.type) !== 'STRING'
        : valueType(column.type) !== 'TIMESTAMP' && name === '__timestamp';
    return named(converts ? cast(id(name), column.type) : id(name), column);
  });
  const first = job.table.scdType === 2 && givesMinusOne(job.draft.spec) ? firstVersion(job) : NOTHING;
  return lines(select([...items, sql`__key AS __merge_key`, when(removes, sql`__removed`), first]), sql`FROM ${rows}`);
}

/** Business key -1 gives key -1 to its earliest version alone. */
function firstVersion(job: FabricksLoad): Sql {
  const isEarliest = sql`__valid_from = min(__valid_from) OVER (PARTITION BY __key)`;
  const { from } = historyColumns(job.table);
  if (job.mode !== 'update' || !from) return sql`${isEarliest} AS __first`;
  return sql`${isEarliest} AND __key NOT IN (SELECT ${storedKey(job)} FROM ${job.target}) AS __first`;
}

function sameRow(job: FabricksLoad): Sql[] {
  const { from } = historyColumns(job.table);
  return [sql`${storedKey(job, 't')} = s.__merge_key`, ...same([...job.origin, ...(from ? [from] : [])], 't', 's')];
}

const MERGE_KEY: Field = { name: '__merge_key', type: 'STRING' };

/** Pairs the rows with the stored ones, of which `stored` has those that stay as they are to be. */
function compared(job: FabricksLoad, chain: Chain, merge: Merge, stored: Sql, table: Sql): Sql {
  const { whole, removes } = merge;
  const { from, to, current, deleted } = historyColumns(job.table);
  const columns = [...filledColumns(job).keys()];
  const closing = [to, current, deleted].flatMap((column) => column ?? []);
  const changing = from && !whole ? closing : columns;
  const takes = (column: Column) =>
    changing.includes(column) ? sql`s.__merge_key IS NOT NULL` : sql`t.__exists IS NULL`;
  const real = (rows: Sql) => inline(sql`SELECT *, TRUE AS __exists FROM ${rows}`, where(isRealMember(job.table)));
  const original = sameRow(job).map(({ text }) => ({ text: text.replace('s.__merge_key', storedKey(job, 's').text) }));
  const before =
    stored === table
      ? sql`SELECT *, struct(t.*) AS __stored FROM ${bracket(real(table))} AS t`
      : lines(
          sql`SELECT s.*, struct(t.*) AS __stored`,
          joinClause(sql`FROM ${bracket(real(stored))} AS s JOIN ${bracket(real(table))} AS t`, on(...original)),
        );
  const paired = lines(
    selectPacked([
      ...columns.map((column) => named(sql`if(${takes(column)}, ${ref(column, 's')}, ${ref(column, 't')})`, column)),
      named(sql`coalesce(s.__merge_key, ${storedKey(job, 't')})`, MERGE_KEY),
      when(job.table.scdType === 2 && givesMinusOne(job.draft.spec), sql`s.__first`),
      sql`t.__stored`,
      sql`${whole ? sql`s.__merge_key IS NULL` : sql`FALSE`} AS __left`,
      sql`${removes ? sql`coalesce(s.__removed, FALSE)` : sql`FALSE`} AS __removed`,
    ]),
    joinClause(
      sql`FROM ${chain.add('merging', asStored(job, merge))} AS s FULL JOIN ${chain.add('stored', before)} AS t`,
      on(...sameRow(job)),
    ),
  );
  const change = changeOf({ ...job.draft.spec, mayTouch: undefined }, columns, sql`__left OR __removed`, false);
  return chain.add(
    'compared',
    lines(selectPacked([sql`*`, named(change, CHANGE)]), sql`FROM ${chain.add('paired', paired)} AS s`),
  );
}

/** Makes the table's rows what `merge` says, and gives the table as it will be. */
export function mergeRows(job: FabricksLoad, merge: Merge, stored = job.target): () => Sql {
  const { draft, target, table } = job;
  const chain = new Chain();
  const rows = compared(job, chain, merge, stored, target);
  const { from } = historyColumns(table);
  const match = [...sameRow(job), isRealMember(table, 't')];
  if (target.text === draft.target.text) {
    const own = findColumn(table, KEY.name);
    const identity = distinct([...(own ? [...job.origin, own] : job.shape.key), ...(from ? [from] : [])]);
    return publishDifference(draft, { chain, rows, match, identity, carried: [MERGE_KEY] });
  }
  const staged = lines(
    selectPacked(refs([...table.columns, MERGE_KEY, CHANGE])),
    sql`FROM ${rows} WHERE __change IS NOT NULL`,
  );
  const changes = draft.stage('merges', 'Merge the changes into the copy', chain.end(staged));
  const key = [...job.origin, ...(findColumn(table, KEY.name) ? [KEY] : job.keyParts)];
  draft.upsert('Write them to the copy', target, changes, key, without<Field>(table.columns, key), {
    forget: sql`s.__change = 'delete'`,
  });
  const after = draft.view('copy', 'Show the copy as it will be', tableAfter(target, table.columns, changes, match));
  return () => after;
}
