import { findNamed, isTemporal } from '../../model';
import type { Input, LoadSpec, MappedField, Quarantine } from '../../spec';
import { AT, forgets, reasonsOf } from '../../spec';
import type { Field, Sql } from '../../sql';
import {
  allOf,
  anyOf,
  bracket,
  cast,
  comparable,
  either,
  existsIn,
  inline,
  isComparable,
  join,
  joinClause,
  lines,
  NOTHING,
  named,
  not,
  on,
  ref,
  refs,
  rowHash,
  same,
  scan,
  selectPacked,
  sql,
  unionAll,
  where,
  withQueries,
} from '../../sql';
import { Chain } from '../chain';
import type { LoadDraft } from '../draft';
import { viewOf } from '../placeholders';
import { reject } from '../plan';
import { withKeys } from './lookups';
import { isOwn, mappedRows, ownFields } from './mapping';
import { COPIES, keptFields, keptLookups, LEFT_SOURCE, quarantineTable, REASON, ROW } from './quarantine-table';
import type { Reading } from './reading';
import { mappedInputs } from './reading';
import type { Touched } from './touched';
import { rowsInScope } from './touched';

const unitedInputs = ({ inputs, mapping }: LoadSpec) =>
  inputs.filter(({ name }) => mapping.branches?.some(({ input }) => input === name));

/** Each source row with `__row`, a hash of what it holds, and `__reason`, which is NULL unless it is bad. */
function judgedRows(spec: LoadSpec, { unfiltered, fields, faults }: Quarantine, rows: Reading): Sql {
  const lasting = fields.filter(({ reads, value }) => reads.length > 0 && !scan(value.text).readsClock);
  // A plain DuckDB cannot format a time by a pattern, so times are hashed as text.
  const hashed = ({ value, type = '' }: MappedField) => (isTemporal(type) ? cast(value, 'STRING') : value);
  const values = lasting.map((field, at) => named(hashed(field), { name: `c${at + 1}` }));
  const hash = values.length > 0 ? rowHash(sql`struct(${join(values)})`) : sql`''`;
  const extra = [named(hash, ROW), named(reasonsOf(faults), REASON)];
  return mappedRows({ ...spec, mapping: { ...unfiltered, groups: false } }, rows, { fields, lenient: true, extra });
}

/** When the good row `g` takes the place of the bad row `b`: by the order alone, and if it has also arrived later. */
function succession({ sourceKey, order, write, mapping, folding }: LoadSpec, kept: readonly Field[]) {
  const places = [...order.sequence, ...order.arrival];
  const isKnown = [...sourceKey, ...places].every(({ name }) => findNamed(kept, name));
  if (sourceKey.length === 0 || mapping.groups || !isKnown) return undefined;
  // Where every event counts, a row mends only one of its own instant.
  const isLatest = write.kind === 'keyed' && write.keeps === 'latest' && folding?.over !== 'events';
  const slot = isLatest ? [] : order.sequence.slice(0, 1);
  const later = places.map((place, at) =>
    allOf([...same(places.slice(0, at), 'g', 'b'), sql`${comparable(place, 'g')} > ${comparable(place, 'b')}`]),
  );
  const rivals = [...same([...sourceKey, ...slot], 'g', 'b'), sql`g.__reason IS NULL`];
  return {
    later: later.length > 0 ? [...rivals, either(later)] : undefined,
    tied: [...rivals, ...same(places, 'g', 'b')],
  };
}

/** True of a quarantined row `b` that the source lacks because it was purged or consumed, and not taken back. */
function wasForgotten(draft: LoadDraft, main: Input, fields: readonly MappedField[]): Sql {
  const { spec } = draft;
  const others = mappedInputs(spec).filter(forgets);
  if (![main, ...unitedInputs(spec)].some(forgets) && !spec.mapping.partial) return sql`FALSE`;
  if (!draft.versions || spec.mapping.partial) return sql`TRUE`;
  const own = fields.filter((field) => isOwn(spec, field) && isComparable(field) && !scan(field.value.text).readsClock);
  const key = own.filter(({ name }) => findNamed(spec.sourceKey, name));
  const known = key.length > 0 ? key : own;
  const purged =
    known.length > 0
      ? existsIn(sql`${bracket(ownFields(spec, viewOf('purged', main), known))} AS p`, ...same(known, 'p', 'b'))
      : anyOf([main, ...others].map((input) => viewOf('lost', input)));
  return either([sql`b.__left`, draft.flag('blind'), purged]);
}

