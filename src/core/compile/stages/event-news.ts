import { findNamed, isTemporal } from '../../model';
import type { LoadSpec, MappedJoin } from '../../spec';
import { AT, DELETED, forgets, isCurrentVersion } from '../../spec';
import type { Field, Sql } from '../../sql';
import {
  allOf,
  anyOf,
  bracket,
  caseOf,
  comparable,
  comparables,
  constant,
  distinct,
  either,
  existsIn,
  flowed,
  groupedBy,
  hanging,
  id,
  inline,
  isComparable,
  join,
  joinClause,
  lines,
  literal,
  loadTime,
  NOTHING,
  named,
  not,
  on,
  packed,
  ref,
  refs,
  same,
  scan,
  select,
  selectPacked,
  sql,
  unionAll,
  when,
  where,
  without,
} from '../../sql';
import { Chain } from '../chain';
import type { LoadDraft } from '../draft';
import { flag, viewOf } from '../placeholders';
import { combines, rowSources, withSourceView } from './branches';
import { lacksValue, mayBeConsumed, withConsumed } from './consumed-values';
import { undecided } from './forgotten';
import { joinedFields, stillStands } from './joined-values';
import { fieldsOf, foundFlag, isOwn, mappedRows, ownFields, PROBLEM } from './mapping';
import { mappedInputs } from './reading';
import type { EventLog } from './remembered-events';
import {
  ARRIVAL,
  COPIES,
  canDrift,
  driftingInputs,
  drifts,
  flaggedJoins,
  isDerived,
  ORIGIN,
} from './remembered-events';
import type { MappedSource } from './source';
import { orderFields } from './source';

/** The rows of which the source has more or fewer copies than the last run saw. */
function tally(spec: LoadSpec, log: EventLog, source: MappedSource, remembered: Sql): Sql {
  const grouped = [...log.values, log.sequence];
  const given = grouped.map((field) =>
    field === log.sequence
      ? named(sql`__at`, field)
      : field === DELETED && !spec.deletes
        ? named(sql`FALSE`, field)
        : ref(field),
  );
  const kept = [ARRIVAL, ...(log.hasOwnInstants ? [AT, ORIGIN] : [])];
  const others = [...kept, ...(source.checked ? [PROBLEM] : [])];
  const blank = (field: Field) =>
    field === PROBLEM ? ref(field) : named(sql`NULL`, field === AT ? { name: '__was_at' } : field);
  const both = unionAll(
    lines(
      selectPacked([...given, sql`1 AS __copies, 0 AS __known, ${join(others.map(blank))}`]),
      sql`FROM ${source.view}`,
    ),
    lines(
      selectPacked([
        ...refs(grouped),
        sql`0, __copies`,
        ...others.map((field) => (field === PROBLEM ? sql`NULL` : ref(field))),
      ]),
      sql`FROM ${remembered} WHERE __copies > 0`,
    ),
  );
  const value = (field: Field) => (isComparable(field) ? ref(field) : named(sql`first(${ref(field)})`, field));
  const maxima = others.map((field) =>
    field === AT ? sql`max(__was_at) AS __at` : named(sql`max(${ref(field)})`, field),
  );
  return lines(
    selectPacked([
      ...grouped.map(value),
      flowed([sql`sum(__copies) AS __copies`, sql`sum(__known) AS __known`, ...maxima], ', '),
    ]),
    sql`FROM ${bracket(both)} AS counted`,
    inline(groupedBy(comparables(grouped)), sql`HAVING sum(counted.__copies) <> sum(counted.__known)`),
  );
}

/** What is the same in all the rows that one source row gives as its joins change. */
function sharedFields(spec: LoadSpec, log: EventLog): Field[] {
  const own =
    spec.mapping.rowWise && !spec.mapping.groups
      ? fieldsOf(spec, log.values).filter((field) => isOwn(spec, field) && !scan(field.value.text).readsClock)
      : [];
  return distinct([...spec.key, ...own, ...orderFields(spec).slice(1), log.sequence]);
}

