import { normalType } from '../../model';
import type { BoundLookup, Input, LoadSpec, MappedField, MappedJoin } from '../../spec';
import {
  castFailures,
  claimsUnknownKey,
  DELETED,
  isExcused,
  isKept,
  printFrom,
  typedValue,
  UNFIT,
  unplaced,
} from '../../spec';
import type { Field, Sql } from '../../sql';
import {
  anyOf,
  bracket,
  caseOf,
  comparables,
  groupedBy,
  hanging,
  id,
  inline,
  lines,
  NOTHING,
  named,
  not,
  parameter,
  ref,
  refs,
  rewrite,
  scan,
  select,
  selectPacked,
  sql,
  when,
  where,
  withQueries,
} from '../../sql';
import type { LoadDraft } from '../draft';
import { viewOf } from '../placeholders';
import { assert, reject } from '../plan';
import { withoutReplaced } from './arrivals';
import { withSourceView } from './branches';
import { checkJoins } from './joins';
import { withoutOutranked } from './late-deliveries';
import { latestDelivery } from './latest-delivery';
import { accumulates, readLatest } from './latest-rows';
import { checkAmbiguity } from './lookups';
import { atom, fieldsOf, foundFlag, isOwn, mappedRows, PROBLEM } from './mapping';
import { quarantineBadRows } from './quarantine';
import type { Reading } from './reading';
import { mappedInputs, reading } from './reading';
import { withoutResent } from './resent-rows';
import type { Touched } from './touched';
import { checkWholeSources } from './whole-sources';

/** Mapped source rows on their way to the table. Each says what its key became, and several may share a key. */
export interface Stream {
  readonly view: Sql;
  /** What the view has besides its order, `__deleted` and `__problem`. */
  readonly fields: readonly Field[];
  /** Whether the view has `__problem`: why the row cannot be loaded, or NULL. */
  readonly checked: boolean;
}

export interface MappedSource extends Stream {
  /** What the view was mapped from. */
  readonly rows: Reading;
  /** Under `late: ignore`, the view before its late rows were left out. */
  readonly withLate?: Sql;
  /** The lookups whose keys the view has already. */
  readonly lookedUp: readonly BoundLookup[];
  /** The bound count of keys whose rows the order cannot tell apart. There is none when no key can repeat. */
  readonly repeats?: string;
}

export interface SourceOptions {
  /** What rivals have in common, when the rows of a key compete. */
  readonly contest?: readonly Field[];
  /** Whether the later arrival wins a contest. */
  readonly byArrival?: boolean;
  /** Joins for which the view says whether they found a row. */
  readonly flagged?: readonly MappedJoin[];
}

export const orderFields = ({ order }: LoadSpec): MappedField[] => [...order.sequence, ...order.arrival];

/** Everything that a stream's view has but `__problem`. */
export const streamFields = (spec: LoadSpec, { fields }: Stream): Field[] => [
  ...fields,
  ...orderFields(spec),
  ...(spec.deletes ? [DELETED] : []),
];

/**
 * A snapshot or a history that sums up is dated and keyed by what it groups by, so its lookups come afterwards. So does
 * one that a group's own columns can do, which then follows its dimension after the group's rows have left.
 */
export const lookupsBeforeGrouping = ({ mapping, write, lookups, key }: LoadSpec) =>
  mapping.groups && write.kind !== 'history' && write.kind !== 'carried'
    ? lookups.filter((lookup) => !isKept(lookup) || key.includes(lookup.column))
    : [];

export const ROW_COUNT: Field = { name: '__rows', type: 'BIGINT' };

/** A group that has lost a row has changed even when its totals have not, as an average will show later. */
export const rowCount = (spec: LoadSpec) =>
  when(spec.mapping.groups && spec.write.kind === 'keyed', named(sql`count(*)`, ROW_COUNT));

/** Each input as it is pinned, or as a view that has each of its keys once. */
export function latestInputs(draft: LoadDraft): Reading {
  const { main } = draft.spec;
  const read = mappedInputs(draft.spec).filter(({ latest }) => latest);
  const views = new Map(read.map((input) => [input.name, readLatest(draft, input)]));
  const input = (each: Input) => views.get(each.name) ?? viewOf('pinned', each);
  return { main: main ? readLatest(draft, main, views.has(main.name) ? 'main' : main.name) : NOTHING, input };
}

