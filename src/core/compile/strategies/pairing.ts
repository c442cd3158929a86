import type { Column } from '../../model';
import { findNamed, listed } from '../../model';
import type { BoundLookup, LoadSpec, MappedJoin } from '../../spec';
import { DELETED, isKept, isNotInferred, operandsOf, statedMapping } from '../../spec';
import type { Branch, Field, Sql } from '../../sql';
import {
  allOf,
  anyOf,
  bracket,
  caseOf,
  differs,
  either,
  existsIn,
  flowed,
  id,
  inline,
  joinClause,
  lines,
  literal,
  NOTHING,
  named,
  not,
  on,
  ref,
  refs,
  same,
  select,
  selectPacked,
  sql,
  unionAll,
  when,
  where,
  without,
} from '../../sql';
import type { Chain } from '../chain';
import type { LoadDraft } from '../draft';
import { flag, type InputView, viewOf } from '../placeholders';
import { withSourceView } from '../stages/branches';
import { afterStored } from '../stages/folding';
import { asksOutlived, HELD, OUTLIVED, partlyGone, stateHash, undecided } from '../stages/forgotten';
import { formerPeriods } from '../stages/former-periods';
import { filledBy, keepsJoined } from '../stages/joined-values';
import { keptSourceKey } from '../stages/kept-columns';
import {
  byStoredKeys,
  collidingLookups,
  hasOperands,
  isMiss,
  joinDimensions,
  keyValue,
  withKeys,
} from '../stages/lookups';
import { atom, fieldsOf, isOwn, mappedRows, ownFields, PROBLEM, readsJoin } from '../stages/mapping';
import { rewritingKeys, withCopies } from '../stages/missed-keys';
import type { Difference } from '../stages/publish';
import { CHANGE, changeOf, flagItems, matching } from '../stages/publish';
import type { Regrouping } from '../stages/regrouping';
import type { MappedSource } from '../stages/source';
import { surrogateValue } from '../stages/surrogate-keys';
import type { Pairing } from './keyed';

// Decides, for each source row and stored row of one key, what the table is to hold.

export interface Pairs extends Pairing {
  readonly source: MappedSource;
  /** One row for each key, with `__exists`. */
  readonly latest: Sql;
  /** Whether `latest` has `__held`. */
  readonly holds: boolean;
  readonly stored: Sql;
  /** From `sealedKeys`, with the fields that it hashes. */
  readonly sealed?: Sql;
  readonly sealedFields: readonly Field[];
  /** Whether this run's snapshot may remove rows. */
  readonly isNewer: Sql;
  /** Rows whose periods are replaced too. By default, those that source rows have moved out of. */
  readonly formerly?: Sql;
  /** Whether `latest` has `__deleted`. By default, when the source has deletes. */
  readonly deletes?: boolean;
  readonly regrouping?: Regrouping;
}

function exists(rows: Sql, fields: readonly Field[]): Sql {
  if (!findNamed(fields, 't')) return existsIn(sql`${rows} AS other`, ...same(fields, 'other', 't'));
  // Beside a column `t`, Spark would take `t.t` for a field of it.
  const packed = sql`SELECT struct(${flowed(refs(fields), ', ')}) AS __key FROM ${rows} AS other`;
  const matched = fields.map((field) => sql`__key.${ref(field)} <=> ${ref(field, 't')}`);
  return existsIn(sql`${bracket(packed)} AS other`, ...matched);
}

