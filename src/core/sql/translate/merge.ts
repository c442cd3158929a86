import { type Entry, storedTable, type TableColumn } from '../catalog';
import { fail, locating } from '../errors';
import type { Assignment, MergeClause, Name, StatementOf } from '../parse/ast';
import { BIGINT, BOOLEAN, INT } from '../types';
import { translateCondition } from './expression';
import { translateFrom } from './from';
import { type Column, findIn, named, nameFor, type Scope, within } from './scope';
import { rewrapped, type Source } from './source';
import {
  afterWriting,
  DROP_PENDING,
  insertSteps,
  keepPending,
  PENDING,
  type Program,
  refuseIdentity,
  type Step,
  storedName,
  translateAssignments,
  writable,
} from './target';
import { raise, typed, when } from './value';
import { targetSource } from './writes';

interface Action extends MergeClause {
  /** Its place among the clauses, which the pending rows carry. */
  readonly number: number;
  readonly values: ReadonlyMap<TableColumn, string>;
}

const MULTIPLE_MATCHES = 'DELTA_MULTIPLE_SOURCE_ROW_MATCHING_TARGET_ROW_IN_MERGE';
const STATES = ['MATCHED', 'NOT MATCHED', 'NOT MATCHED BY SOURCE'] as const;

function starAssignments(entry: Entry, source: readonly Column[], { at }: MergeClause): Assignment[] {
  return entry.columns.flatMap(({ name, identity }) => {
    const column: Name = { kind: 'name', parts: [name], at };
    const value = findIn(source, column);
    if (value) return [{ column, value: nameFor(value, name, at) }];
    return identity
      ? []
      : fail('DELTA_MERGE_UNRESOLVED_EXPRESSION', `The source of the MERGE has no column \`${name}\`.`, at);
  });
}

function checkConditions(clauses: readonly MergeClause[]): void {
  for (const state of STATES) {
    const early = clauses
      .filter((clause) => clause.when === state)
      .slice(0, -1)
      .find(({ condition }) => !condition);
    if (early)
      fail(
        `NON_LAST_${state.replaceAll(' ', '_')}_CLAUSE_OMIT_CONDITION`,
        `Only the last WHEN ${state} clause may omit its condition.`,
        early.at,
      );
  }
}

/** Delta refuses two source rows for one target row, unless it only inserts, or deletes whatever matches. */
function checkMatches(entry: Entry, actions: readonly Action[]): Step[] {
  const matched = actions.filter((clause) => clause.when === 'MATCHED');
  const onlyDeletes = matched.length === 1 && matched[0]?.action === 'DELETE' && !matched[0].condition;
  if (onlyDeletes || actions.every(({ action }) => action === 'INSERT')) return [];
  const stop = raise(
    MULTIPLE_MATCHES,
    `Cannot merge into ${entry.name}: more than one source row matches the same target row.`,
  );
  return [{ sql: `SELECT ${stop} FROM ${PENDING} WHERE id IS NOT NULL GROUP BY id HAVING count(*) > 1` }];
}

function writeSteps(entry: Entry, actions: readonly Action[], slot: (column: TableColumn) => string): Step[] {
  const table = storedTable(entry);
  const of = (kind: Action['action']) => actions.filter(({ action }) => action === kind);
  const chosen = (some: readonly Action[]) => `p.action IN (${some.map(({ number }) => number).join(', ')})`;
  const assigned = (some: readonly Action[]) => [...new Set(some.flatMap(({ values }) => [...values.keys()]))];
  const [deletes, updates, inserts] = [of('DELETE'), of('UPDATE'), of('INSERT')];
  const steps: Step[] = [];
  if (deletes.length > 0)
    steps.push({
      sql: `DELETE FROM ${table} WHERE rowid IN (SELECT id FROM ${PENDING} AS p WHERE ${chosen(deletes)})`,
      counts: true,
    });
  if (updates.length > 0) {
    const sets = assigned(updates).map((column) => {
      const [name, setters] = [storedName(entry, column), updates.filter(({ values }) => values.has(column))];
      return `${name} = ${setters.length === updates.length ? slot(column) : `CASE WHEN ${chosen(setters)} THEN ${slot(column)} ELSE t.${name} END`}`;
    });
    steps.push({
      sql: `UPDATE ${table} AS t SET ${sets.join(', ')} FROM ${PENDING} AS p WHERE t.rowid = p.id AND ${chosen(updates)}`,
      counts: true,
    });
  }
  // A clause that gives an identity column its value must not be numbered with one that leaves it out.
  const givesIdentity = ({ values }: Action) => [...values.keys()].some(({ identity }) => identity);
  for (const group of [inserts.filter((action) => !givesIdentity(action)), inserts.filter(givesIdentity)]) {
    const values = new Map(assigned(group).map((column) => [column, slot(column)]));
    if (group.length > 0) steps.push(...insertSteps(entry, values, `${PENDING} AS p WHERE ${chosen(group)}`));
  }
  return steps;
}