function readInputs(draft: LoadDraft, touched: Touched): Reading {
  const { main, mapping } = draft.spec;
  const { main: latest, input } = latestInputs(draft);
  if (!main) return { main: NOTHING, input };
  const timely = withoutOutranked(draft, latest);
  const all = timely ?? latestDelivery(draft, latest);
  const alias = id(mapping.mainAlias);
  const qualified = (field: MappedField) =>
    rewrite(typedValue(field, true).text, [mapping.mainAlias], ({ name }) => id(mapping.mainAlias, name));
  const covered = touched.covers(qualified);
  if (!covered.text) return { main: all, input, timely };
  const query = lines(sql`SELECT * FROM ${all} AS ${alias}`, hanging(sql`WHERE`, covered));
  return {
    main: draft.view('in_scope', `Take the rows of ${main.relation.name} that have those keys`, query),
    input,
    timely,
  };
}

/** Logic whose value may not fit its type is computed once under a name, which the cast and its check then read. */
function withNamedLogic({ mapping }: LoadSpec) {
  const isNamed = ({ cast, value }: MappedField) => cast === 'checked' && !mapping.groups && atom(value) !== value;
  const nameOf = ({ name }: Field) => id(`__${name.replace(/^_+/, '')}_value`);
  return {
    first: mapping.fields.filter(isNamed).map((field) => sql`${field.value} AS ${nameOf(field)}`),
    fields: mapping.fields.map((field) => (isNamed(field) ? { ...field, value: nameOf(field) } : field)),
  };
}

function problemOf(spec: LoadSpec, mapped: readonly MappedField[]): Sql {
  const { mapping, order, deletes } = spec;
  const stops = (field: MappedField) => !isExcused(spec, field) && (!mapping.groups || field.aggregates);
  const at = mapping.groups ? [] : order.sequence.slice(0, 1).filter(stops);
  return caseOf([
    [when(mapping.lenientFrom, sql`${ref(UNFIT)} IS NOT NULL`), ref(UNFIT)],
    ...castFailures(mapped.filter((field) => field.name !== deletes?.name && stops(field))),
    ...at.map(unplaced),
  ]);
}

/** A value that rows are grouped by is checked row by row, since no group can be made of it. */
function checkGroupedValues(draft: LoadDraft, rows: Reading): void {
  const { spec } = draft;
  const { mapping } = spec;
  const grouping = mapping.fields.filter((field) => !field.aggregates && !isExcused(spec, field));
  const problem = when(mapping.groups, caseOf(castFailures(grouping)));
  if (!problem.text) return;
  const all = lines(select([named(problem, { name: 'reason' })]), printFrom(mapping), where(...mapping.filter));
  const query = sql`SELECT DISTINCT reason FROM ${bracket(reading(spec, rows, all))} AS checked WHERE reason IS NOT NULL`;
  draft.add(assert('fail', 'Check the values that rows are grouped by', BAD_ROWS, query));
}

export const BAD_ROWS = 'These rows cannot be loaded.';

/** Stops on any row of the stream that cannot be loaded, and names it by `shown`. */
export function checkBadRows(
  draft: LoadDraft,
  { view, checked }: Pick<Stream, 'view' | 'checked'>,
  shown: readonly Field[],
) {
  const bad = inline(
    selectPacked([...refs(shown), sql`__problem AS reason`]),
    sql`FROM ${view} WHERE __problem IS NOT NULL`,
  );
  if (checked) draft.add(assert('fail', 'Stop on bad source rows', BAD_ROWS, bad));
}

/** Whether the main source's rows can compete before they are joined, and so before any of their logic runs. */
function competesAtSource(spec: LoadSpec, group: readonly MappedField[]): boolean {
  const { mapping, main, deletes } = spec;
  const needed = [...group, ...(deletes ? [deletes] : []), { reads: mapping.filterReads }];
  const isWindowed = group.some(({ value }) => scan(value.text).windows);
  const isPlain = !mapping.groups && !isWindowed && !mapping.volatile && mapping.joins.every(({ single }) => single);
  return (
    Boolean(main) &&
    !main?.latest &&
    isPlain &&
    mapping.supplements.length === 0 &&
    needed.every((each) => isOwn(spec, each))
  );
}

