import type { MappedField } from '../../../spec';
import { AT, isRealMember } from '../../../spec';
import type { Sql } from '../../../sql';
import {
  either,
  existsIn,
  flowed,
  indented,
  inline,
  join,
  joinClause,
  lines,
  NOTHING,
  on,
  packed,
  ref,
  refs,
  same,
  selectPacked,
  sql,
  unionAll,
  when,
  where,
} from '../../../sql';
import { Chain } from '../../chain';
import type { LoadDraft } from '../../draft';
import { bound, flag } from '../../placeholders';
import { assert } from '../../plan';
import { lostFlags } from '../../stages/branches';
import { newsOf } from '../../stages/event-news';
import { fieldsOf, isOwn } from '../../stages/mapping';
import { type EventLog, eventRanks, flaggedJoins, isDerived, standingEvents } from '../../stages/remembered-events';
import { BAD_ROWS, orderFields, readSource, shownFields } from '../../stages/source';
import type { Touched } from '../../stages/touched';
import { between, EVERYTHING, findTouched, isRanged, rowsInScope } from '../../stages/touched';
import { differingRows, tieWarning } from '../../stages/winners';
import { addStored } from './stored';

/** The keys whose events have changed, and after a change to the design or to a dimension, all that the table shows. */
export function keysToRebuild(draft: LoadDraft, touched: Touched, news: Sql, remembered: Sql, isHeld: Sql): Sql {
  const { spec, target } = draft;
  const keys = packed(refs(spec.key));
  const again = spec.lookups.length > 0 ? NOTHING : draft.flag('recompute');
  // A run that recomputes has every key in scope.
  const stored = rowsInScope(
    again.text ? EVERYTHING : touched,
    target,
    refs(spec.key),
    again,
    isRealMember(spec.table),
  );
  // A key that was erased from the table and from Silver is not brought back from its events.
  const unshown = inline(
    sql`SELECT ${keys} FROM ${remembered}`,
    where(flag('recompute'), either([isHeld, sql`NOT EXISTS (SELECT 1 FROM ${target})`])),
  );
  return unionAll(
    sql`SELECT ${keys} FROM ${news}`,
    when(draft.versions || spec.lookups.length > 0, stored),
    when(draft.versions, unshown),
  );
}

export function checkForgotten(draft: LoadDraft, rows: Sql): void {
  const message = `The logic of ${draft.spec.table.name} has changed, and Silver no longer has the rows behind this part of its history. A full refresh recomputes the rest, and leaves this as it is.`;
  if (draft.versions)
    draft.add(assert('fail', 'Check that all of history can be recomputed', message, rows), {
      when: ['new_logic'],
      unless: 'full_refresh',
    });
}

function checkNews(draft: LoadDraft, log: EventLog, news: Sql): void {
  const { spec } = draft;
  const slot = [...spec.key, log.sequence, ...orderFields(spec).slice(1)];
  const counts = [
    sql`count(__problem)`,
    sql`count_if(__taken_back)`,
    sql`count_if(__arrived) - count(DISTINCT if(__arrived, struct(${join(refs(slot))}), NULL))`,
  ];
  const left = when(spec.leavingDeletes, sql`count_if(__origin = 'left')`);
  const range = isRanged(log.sequence) ? [sql`min(${ref(log.sequence)})`, sql`max(${ref(log.sequence)})`] : [];
  draft.bind(
    [
      'bad_events',
      'taken_back',
      'ties',
      ...(left.text ? ['departed'] : []),
      ...(range.length > 0 ? ['since', 'until'] : []),
    ],
    'Count what needs a closer look',
    lines(selectPacked([...counts, left, ...range]), sql`FROM ${news}`),
  );
  const mended = existsIn(
    sql`${news} AS g`,
    ...same(slot, 'g', 'b'),
    sql`g.__arrived AND b.__arrived AND g.__problem IS NULL`,
  );
  const bad = lines(
    inline(selectPacked([...refs([...spec.key, AT]), sql`__problem AS reason`]), sql`FROM ${news} AS b`),
    sql`WHERE __problem IS NOT NULL AND NOT ${mended}`,
  );
  draft.add(assert('fail', 'Stop on bad source rows', BAD_ROWS, bad), { when: ['bad_events'] });
  const ties = differingRows(sql`${news} WHERE __arrived AND NOT __deleted`, slot, spec.fields, shownFields(spec));
  draft.add(tieWarning(ties), { when: ['ties'] });
}

/** The instant of an event, if each row makes one by itself: then no news can lie outside the changed rows' times. */
function ownInstant({ spec }: LoadDraft, log: EventLog): MappedField | undefined {
  const [at] = fieldsOf(spec, [AT]);
  const isAppended = spec.main?.kind === 'changes' && !spec.leavingDeletes && !spec.quarantine;
  const isPlain = at && isOwn(spec, at) && isRanged(at) && at.type === log.sequence.type;
  return isAppended && isPlain && !isDerived(spec) ? at : undefined;
}

/** Adds the source's news to the log, and gives all events of the keys to rebuild. The chain has their rows as `stored`. */
export function rememberEvents(draft: LoadDraft, log: EventLog) {
  const { spec } = draft;
  const touched = findTouched(draft, ownInstant(draft, log));
  const source = readSource(draft, touched, { flagged: flaggedJoins(spec) });
  const remembered = draft.view(
    'remembered',
    'Recall the events of those keys',
    rowsInScope(touched, log.table, [sql`*`]),
  );
  const unmatched = joinClause(
    sql`LEFT ANTI JOIN ${source.view} AS s`,
    on(...same(spec.key, 'e', 's'), sql`${ref(log.sequence, 'e')} = s.__at`),
  );
  const isGone = spec.main?.kind === 'state' ? NOTHING : either([sql`e.__copies = 0`, ...lostFlags(spec)]);
  checkForgotten(
    draft,
    lines(
      inline(selectPacked(refs([...spec.key, AT], 'e')), sql`FROM ${remembered} AS e`),
      unmatched,
      where(isGone, sql`NOT e.__deleted`),
    ),
  );
  const news = draft.stage(
    'news',
    'Find the rows that have arrived in the source, and those that have left it',
    newsOf(draft, log, source, remembered),
  );
  checkNews(draft, log, news);
  draft.upsert('Remember the events', log.table, news, log.identity, log.state, {
    forget: sql`s.__taken_back`,
    within: when(isRanged(log.sequence), between(ref(log.sequence, 't'), 'since', 'until')),
  });
  const chain = new Chain();
  const keys = chain.add('rebuilt', keysToRebuild(draft, touched, news, remembered, sql`__copies > 0`));
  const earlier = lines(
    selectPacked(refs(log.columns)),
    joinClause(sql`FROM ${log.table} AS t LEFT SEMI JOIN ${keys} AS k`, on(...same(spec.key, 't', 'k'))),
    lines(
      sql`LEFT ANTI JOIN ${news} AS s ON ${bound('taken_back')} > 0 AND s.__taken_back`,
      indented(sql`AND ${flowed(same(log.identity, 't', 's'), ' AND ')}`),
    ),
    where((touched.ranged ?? EVERYTHING).covers((field) => ref(field, 't'))),
  );
  const all = chain.add(
    'events',
    unionAll(earlier, inline(selectPacked(refs(log.columns)), sql`FROM ${news} WHERE NOT __taken_back`)),
  );
  addStored(draft, chain, touched, keys);
  const events = {
    rows: standingEvents(chain, spec, log, all),
    fields: spec.fields,
    ranks: eventRanks(spec, true),
    deletes: true,
  };
  return { chain, source, events, left: spec.leavingDeletes ? bound('departed') : undefined };
}