/** True of a stored row `t` whose source row was corrected away, or is there and no longer gives it. */
function takenBack(draft: LoadDraft, { identity, source }: Pairs): Sql {
  const { spec } = draft;
  const { main, leaving } = spec;
  // A bad row in a later delivery does not take back the good one that was consumed.
  const mapping = main?.kind === 'batch' ? statedMapping(spec) : spec.mapping;
  const fields = fieldsOf(spec, identity);
  if (!main || fields.length < identity.length || mapping.partial || spec.order.ignoresLate) return NOTHING;
  const follows = leaving.policy === 'purged';
  const [corrected, held] = [viewOf('corrected', main), source.rows.timely ?? viewOf('pinned', main)];
  if (!fields.every((field) => isOwn(spec, field))) {
    const rows = mappedRows(spec, withSourceView(spec, source.rows, 'corrected'), { fields, lenient: true });
    return when(follows && draft.versions, exists(bracket(rows), identity));
  }
  const vanishes = follows && (main.latest !== undefined || !isOwn(spec, { reads: mapping.filterReads }));
  const isFiltered = draft.versions && (mapping.filter.length > 0 || mapping.joins.some(({ isInner }) => isInner));
  const queries = [
    when(follows && draft.versions, ownFields(spec, corrected, fields)),
    when(vanishes || isFiltered, inline(ownFields(spec, held, fields), where(when(!vanishes, flag('new_logic'))))),
  ].filter(({ text }) => text);
  if (queries.length === 0) return NOTHING;
  const title = 'Find the keys whose rows were taken back, and not purged';
  return anyOf([
    exists(draft.view('taken_back', title, unionAll(...queries)), identity),
    when(vanishes, byKeptKey(spec, held)),
  ]);
}

/** A later row can move to another key of the table, and only the source's own key then tells. */
function byKeptKey(spec: LoadSpec, held: Sql): Sql {
  const copies = spec.main?.latest?.moves ? keptSourceKey(spec) : undefined;
  return copies ? exists(bracket(ownFields(spec, held, copies)), copies) : NOTHING;
}

/** A row that only a join with `follow: false` has made the filter drop keeps its place, as it keeps its values. */
function unlessHeldByJoin(draft: LoadDraft, { held, identity }: Pairs, leaving: Sql): Sql {
  const { spec, versions } = draft;
  const { main, mapping } = spec;
  const fields = fieldsOf(spec, identity);
  const isFiltered = held.some((join) => !join.follows && readsJoin({ reads: mapping.filterReads }, join));
  const isTraced = fields.length === identity.length && fields.every((field) => isOwn(spec, field));
  if (!main || !versions || !isFiltered || !isTraced || !leaving.text) return leaving;
  const isIn = (view: InputView) => exists(bracket(ownFields(spec, viewOf(view, main), fields)), identity);
  const isAsItWas = allOf([isIn('pinned'), not(isIn('added')), not(isIn('removed'))]);
  return allOf([bracket(leaving), either([flag('blind'), flag('new_logic'), not(isAsItWas)])]);
}

/** True of a stored row `t` that goes when the sources lack it. */
function leaves(draft: LoadDraft, pairs: Pairs): Sql {
  const { leaving, main } = draft.spec;
  const { latest, sealing, isNewer } = pairs;
  if (leaving.policy === 'remove') return isNewer.text ? isNewer : sql`TRUE`;
  if (leaving.policy === 'periods') {
    const periods = [
      periodRows(draft, pairs, leaving.columns) ?? latest,
      pairs.formerly ?? formerPeriods(draft, pairs.source.rows, leaving.columns),
    ];
    return either(periods.flatMap((rows) => (rows ? exists(rows, leaving.columns) : [])));
  }
  if (leaving.policy === 'keep' || !main || !sealing.includes(main)) return takenBack(draft, pairs);
  return main.kind === 'changes' || main.kind === 'undeclared' ? sql`TRUE` : sql`NOT ${draft.flag('blind')}`;
}

/** A row that was skipped for being late has not left the source. */
function unlessSkipped({ source, early, identity }: Pairs, leaving: Sql): Sql {
  if (!source.withLate || !leaving.text) return leaving;
  const rows = early.length > 0 ? bracket(withKeys(early, source.rows, source.withLate)) : source.withLate;
  return allOf([leaving, sql`NOT ${exists(rows, identity)}`]);
}

