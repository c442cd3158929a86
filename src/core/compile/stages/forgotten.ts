import { findNamed } from '../../model';
import type { Input, LoadSpec } from '../../spec';
import { DELETED, forgets, isCurrentVersion } from '../../spec';
import type { Field, Sql } from '../../sql';
import {
  allOf,
  bracket,
  caseOf,
  cast,
  comparables,
  groupedBy,
  hanging,
  id,
  inline,
  join,
  joinClause,
  lines,
  literal,
  NOTHING,
  named,
  on,
  packed,
  ref,
  refs,
  rowHash,
  same,
  select,
  selectPacked,
  sql,
  unionAll,
  when,
  windowSpec,
  without,
} from '../../sql';
import { Chain } from '../chain';
import type { Condition, LoadDraft } from '../draft';
import { viewOf } from '../placeholders';
import { assert } from '../plan';
import { combines, rowSources, withSourceView } from './branches';
import { asLastRead } from './last-read';
import { keyHash, noteKeyHashes } from './late-deliveries';
import { latestOf } from './latest-rows';
import { fieldsOf, mappedRows } from './mapping';
import type { Reading } from './reading';
import { unpinned } from './reading';
import type { MappedSource } from './source';
import { orderFields } from './source';
import type { Contest, KeyedWrite } from './winners';
import { precedence } from './winners';

// What a load does about rows that Silver no longer has, and has not taken back.

export const HELD: Field = { name: '__held', type: 'BOOLEAN' };
/** Whether the source still has values for a key whose winning row has left it. */
export const OUTLIVED: Field = { name: '__outlived', type: 'BOOLEAN' };
const REST: Field = { name: '__rest', type: 'STRING' };

export const undecided = ({ relation }: Input) =>
  literal(
    `its rows have left ${relation.name}, which may mean a delete or a purge. Give the source a kind: state, changes or batch`,
  );

export const partlyGone = (names: string) => literal(`it would be recomputed, but some of its rows have left ${names}`);

/** The rows that have left the input since the last run, but for those whose key it still has. */
function purgedRows(input: Input, key: readonly string[], held = viewOf('pinned', input)): Sql {
  const purged = viewOf('purged', input);
  if (key.length === 0) return sql`SELECT * FROM ${purged} AS purged`;
  const matched = same(
    key.map((name) => ({ name })),
    'purged',
    'held',
  );
  return lines(sql`SELECT * FROM ${purged} AS purged`, joinClause(sql`LEFT ANTI JOIN ${held} AS held`, on(...matched)));
}

/** The same reading, as if `inputs` still had the rows that have left them since the last run. */
export function withPurged(spec: LoadSpec, rows: Reading, inputs: readonly Input[]): Reading {
  const whole = (input: Input, present: Sql, key: readonly string[] = [], held?: Sql) => {
    const { latest } = input;
    const gone = purgedRows(input, latest?.key ?? key, held);
    return bracket(unionAll(sql`SELECT * FROM ${present} AS held`, latest ? latestOf(latest, bracket(gone)) : gone));
  };
  const usingOf = (input: Input) =>
    spec.mapping.joins.find((each) => each.input === input && each.single && !each.ranking)?.using;
  return {
    main: spec.main && inputs.includes(spec.main) ? whole(spec.main, rows.main, [], rows.timely) : rows.main,
    input: (input) => (inputs.includes(input) ? whole(input, rows.input(input), usingOf(input)) : rows.input(input)),
  };
}

export const whenLost = (inputs: readonly Input[]): Condition => ({ when: inputs.map(({ name }) => `lost.${name}`) });

/** A runner that cannot see what has left a source can at least see it shrink. */
export function checkShrinking(draft: LoadDraft, inputs: readonly Input[]): void {
  for (const input of inputs.filter(({ kind }) => kind === 'changes' || kind === 'undeclared')) {
    const { name } = input.relation;
    const [mark, rows] = [`rows of ${name}`, viewOf('pinned', input)];
    const query = lines(
      sql`SELECT count(*) AS row_count FROM ${rows} AS counted`,
      sql`HAVING count(*) < ${cast(draft.recall(mark), 'BIGINT')}`,
    );
    const message = `${name} has fewer rows than the last run read, and neither a change feed nor an earlier version says which have left. Declare it as kind: state if they were deleted.`;
    draft.add(assert('fail', `Check that ${name} has not shrunk unseen`, message, query), {
      when: ['blind'],
      unless: 'full_refresh',
    });
    draft.mark(mark, sql`(SELECT count(*) FROM ${rows} AS counted)`);
  }
}

