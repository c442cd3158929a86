import type { Reading } from '../../compile';
import { Chain, fieldsOf, isOwn, mappedInputs, ownFields, sourceRows } from '../../compile';
import { findNamed } from '../../model';
import type { Input, LoadSpec } from '../../spec';
import { DELETED, isRealMember } from '../../spec';
import type { Sql } from '../../sql';
import {
  bracket,
  comparable,
  comparables,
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
  where,
  without,
} from '../../sql';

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

/** To replace the table is right if the source is appended to, and would lose rows if each delivery replaces it. */
function departedRows(spec: LoadSpec, inputs: Reading, stored: Sql): Stop[] {
  const { main, write, mapping, table, key, copied } = spec;
  if (main?.kind !== 'undeclared' || spec.isComplete) return [];
  const telling = write.kind === 'history' ? [...key, ...write.tracking.tracked] : key.length > 0 ? key : copied;
  const own = telling.filter(({ name }) => {
    const field = findNamed(mapping.fields, name);
    return field && (mapping.isQuery || isOwn(spec, field));
  });
  const values = selectPacked(own.length > 0 ? comparables(own) : [sql`1`]);
  const chain = new Chain();
  const given = sourceRows(chain, spec, inputs);
  const query = lines(
    inline(values, sql`FROM ${stored} AS stored`, where(isRealMember(table))),
    inline(sql`EXCEPT ${values}`, sql`FROM ${given}`),
  );
  const message = `${table.name} has rows that ${main.relation.name} no longer gives. Say whether they stay: give that source a kind.`;
  return [{ query: chain.end(query), message }];
}

/** A source that is only appended to gives every key that it ever gave, whatever a filter or a later row says of it. */
function purgedKeys(spec: LoadSpec, inputs: Reading, stored: Sql): Stop[] {
  const { main, mapping, table, key } = spec;
  const own = fieldsOf(spec, key).filter((field) => isOwn(spec, field) && !field.aggregates);
  const hasOtherRows = mapping.isQuery || mapping.branches || mapping.supplements.length > 0 || spec.inferred;
  if (main?.kind !== 'changes' || spec.isComplete || spec.snapshot || hasOtherRows || own.length === 0) return [];
  const values = selectPacked(comparables(own));
  const query = lines(
    inline(values, sql`FROM ${stored} AS stored`, where(isRealMember(table))),
    inline(sql`EXCEPT ${values}`, sql`FROM ${bracket(ownFields(spec, inputs.main, own))} AS given`),
  );
  const message = `${table.name} has rows that have left ${main.relation.name}, and this run would lose them. If they are to go, empty ${table.name} first.`;
  return [{ query, message }];
}

/** What must not be so before the query's rows are written. `replaced` is the table, if they take its place. */
export const stopsOf = (spec: LoadSpec, inputs: Reading, replaced?: Sql): Stop[] => [
  ...(spec.main ? unorderedSource(spec.main, inputs.main) : []),
  ...mappedInputs(spec).flatMap((input) => unorderedSource(input, inputs.input(input))),
  ...unorderedRows(spec, inputs),
  ...(replaced ? [...departedRows(spec, inputs, replaced), ...purgedKeys(spec, inputs, replaced)] : []),
];
