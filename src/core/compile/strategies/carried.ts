import type { SnapshotPeriod } from '../../model';
import { findNamed, isInteger, listed } from '../../model';
import type { LoadSpec, Write } from '../../spec';
import { asTime, forgets, type MappedJoin } from '../../spec';
import {
  anyOf,
  bracket,
  caseOf,
  cast,
  comparables,
  type Field,
  flowed,
  hanging,
  inline,
  joinClause,
  lines,
  literal,
  NOTHING,
  named,
  on,
  packed,
  ref,
  refs,
  rewrite,
  type Sql,
  same,
  select,
  selectPacked,
  sql,
  unionAll,
  when,
  where,
  windowSpec,
  without,
  withQueries,
} from '../../sql';
import { Chain } from '../chain';
import type { LoadDraft } from '../draft';
import { assert } from '../plan';
import { partlyGone, whenLost } from '../stages/forgotten';
import { formerPeriods } from '../stages/former-periods';
import { canHold, joinedFields, keepsJoined } from '../stages/joined-values';
import { lookUp } from '../stages/lookups';
import { fieldsOf, isOwn } from '../stages/mapping';
import { publishDifference } from '../stages/publish';
import { mappedInputs } from '../stages/reading';
import type { MappedSource } from '../stages/source';
import { BAD_ROWS, checkBadRows, orderFields, readSource } from '../stages/source';
import { EVERYTHING } from '../stages/touched';
import { BY_LOAD_TIME, checkContest, winnersOf } from '../stages/winners';
import { storedRows } from './keyed';
import { pairRows } from './pairing';

interface Frequency {
  /** The period's number, counted from that of `__start`. */
  index(instant: Sql): Sql;
  /** The instant of period `n`. */
  readonly instant: Sql;
}

const days = (length: number): Frequency => ({
  index: (instant) => sql`CAST(floor(datediff(${instant}, __start) / ${literal(length)} + 0.5) AS INT)`,
  instant: sql`timestampadd(DAY, n * ${literal(length)}, __start)`,
});

function months(length: number): Frequency {
  const number = (instant: Sql) => sql`(year(${instant}) * 12 + month(${instant}) - 1) DIV ${literal(length)}`;
  const later = sql`timestampadd(MONTH, n * ${literal(length)}, __start)`;
  return {
    index: (instant) => sql`CAST(${number(instant)} - ${number(sql`__start`)} AS INT)`,
    instant: sql`CASE WHEN to_date(__start) = last_day(__start) THEN CAST(last_day(${later}) AS TIMESTAMP) ELSE ${later} END`,
  };
}

const HOURS: Frequency = {
  index: (instant) => sql`CAST(timestampdiff(HOUR, date_trunc('HOUR', __start), ${instant}) AS INT)`,
  instant: sql`timestampadd(HOUR, n, __start)`,
};

const FREQUENCIES: Readonly<Record<SnapshotPeriod, Frequency>> = {
  hourly: HOURS,
  daily: days(1),
  weekly: days(7),
  monthly: months(1),
  quarterly: months(3),
  yearly: months(12),
};

export type CarriedWrite = Extract<Write, { kind: 'carried' }>;

/** Each date is carried to as a period of its own, so two in one month would count that month twice. */
function checkOneDateAPeriod(draft: LoadDraft, write: CarriedWrite, observed: Sql): void {
  const { seen, numbered } = everyPeriod(write);
  if (!seen || !numbered) return;
  const query = withQueries(
    { observed: sql`SELECT * FROM ${observed}`, seen, numbered },
    sql`SELECT min(__instant) AS first_date, max(__instant) AS last_date FROM numbered GROUP BY n HAVING count(*) > 1`,
  );
  const message = `One period has several values of ${write.period.name}. Every key would be carried to each, and so count more than once. Give a period's rows one date.`;
  draft.add(assert('fail', 'Check that each period has one date', message, query));
}