/** Equal for equal rows aliased `alias`; empty where an outer join found none. It outlives a column's rename. */
export function stateHash(fields: readonly Field[], alias: string): Sql {
  const values = fields.map((field, at) => named(ref(field, alias), { name: `c${at + 1}` }));
  return sql`if(${id(alias, '__exists')}, ${rowHash(sql`struct(${hanging(NOTHING, packed(values))})`)}, '')`;
}

export interface Sealing {
  readonly inputs: readonly Input[];
  /** The mapped rows over a reading, with the columns of `key` and `fields`. */
  rowsOver(rows: Reading): Sql;
  readonly rows: Reading;
  readonly key: readonly Field[];
  /** What tells one state of a row from another. */
  readonly fields: readonly Field[];
}

/**
 * The keys whose stored row holds more than the sources can give again, each with `__rest`: a hash of what they still
 * give for it. While they give just that, nothing has happened to the key but the purge.
 */
export function sealedKeys(draft: LoadDraft, { inputs, rowsOver, rows, key, fields }: Sealing): Sql {
  const { spec, target } = draft;
  const { main } = spec;
  const memory = draft.remember('purged', 'Create the table of keys that have lost source rows', [...key, REST]);
  const chain = new Chain();
  const hashed = (name: string, over: Reading) =>
    chain.add(name, sql`SELECT *, TRUE AS __exists FROM ${bracket(rowsOver(over))} AS mapped`);
  const [before, now] = [hashed('with_purged', withPurged(spec, rows, inputs)), hashed('without', rows)];
  const compared = without(fields, key).filter(({ name }) => findNamed(spec.data, name));
  const wasStored = allOf([sql`b.__exists <=> t.__exists`, ...same(compared, 'b', 't')]);
  const keys = key.map((part) => sql`coalesce(${ref(part, 'b')}, ${ref(part, 'n')})`);
  const finds = (alias: string) =>
    on(...key.map((part, index) => sql`${ref(part, alias)} <=> ${keys[index] ?? NOTHING}`));
  const paired = lines(
    select([
      ...key.map((part, index) => named(keys[index] ?? NOTHING, part)),
      sql`${stateHash(fields, 'b')} AS __before`,
      sql`${stateHash(fields, 'n')} AS __rest`,
      sql`${caseOf([[sql`m.__rest IS NULL`, wasStored]], sql`m.__rest = ${stateHash(fields, 'b')}`)} AS __known`,
    ]),
    joinClause(sql`FROM ${before} AS b FULL JOIN ${now} AS n`, on(...same(key, 'b', 'n'))),
    joinClause(
      sql`LEFT JOIN (SELECT *, TRUE AS __exists FROM ${target}) AS t`,
      join([finds('t'), when(spec.history.to, sql`AND ${isCurrentVersion(spec.table, 't')}`)], ' '),
    ),
    joinClause(sql`LEFT JOIN ${memory} AS m`, finds('m')),
  );
  const query = lines(
    selectPacked([
      ...refs(key),
      sql`if(max(__known) OR max(__rest) = '' AND ${literal(!spec.mapping.totals)}, max(__rest), 'changed') AS __rest`,
    ]),
    sql`FROM ${chain.add('paired', paired)}`,
    sql`${groupedBy(refs(key))} HAVING NOT max(__before = __rest)`,
  );
  // A row that left while a join or a dimension changed may now give another key than it did, or none.
  const others = main && inputs.includes(main) ? spec.inputs.filter(({ name }) => name !== main.name) : [];
  const earlier = asLastRead(rows, others);
  const withMoved = () => {
    const lost = chain.add('lost', query);
    const moved = lines(
      selectPacked([...refs(key, 'b'), sql`''`], sql`SELECT DISTINCT`),
      sql`FROM ${hashed(
        'as_stored',
        withPurged(
          spec,
          earlier,
          inputs.filter((each) => each === main),
        ),
      )} AS b`,
      joinClause(sql`LEFT ANTI JOIN ${hashed('as_left', earlier)} AS n`, on(...same(key, 'b', 'n'))),
      joinClause(sql`LEFT ANTI JOIN ${lost} AS l`, on(...same(key, 'b', 'l'))),
      joinClause(sql`LEFT SEMI JOIN ${target} AS t`, on(...same(key, 'b', 't'))),
    );
    return unionAll(sql`SELECT * FROM ${lost}`, moved);
  };
  const staged = draft.stage(
    'sealing',
    'Find the keys that have lost source rows since the last run',
    chain.end(others.length > 0 ? withMoved() : query),
    whenLost(inputs),
  );
  draft.upsert('Remember those keys', memory, staged, key, [REST]);
  const all = unionAll(
    sql`SELECT *, TRUE AS __new FROM ${staged}`,
    lines(
      selectPacked([...refs([...key, REST], 'm'), sql`FALSE`]),
      sql`FROM ${memory} AS m`,
      joinClause(sql`LEFT ANTI JOIN ${staged} AS s`, on(...same(key, 'm', 's'))),
    ),
  );
  return draft.view('sealed', 'Add those that had lost some before', all);
}

