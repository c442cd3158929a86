import { hasName, historyColumns, isInteger, isTemporal, snakeCase } from '../../model';
import type { BoundLookup, Input, LoadSpec, MappedField, MappedJoin } from '../../spec';
import { endGap, printJoin } from '../../spec';
import type { Field, Sql } from '../../sql';
import {
  allOf,
  bracket,
  comparable,
  differs,
  distinct,
  either,
  existsIn,
  flowed,
  hanging,
  indented,
  inline,
  isComparable,
  join,
  joinClause,
  lines,
  NOTHING,
  on,
  padded,
  parameter,
  ref,
  refs,
  same,
  selectPacked,
  sql,
  unionAll,
  valueType,
  when,
  where,
} from '../../sql';
import type { LoadDraft } from '../draft';
import { flag, viewOf } from '../placeholders';
import { isMiss, returnedBy } from './lookups';
import { atom, fieldsOf, isOwn, ownFields } from './mapping';
import { keysToRetry } from './quarantine-table';
import { pinned, reading } from './reading';

/** The part of the table that a run recomputes. */
export interface Touched {
  /** True of a row whose key is in that part, given its values; nothing, when every run recomputes all. */
  covers(valueFor: (field: MappedField) => Sql): Sql;
  /** Covers at least as much, by the keys' range alone: for rows that are then joined to some of the keys. */
  readonly ranged?: Touched;
}

export const EVERYTHING: Touched = { covers: () => NOTHING };

/** Whether a changed row of the joined table finds the same main rows as the rows of its key that it replaced. */
const isTraceable = ({ input: { latest }, using, condition }: MappedJoin) =>
  !latest ||
  latest.isRanked ||
  (condition.text.startsWith('USING') && using.every((name) => hasName(latest.key, name)));

/** The stored columns by which a change to an input is traced to its rows. With none, every run recomputes all. */
function tracedBy(spec: LoadSpec): MappedField[] {
  const { main, mapping, leaving, key, copied, write } = spec;
  const isSeparable = mapping.rowWise && !mapping.volatile && mapping.supplements.length === 0;
  const readsAll = spec.snapshot || spec.order.ignoresLate || spec.lookups.some(({ input }) => input === undefined);
  const losesKeys = main?.latest && main.kind === 'batch' && !mapping.groups;
  if (!main || !isSeparable || readsAll || losesKeys || !mapping.joins.every(isTraceable)) return [];
  const identifying = write.kind === 'keyless' ? copied.filter(isComparable) : key;
  const columns =
    leaving.policy === 'periods' ? identifying.filter((each) => leaving.columns.includes(each)) : identifying;
  // One member changes the weights of its whole group.
  const shared = columns.filter((each) => spec.lags.every(({ group }) => group?.columns.includes(each) ?? true));
  return fieldsOf(spec, shared).filter((field) => isOwn(spec, field) && !field.aggregates && field.reads.length > 0);
}

function fromSources(spec: LoadSpec, main: Input, fields: readonly MappedField[]): Sql[] {
  const { joins, mainAlias } = spec.mapping;
  const all = ownFields(spec, viewOf('pinned', main), fields);
  const joined = joins.map((each, index) => {
    const changed = reading(spec, { ...pinned(spec), input: (input) => viewOf('changed', input) }, each.table);
    const finding = joinClause(sql`LEFT SEMI JOIN ${changed}`, each.condition);
    return reading(spec, pinned(spec), lines(all, ...joins.slice(0, index).map(printJoin), finding));
  });
  const key = (main.latest?.key ?? []).map((name) => ({ name }));
  const replaced = lines(
    all,
    joinClause(sql`LEFT SEMI JOIN ${viewOf('changed', main)} AS __changed`, on(...same(key, mainAlias, '__changed'))),
  );
  return [ownFields(spec, viewOf('changed', main), fields), when(key.length > 0, replaced), ...joined];
}

