import type { Reading } from '../../compile';
import { Chain, mappedInputs, sourceRows } from '../../compile';
import type { Input, LoadSpec } from '../../spec';
import { DELETED } from '../../spec';
import type { Sql } from '../../sql';
import {
  bracket,
  comparable,
  distinct,
  groupedBy,
  id,
  inline,
  lines,
  named,
  refs,
  select,
  selectPacked,
  sql,
  without,
} from '../../sql';
import { departedRows, purgedRows } from './lost-rows';
import type { Stored } from './stored-bounds';

/** A reason for the framework to write nothing: the query returns a row. */
export interface Stop {
  readonly query: Sql;
  readonly message: string;
}

/** The keys whose rows differ in some of the values. */
const repeatedKeys = (key: readonly Sql[], values: readonly Sql[], rows: Sql) =>
  lines(
    select(key),
    sql`FROM ${bracket(inline(selectPacked(values, sql`SELECT DISTINCT`), sql`FROM ${rows} AS delivered`))} AS different`,
    sql`${groupedBy(key)} HAVING count(*) > 1`,
  );

/** Where the preview goes by which run first saw a row, a query has nothing to go by. */
function unorderedRows(spec: LoadSpec, inputs: Reading): Stop[] {
  const { write, order, sourceKey, fields, deletes, mapping, table } = spec;
  const competes =
    write.kind === 'history' || write.kind === 'carried' || (write.kind === 'keyed' && !write.milestones);
  const values = [...without(fields, sourceKey), ...(deletes ? [DELETED] : [])];
  if (!competes || !spec.main || mapping.groups || order.sequence.length > 0 || values.length === 0) return [];
  const chain = new Chain();
  const group = distinct([...sourceKey, ...order.arrival]);
  const compared = distinct([...group, ...values]).map((field) => named(comparable(field), field));
  const rivals = repeatedKeys(refs(group), compared, sourceRows(chain, spec, inputs));
  const message = `Source rows of ${table.name} share a key and differ, and nothing says which is the later. Set sequence_by.`;
  return [{ query: chain.end(rivals), message }];
}

function unorderedSource({ relation, latest }: Input, rows: Sql): Stop[] {
  if (!latest || latest.order.length > 0) return [];
  const ids = (names: readonly string[]) => names.map((name) => id(name));
  const query = repeatedKeys(ids(latest.key), latest.columns ? ids(latest.columns) : [sql`*`], rows);
  const message = `Rows of ${relation.name} share a key and differ, and nothing says which is the later. Give the source a sequence_by.`;
  return [{ query, message }];
}

function lostRows(spec: LoadSpec, inputs: Reading, stored: Stored): Stop[] {
  const [table, source] = [spec.table.name, spec.main?.relation.name];
  const departed = `${table} has rows that ${source} no longer gives. Say whether they stay: give that source a kind.`;
  const purged = `${table} is made from rows that have left ${source}, and this run would lose them. If they are to go, or the design has changed, empty ${table} first.`;
  return [
    ...departedRows(spec, inputs, stored).map((query) => ({ query, message: departed })),
    ...purgedRows(spec, inputs, stored).map((query) => ({ query, message: purged })),
  ];
}

/** What must not be so before the query's rows are written. `stored` is the table, if they are to overwrite its own. */
export const stopsOf = (spec: LoadSpec, inputs: Reading, stored?: Stored): Stop[] => [
  ...(spec.main ? unorderedSource(spec.main, inputs.main) : []),
  ...mappedInputs(spec).flatMap((input) => unorderedSource(input, inputs.input(input))),
  ...unorderedRows(spec, inputs),
  ...(stored ? lostRows(spec, inputs, stored) : []),
];