function keepOnly(draft: LoadDraft, view: Sql, suffix: string, title: string, condition: Sql): Sql {
  return draft.view(suffix, title, inline(sql`SELECT * FROM ${view}`, where(condition)));
}

/** What a message shows of a row. */
export const shownFields = (spec: LoadSpec): Field[] => [...spec.copied, ...spec.order.sequence.slice(0, 1)];

function withoutLateRows(draft: LoadDraft, view: Sql): Sql {
  const { spec } = draft;
  if (!spec.order.ignoresLate) return view;
  const [mark, last] = ['last sequence value', parameter('last_sequence')];
  const isByDay = normalType(spec.history.from?.type ?? '') === 'DATE';
  const value = isByDay ? sql`__order_1` : sql`__at`;
  draft.bind(['last_sequence'], 'Recall the latest sequence value loaded', sql`SELECT ${draft.recall(mark)}`);
  const late = inline(selectPacked(refs(shownFields(spec))), sql`FROM ${view}`, sql`WHERE ${value} <= ${last}`);
  draft.add(
    reject('Count the late rows', 'These rows are no later than what was loaded before, so they were skipped.', late),
  );
  if (spec.snapshot) {
    draft.skipIf(
      'Stop if the whole snapshot is late',
      sql`SELECT max(${value}) FROM ${view} HAVING max(${value}) <= ${last}`,
    );
  }
  const timely = keepOnly(draft, view, 'timely', 'Leave the late rows out', sql`coalesce(${value} > ${last}, TRUE)`);
  draft.mark(mark, sql`coalesce((SELECT CAST(max(${value}) AS STRING) FROM ${timely}), ${last})`);
  return timely;
}

/** True of a source row that would be a second unknown member; nothing, when none can be. */
export function claimsUnknown({ table, key, copied }: LoadSpec): Sql {
  return when(
    key.every((column) => copied.includes(column)),
    anyOf(claimsUnknownKey(table)),
  );
}

function withoutUnknownKey(draft: LoadDraft, view: Sql): Sql {
  const claims = claimsUnknown(draft.spec);
  if (!claims.text) return view;
  const message = "These rows have the unknown member's key. The member stands for them, and stays as it is.";
  const rows = inline(selectPacked(refs(shownFields(draft.spec))), sql`FROM ${view}`, where(claims));
  draft.add(reject("Look for rows with the unknown member's key", message, rows));
  return keepOnly(draft, view, 'members', 'Leave those rows out', sql`NOT ${bracket(claims)}`);
}

/** Where a key has come twice since the last run, so have snapshots, and a key that lags may have left between them. */
function checkOneDelivery(draft: LoadDraft, view: Sql): void {
  const { snapshot, order, sourceKey, main } = draft.spec;
  const arrival = order.arrival.at(-1);
  if (snapshot?.arrivalColumn === undefined || !arrival) return;
  const keys = lines(
    selectPacked([
      ...refs(sourceKey),
      sql`min(${ref(arrival)}) AS first_arrival`,
      sql`max(${ref(arrival)}) AS last_arrival`,
    ]),
    sql`FROM ${view} ${groupedBy(refs(sourceKey))}`,
  );
  const query = withQueries(
    { arrivals: keys },
    sql`
      SELECT * FROM arrivals
      WHERE last_arrival < (SELECT max(last_arrival) FROM arrivals) AND (SELECT max(first_arrival < last_arrival) FROM arrivals)`,
  );
  const { arrivalColumn: column } = snapshot;
  const message = `Several snapshots have come since the last run, and these keys may be missing from the latest. Say which rows that has, as with where: ${column} = (SELECT max(${column}) FROM ${main?.relation.name}).`;
  draft.add(assert('fail', 'Check that the latest snapshot can be told from the others', message, query));
}