/** The keys of a dimension's rows that can no longer be found as they were. */
function lostKeys({ input = '', value, match, dimension }: BoundLookup, returned: readonly Field[]): Sql {
  const { from, to } = historyColumns(dimension);
  const columns = distinct([...returned, ...match.map(({ column }) => column), ...(from && to ? [from, to] : [])]);
  const [removed, added] = [viewOf('removed', { name: input }), viewOf('added', { name: input })];
  const kept = columns.map((column) => sql`${comparable(column)} <=> ${comparable(column, '__o')}`);
  // A join would hide from Spark that these rows are few, and it would shuffle the table that is filtered by them.
  return lines(
    sql`SELECT ${ref(value)} FROM ${removed} AS __o WHERE NOT EXISTS (`,
    indented(sql`SELECT 1 FROM ${added} WHERE ${hanging(NOTHING, flowed(kept, ' AND '))})`),
  );
}

/** Binds the earliest instant that any version of the dimension has lost, so that older files need not be read. */
function bindReach(draft: LoadDraft, lookup: BoundLookup): Sql {
  const { input = '', dimension, asOf, column } = lookup;
  const { from, to } = historyColumns(dimension);
  if (!asOf?.kept || !from || !to || endGap(dimension)) return NOTHING;
  const name = `${snakeCase(column.name)}_reach`.replace(/\W/g, '_');
  const query = lines(
    sql`SELECT min(if(${ref(from, 'n')} = ${ref(from, 'o')}, least(${ref(to, 'o')}, ${ref(to, 'n')}), ${ref(from, 'o')}))`,
    sql`FROM ${viewOf('removed', { name: input })} AS o`,
    joinClause(
      sql`LEFT JOIN ${viewOf('added', { name: input })} AS n`,
      on(...same([...returnedBy(lookup, draft.spec.lookups), ...lookup.match.map((each) => each.column)], 'n', 'o')),
    ),
    where(differs([from, to], 'n', 'o')),
  );
  draft.bind([name], `Find the earliest instant whose version of ${dimension.name} has changed`, query, {
    unless: 'whole',
  });
  return sql`${ref(asOf.field)} >= ${parameter(name)}`;
}

/** Stored rows whose lookups missed and may now find a row, or found one that has moved. */
function fromLookups(draft: LoadDraft, fields: readonly MappedField[]): Sql[] {
  const { spec, target } = draft;
  const stored = inline(selectPacked(refs(fields)), sql`FROM ${target} AS t`);
  const keys = spec.lookups.filter(({ broughtBy }) => !broughtBy);
  const mayFind = keys
    .filter(({ onMiss }) => onMiss !== 'fail')
    .map((lookup) => {
      const kept = lookup.match.filter(
        ({ kept, field, column }) => kept && valueType(field.type) === valueType(column.type),
      );
      const matched = kept.map(
        ({ field, column }) => sql`${ref(column, 'd')} <=> ${padded(ref(field, 't'), column.type)}`,
      );
      const added = existsIn(sql`${viewOf('added', { name: lookup.input ?? '' })} AS d`, ...matched);
      return hanging(NOTHING, allOf([isMiss(lookup), added]));
    });
  const moved = keys.map((lookup) => {
    const isLost = sql`${ref(lookup.column)} IN (${lostKeys(lookup, returnedBy(lookup, spec.lookups))})`;
    return lines(stored, sql`WHERE ${join([bindReach(draft, lookup), isLost], '\n  AND ')}`);
  });
  const missed = keys.filter(({ onMiss }) => onMiss !== 'fail').map((lookup) => isMiss(lookup));
  // The plain test comes first, because file statistics can answer it.
  const retried = lines(
    stored,
    hanging(sql`WHERE`, allOf([when(missed.length > 1, sql`(${join(missed, ' OR ')})`), either(mayFind)])),
  );
  return [when(mayFind.length > 0, retried), keysToRetry(draft, fields), ...moved];
}