/** Every period from the first observed to the last, as `__period`. */
function everyPeriod({ period, frequency: stated }: CarriedWrite): Record<string, Sql> {
  const frequency = stated && FREQUENCIES[stated];
  const seen = sql`SELECT DISTINCT ${ref(period)} AS __period FROM observed`;
  if (!frequency) return { periods: seen };
  const instant = cast(asTime(period, sql`__period`), 'TIMESTAMP');
  const type = period.type ?? 'DATE';
  const asPeriod = cast(isInteger(type) ? sql`date_format(${frequency.instant}, 'yyyyMMdd')` : frequency.instant, type);
  return {
    seen,
    numbered: sql`
      SELECT __start, __instant, ${frequency.index(sql`__instant`)} AS n
      FROM (SELECT ${instant} AS __instant, min(${instant}) OVER () AS __start FROM seen) AS instants`,
    calendar: sql`SELECT __start, explode(sequence(0, __last)) AS n FROM (SELECT __start, max(n) AS __last FROM numbered GROUP BY __start) AS span`,
    periods: unionAll(
      sql`SELECT __period FROM seen`,
      sql`
        SELECT ${asPeriod}
        FROM calendar
        LEFT ANTI JOIN numbered USING (__start, n)`,
    ),
  };
}

/** Each observed row, and again in each later period until its key's next. */
export function carriedRows(chain: Chain, { fields, sourceKey }: LoadSpec, write: CarriedWrite, observed: Sql): Sql {
  const { period, moving } = write;
  const series = without(
    sourceKey,
    moving.map(({ field }) => field),
  );
  const next = sql`lead(${ref(period)}) OVER ${windowSpec(comparables(series), [ref(period)])}`;
  const value = (field: Field) => {
    const mover = moving.find((each) => each.field === field);
    if (!mover) return ref(field, 'o');
    if (field === period) return named(sql`p.__period`, field);
    const later = sql`p.__period`;
    const moved = cast(mover.expression ? rewrite(mover.expression, [], () => later) : later, field.type ?? 'DATE');
    return named(sql`CASE WHEN p.__period = ${ref(period, 'o')} THEN ${ref(field, 'o')} ELSE ${moved} END`, field);
  };
  chain.addAll({
    observed: lines(select([sql`*`, sql`${next} AS __next`]), sql`FROM ${observed}`),
    ...everyPeriod(write),
  });
  const carried = lines(
    select(fields.map(value)),
    sql`FROM observed AS o`,
    sql`JOIN periods AS p ON p.__period >= ${ref(period, 'o')} AND (o.__next IS NULL OR p.__period < o.__next)`,
  );
  return chain.add('carried', carried);
}

const observedMemory = (draft: LoadDraft) =>
  draft.remember('observed', 'Create the table of observed rows, from which gaps are filled', draft.spec.fields);

/** The latest rows, with what an observed row keeps of its joins: by request, or since the joined row has been consumed. */
function withHeldJoins(draft: LoadDraft, held: readonly MappedJoin[], latest: Sql): Sql {
  const { spec } = draft;
  const { fields, sourceKey } = spec;
  const stored = sql`(SELECT *, TRUE AS __exists FROM ${observedMemory(draft)}) AS t`;
  const paired = joinClause(sql`FROM ${latest} AS s LEFT JOIN ${stored}`, on(...same(sourceKey, 's', 't')));
  const unheld = mappedInputs(spec).filter((input) => forgets(input) && !held.some((join) => join.input === input));
  const values = fieldsOf(spec, without(fields, sourceKey)).filter((field) => !isOwn(spec, field));
  if (draft.versions && unheld.length > 0 && values.length > 0) {
    const nulled = values.map((field) => sql`${ref(field, 's')} IS NULL AND ${ref(field, 't')} IS NOT NULL`);
    const reason = partlyGone(listed(unheld.map(({ relation }) => relation.name)));
    const query = lines(
      selectPacked([...refs(sourceKey, 's'), sql`${reason} AS reason`]),
      paired,
      where(anyOf(nulled)),
    );
    draft.add(assert('fail', 'Check that no joined value is lost to a purge', BAD_ROWS, query), whenLost(unheld));
  }
  if (held.length === 0) return latest;
  const value = (field: Field) => {
    const giving = held.filter((join) => findNamed(joinedFields(spec, join), field.name));
    const keeps = anyOf(giving.map((join) => keepsJoined(draft, join, sourceKey, [])));
    return named(caseOf([[keeps, ref(field, 't')]], ref(field, 's')), field);
  };
  return draft.view('held', 'Keep the joined values that stay', lines(select(fields.map(value)), paired));
}