/** Stages the judged rows that are bad, or share a key with one that is or was, which several steps then read. */
function stageSuspects(draft: LoadDraft, quarantine: Quarantine, rows: Reading, held: Sql) {
  const { spec } = draft;
  const key = succession(spec, quarantine.fields) ? spec.sourceKey : [ROW];
  const keysOf = (from: Sql) => inline(selectPacked(refs(key)), sql`FROM ${from}`);
  const among = (over: Reading, suspects: Sql) =>
    withQueries(
      { judged: judgedRows(spec, quarantine, over), suspects },
      joinClause(sql`SELECT * FROM judged AS j LEFT SEMI JOIN suspects AS k`, on(...same(key, 'j', 'k'))),
    );
  const suspects = unionAll(keysOf(sql`judged WHERE __reason IS NOT NULL`), keysOf(sql`${bracket(held)} AS held`));
  const all = draft.stage(
    'suspects',
    'Judge the rows, and keep those whose key has or had a bad one',
    among(rows, suspects),
  );
  const added: Reading = {
    main: spec.main ? viewOf('added', spec.main) : NOTHING,
    input: (input) => (unitedInputs(spec).includes(input) ? viewOf('added', input) : rows.input(input)),
  };
  const judgeAdded = () =>
    draft.stage('new_suspects', 'Find which of those have just arrived', among(added, keysOf(all)), {
      when: [all.text],
    });
  return { all, judgeAdded };
}

/** The rows that are bad now and those that were, each with `__released` if it is not to be in quarantine. */
function verdicts(draft: LoadDraft, quarantine: Quarantine, touched: Touched, rows: Reading, replaced?: Sql): Sql {
  const { spec } = draft;
  const { main } = spec;
  const [chain, kept] = [new Chain(), keptFields(spec, quarantine)];
  const inQuarantine = rowsInScope(touched, quarantineTable(draft, quarantine), [sql`*`]);
  const { all, judgeAdded } = stageSuspects(draft, quarantine, rows, inQuarantine);
  const firsts = quarantine.fields.map((field) => named(sql`first(${ref(field)})`, field));
  const counted = lines(
    selectPacked([...firsts, sql`__row, max(__reason) AS __reason, count(*) AS __copies`]),
    sql`FROM ${all} AS j WHERE j.__reason IS NOT NULL GROUP BY __row`,
  );
  const bad = chain.add('bad', withKeys(keptLookups(spec, quarantine), rows, chain.add('counted', counted)));
  const held = chain.add('held', inQuarantine);
  const shown = [...refs(kept, 'b'), sql`b.__row, b.__reason, b.__copies`];
  const fresh = sql`b.__copies - if(NOT q.__left AND q.__reason = b.__reason, q.__copies, 0)`;
  const isAlike = allOf(same([COPIES, ...keptLookups(spec, quarantine).map(({ column }) => column)], 'b', 'q'));
  const stays = main ? wasForgotten(draft, main, quarantine.fields) : sql`FALSE`;
  const both = unionAll(
    lines(
      selectPacked([
        ...shown,
        sql`FALSE AS __left, q.__row IS NOT NULL AS __held, ${fresh} AS __new_copies`,
        sql`${not(isAlike)} AS __changed, FALSE AS __withdrawn`,
      ]),
      sql`FROM ${bad} AS b LEFT JOIN ${held} AS q ON q.__row = b.__row`,
    ),
    lines(
      selectPacked([
        ...shown,
        sql`TRUE, TRUE, 0, NOT b.__left`,
        anyOf([not(stays), existsIn(sql`${all} AS g`, sql`g.__row = b.__row`)]),
      ]),
      sql`FROM ${held} AS b LEFT ANTI JOIN ${bad} AS n ON n.__row = b.__row`,
    ),
  );
  // Spark fails on a correlated subquery in the select list of a union's rows, so they are staged.
  const candidates = draft.stage('candidates', 'Pair the bad rows with those in quarantine', chain.end(both));
  const order = succession(spec, quarantine.fields);
  const released = [sql`b.__withdrawn`, order?.later ? existsIn(sql`${all} AS g`, ...order.later) : NOTHING];
  if (order && replaced) {
    const added = judgeAdded();
    const isMended = either([
      existsIn(sql`${replaced} AS r`, sql`r.__row = b.__row`),
      allOf([sql`b.__held`, existsIn(sql`${added} AS g`, ...order.tied)]),
    ]);
    released.push(allOf([isMended, sql`NOT ${existsIn(sql`${added} AS g`, sql`g.__row = b.__row`)}`]));
  } else if (order) released.push(allOf([sql`b.__left`, existsIn(sql`${all} AS g`, ...order.tied)]));
  return lines(selectPacked([sql`b.*`, sql`(${anyOf(released)}) AS __released`]), sql`FROM ${candidates} AS b`);
}

