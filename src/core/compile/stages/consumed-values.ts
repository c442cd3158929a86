import { listed } from '../../model';
import type { Input, LoadSpec } from '../../spec';
import { AT } from '../../spec';
import type { Sql } from '../../sql';
import {
  allOf,
  bracket,
  comparable,
  comparables,
  either,
  groupedBy,
  id,
  joinClause,
  lines,
  literal,
  NOTHING,
  named,
  on,
  ref,
  same,
  selectPacked,
  sql,
  without,
} from '../../sql';
import type { LoadDraft } from '../draft';
import { rowsLastRead, withoutAdded } from './last-read';
import { latestOf } from './latest-rows';
import { fieldsOf, mappedRows } from './mapping';
import type { Reading } from './reading';
import { mappedInputs } from './reading';
import type { EventLog } from './remembered-events';

// A source query does not say where a NULL is from. An event keeps its value when only a consumed row can explain one.

const queriedBatches = (spec: LoadSpec): Input[] =>
  spec.mapping.isQuery && !spec.mapping.branches
    ? mappedInputs(spec).filter(({ kind, name }) => kind === 'batch' && name !== spec.main?.name)
    : [];

const valuesOf = ({ fields, key }: LoadSpec) => without(fields, key);

/** True of twins of which the later lacks a value that the earlier had. */
export function lacksValue(spec: LoadSpec): Sql {
  if (queriedBatches(spec).length === 0) return NOTHING;
  return either(
    valuesOf(spec).map(
      ({ name }) => sql`${id('__was', name)} IS NOT NULL AND (${id('__now', name)} IS NULL OR ${id(name)} IS NULL)`,
    ),
  );
}

/** The twins with `__consumed`: they differ by NULLs alone, and would even if nothing else had changed since the last run. */
export function withConsumed({ spec, versions }: LoadDraft, log: EventLog, rows: Reading, twins: Sql): Sql {
  const values = valuesOf(spec);
  // Each row is judged by its own values, since a new one can share the twins' instant.
  const onlyLacks = values.map(
    (field) => sql`(${ref(field, 's')} IS NULL OR ${comparable(field, 's')} <=> ${id('__was', field.name)})`,
  );
  const isConsumed = [...onlyLacks, sql`s.__deleted <=> __was.__deleted`];
  if (!versions) return sql`SELECT *, ${allOf(isConsumed)} AS __consumed FROM ${twins} AS s`;
  const batches = queriedBatches(spec);
  const left = (input: Input) =>
    bracket(input.latest ? latestOf(input.latest, bracket(withoutAdded(input))) : withoutAdded(input));
  const earlier: Reading = {
    main: spec.main ? rowsLastRead(spec.main, rows.main) : rows.main,
    input: (input) => (batches.includes(input) ? left(input) : rowsLastRead(input, rows.input(input))),
  };
  const given = mappedRows(spec, earlier, { fields: fieldsOf(spec, [...spec.fields, AT]), lenient: true });
  const slot = [...comparables(spec.key), ref(AT)];
  const lacking = values.map((field) => named(sql`max(${ref(field)} IS NULL)`, field));
  const nulls = lines(
    selectPacked([...spec.key.map((part) => named(comparable(part), part)), ref(AT), ...lacking]),
    sql`FROM ${bracket(given)} AS given ${groupedBy(slot)}`,
  );
  const explained = values.map(
    (field) => sql`(${id('__was', field.name)} <=> ${id('__now', field.name)} OR ${ref(field, 'c')})`,
  );
  return lines(
    sql`SELECT s.*, ${allOf([...isConsumed, ...explained])} AS __consumed FROM ${twins} AS s`,
    joinClause(
      sql`LEFT JOIN ${bracket(nulls)} AS c`,
      on(...same(spec.key, 's', 'c'), sql`c.__at = ${ref(log.sequence, 's')}`),
    ),
  );
}

export function mayBeConsumed({ spec, versions }: LoadDraft): Sql {
  const names = listed(queriedBatches(spec).map(({ relation }) => relation.name));
  const refresh = versions ? ', or take the NULL by a full refresh' : '';
  return literal(
    `it has changed, and lacks a value that may have been consumed from ${names}. Deliver the joined row again${refresh}`,
  );
}