interface Sides {
  readonly target: readonly Column[];
  readonly source: readonly Column[];
}

const visibleIn = (state: MergeClause['when'], { target, source }: Sides) =>
  state === 'MATCHED' ? [...target, ...source] : state === 'NOT MATCHED' ? source : target;

/** The source joined to the target, with each pair's target row and the number of the clause that takes it. */
function pairRows(
  { source: from, on, clauses }: StatementOf<'merge'>,
  target: Source & { alias: string },
  root: Scope,
) {
  const given = translateFrom(from, root);
  const marked = rewrapped(root.context, [...given.columns, named('(present)', typed(BOOLEAN, 'true'))], given.sql);
  const sides = { target: target.columns, source: marked.columns.slice(0, -1) };
  const [id, present] = [`${target.alias}.rowid`, marked.columns.at(-1)?.sql];
  const holds = {
    MATCHED: `${id} IS NOT NULL AND ${present}`,
    'NOT MATCHED': `${id} IS NULL`,
    'NOT MATCHED BY SOURCE': `${present} IS NULL`,
  };
  const tests = clauses.map(({ when: state, condition }, number) => {
    const test = condition
      ? when(holds[state], translateCondition(condition, within(root, visibleIn(state, sides))))
      : holds[state];
    return `WHEN ${test} THEN ${number}`;
  });
  const has = (state: MergeClause['when']) => clauses.some((clause) => clause.when === state);
  const join = has('NOT MATCHED BY SOURCE')
    ? has('NOT MATCHED')
      ? 'FULL'
      : 'RIGHT'
    : has('NOT MATCHED')
      ? 'LEFT'
      : 'INNER';
  const both = visibleIn('MATCHED', sides);
  const joined = `${marked.sql} ${join} JOIN ${target.sql} ON ${translateCondition(on, within(root, both), true)}`;
  const extras = [named('(id)', typed(BIGINT, id)), named('(action)', typed(INT, `CASE ${tests.join(' ')} END`))];
  const { sql, columns } = rewrapped(root.context, [...both, ...extras], joined);
  const width = target.columns.length;
  return {
    sql,
    target: columns.slice(0, width),
    source: columns.slice(width, -2),
    id: columns.at(-2)?.sql,
    action: columns.at(-1)?.sql,
  };
}

/** Joins once, notes each row's clause and new values, and then writes. DuckDB's own MERGE accepts what Delta refuses. */
export function translateMerge(statement: StatementOf<'merge'>, root: Scope): Program {
  const { context } = root;
  const entry = writable(statement.table, root);
  const target = targetSource(entry, statement.alias, root);
  checkConditions(statement.clauses);
  const pairs = pairRows(statement, target, root);
  const actions = statement.clauses.map((clause, number): Action => {
    const assignments =
      clause.assignments === 'star' ? starAssignments(entry, pairs.source, clause) : clause.assignments;
    const values = translateAssignments(entry, assignments, within(root, visibleIn(clause.when, pairs)));
    for (const column of values.keys())
      locating(clause.at, () => refuseIdentity(column, clause.action === 'INSERT' ? 'INSERT' : 'UPDATE'));
    return { ...clause, number, values };
  });
  const slots = entry.columns.flatMap((column, index) => {
    const branches = actions.flatMap(({ number, values }) =>
      values.has(column) ? `WHEN ${number} THEN ${values.get(column)}` : [],
    );
    return branches.length > 0 ? `, CASE ${pairs.action} ${branches.join(' ')} END AS v${index}` : [];
  });
  const pending = `SELECT ${pairs.id} AS id, ${pairs.action} AS action${slots.join('')} FROM ${pairs.sql}`;
  const checks = checkMatches(entry, actions).map(({ sql }) => ({ sql: context.located(sql, statement.on.at) }));
  const writes = writeSteps(entry, actions, (column) => `p.v${entry.columns.indexOf(column)}`);
  return {
    steps: [keepPending(context.complete(pending)), ...checks, ...writes, DROP_PENDING],
    catalog: afterWriting(entry, root),
  };
}
