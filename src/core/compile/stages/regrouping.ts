import type { Input, LoadSpec, MappedField } from '../../spec';
import type { Field, Sql } from '../../sql';
import {
  allOf,
  anyOf,
  bracket,
  cast,
  id,
  join,
  joinClause,
  lines,
  NOTHING,
  named,
  on,
  parameter,
  refs,
  rowHash,
  rowText,
  same,
  selectPacked,
  sql,
  unionAll,
  when,
} from '../../sql';
import { Chain } from '../chain';
import type { LoadDraft } from '../draft';
import { bound, countOf, viewOf } from '../placeholders';
import { asLastRead, rowsLastRead } from './last-read';
import { keyHash } from './late-deliveries';
import { mappedRows } from './mapping';
import type { Reading } from './reading';
import { mappedInputs } from './reading';
import type { MappedSource } from './source';
import type { KeyedWrite } from './winners';

// A load that leaves stored totals alone would count a row twice, or not at all, once it has moved to another group.

export interface Regrouping {
  /** The keys of the groups that a row has left or joined, which are recomputed. */
  readonly moved?: Sql;
  /** True in a run where rows may have moved, and nothing says which. */
  readonly isUnseen: Sql;
}

const MEMBER: Field = { name: '__member', type: 'STRING' };

/** Whether the load does the grouping itself, and so can tell which rows a group has. */
const showsMembers = ({ mapping }: LoadSpec) => mapping.groups && !mapping.isQuery && !mapping.branches;

/** Whether totals are left alone while their rows are replaced in place, with no key to say by which. */
export const freezesUnkeyedState = ({ main, mapping, table, leaving }: LoadSpec, { keeps }: KeyedWrite) =>
  keeps === 'first' &&
  mapping.totals &&
  table.kind !== 'dimension' &&
  leaving.policy === 'purged' &&
  main?.kind === 'state' &&
  !main.latest;

/** True if rows have both left and come, since any of them may be one that has moved. */
function exchangedRows(draft: LoadDraft, main: Input): Sql {
  const has = (view: 'added' | 'removed') => sql`${countOf(view, main)} > 0`;
  return anyOf([draft.flag('blind'), when(draft.versions, allOf([has('removed'), has('added')]))]);
}

function movedGroups(spec: LoadSpec, main: Input, others: readonly Input[], { rows, lookedUp }: MappedSource): Sql {
  const { mapping, key } = spec;
  const chain = new Chain();
  const hash = main.latest ? keyHash(main.latest) : rowHash(sql`struct(given.*)`);
  const members = (from: Sql) => lines(selectPacked([sql`*`, named(hash, MEMBER)]), sql`FROM ${from} AS given`);
  const present = chain.add('present', members(rows.main));
  const read = main.latest
    ? members(rowsLastRead(main, rows.main))
    : lines(
        sql`SELECT * FROM ${present} WHERE __member IN (`,
        sql`  SELECT __member FROM ${present} EXCEPT ALL SELECT __member FROM ${chain.add('fresh', members(viewOf('added', main)))})`,
      );
  const member: MappedField = {
    ...MEMBER,
    value: id(mapping.mainAlias, MEMBER.name),
    cast: 'none',
    reads: [{ alias: mapping.mainAlias, name: MEMBER.name }],
    aggregates: false,
    label: MEMBER.name,
  };
  const fields = [...mapping.fields.filter(({ aggregates }) => !aggregates), member];
  const grouped = (over: Reading) => mappedRows(spec, over, { fields, lenient: true, lookups: lookedUp });
  const earlier = { ...asLastRead(rows, others), main: chain.add('read_before', read) };
  const before = chain.add('groups_before', grouped(earlier));
  const after = chain.add('groups_now', grouped({ ...rows, main: present }));
  // A row that a filter on the clock no longer shows stays where it is.
  const movers = chain.add(
    'movers',
    lines(
      sql`SELECT b.__member FROM ${before} AS b`,
      joinClause(sql`LEFT ANTI JOIN ${after} AS n`, on(...same([...key, MEMBER], 'b', 'n'))),
      sql`LEFT SEMI JOIN ${mapping.partial ? after : present} AS p ON p.__member = b.__member`,
    ),
  );
  const theirs = (groups: Sql) =>
    lines(selectPacked(refs(key)), sql`FROM ${groups} WHERE __member IN (SELECT __member FROM ${movers})`);
  return chain.end(unionAll(theirs(before), theirs(after)));
}

