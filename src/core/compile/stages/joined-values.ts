import type { Column } from '../../model';
import { findNamed } from '../../model';
import type { LoadSpec, MappedField, MappedJoin } from '../../spec';
import { DELETED, forgets, isKept, operandsOf } from '../../spec';
import type { Field, Sql } from '../../sql';
import {
  allOf,
  bracket,
  either,
  existsIn,
  inline,
  joinClause,
  lines,
  NOTHING,
  not,
  ref,
  same,
  sql,
  where,
  without,
} from '../../sql';
import type { LoadDraft } from '../draft';
import { viewOf } from '../placeholders';
import { copyOfRead } from './kept-columns';
import { isMiss } from './lookups';
import { fieldsOf, foundFlag, isOwn, ownFields, readsJoin } from './mapping';
import { pinned, reading } from './reading';
import { orderFields } from './source';

// When a stored row keeps what a join gave it: because the joined row has left a source that forgets, or by request.

const keptLeft = (spec: LoadSpec, { left }: MappedJoin) => {
  const copies = left.map((read) => copyOfRead(spec, read));
  return copies.every((copy) => copy && isOwn(spec, copy)) ? copies.flatMap((copy) => copy ?? []) : undefined;
};

const isPure = ({ reads }: MappedField, { alias }: MappedJoin) => reads.every((read) => read.alias === alias);

export const joinedFields = (spec: LoadSpec, join: MappedJoin) =>
  spec.mapping.fields.filter((field) => readsJoin(field, join));

/** Whether a stored row can keep all that the join gave it, by its own columns alone. */
export function canHold(spec: LoadSpec, join: MappedJoin): boolean {
  const { mapping, sourceKey } = spec;
  const fields = joinedFields(spec, join);
  const steers = [...orderFields(spec), ...sourceKey, DELETED].some(({ name }) => findNamed(fields, name));
  if (mapping.groups || !mapping.rowWise || !join.single || steers) return false;
  if (!join.follows) return true;
  const leadsOn = [{ reads: mapping.filterReads }, ...mapping.joins.map(({ left }) => ({ reads: left }))].some((each) =>
    readsJoin(each, join),
  );
  const isMixed = spec.lookups.some((lookup) => {
    const joined = operandsOf(lookup).map(({ field }) => findNamed(fields, field.name) !== undefined);
    return !isKept(lookup) && joined.includes(true) && joined.includes(false);
  });
  const isPlain = fields.every((field) => isPure(field, join)) && !leadsOn && !isMixed;
  return forgets(join.input) && join.found !== undefined && keptLeft(spec, join) !== undefined && isPlain;
}

/** The columns that the join fills, looked-up ones included. */
export function filledBy(spec: LoadSpec, join: MappedJoin): Column[] {
  const fields = joinedFields(spec, join);
  const looked = spec.lookups.filter(
    (lookup) => !isKept(lookup) && operandsOf(lookup).some(({ field }) => findNamed(fields, field.name)),
  );
  return [...spec.copied.filter(({ name }) => findNamed(fields, name)), ...looked.map(({ column }) => column)];
}

/** True when the source row `s` is the one that the stored row `t` was made from. */
function isUnchanged(draft: LoadDraft, join: MappedJoin, key: readonly Field[]): Sql[] {
  const { spec } = draft;
  const left = keptLeft(spec, join);
  if (left && joinedFields(spec, join).every((field) => isPure(field, join))) return same(without(left, key), 's', 't');
  const own = fieldsOf(spec, without(spec.copied, key)).filter((field) => isOwn(spec, field));
  const keyFields = fieldsOf(spec, key);
  const added =
    draft.versions &&
    spec.main &&
    keyFields.every((field) => isOwn(spec, field)) &&
    ownFields(spec, viewOf('added', spec.main), keyFields);
  const isNew = added && inline(sql`SELECT 1 FROM ${bracket(added)} AS added`, where(...same(key, 'added', 's')));
  return [...same(own, 's', 't'), isNew ? sql`NOT EXISTS ${bracket(isNew)}` : NOTHING];
}

/** False when the row that the row `alias` was joined to has been corrected away, and not purged. */
export function stillStands({ spec, versions }: LoadDraft, join: MappedJoin, alias: string): Sql {
  const left = keptLeft(spec, join);
  if (!versions || !spec.main || !left || join.input.kind !== 'changes') return NOTHING;
  const corrected = reading(spec, { ...pinned(spec), input: (input) => viewOf('corrected', input) }, join.table);
  const rows = lines(
    ownFields(spec, viewOf('pinned', spec.main), left),
    joinClause(sql`JOIN ${corrected}`, join.condition),
  );
  return sql`NOT ${existsIn(sql`${bracket(rows)} AS corrected`, ...same(left, 'corrected', alias))}`;
}

/** True when the stored row `t` keeps what the join gave it, whatever the source row `s` has now. */
export function keepsJoined(
  draft: LoadDraft,
  join: MappedJoin,
  key: readonly Field[],
  lookups = draft.spec.lookups,
): Sql {
  const { spec } = draft;
  const unchanged = isUnchanged(draft, join, key);
  if (join.follows)
    return allOf([sql`t.__exists`, sql`NOT ${ref(foundFlag(join), 's')}`, ...unchanged, stillStands(draft, join, 't')]);
  const found = filledBy({ ...spec, lookups }, join).map((column) => {
    const lookup = spec.lookups.find((each) => each.column === column);
    return lookup ? not(isMiss(lookup, 't')) : sql`${ref(column, 't')} IS NOT NULL`;
  });
  return allOf([sql`t.__exists`, sql`NOT ${draft.flag('new_logic')}`, either(found), ...unchanged]);
}