/** The source's rows with the periods that are looked up, if the identity does not have them. */
function periodRows({ spec }: LoadDraft, { source, early }: Pairs, columns: readonly Column[]): Sql | undefined {
  const done = [...source.lookedUp, ...early];
  const lookups = spec.lookups.filter((lookup) => columns.includes(lookup.column) && !done.includes(lookup));
  const all = [...lookups, ...early.filter(({ column }) => columns.includes(column))];
  return lookups.length > 0 ? bracket(withKeys(all, source.rows, source.view)) : undefined;
}

/** Where the runner cannot see what a delivery replaced, any stored row may have lost source rows. */
const mayBeSealed = (draft: LoadDraft, { sealed, sealing }: Pairs) =>
  either([
    when(sealed, sql`p.__rest IS NOT NULL`),
    when(
      sealing.some(({ kind }) => kind === 'batch'),
      sql`${draft.flag('blind')} AND t.__exists`,
    ),
  ]);

/** True of a stored row `t` that a source row has left or joined. */
const isRegrouped = ({ regrouping, identity }: Pairs) =>
  regrouping?.moved ? exists(regrouping.moved, identity) : NOTHING;

/** True when the table is to hold the values of the source row `s`. */
function takesSource(draft: LoadDraft, pairs: Pairs): Sql {
  if (pairs.write.keeps !== 'first') return sql`s.__exists`;
  const isUnseen = pairs.regrouping?.isUnseen ?? NOTHING;
  const reasons = [
    sql`t.__exists IS NULL`,
    when(draft.versions, flag('new_logic')),
    isRegrouped(pairs),
    when(draft.versions && isUnseen.text, sql`${isUnseen} AND ${flag('full_refresh')}`),
  ];
  return sql`s.__exists AND ${either(reasons)}`;
}

function problemsOf(draft: LoadDraft, pairs: Pairs, keeps: ReadonlyMap<MappedJoin, Sql>, stays: Sql): Branch[] {
  const { spec } = draft;
  const { source, sealed, sealing, identity, write, holds, regrouping } = pairs;
  const { main, mapping, leaving } = spec;
  const values = without([...spec.copied, ...source.lookedUp.map(({ column }) => column)], identity);
  const nulled = either(values.map((field) => sql`${ref(field, 's')} IS NULL AND ${ref(field, 't')} IS NOT NULL`));
  const names = listed(sealing.map(({ relation }) => relation.name));
  const isLost = mapping.totals ? either([sql`t.__exists IS NULL`, differs(values, 's', 't')]) : nulled;
  const undeclared = sealing.find(({ kind }) => kind === 'undeclared');
  const mainIsUndecided = main?.kind === 'undeclared' && write.keeps === 'latest';
  const mayLose = mayBeSealed(draft, pairs);
  const missed = either(collidingLookups(spec, identity).map((lookup) => isMiss(lookup, 's')));
  const isDiscarded = main && !mapping.partial && !spec.order.ignoresLate && draft.versions;
  return [
    [when(source.checked, sql`s.__problem IS NOT NULL`), sql`s.__problem`],
    [when(sealed && undeclared, sql`p.__new`), undeclared ? undecided(undeclared) : NOTHING],
    [when(sealed && mapping.totals, sql`p.__rest = 'changed'`), partlyGone(names)],
    [when(sealed && mapping.addsUp, sql`p.__rest IS NOT NULL AND s.__exists`), partlyGone(names)],
    [when(sealed && missed.text, allOf([sql`p.__rest IS NOT NULL`, sql`s.__exists`, missed])), missedAgain(spec)],
    [when(mayLose.text && isLost.text, allOf([mayLose, sql`s.__exists`, isLost])), partlyGone(names)],
    [when(sealed && mapping.totals, sql`p.__rest <> '' AND s.__frozen IS NULL`), partlyGone(names)],
    [
      when(
        regrouping?.isUnseen.text,
        allOf([
          regrouping?.isUnseen ?? NOTHING,
          sql`s.__exists`,
          not(bracket(takesSource(draft, pairs))),
          differs(values, 's', 't'),
        ]),
      ),
      literal(
        'its rows may have moved between groups, and the load cannot see which, so one could count twice. A full refresh recomputes the totals that differ, and mode: update always does',
      ),
    ],
    ...[...keeps].flatMap(([join, kept]): Branch[] => {
      const differing = differs(
        spec.copied.filter((column) => filledBy(spec, join).includes(column)),
        's',
        't',
      );
      return join.follows && join.input.kind === 'undeclared'
        ? [[allOf([kept, differing]), undecided(join.input)]]
        : [];
    }),
    [
      when(
        mainIsUndecided && holds,
        allOf([sql`s.__held`, when(asksOutlived(spec, write), sql`(NOT s.__deleted OR s.__outlived)`)]),
      ),
      main ? undecided(main) : NOTHING,
    ],
    [
      when(mainIsUndecided && leaving.policy === 'purged' && main && !sealing.includes(main), stays),
      main ? undecided(main) : NOTHING,
    ],
    [
      when(
        isDiscarded && (leaving.policy !== 'remove' || write.keeps === 'first'),
        allOf([
          sql`${flag('new_logic')} AND NOT ${flag('full_refresh')}`,
          write.keeps === 'first' ? sql`t.__exists` : stays,
        ]),
      ),
      literal('the logic has changed, and Silver no longer has this row. A full refresh leaves it as it is'),
    ],
  ];
}