/** Whether file statistics can use a range of the field's values. */
export const isRanged = ({ type = '' }: Field) => isInteger(type) || isTemporal(type) || valueType(type) === 'STRING';

/** True of a value in a range that was bound, and of NULL, which `min` and `max` pass over. */
export const between = (value: Sql, low: string, high: string) =>
  sql`(${value} BETWEEN ${parameter(low)} AND ${parameter(high)} OR ${value} IS NULL)`;

/**
 * Finds the keys that a change to any input can have reached. With `at`, only their rows near the changed ones in time
 * are covered, if the main source's own changes are all that reaches any.
 */
export function findTouched(draft: LoadDraft, at?: MappedField): Touched {
  const { spec } = draft;
  const fields = draft.versions ? tracedBy(spec) : [];
  if (!spec.main || fields.length === 0) return EVERYTHING;
  const [changed = NOTHING, ...others] = [
    ...fromSources(spec, spec.main, fields),
    ...fromLookups(draft, fields),
  ].filter(({ text }) => text);
  const ranged = fields.find(isRanged);
  const dated = others.length === 0 && ranged ? at : undefined;
  // To trace a change through a join or a lookup reads large tables, which several statements would do again.
  const reached =
    others.length > 0 &&
    draft.stage('reached', 'Find the keys that a change reaches through other rows', unionAll(...others), {
      unless: 'whole',
      followsChanges: true,
    });
  const view = draft.view(
    'touched',
    'Find the keys that the changes to any input can have reached',
    unionAll(
      dated ? ownFields(spec, viewOf('changed', spec.main), [...fields, dated]) : changed,
      reached ? sql`SELECT * FROM ${reached}` : NOTHING,
    ),
    reached ? { followsChanges: true } : {},
  );
  if (ranged) {
    const ends = [ranged, ...(dated ? [dated] : [])].map((field) => sql`min(${ref(field)}), max(${ref(field)})`);
    const names = ['first_key', 'last_key', ...(dated ? ['first_at', 'last_at'] : [])];
    const title = 'Find their range, so that other files need not be read';
    draft.bind(names, title, sql`SELECT ${join(ends)} FROM ${view}`, { unless: 'whole' });
  }
  const inRange: Touched['covers'] = (valueFor) =>
    ranged ? between(atom(valueFor(ranged)), 'first_key', 'last_key') : NOTHING;
  return {
    ranged: { covers: (valueFor) => when(ranged, sql`${flag('whole')} OR ${inRange(valueFor)}`) },
    covers(valueFor) {
      // Beside a key `country`, Spark would take `country.country` for a field of that key.
      const hides = fields.some(({ name }) => hasName(['t', spec.mapping.mainAlias], name));
      const keys = hides ? fields.map((_, at) => ({ name: `__k${at + 1}` })) : fields;
      const matched = fields.map((field, at) => sql`${ref(keys[at] ?? field, '__k')} <=> ${atom(valueFor(field))}`);
      const listed = existsIn(
        sql`${view} AS __k${when(hides, sql` (${join(refs([...keys, ...(dated ? [dated] : [])]))})`)}`,
        ...matched,
      );
      const isNear = dated ? between(atom(valueFor(dated)), 'first_at', 'last_at') : NOTHING;
      return sql`${flag('whole')} OR ${join([inRange(valueFor), listed, isNear], '\nAND ')}`;
    },
  };
}

/** The rows of a table or of the load's memory that are in scope. It has the traced columns under their own names. */
export const rowsInScope = (touched: Touched, table: Sql, items: readonly Sql[], ...conditions: Sql[]) => {
  const covered = touched.covers((field) => ref(field, 't'));
  const hasMore = conditions.some(({ text }) => text);
  return lines(
    inline(selectPacked(items), sql`FROM ${table} AS t`),
    hanging(sql`WHERE`, allOf([...conditions, hasMore && covered.text ? bracket(covered) : covered])),
  );
};
