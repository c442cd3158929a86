import { findNamed } from '../../model';
import type { BoundLookup, Input, LoadSpec, MappedJoin } from '../../spec';
import { forgets, identifyingLookups, isRealMember } from '../../spec';
import type { Field, Sql } from '../../sql';
import {
  allOf,
  bracket,
  comparables,
  distinct,
  inline,
  named,
  parameter,
  ref,
  selectPacked,
  sql,
  when,
  windowSpec,
  without,
} from '../../sql';
import { Chain } from '../chain';
import type { LoadDraft } from '../draft';
import { bound } from '../placeholders';
import {
  asksOutlived,
  checkReturningKeys,
  checkShrinking,
  HELD,
  OUTLIVED,
  remembersOrder,
  sealedKeys,
  withDeparted,
} from '../stages/forgotten';
import { withInferredMembers } from '../stages/inferred-members';
import { canHold } from '../stages/joined-values';
import { keptSourceKey } from '../stages/kept-columns';
import { isDelivered } from '../stages/latest-delivery';
import { withKeys } from '../stages/lookups';
import { fieldsOf, isOwn, mappedRows, PROBLEM } from '../stages/mapping';
import type { Difference } from '../stages/publish';
import { publishDifference } from '../stages/publish';
import type { Reading } from '../stages/reading';
import { mappedInputs } from '../stages/reading';
import { findRegrouped, freezesUnkeyedState } from '../stages/regrouping';
import type { MappedSource } from '../stages/source';
import { orderFields, ROW_COUNT, readSource, rowCount } from '../stages/source';
import type { Touched } from '../stages/touched';
import { findTouched, rowsInScope } from '../stages/touched';
import type { Contest, KeyedWrite } from '../stages/winners';
import { checkContest, winnersOf } from '../stages/winners';
import { pairRows } from './pairing';

/** The stored rows in scope, each with `__exists`. */
export const storedRows = ({ spec, target }: LoadDraft, touched: Touched, ...conditions: Sql[]) =>
  rowsInScope(touched, target, [sql`*`, sql`TRUE AS __exists`], isRealMember(spec.table), ...conditions);

/** What the strategy has worked out about how source rows and stored rows meet. */
export interface Pairing {
  readonly write: KeyedWrite;
  /** The stored columns by which a source row finds its stored row. */
  readonly identity: readonly Field[];
  /** The lookups that must be done to know the identity. */
  readonly early: readonly BoundLookup[];
  /** The joins whose values a stored row can keep by itself. */
  readonly held: readonly MappedJoin[];
  /** The inputs whose purged rows can only be accounted for by mapping them. */
  readonly sealing: readonly Input[];
}

/** Whether a stored row that the sources lack can be traced to one row of the main source, by its key. */
function isTraceable(spec: LoadSpec, identity: readonly Field[]): boolean {
  const { mapping, inputs, main } = spec;
  const fields = fieldsOf(spec, identity);
  if (!mapping.rowWise || mapping.groups || fields.length < identity.length) return false;
  return mapping.isQuery
    ? mappedInputs(spec).length === 0 && !main?.latest && inputs.length > 0
    : fields.every((field) => isOwn(spec, field));
}

function pairingOf(spec: LoadSpec, write: KeyedWrite): Pairing {
  const { mapping, key, lookups, leaving, main } = spec;
  const early = mapping.groups ? [] : identifyingLookups(spec);
  const following = mapping.groups ? [] : lookups.filter((lookup) => !early.includes(lookup));
  const identity = without(
    key,
    following.map(({ column }) => column),
  );
  const updates = !spec.isComplete && (write.keeps !== 'first' || leaving.policy === 'purged');
  const held = updates ? mapping.joins.filter((join) => canHold(spec, join)) : [];
  const others = mappedInputs(spec).filter((input) => forgets(input) && !held.some((join) => join.input === input));
  const isDerived =
    leaving.policy === 'purged' ? !isTraceable(spec, identity) : leaving.policy === 'keep' && mapping.totals;
  const isFrozen = write.keeps === 'first' && !freezesUnkeyedState(spec, write);
  const losesRows = main && isDerived && !mapping.partial && (isFrozen || forgets(main));
  return { write, identity, early, held, sealing: updates ? [...(losesRows ? [main] : []), ...others] : [] };
}