const missedAgain = ({ table }: LoadSpec) =>
  literal(
    `its lookup misses, as did that of a stored row which has left Silver, so the two cannot be told apart. Keep on ${table.name} what the key is looked up by`,
  );

/** Marks the source rows of which nothing has changed but that some of what made them has been purged. */
function withFrozen(chain: Chain, pairs: Pairs, spec: LoadSpec): Sql {
  const { latest, sealed, identity, sealedFields, source, early, holds } = pairs;
  if (!sealed) return latest;
  const frozen = sql`p.__rest <=> ${stateHash(sealedFields, 's')}`;
  const passed = [
    ...source.fields,
    ...early.map(({ column }) => column),
    ...(source.checked ? [PROBLEM] : []),
    ...(spec.deletes ? [DELETED] : []),
    ...(holds ? [HELD] : []),
    ...(holds && asksOutlived(spec, pairs.write) ? [OUTLIVED] : []),
  ];
  const marked = lines(
    sql`SELECT s.*, ${caseOf([[sql`p.__rest IS NULL`, sql`FALSE`]], frozen)} AS __frozen`,
    joinClause(sql`FROM ${latest} AS s LEFT JOIN ${sealed} AS p`, on(...same(identity, 's', 'p'))),
  );
  const items = [...refs(passed), sql`__frozen`, sql`__exists AND NOT __frozen AS __exists`];
  return chain.add('thawed', lines(selectPacked(items), sql`FROM ${bracket(marked)} AS marked`));
}

function lookedUpValue({ spec }: LoadDraft, lookup: BoundLookup, stored: Sql, takes: Sql, isMilestone: boolean): Sql {
  const found = keyValue(lookup);
  if (isMilestone) return sql`if(${hasOperands(lookup)}, ${found}, coalesce(${stored}, ${found}))`;
  if (!isKept(lookup)) return takes.text ? sql`if(${takes}, ${found}, ${stored})` : found;
  // A row from before the table kept the operands has none, and keeps the key that it has.
  const mayLack = operandsOf(lookup).some(({ field }) => findNamed(spec.copied, field.name)?.nullable);
  return mayLack && takes.text
    ? caseOf([[anyOf([sql`s.__fate = 'take'`, hasOperands(lookup)]), found]], stored)
    : found;
}