const checksum = (rows: Sql) =>
  sql`(SELECT coalesce(sum(crc32(${cast(rowText(sql`struct(summed.*)`), 'BINARY')})), 0) FROM ${rows} AS summed)`;

/** True if the input is not what the last run read, once the changes that the load can follow are undone. */
function changedUnseen(draft: LoadDraft, input: Input, isFollowed: boolean): Sql {
  const [mark, name] = [`checksum of ${input.relation.name}`, `${input.name}_checksum`];
  const now = checksum(viewOf('pinned', input));
  draft.bind([name], `Sum up the rows of ${input.relation.name}`, sql`SELECT ${now}`);
  draft.mark(mark, parameter(name));
  const undone = when(isFollowed, sql` - ${checksum(viewOf('added', input))} + ${checksum(viewOf('removed', input))}`);
  return sql`${cast(draft.recall(mark), 'BIGINT')} <> ${bound(name)}${undone}`;
}

/** True if a later row of a source key may have replaced one that is counted. */
function replacedUnseen(draft: LoadDraft, main: Input, rows: Reading, isFollowed: boolean): Sql {
  if (!main.latest || (showsMembers(draft.spec) && !main.latest.moves)) return NOTHING;
  if (isFollowed || !draft.versions) return draft.flag('blind');
  const key = main.latest.key.map((name) => ({ name }));
  const replaced = lines(
    sql`SELECT 1 FROM ${rowsLastRead(main, rows.main)} AS b`,
    joinClause(sql`LEFT SEMI JOIN ${viewOf('added', main)} AS n`, on(...same(key, 'b', 'n'))),
  );
  return anyOf([draft.flag('blind'), sql`EXISTS ${bracket(replaced)}`]);
}

/** For totals that are only inserted, or that stay when a filter hides their rows. Other loads recompute them anyway. */
export function findRegrouped(draft: LoadDraft, write: KeyedWrite, source: MappedSource): Regrouping | undefined {
  const { spec } = draft;
  const { main, mapping, table } = spec;
  const freezes = write.keeps === 'first';
  if (!main || !mapping.totals || table.kind === 'dimension' || !(freezes || mapping.partial)) return undefined;
  const others = spec.inputs.filter(
    (input) =>
      input.name !== main.name &&
      input.relation.owner?.name !== table.name &&
      (mappedInputs(spec).includes(input) || source.lookedUp.some((lookup) => lookup.input === input.name)),
  );
  const isFollowed = draft.versions && showsMembers(spec);
  const changing = [...others, ...(main.latest?.moves ? [main] : [])];
  let moved: Sql | undefined;
  if (isFollowed && changing.length > 0) {
    const counts = changing.map((input) => countOf('changed', input));
    draft.bind(
      ['regroups'],
      'Count the changes that can move a row to another group',
      sql`SELECT ${join(counts, ' + ')}`,
    );
    const query = movedGroups(spec, main, others, source);
    const title = 'Find the groups that a row has left or joined';
    moved = draft.stage('moved', title, query, { when: ['regroups'], unless: 'new_logic' });
  }
  const doubts = freezes
    ? anyOf([
        ...others.map((input) => changedUnseen(draft, input, isFollowed)),
        replacedUnseen(draft, main, source.rows, isFollowed),
        when(freezesUnkeyedState(spec, write), exchangedRows(draft, main)),
      ])
    : NOTHING;
  if (!doubts.text) return { moved, isUnseen: NOTHING };
  draft.bind(['unseen'], 'Find out whether rows can have moved unseen', sql`SELECT coalesce(${doubts}, FALSE)`);
  return { moved, isUnseen: bound('unseen', 'BOOLEAN') };
}
