import { findNamed, hasName } from '../../model';
import type { Input, LoadSpec, MappedJoin } from '../../spec';
import { atLoadTime, printFrom } from '../../spec';
import type { Sql } from '../../sql';
import {
  bracket,
  distinct,
  flowed,
  groupedBy,
  hanging,
  id,
  inline,
  lines,
  refs,
  selectPacked,
  sql,
  valueType,
  when,
  where,
} from '../../sql';
import type { LoadDraft } from '../draft';
import { assert } from '../plan';
import { withLeadMapping } from './branches';
import { checkOutranked } from './outranked-rows';
import type { Reading } from './reading';
import { reading } from './reading';

/** The main source's columns that decide which rows the joins find and the filter keeps, if the design can tell. */
function decidingColumns({ mapping }: LoadSpec): Sql[] | undefined {
  const reads = [...mapping.joins.flatMap(({ left }) => left), ...mapping.filterReads];
  if (reads.some(({ alias }) => alias === undefined)) return undefined;
  const own = distinct(reads.filter(({ alias }) => alias === mapping.mainAlias));
  return own.length > 0 ? refs(own) : undefined;
}

/** Whether the join is known to cast nothing. Beside a number, the keys '10' and '010' of a table are one. */
function comparesAlike({ main, mapping }: LoadSpec, join: MappedJoin): boolean {
  const earlier = [main, ...mapping.joins.slice(0, mapping.joins.indexOf(join)).map(({ input }) => input)];
  const typesOf = (inputs: readonly (Input | undefined)[], name: string) =>
    inputs
      .flatMap((input) => findNamed(input?.relation.columns ?? [], name) ?? [])
      .map(({ type }) => type && valueType(type));
  return join.equates.every(([left, own]) => {
    const [[type], others] = [typesOf([join.input], own), typesOf(earlier, left)];
    return type !== undefined && others.length > 0 && others.every((other) => other === type);
  });
}

const repeated = (identity: readonly Sql[], from: Sql) =>
  lines(
    hanging(sql`SELECT`, flowed([...identity, sql`count(*) AS matching_rows`], ', ')),
    from,
    sql`${groupedBy(identity)} HAVING count(*) > 1`,
  );

/** Stops when a join finds several rows for one, which would count that one twice or leave its values to chance. */
export function checkJoins(draft: LoadDraft, rows: Reading): void {
  const spec = withLeadMapping(draft.spec);
  const { mapping, main } = spec;
  const columns = decidingColumns(spec);
  mapping.joins.forEach((each, index) => {
    checkOutranked(draft, each);
    const isByKey = each.ranking || each.input.latest?.key.every((name) => hasName(each.using, name));
    if (!each.single || (isByKey && comparesAlike(spec, each))) return;
    const earlier = mapping.joins.slice(0, index);
    // A row is told from its like by its values, and after a join that may repeat it, by that table's too.
    const own = columns?.map((column) => sql`${id(mapping.mainAlias)}.${column}`) ?? [];
    const whole = [
      ...(columns ? [] : [mapping.mainAlias]),
      ...earlier.filter(({ single }) => !single).map(({ alias }) => alias),
    ];
    const once = bracket(
      inline(selectPacked(columns ?? [sql`*`], sql`SELECT DISTINCT`), sql`FROM ${rows.main} AS delivered`),
    );
    const isFiltered = mapping.filterReads.every(
      ({ alias, name }) =>
        !mapping.joins.slice(index + 1).some((later) => alias === undefined || (later.alias === alias && name !== '')),
    );
    const joined = lines(
      printFrom({ ...mapping, joins: [...earlier, each], supplements: [] }),
      when(isFiltered, where(...mapping.filter)),
    );
    // Spark cannot group by a struct that is written with a star.
    const structs = whole.map((alias) => sql`struct(${id(alias)}.*) AS ${id(`${alias}_row`)}`);
    const query =
      whole.length === 0
        ? repeated(own, joined)
        : repeated(
            [...(columns ?? []), ...whole.map((alias) => id(`${alias}_row`))],
            sql`FROM ${bracket(lines(selectPacked([...own, ...structs]), joined))} AS joined`,
          );
    const { name } = each.input.relation;
    const message = `The join to ${name} finds several rows for these rows of ${main?.relation.name}, which would repeat them. Give ${name} a key, narrow the join, or set many: true on it.`;
    const checked = reading(spec, { ...rows, main: once }, mapping.volatile ? atLoadTime(query) : query);
    draft.add(assert('fail', `Check that the join to ${name} repeats no row`, message, checked));
  });
}
