import type { Input } from '../../spec';
import type { Sql } from '../../sql';
import { bracket, joinClause, lines, on, rowHash, same, sql, unionAll } from '../../sql';
import { viewOf } from '../placeholders';
import { latestOf } from './latest-rows';
import type { Reading } from './reading';

/** The input's rows, less those that have come since the last run. */
export function withoutAdded(input: Input): Sql {
  // Spark takes no `*` in a join's condition.
  const added = sql`SELECT ${rowHash(sql`struct(added.*)`)} FROM ${viewOf('added', input)} AS added`;
  return lines(
    sql`SELECT * FROM ${viewOf('pinned', input)} AS held`,
    sql`WHERE ${rowHash(sql`struct(held.*)`)} NOT IN ${bracket(added)}`,
  );
}

export function rowsLastRead(input: Input, present: Sql): Sql {
  const { latest } = input;
  const earlier = bracket(unionAll(withoutAdded(input), sql`SELECT * FROM ${viewOf('removed', input)} AS removed`));
  if (!latest) return earlier;
  const key = latest.key.map((name) => ({ name }));
  const byChange = (rows: Sql, kind: Sql) =>
    lines(
      sql`SELECT * FROM ${rows} AS keyed`,
      joinClause(sql`LEFT ${kind} JOIN ${viewOf('changed', input)} AS changed`, on(...same(key, 'keyed', 'changed'))),
    );
  return bracket(unionAll(byChange(present, sql`ANTI`), latestOf(latest, bracket(byChange(earlier, sql`SEMI`)))));
}

/** The same reading with those inputs as the last run saw them, which is what the stored rows were made from. */
export const asLastRead = (rows: Reading, inputs: readonly Input[]): Reading => ({
  ...rows,
  input: (input) =>
    inputs.some(({ name }) => name === input.name) ? rowsLastRead(input, rows.input(input)) : rows.input(input),
});