/** A source row that is taken back takes with it what it gave before its joins changed. */
function earlierJoins(spec: LoadSpec, log: EventLog, changed: Sql, remembered: Sql): Sql {
  const alike = (alias: string) => same(sharedFields(spec, log), alias, 'e');
  return lines(
    selectPacked([...refs(log.columns, 'e'), sql`FALSE, TRUE, NULL`]),
    sql`FROM ${remembered} AS e`,
    joinClause(sql`LEFT SEMI JOIN ${changed} AS c`, on(...alike('c'), sql`c.__taken_back`, sql`c.__origin = 'joined'`)),
    joinClause(sql`LEFT ANTI JOIN ${changed} AS n`, on(...alike('n'), sql`n.__copies > 0`)),
    where(sql`e.__copies = 0`),
  );
}

/** Pairs each row that has gone with the one that the same source row gives now, as `__was` and `__now`. */
function withTwins(spec: LoadSpec, log: EventLog, tallied: Sql): Sql {
  const shared = sharedFields(spec, log);
  const described = [...without(log.values, shared), ARRIVAL, ...(log.hasOwnInstants ? [AT, ORIGIN] : [])];
  const state = sql`struct(${hanging(NOTHING, packed(described.map((field) => named(comparable(field), field))))})`;
  return lines(
    select([
      sql`*`,
      sql`max(if(__copies = 0, ${state}, NULL)) OVER twins AS __was`,
      sql`max(if(__known = 0, ${state}, NULL)) OVER twins AS __now`,
    ]),
    sql`FROM ${tallied}`,
    sql`WINDOW twins AS (${hanging(sql`PARTITION BY`, flowed(comparables(shared), ', '))})`,
  );
}

/** What it means that a source row gives other values than before: `same` for nothing, `joined` or `corrected`. */
function twinVerdict(draft: LoadDraft, log: EventLog): Sql {
  const { spec } = draft;
  const fieldsFrom = (join: MappedJoin) =>
    joinedFields(spec, join).filter(
      (field) => findNamed(log.values, field.name) && !findNamed([...spec.key, ...orderFields(spec)], field.name),
    );
  const isFound = (join: MappedJoin, side: string) =>
    flaggedJoins(spec).includes(join)
      ? id(side, foundFlag(join).name)
      : either(fieldsFrom(join).map(({ name }) => sql`${id(side, name)} IS NOT NULL`));
  const hasChanged = (join: MappedJoin) => {
    const alike = fieldsFrom(join).map(({ name }) => sql`${id('__was', name)} <=> ${id('__now', name)}`);
    return when(alike.length > 0, allOf([isFound(join, '__was'), sql`NOT ${bracket(flowed(alike, ' AND '))}`]));
  };
  const joins = spec.mapping.joins.filter((join) => fieldsFrom(join).length > 0);
  const lost = joins
    .filter(({ input }) => forgets(input))
    .map((join) => allOf([isFound(join, '__was'), not(isFound(join, '__now')), stillStands(draft, join, 'twins')]));
  const undeclared = joins
    .filter(({ input }) => input.kind === 'undeclared')
    .map((join) => allOf([isFound(join, '__was'), not(isFound(join, '__now'))]));
  const queried = driftingInputs(spec).map((input) =>
    input.kind === 'undeclared' && draft.versions ? viewOf('lost', input) : sql`TRUE`,
  );
  const purged =
    spec.mapping.isQuery && draft.versions
      ? [...(spec.main ? [spec.main] : []), ...mappedInputs(spec)].filter(({ kind }) => kind === 'changes')
      : [];
  const lacks = lacksValue(spec);
  return caseOf(
    [
      [sql`__was IS NULL OR __now IS NULL OR (__copies > 0 AND __known > 0)`, sql`NULL`],
      [when(draft.versions, flag('new_logic')), sql`'corrected'`],
      [
        anyOf([
          ...undeclared,
          ...purged.map((input) => sql`EXISTS (SELECT 1 FROM ${viewOf('purged', input)} AS purged)`),
        ]),
        sql`'undecided'`,
      ],
      [when(lacks.text, allOf([lacks, sql`__consumed`])), sql`'same'`],
      [when(lacks.text, allOf([lacks, when(draft.versions, not(flag('full_refresh')))])), sql`'lacking'`],
      [anyOf([...lost, ...joins.filter(({ follows }) => !follows).map(hasChanged)]), sql`'same'`],
      [
        when(
          log.hasOwnInstants && isTemporal(log.sequence.type ?? ''),
          anyOf([...joins.filter(drifts).map(hasChanged), ...queried]),
        ),
        sql`'joined'`,
      ],
    ],
    sql`'corrected'`,
  );
}