/** One row for each key of the source, with `__exists` if it has values to give. */
function latestRows(
  draft: LoadDraft,
  chain: Chain,
  source: MappedSource,
  pairing: Pairing,
): { rows: Sql; holds: boolean } {
  const { spec } = draft;
  const { write, early, identity } = pairing;
  const looked =
    early.length > 0
      ? draft.view('keyed', 'Look up the keys that identify a row', withKeys(early, source.rows, source.view))
      : source.view;
  const contest: Contest = {
    write,
    rows: looked,
    key: spec.mapping.groups ? spec.key : distinct([...identity, ...spec.sourceKey]),
    fields: [...source.fields, ...early.map(({ column }) => column)],
    carried: source.checked ? [PROBLEM] : [],
    isSettled: spec.order.sequence.length === 0 && !write.softDeletes && !write.milestones && early.length === 0,
  };
  // What an event was looked up by does not tell it from another once the key has been found.
  const instants = early.flatMap(({ asOf }) => (asOf && !asOf.kept ? [asOf.field] : []));
  checkContest(draft, { ...contest, fields: without(contest.fields, instants) }, source.repeats);
  if (write.unique) return { rows: chain.add('latest', sql`SELECT *, TRUE AS __exists FROM ${looked}`), holds: false };
  const remembers = early.length === 0 ? remembersOrder(spec, write) : undefined;
  const holds = remembers !== undefined && (draft.versions || remembers === 'delivered');
  const departed = holds && {
    rows: withDeparted(draft, contest, source, remembers),
    tieBreakers: [ref(HELD)],
    carried: [...(contest.carried ?? []), HELD],
    extra: asksOutlived(spec, write)
      ? [named(sql`max(NOT s.__deleted AND NOT __held) OVER ${windowSpec(comparables(contest.key))}`, OUTLIVED)]
      : [],
  };
  // With an order, only the rows that it cannot tell apart count as repeats.
  const countsAll = source.repeats !== undefined && orderFields(spec).length === 0 && !spec.mapping.volatile;
  const uncontested = countsAll && { isUncontested: sql`${parameter(source.repeats)} = 0` };
  const ranked = winnersOf(chain, spec, { ...contest, ...(departed || uncontested) });
  const deleted = spec.deletes && write.keeps === 'latest';
  const exists = allOf([
    when(holds, sql`NOT __held`),
    when(deleted, write.softDeletes ? sql`__valued` : sql`NOT __deleted`),
  ]);
  const items = [sql`*`, sql`${exists.text ? exists : sql`TRUE`} AS __exists`];
  return { rows: chain.add('latest', inline(selectPacked(items), sql`FROM ${ranked} WHERE __rank = 1`)), holds };
}

/** A late snapshot changes nothing, and one that is sent again only adds to what it said before. */
function snapshotOrder(draft: LoadDraft, source: MappedSource): { source: MappedSource; isNewer: Sql } {
  const { snapshot, order } = draft.spec;
  const [at] = order.sequence;
  if (!snapshot || !at || order.ignoresLate) return { source, isNewer: isDelivered(draft.spec) };
  const [mark, last] = ['last snapshot', parameter('last_snapshot')];
  draft.bind(['last_snapshot'], 'Recall the time of the latest snapshot', sql`SELECT ${draft.recall(mark)}`);
  const isNewer = sql`SELECT coalesce(max(__at) > ${last}, TRUE) FROM ${source.view}`;
  draft.bind(['is_newer'], 'Find out whether this one is later', isNewer);
  const view = draft.view(
    'timely',
    'Leave out a snapshot that is earlier',
    sql`SELECT * FROM ${source.view} WHERE coalesce(__at >= ${last}, TRUE)`,
  );
  draft.mark(mark, sql`coalesce((SELECT CAST(max(__at) AS STRING) FROM ${view}), ${last})`);
  return { source: { ...source, view }, isNewer: bound('is_newer', 'BOOLEAN') };
}

/** Whether two rows of the mapped source can share the table's key. */
function canRepeat({ mapping, key, data, main, pattern }: LoadSpec): boolean {
  if (!mapping.groups) return main !== undefined || mapping.isQuery || pattern === 'static';
  return data.some((column) => !key.includes(column) && !findNamed(mapping.fields, column.name)?.aggregates);
}

/** Compares the latest row of each key in scope with the stored one. `stored` is a query with one row for each key. */
export function compareByKey(draft: LoadDraft, write: KeyedWrite, touched: Touched, stored: Sql): Difference {
  const { spec } = draft;
  const pairing = pairingOf(spec, write);
  const { identity, held, sealing, early } = pairing;
  const group = spec.mapping.groups ? spec.key : spec.sourceKey;
  const instants = early.flatMap(({ asOf }) => (asOf ? [asOf.field] : []));
  const contest = write.unique ? group : distinct([...group, ...(instants.length > 0 ? [] : orderFields(spec))]);
  const read = readSource(draft, touched, {
    contest: canRepeat(spec) ? contest : undefined,
    byArrival: !write.unique && write.keeps !== 'first' && instants.length === 0,
    flagged: held.filter(({ follows }) => follows),
  });
  const { source, isNewer } = snapshotOrder(draft, read);
  const chain = new Chain();
  const latest = latestRows(draft, chain, source, pairing);
  const lookedUp = [...source.lookedUp, ...early].map(({ column }) => column);
  const sealedFields = [...lookedUp, ...spec.fields, ...(rowCount(spec).text ? [ROW_COUNT] : [])];
  const rowsOver = (rows: Reading) => {
    const mapped = mappedRows(spec, rows, { lenient: true, lookups: source.lookedUp, extra: [rowCount(spec)] });
    return early.length > 0 ? withKeys(early, rows, bracket(mapped)) : mapped;
  };
  checkShrinking(draft, sealing);
  checkReturningKeys(draft, source.rows, keptSourceKey(spec) !== undefined && isTraceable(spec, identity));
  const sealed =
    draft.versions && sealing.length > 0
      ? sealedKeys(draft, { inputs: sealing, rowsOver, rows: source.rows, key: identity, fields: sealedFields })
      : undefined;
  return pairRows(draft, chain, {
    ...pairing,
    source,
    latest: latest.rows,
    holds: latest.holds,
    stored,
    sealed,
    sealedFields,
    isNewer,
    regrouping: findRegrouped(draft, write, source),
  });
}

export function loadKeyed(draft: LoadDraft, write: KeyedWrite): void {
  const touched = findTouched(draft);
  publishDifference(draft, withInferredMembers(draft, compareByKey(draft, write, touched, storedRows(draft, touched))));
}