/** A source that is appended to still has a bad row after a later arrival has replaced it, so its hash is kept. */
function replacedTable(draft: LoadDraft, { fields }: Quarantine): Sql | undefined {
  const { main } = draft.spec;
  const isAppended = main?.kind === 'changes' || main?.kind === 'undeclared';
  if (!isAppended || !draft.versions || !succession(draft.spec, fields)) return undefined;
  return draft.remember('mended', 'Create the table of bad rows that a good one has replaced, as hashes', [ROW]);
}

/** Keeps the table's quarantine equal to the bad rows in scope, and reports those that are new. */
export function quarantineBadRows(draft: LoadDraft, touched: Touched, rows: Reading): void {
  const { spec } = draft;
  const { quarantine, table } = spec;
  if (!quarantine) return;
  const shown = selectPacked([
    ...refs(quarantine.fields.filter(({ name }) => findNamed([...spec.copied, AT], name))),
    sql`__reason AS reason`,
  ]);
  if (spec.isView) {
    const bad = lines(shown, sql`FROM ${bracket(judgedRows(spec, quarantine, rows))} AS j WHERE __reason IS NOT NULL`);
    draft.add(reject('List the bad rows', 'These rows are bad, so the view leaves them out.', bad));
    return;
  }
  const replaced = replacedTable(draft, quarantine);
  const found = draft.stage('bad_rows', 'Find the bad rows', verdicts(draft, quarantine, touched, rows, replaced));
  const news = inline(
    sql`${shown}, __new_copies AS __copies`,
    sql`FROM ${found}`,
    where(sql`__new_copies > 0 AND NOT __released`),
  );
  draft.add(reject('List the new ones', `These rows went to ${table.name}__quarantine.`, news), { when: [found.text] });
  const changes = draft.stage(
    'quarantining',
    'Work out which rows enter the quarantine, and which leave it',
    sql`SELECT * FROM ${found} WHERE if(__released, __held, __new_copies > 0 OR __changed)`,
    { when: [found.text] },
  );
  const values = [...keptFields(spec, quarantine), REASON, COPIES, LEFT_SOURCE];
  draft.upsert('Update the quarantine', quarantineTable(draft, quarantine), changes, [ROW], values, {
    forget: sql`s.__released`,
  });
  if (!replaced) return;
  const isListed = sql`__row IN (SELECT __row FROM ${replaced})`;
  const mending = draft.stage(
    'mending',
    'Note the bad rows that a good one has replaced',
    sql`SELECT __row, __released FROM ${found} WHERE NOT __left AND __released <> (${isListed})`,
    { when: [found.text] },
  );
  draft.upsert('Remember them', replaced, mending, [ROW], [], { forget: sql`NOT s.__released` });
}