/** True of a row `s` that has gone because Silver corrected it by an UPDATE. */
function wasUpdated(draft: LoadDraft, log: EventLog, source: MappedSource): Sql {
  const { spec } = draft;
  const fields = fieldsOf(spec, [...spec.key, AT]);
  if (!spec.main || !draft.versions || spec.mapping.groups || !(spec.mapping.rowWise || combines(spec))) return NOTHING;
  const corrected = viewOf('corrected', spec.main);
  const rows = fields.every((field) => isOwn(spec, field))
    ? ownFields(spec, corrected, fields)
    : mappedRows(spec, withSourceView(spec, source.rows, 'corrected'), { fields, lenient: true });
  const matched = [...same(spec.key, 'c', 's'), sql`c.__at = ${ref(log.sequence, 's')}`];
  return existsIn(sql`${bracket(rows)} AS c`, ...matched);
}

/** The remembered rows that have changed, each as it is to be remembered. `__arrived` marks those that are news. */
export function newsOf(draft: LoadDraft, log: EventLog, source: MappedSource, remembered: Sql): Sql {
  const { spec, target } = draft;
  const { key, main } = spec;
  const chain = new Chain();
  const tallied = chain.add('tally', tally(spec, log, source, remembered));
  const twins = isDerived(spec);
  const mayLack = lacksValue(spec).text !== '';
  let judged = tallied;
  if (twins) {
    let paired = chain.add('twins', withTwins(spec, log, tallied));
    if (mayLack) paired = chain.add('explained', withConsumed(draft, log, source.rows, paired));
    judged = chain.add(
      'judged',
      lines(select([sql`*`, sql`${twinVerdict(draft, log)} AS __twin`]), sql`FROM ${paired}`),
    );
  }
  const sequence = ref(log.sequence, 's');
  const replaces = main?.kind === 'state' || main?.kind === 'undeclared';
  const earliest = lines(
    selectPacked([...refs(key), sql`min(__at) AS __earliest`]),
    sql`FROM ${source.view} ${groupedBy(refs(key))}`,
  );
  const departures = lines(
    selectPacked([...refs(key), sql`max(__at) AS __departed`]),
    sql`FROM ${remembered} WHERE __origin = 'left' ${groupedBy(refs(key))}`,
  );
  const isAlone = when(twins, sql`__twin IS NULL`);
  const updated = wasUpdated(draft, log, source);
  const unlost =
    main && draft.versions && main.kind !== 'state'
      ? allOf(rowSources(spec).map((input) => viewOf('remapped', input)))
      : NOTHING;
  const retracted = anyOf([
    when(main?.kind === 'state', sql`${sequence} >= __earliest`),
    when(main?.kind === 'changes', updated),
    when(main?.kind === 'undeclared' && updated.text, allOf([sql`${sequence} >= __earliest`, updated])),
    unlost,
  ]);
  const takenBack = anyOf([
    when(twins, sql`__twin = 'corrected'`),
    isAlone.text ? when(retracted.text, allOf([isAlone, bracket(retracted)])) : retracted,
  ]);
  const now = loadTime(log.sequence.type);
  const returns = when(spec.leavingDeletes && isTemporal(log.sequence.type ?? ''), sql`${sequence} <= __departed`);
  const ownInstant = (existing: Sql, inherited: Sql, joined: Sql, returned: Sql, otherwise: Sql) =>
    caseOf(
      [
        [sql`__known > 0`, existing],
        [when(twins, sql`__twin = 'corrected'`), inherited],
        [when(twins, sql`__twin = 'joined'`), joined],
        [returns, returned],
      ],
      otherwise,
    );
  const next = sql`(SELECT coalesce(max(__arrival), 0) + 1 FROM ${log.table})`;
  const problem = caseOf([
    [when(source.checked, sql`__problem IS NOT NULL`), sql`__problem`],
    [when(mayLack, sql`__twin = 'lacking' AND __known = 0`), mayBeConsumed(draft)],
    [
      when(twins, sql`__twin = 'undecided'`),
      literal(
        'what it is made from has left Silver, which may mean a change or a purge. Declare that source as kind: state if it is a change',
      ),
    ],
    [
      when(
        main?.kind === 'undeclared' && !spec.leavingDeletes,
        allOf([sql`__copies = 0`, isAlone, sql`${sequence} > __earliest`, when(updated.text, not(updated))]),
      ),
      main ? undecided(main) : NOTHING,
    ],
  ]);
  const arrival = caseOf(
    [
      [when(twins, sql`__twin IS NOT NULL AND __known = 0`), sql`__was.__arrival`],
      // A bad row loses to a good one that mends it.
      [when(source.checked, sql`__problem IS NOT NULL`), sql`0`],
      [sql`__copies > __known`, next],
    ],
    sql`__arrival`,
  );
  const changed = lines(
    selectPacked([
      ...refs([...log.values, log.sequence], 's'),
      ...(log.hasOwnInstants
        ? [
            named(
              ownInstant(
                sql`__at`,
                sql`__was.__at`,
                sql`greatest(${sequence}, ${now})`,
                sql`greatest(__departed, ${now})`,
                sequence,
              ),
              AT,
            ),
            named(
              ownInstant(sql`__origin`, sql`__was.__origin`, sql`'joined'`, sql`'returned'`, constant(null, 'STRING')),
              ORIGIN,
            ),
          ]
        : []),
      ref(COPIES),
      named(arrival, ARRIVAL),
      sql`${allOf([sql`__copies > __known`, isAlone])} AS __arrived`,
      sql`${takenBack.text ? hanging(sql`__copies = 0 AND`, sql`(${takenBack}) IS TRUE`) : sql`FALSE`} AS __taken_back`,
      named(problem.text ? problem : constant(null, 'STRING'), PROBLEM),
    ]),
    sql`FROM ${judged} AS s`,
    when(replaces, joinClause(sql`LEFT JOIN ${bracket(earliest)} AS p`, on(...same(key, 's', 'p')))),
    when(returns.text, joinClause(sql`LEFT JOIN ${bracket(departures)} AS d`, on(...same(key, 's', 'd')))),
    when(twins, sql`WHERE NOT __twin <=> 'same'`),
  );
  const rejoins = canDrift(spec) && log.hasOwnInstants && updated.text !== '';
  if (main?.kind !== 'state' && !rejoins) return chain.end(changed);
  const rows = chain.add('changed', changed);
  if (main?.kind !== 'state')
    return chain.end(unionAll(sql`SELECT * FROM ${rows}`, earlierJoins(spec, log, rows, remembered)));
  const ofKey = (alias: string) => same(key, alias, 'e');
  // The state is the truth, so a correction also takes back what the mistaken row had itself replaced.
  const overtaken = lines(
    selectPacked([...refs(log.columns, 'e'), sql`FALSE, TRUE, NULL`]),
    joinClause(
      sql`FROM ${remembered} AS e JOIN ${bracket(earliest)} AS p`,
      on(...ofKey('p'), sql`${ref(log.sequence, 'e')} > p.__earliest`),
    ),
    joinClause(
      sql`LEFT SEMI JOIN ${rows} AS c`,
      on(...ofKey('c'), sql`c.__taken_back`, sql`${ref(log.sequence, 'c')} > p.__earliest`),
    ),
    where(sql`e.__copies = 0`, when(log.hasOwnInstants, sql`NOT e.__origin <=> 'left'`)),
  );
  const last = isTemporal(log.sequence.type ?? '') ? sql`greatest(max(e.__at), ${now})` : sql`max(e.__at)`;
  const marker = log.values.map((field) =>
    field === DELETED ? sql`TRUE` : findNamed(key, field.name) ? ref(field, 'e') : sql`NULL`,
  );
  const left = lines(
    selectPacked([...marker, sql`max(e.__sequence)`, last, sql`'left', 0, ${next}, FALSE, FALSE, NULL`]),
    joinClause(sql`FROM ${rows} AS e LEFT ANTI JOIN ${source.view} AS s`, on(...ofKey('s'))),
    joinClause(sql`LEFT SEMI JOIN ${target} AS t`, on(...ofKey('t'), isCurrentVersion(spec.table, 't'))),
    groupedBy(refs(key, 'e')),
  );
  return chain.end(
    unionAll(sql`SELECT * FROM ${rows}`, overtaken, when(spec.leavingDeletes && !spec.mapping.partial, left)),
  );
}