export function pairRows(draft: LoadDraft, chain: Chain, pairs: Pairs): Difference {
  const { spec } = draft;
  const { write, identity, source, sealed, held } = pairs;
  const done = [...source.lookedUp, ...pairs.early];
  const late = spec.lookups.filter((lookup) => !done.includes(lookup));
  const collides = collidingLookups(spec, identity).length > 0;
  const told = (name: string, rows: Sql) => (collides ? chain.add(name, withCopies(spec, identity, rows)) : rows);
  const latest = told('latest_copies', withFrozen(chain, pairs, spec));
  const stored = told('stored_copies', chain.add('stored', pairs.stored));
  const keeps = new Map(held.map((join) => [join, keepsJoined(draft, join, identity)]));
  const takes = takesSource(draft, pairs);
  const keepsOf = (column: Field) =>
    anyOf([...keeps].flatMap(([join, kept]) => (findNamed(filledBy(spec, join), column.name) ? [kept] : [])));
  // A condition that several columns share is given a name, once.
  const conditions: string[] = [];
  const flagOf = ({ text }: Sql) =>
    id(`__takes_${conditions.includes(text) ? conditions.indexOf(text) + 1 : conditions.push(text)}`);
  const takesColumn = (column: Field) =>
    keepsOf(column).text ? sql`${takes} AND NOT (${keepsOf(column)}) <=> TRUE` : takes;
  const lasting = write.milestones?.lasting ?? [];
  const value = (field: Field) => {
    const [given, stored] = [afterStored(spec, field), ref(field, 't')];
    if (findNamed(identity, field.name)) return sql`coalesce(${given}, ${stored})`;
    // A member from before the table had the flag came from the source.
    if (field === spec.inferred?.flag) return sql`if(${takes}, ${given}, coalesce(${stored}, FALSE))`;
    if (findNamed(lasting, field.name))
      return sql`if(s.__exists, coalesce(${given}, ${stored}), coalesce(${stored}, ${given}))`;
    return sql`if(${/\s/.test(takesColumn(field).text) ? flagOf(takesColumn(field)) : takes}, ${given}, ${stored})`;
  };
  const deletes = pairs.deletes ?? (spec.deletes && write.keeps === 'latest');
  const isHeld = anyOf([when(pairs.holds, sql`s.__held`), when(sealed, sql`p.__rest IS NOT NULL`)]);
  const leaving = unlessHeldByJoin(
    draft,
    pairs,
    unlessSkipped(pairs, either([leaves(draft, pairs), isRegrouped(pairs)])),
  );
  const goes = /\s/.test(leaving.text) ? sql`__goes` : leaving;
  const fate = caseOf(
    [
      [when(deletes, sql`s.__deleted`), sql`'delete'`],
      [takes, sql`'take'`],
      [when(goes.text, anyOf([when(write.keeps === 'first', sql`s.__exists`), isHeld])), sql`'keep'`],
      [goes, sql`'leave'`],
    ],
    sql`'keep'`,
  );
  // A row that is only inserted still follows its dimensions, for as long as the source has it as it was.
  const takesLookup = (lookup: BoundLookup) =>
    write.keeps === 'first'
      ? anyOf([takes, allOf([sql`s.__exists`, ...same(without(spec.copied, identity), 's', 't')])])
      : takesColumn(lookup.column);
  const sourceBound = new Map(
    late.filter((lookup) => !isKept(lookup)).map((each) => [each, sql`s.${flagOf(takesLookup(each))}`]),
  );
  const values = [...spec.copied, ...done.map(({ column }) => column)].map((column) => named(value(column), column));
  const stays = allOf([
    sql`s.__exists IS NULL`,
    sql`t.__exists`,
    isNotInferred(spec, 't'),
    when(goes.text, sql`NOT ${atom(goes)}`),
  ]);
  const problem = caseOf(problemsOf(draft, pairs, keeps, stays));
  const keys = identity.map((part) => sql`coalesce(${ref(part, 's')}, ${ref(part, 't')})`);
  const paired = lines(
    selectPacked([
      ...conditions.map((text) => sql`${{ text }} AS ${flagOf({ text })}`),
      flowed(values, ', '),
      ...refs(
        spec.hidden.map(({ field }) => field),
        's',
      ),
      sql`struct(t.*) AS __stored`,
      when(write.softDeletes, sql`s.__exists AS __valued`),
      when(goes !== leaving, sql`${leaving} AS __goes`),
      sql`${fate} AS __fate`,
      when(problem.text, named(problem, PROBLEM)),
    ]),
    joinClause(
      sql`FROM ${latest} AS s FULL JOIN ${stored} AS t`,
      on(...matching(spec, identity, 's', 't'), when(collides, sql`s.__copy = t.__copy`)),
    ),
    sealed
      ? joinClause(
          sql`LEFT JOIN ${sealed} AS p`,
          on(...identity.map((part, at) => sql`${ref(part, 'p')} <=> ${keys[at] ?? NOTHING}`)),
        )
      : NOTHING,
  );
  let rows = chain.add('paired', paired);
  const isGone = sql`s.__fate IN ('delete', 'leave')`;
  const gone = write.softDeletes ? sql`${isGone} AND s.__stored.__exists IS NULL AND NOT s.__valued <=> TRUE` : isGone;
  const unseen = sql`s.__fate = 'keep' AND s.__stored.__exists IS NULL`;
  const absent = anyOf([gone, when(sealed || pairs.holds, unseen)]);
  const own = late.some(({ input }) => input === undefined) ? spec.surrogate?.column : undefined;
  if (own) {
    const key = surrogateValue(draft, own, sql`(s.__stored.__exists IS NULL AND NOT (${absent}))`);
    rows = chain.add('numbered', lines(select([sql`*`, named(key, own)]), sql`FROM ${rows} AS s`));
  }
  const members = bracket(sql`SELECT * FROM ${rows} AS s WHERE NOT (${absent})`);
  const wasDeleted = sql`s.__stored.${id(spec.history.deleted?.name ?? '')}`;
  const flags = flagItems(
    spec,
    write.softDeletes ? sql`if(s.__fate = 'keep', ${wasDeleted}, s.__fate <> 'take')` : sql`FALSE`,
  );
  if (late.length + flags.length > 0) {
    const isMilestone = (lookup: BoundLookup) => write.milestones !== undefined && !spec.key.includes(lookup.column);
    const byKey = byStoredKeys(late, source.rows);
    const found = late.map((lookup) =>
      named(
        lookedUpValue(draft, lookup, byKey.valueFor(lookup), sourceBound.get(lookup) ?? takes, isMilestone(lookup)),
        lookup.column,
      ),
    );
    const items = [sql`s.*`, ...found, ...flags.map(([column, flagged]) => named(flagged, column))];
    rows = chain.add(
      'wanted',
      lines(selectPacked(items), sql`FROM ${rows} AS s`, ...joinDimensions(late, source.rows, members), ...byKey.joins),
    );
  }
  if (spec.lags.length > 0) {
    const lags = spec.lags.map(({ column, value, group }) => named(group?.without(absent) ?? value, column));
    const isGrouped = spec.lags.some(({ group }) => group);
    rows = chain.add('lagged', lines(select([sql`*`, ...lags]), sql`FROM ${rows}${when(isGrouped, sql` AS s`)}`));
  }
  const compared = [...without(spec.data, identity), ...flags.map(([column]) => column)];
  const change = changeOf(spec, compared, absent, draft.versions && !spec.history.to && flag('recompute'));
  const difference: Difference = {
    chain,
    rows: chain.add(
      'compared',
      lines(selectPacked([sql`*`, sql`s.__fate = 'leave' AS __left`, named(change, CHANGE)]), sql`FROM ${rows} AS s`),
    ),
    checked: problem.text !== '',
    operands: true,
    numbered: own !== undefined,
    identity,
    match: matching(spec, identity, 't', 's'),
  };
  return collides ? rewritingKeys(spec, difference) : difference;
}