/** Which rows have their place remembered: all that were delivered, or those that were purged. */
export type Places = 'delivered' | 'purged';

/** When a row must not be replaced by one with an earlier place in the order, though its source row has gone. */
export function needsOrder(spec: LoadSpec, write: KeyedWrite): Places | undefined {
  const { main, order, leaving, snapshot, isComplete } = spec;
  const isOrdered = order.sequence.length > 0 || (order.arrival.length > 0 && main?.kind === 'batch');
  if (!main || !isOrdered || isComplete || order.ignoresLate || write.keeps === 'first' || write.unique)
    return undefined;
  if (combines(spec)) return undefined;
  if (write.keeps === 'earliest') return main.kind === 'changes' ? 'purged' : 'delivered';
  if (snapshot) return spec.deletes && 'delivered';
  if (leaving.policy === 'periods' || !forgets(main)) return undefined;
  return main.kind === 'batch' ? 'delivered' : 'purged';
}

/** A table that keeps its events goes by those. */
export const remembersOrder = (spec: LoadSpec, write: KeyedWrite) =>
  spec.folding?.over === 'events' ? undefined : needsOrder(spec, write);

/** With no kind declared, a soft delete shows the same values under each, unless the source has earlier ones. */
export const asksOutlived = ({ main, deletes }: LoadSpec, { softDeletes }: KeyedWrite) =>
  main?.kind === 'undeclared' && softDeletes && deletes !== undefined;

export function orderMemory(draft: LoadDraft, key: readonly Field[]): Sql {
  const { spec } = draft;
  const fields = [...key, ...orderFields(spec), DELETED];
  const title = 'Create the table that keeps the place of rows that have left the source';
  return draft.remember('order', title, fields, () => mappedRows(spec, unpinned(spec), { fields: orderFields(spec) }));
}

/** Remembers the place of each key's winning row, if the source will not show it again. Gives this run's. */
export function notePlaces(
  draft: LoadDraft,
  { write, key, rows }: Pick<Contest, 'write' | 'key' | 'rows'>,
  source: MappedSource,
  remembers: Places,
): Sql {
  const { spec } = draft;
  const place = [...key, ...orderFields(spec)];
  const deleted = spec.deletes ? ref(DELETED) : sql`FALSE AS __deleted`;
  const memory = orderMemory(draft, key);
  const places = (from: Sql, origin: string, marked = deleted) =>
    inline(selectPacked([...refs(place), marked, sql`${literal(origin)} AS __origin`]), sql`FROM ${from} AS placed`);
  const purged =
    spec.main &&
    bracket(
      mappedRows(spec, withSourceView(spec, source.rows, 'purged'), {
        lenient: true,
        fields: fieldsOf(spec, [...place, DELETED]),
      }),
    );
  const fresh = places(remembers === 'purged' && purged ? purged : rows, 'new');
  const chain = new Chain();
  chain.add('fresh', lines(fresh, when(write.keeps !== 'latest' && spec.deletes, sql`WHERE NOT __deleted`)));
  const ofFresh = (query: Sql) =>
    lines(query, joinClause(sql`LEFT SEMI JOIN fresh AS f`, on(...same(key, 'placed', 'f'))));
  const all = unionAll(
    sql`SELECT * FROM fresh`,
    ofFresh(places(memory, 'remembered', ref(DELETED))),
    when(remembers === 'purged', ofFresh(places(rows, 'still there'))),
  );
  // A soft delete shows the last values, so a key's latest upsert matters as well as its latest delete.
  const slot = [...key, ...(write.softDeletes ? [DELETED] : [])];
  const ranks = [...precedence(spec, { ...write, milestones: undefined }, true), sql`__origin DESC`];
  const ranked = chain.add(
    'ranked',
    sql`SELECT *, row_number() OVER ${windowSpec(comparables(slot), ranks)} AS __rank FROM ${chain.add('places', all)}`,
  );
  const query = inline(
    selectPacked(refs([...place, DELETED])),
    sql`FROM ${ranked} WHERE __rank = 1 AND __origin = 'new'`,
  );
  const condition = remembers === 'purged' && spec.main ? whenLost(rowSources(spec)) : undefined;
  const staged = draft.stage(
    'places',
    'Note the place in the order of each key that the source will not show again',
    chain.end(query),
    condition,
  );
  draft.upsert('Remember those places', memory, staged, slot, without([...place, DELETED], slot));
  return staged;
}