/** Keeps the rows as they were observed, because in the table they cannot be told from carried ones. */
function rememberObserved(draft: LoadDraft, { replaced }: CarriedWrite, source: MappedSource, latest: Sql): Sql {
  const { fields, sourceKey } = draft.spec;
  const memory = observedMemory(draft);
  const periods = unionAll(
    ...[source.view, formerPeriods(draft, source.rows, replaced)].flatMap((rows) =>
      rows ? inline(selectPacked(refs(replaced)), sql`FROM ${rows}`) : [],
    ),
  );
  const lacking = (table: Sql, other: Sql, compared: readonly Field[], gone: Sql) =>
    lines(
      selectPacked([...refs(fields, 'r'), gone]),
      joinClause(
        sql`FROM ${table} AS r LEFT ANTI JOIN ${other} AS o`,
        hanging(sql`ON`, flowed(same(compared, 'r', 'o'), ' AND ')),
      ),
    );
  const query = unionAll(
    lacking(latest, memory, fields, sql`FALSE AS __gone`),
    lines(
      lacking(memory, latest, sourceKey, sql`TRUE`),
      joinClause(sql`LEFT SEMI JOIN ${bracket(periods)} AS s`, on(...same(replaced, 'r', 's'))),
    ),
  );
  const staged = draft.stage('observations', 'Replace the observed rows of each period that the source has', query);
  draft.upsert('Remember the observed rows', memory, staged, sourceKey, without(fields, sourceKey), {
    forget: sql`s.__gone`,
  });
  const all = unionAll(
    lacking(memory, staged, sourceKey, NOTHING),
    inline(selectPacked(refs(fields)), sql`FROM ${staged} WHERE NOT __gone`),
  );
  return draft.view('all_observed', 'Put them with those of the other periods', all);
}

/** The rows that the last run carried. A period at either end that has lost its observed rows is among them alone. */
function carriedBefore(draft: LoadDraft, write: CarriedWrite, { rows }: MappedSource): Sql {
  const chain = new Chain();
  const carried = lookUp(chain, draft.spec.lookups, rows, carriedRows(chain, draft.spec, write, observedMemory(draft)));
  return draft.view('carried_before', 'Recall the periods of the last run', chain.end(sql`SELECT * FROM ${carried}`));
}

/** A periodic snapshot in which a key with no row in a period repeats its last observed one. */
export function loadCarried(draft: LoadDraft, write: CarriedWrite): void {
  const { spec } = draft;
  const { sourceKey, fields, key, lookups } = spec;
  const held = spec.isComplete ? [] : spec.mapping.joins.filter((join) => canHold(spec, join));
  const source = readSource(draft, EVERYTHING, {
    flagged: held.filter(({ follows }) => follows),
    contest: [...sourceKey, ...orderFields(spec)],
    byArrival: !spec.mapping.groups,
  });
  const contest = { write: BY_LOAD_TIME, rows: source.view, key: sourceKey, fields };
  checkContest(draft, contest, source.repeats);
  const ranking = new Chain();
  const winners = sql`SELECT * FROM ${winnersOf(ranking, spec, contest)} WHERE __rank = 1${when(spec.deletes, sql` AND NOT __deleted`)}`;
  const latest = draft.view('latest', 'Keep the latest row of each key and period', ranking.end(winners));
  checkBadRows(draft, { ...source, view: latest }, sourceKey);
  const undated = sql`SELECT ${packed(refs(sourceKey))}, ${literal(`${write.period.name} cannot be NULL`)} AS reason FROM ${latest} WHERE ${ref(write.period)} IS NULL`;
  draft.add(assert('fail', 'Check that every row has its period', BAD_ROWS, undated));
  const observed = spec.isComplete
    ? latest
    : rememberObserved(draft, write, source, withHeldJoins(draft, held, latest));
  checkOneDateAPeriod(draft, write, observed);
  const chain = new Chain();
  const rows = lookUp(chain, lookups, source.rows, carriedRows(chain, spec, write, observed));
  const wanted = lines(
    selectPacked([sql`*`, sql`TRUE AS __exists`, when(spec.deletes, sql`FALSE AS __deleted`)]),
    sql`FROM ${rows}`,
  );
  const difference = pairRows(draft, chain, {
    write: BY_LOAD_TIME,
    identity: key,
    early: lookups,
    held: [],
    sealing: [],
    sealedFields: [],
    source: { ...source, checked: false },
    latest: chain.add('latest', wanted),
    holds: false,
    stored: storedRows(draft, EVERYTHING),
    isNewer: NOTHING,
    formerly: spec.isComplete ? undefined : carriedBefore(draft, write, source),
  });
  publishDifference(draft, difference);
}