function checkSnapshot(draft: LoadDraft, view: Sql): void {
  const { snapshot, order } = draft.spec;
  if (!snapshot) return;
  if (!snapshot.mayBeEmpty && snapshot.arrivalColumn === undefined) {
    const message = 'The snapshot is empty, which would delete every key. Set allow_empty_snapshot if that is meant.';
    const empty = sql`SELECT count(*) AS row_count FROM ${view} HAVING count(*) = 0`;
    draft.add(assert('fail', 'Check that the snapshot is not empty', message, empty), { unless: 'allow_removal' });
  }
  if (order.sequence.length === 0) checkOneDelivery(draft, view);
  else checkOneInstant(draft, view);
}

function checkOneInstant(draft: LoadDraft, view: Sql): void {
  const message =
    'A snapshot is the whole source at one instant, but this one has several sequence values. Leave out sequence_by to date it by the load time.';
  const instants = sql`
    SELECT __at, count(*) AS row_count FROM ${view}
    WHERE __at IS NULL OR (SELECT count(DISTINCT __at) FROM ${view}) > 1
    GROUP BY __at`;
  draft.add(assert('fail', 'Check that the snapshot has one sequence value', message, instants));
}

/** Maps the sources' rows in scope to the table's fields, checks the joins, and drops what no longer counts. */
export function readSource(
  draft: LoadDraft,
  touched: Touched,
  { contest, byArrival, flagged = [] }: SourceOptions = {},
): MappedSource {
  const { spec } = draft;
  const { mapping, main, deletes, order } = spec;
  const lookedUp = lookupsBeforeGrouping(spec);
  const logic = withNamedLogic(spec);
  const problem = problemOf(spec, logic.fields);
  const flags = flagged.map((each) => named(each.found ?? sql`TRUE`, foundFlag(each)));
  const extra = [...flags, rowCount(spec), when(problem.text, named(problem, PROBLEM))];
  const mapped = (rows: Reading) => mappedRows(spec, rows, { ...logic, lenient: true, lookups: lookedUp, extra });
  const arrives = byArrival && main && accumulates(main) && !spec.snapshot ? main : undefined;
  // A delete wins a tie of the sequence whenever it came.
  const exempt = (value: Sql) => when(deletes && order.sequence.length > 0, not(value));
  const group = fieldsOf(spec, contest ?? []);
  const isEarly = group.length > 0 && group.length === contest?.length && competesAtSource(spec, group);
  const inputs = readInputs(draft, touched);
  const early = isEarly
    ? withoutReplaced(draft, {
        name: '',
        rows: inputs.main,
        alias: mapping.mainAlias,
        group: group.map((field) => typedValue(field, true)),
        filter: [...mapping.filter, exempt(deletes?.value ?? NOTHING)],
        arrived: arrives && viewOf('arrived', arrives),
      })
    : undefined;
  const rows = { ...inputs, main: early?.rows ?? inputs.main };
  checkJoins(draft, rows);
  checkWholeSources(draft);
  checkGroupedValues(draft, rows);
  checkAmbiguity(draft);
  quarantineBadRows(draft, touched, inputs);
  const view = draft.view(
    'source',
    mapping.groups ? 'Sum the source up to the grain' : 'Map the source to the columns',
    mapped(rows),
  );
  const added = () => bracket(mapped(withSourceView(spec, rows, 'added')));
  const settled = (name: string, rivals: Sql) =>
    withoutReplaced(draft, {
      name,
      rows: rivals,
      alias: 'mapped',
      group: comparables(contest ?? []),
      filter: [exempt(ref(DELETED))],
      drifts: name === 'earlier',
      arrived: arrives && bracket(sql`SELECT *, struct(added.*) AS __row, 1 AS __wave FROM ${added()} AS added`),
    });
  const isLate = contest && !isEarly;
  const sent = isLate && arrives && withoutResent(draft, rows, () => settled('earlier', view).rows, contest, mapped);
  const late = isLate ? settled('', sent || view) : undefined;
  checkSnapshot(draft, view);
  return {
    view: withoutUnknownKey(draft, withoutLateRows(draft, late?.rows ?? view)),
    fields: [
      ...lookedUp.map(({ column }) => column),
      ...spec.fields,
      ...flagged.map(foundFlag),
      ...(rowCount(spec).text ? [ROW_COUNT] : []),
    ],
    checked: problem.text !== '',
    rows,
    withLate: order.ignoresLate && !spec.snapshot ? view : undefined,
    lookedUp,
    repeats: (early ?? late)?.repeats,
  };
}