/** The contest's rows, and for each of their keys the place in the order of a row that has left, with `__held`. */
export function withDeparted(draft: LoadDraft, contest: Contest, source: MappedSource, remembers: Places): Sql {
  const { spec } = draft;
  const { key, fields, rows, carried = [] } = contest;
  const place = [...key, ...orderFields(spec)];
  const [memory, staged] = [orderMemory(draft, key), notePlaces(draft, contest, source, remembers)];
  const values = [...fields, ...orderFields(spec), ...(spec.deletes ? [DELETED] : []), ...carried];
  const departed = (from: Sql) =>
    lines(
      selectPacked([
        ...values.map((field) => (findNamed([...place, DELETED], field.name) ? ref(field) : sql`NULL`)),
        sql`TRUE`,
      ]),
      sql`FROM ${from} AS m`,
      joinClause(sql`LEFT SEMI JOIN ${rows} AS s`, on(...same(key, 'm', 's'))),
    );
  const own = inline(selectPacked([...refs(values), sql`FALSE AS __held`]), sql`FROM ${rows}`);
  return draft.view(
    'contenders',
    'Let the rows that have left hold their place',
    unionAll(own, departed(memory), when(remembers === 'purged', departed(staged))),
  );
}

/**
 * A key counts once, by its latest row. When a key comes back after its row has gone, nothing says which stored row
 * that one went into, so the run stops before the key counts twice.
 */
export function checkReturningKeys(draft: LoadDraft, rows: Reading, findsMoved = false): void {
  for (const input of rowSources(draft.spec)) {
    if (input === draft.spec.main) checkReturning(draft, input, '', findsMoved, rows.timely);
    else checkReturning(draft, input, `${input.name}_`, false);
  }
}

function checkReturning(draft: LoadDraft, input: Input, prefix: string, findsMoved: boolean, timely?: Sql): void {
  const { mapping, write, leaving } = draft.spec;
  const losesTrack = mapping.totals || write.kind === 'keyless' || (input.latest?.moves && !findsMoved);
  if (!input.latest || !draft.versions || !losesTrack || leaving.policy !== 'purged') return;
  const { key } = input.latest;
  const departed: Field = { name: '__departed', type: 'STRING' };
  const hash = keyHash(input.latest);
  const memory = draft.remember(`${prefix}departed`, 'Create the table of source keys that have left, as hashes', [
    departed,
  ]);
  noteKeyHashes(draft, input, memory, departed);
  const gone = sql`SELECT DISTINCT ${hash} AS __departed FROM ${bracket(purgedRows(input, key, timely))} AS gone`;
  const staged = draft.stage(
    `${prefix}departing`,
    `Note the keys that have left ${input.relation.name}`,
    gone,
    whenLost([input]),
  );
  draft.upsert('Remember those keys', memory, staged, [departed], []);
  const returned = lines(
    sql`SELECT DISTINCT ${join(key.map((name) => id(name)))} FROM ${viewOf('added', input)} AS added`,
    sql`WHERE ${hash} IN (SELECT __departed FROM ${memory})`,
  );
  const message = `These keys were loaded before, and their rows have left ${input.relation.name} since, so they would count twice. If it holds the whole state, declare kind: state.`;
  draft.add(assert('fail', 'Check that no key comes back after its row has left', message, returned));
}
