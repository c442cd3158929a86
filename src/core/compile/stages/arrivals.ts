import type { Field, Sql } from '../../sql';
import { id, inline, join, lines, parameter, rowHash, sql, unionAll, when, where, withQueries } from '../../sql';
import type { LoadDraft } from '../draft';

/** Rows that compete, and that nothing but their arrival orders. */
export interface Rivals {
  /** Tells this contest's steps from those of another in the same load. */
  readonly name: string;
  readonly rows: Sql;
  readonly alias: string;
  /** Over the alias: what rivals have in common. */
  readonly group: readonly Sql[];
  /** Over the alias: the rows that compete at all. */
  readonly filter: readonly Sql[];
  /** Those that are new, with `__row` and `__wave`. Without it, nothing says which is the later. */
  readonly arrived?: Sql;
  /** A row can change while its source row stays, and is then not known to be the later. */
  readonly drifts?: boolean;
}

const ROW: Field = { name: '__row', type: 'STRING' };
const TALLY: readonly Field[] = ['__copies', '__arrival'].map((name) => ({ name, type: 'BIGINT' }));

const keyOf = ({ group }: Rivals) => sql`struct(${join(group)})`;

/** Each distinct row of a repeated key, with the run that last brought a copy of it. Copies count: 20, 90, 20 is 20. */
function dated(rivals: Rivals, arrived: Sql, memory: Sql): Sql {
  const { rows, alias, filter } = rivals;
  const seen = unionAll(
    lines(
      sql`SELECT ${keyOf(rivals)} AS __key, struct(${id(alias)}.*) AS __row, 1 AS __copies, 0 AS __wave`,
      inline(sql`FROM ${rows} AS ${id(alias)}`, where(...filter)),
    ),
    inline(sql`SELECT ${keyOf(rivals)}, __row, 0, __wave`, sql`FROM ${arrived} AS ${id(alias)}`),
  );
  const tally = sql`
    SELECT __key, sum(__copies) AS __copies, max(__wave) AS __wave, ${rowHash(sql`__row`)} AS __row
    FROM (SELECT *, sum(__copies) OVER (PARTITION BY __key) AS __rivals FROM seen) AS counted
    WHERE __rivals > 1 GROUP BY 1, 4 HAVING sum(counted.__copies) > 0`;
  // Where no wave is known, a row that the memory lacks has come after those that it has.
  const arrivals = sql`
    SELECT s.*, CASE
      WHEN s.__wave > 0 THEN coalesce(max(m.__arrival) OVER by_key, 0) + s.__wave
      ${when(rivals.drifts, sql`WHEN m.__row IS NULL AND count(m.__row) OVER by_key > 0 THEN NULL`)}
      WHEN s.__copies > coalesce(m.__copies, 0) THEN coalesce(max(m.__arrival) OVER by_key + 1, 0) ELSE m.__arrival
    END AS __arrival
    FROM tally AS s LEFT JOIN ${memory} AS m USING (__row) WINDOW by_key AS (PARTITION BY s.__key)`;
  return withQueries(
    { seen, tally, dated: arrivals },
    sql`SELECT __row, __copies, __arrival, __arrival < max(__arrival) OVER (PARTITION BY __key) AS __replaced FROM dated`,
  );
}

/**
 * Binds the number of rows that have a rival, and gives the rows less those that a later arrival has replaced. Only
 * hashes of rivals are remembered, so a load with no repeated key remembers nothing.
 */
export function withoutReplaced(draft: LoadDraft, rivals: Rivals): { rows: Sql; repeats: string } {
  const { name, rows, alias, filter, arrived } = rivals;
  const prefix = name && `${name}_`;
  const repeats = `${prefix}repeats`;
  const counted = inline(
    sql`SELECT count(*) - count(DISTINCT ${keyOf(rivals)})`,
    sql`FROM ${rows} AS ${id(alias)}`,
    where(...filter),
  );
  draft.bind([repeats], `Count the rows of ${alias} that repeat a key`, counted);
  if (!arrived || !draft.versions) return { rows, repeats };

  const memory = draft.remember(`${prefix}arrivals`, 'Create the table that says which rows came later', [
    ROW,
    ...TALLY,
  ]);
  const title = 'Work out which of them arrived last';
  const staged = draft.stage(`${prefix}rivals`, title, dated(rivals, arrived, memory), { when: [repeats] });
  draft.upsert('Remember the order of arrival, by hashes of the rows', memory, staged, [ROW], TALLY);
  draft.noteHashes(memory, { column: ROW.name, neededIn: draft.nameFor(`${prefix}rivals`) });
  const query = lines(
    sql`SELECT * FROM ${rows} AS ${id(alias)} WHERE ${parameter(repeats)} = 0 OR ${rowHash(sql`struct(${id(alias)}.*)`)}`,
    sql`  NOT IN (SELECT __row FROM ${staged} WHERE __replaced)`,
  );
  return {
    rows: draft.view(`${prefix}standing`, 'Leave out the rows that a later arrival has replaced', query),
    repeats,
  };
}
