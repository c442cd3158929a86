import { findNamed } from '../model';
import type { LoadSpec } from '../spec';
import { QUERY_ALIAS, work } from '../spec';
import type { Field, Sql } from '../sql';
import {
  allOf,
  bracket,
  cast,
  constant,
  flowed,
  gold,
  hanging,
  id,
  inline,
  lines,
  list,
  literal,
  NOTHING,
  named,
  not,
  packed,
  ref,
  reflow,
  refs,
  same,
  select,
  sql,
  typeSql,
  unionAll,
  valueType,
  when,
} from '../sql';
import type { Chain } from './chain';
import type { Flag } from './placeholders';
import { flag } from './placeholders';
import type { Hashes, MemoryTable, Step } from './plan';
import { run } from './plan';
import { oneLine } from './script';

export type Condition = Pick<Step, 'when' | 'unless'>;
type Hint = Pick<Step, 'followsChanges'>;

interface Upsert {
  /** True of a staged row `s` that is to go from the memory. */
  readonly forget?: Sql;
  /** True of each remembered row `t` that can be staged, so that other files need not be read. */
  readonly within?: Sql;
}

// With column mapping, any name will do and a migration can rename a column.
const STORAGE = sql`USING DELTA TBLPROPERTIES ('delta.columnMapping.mode' = 'name')`;

const MARKS: readonly Field[] = [
  { name: 'name', type: 'STRING' },
  { name: 'value', type: 'STRING' },
];

export const viewHead = (name: string) => sql`CREATE OR REPLACE TEMPORARY VIEW ${id(name)} AS`;

/** A load as it is being put together, step by step. */
export class LoadDraft {
  readonly target: Sql;
  readonly memory: (MemoryTable & { readonly create: Step })[] = [];
  readonly adoption: Step[] = [];
  readonly resumption: Step[] = [];
  readonly backfills: Record<string, Step> = {};
  outcome?: Sql;
  private readonly prepared: Step[] = [];
  private readonly published: Step[] = [];
  private readonly marks = new Map<string, Sql>();

  /**
   * Without `versions`, the load is for a runner that cannot tell what has changed in an input. With a `chain`, its
   * views become the common tables of one query.
   */
  constructor(
    readonly spec: LoadSpec,
    readonly versions = true,
    private readonly chain?: Chain,
  ) {
    this.target = gold(spec.table.name);
  }

  nameFor(suffix: string): string {
    return `${this.spec.table.name.replace(/\W/g, '_')}__${suffix}`;
  }

  /** A flag of the run. One that the runner cannot set is the value that it would always have. */
  flag(name: Flag): Sql {
    return this.versions || name === 'allow_removal' ? flag(name) : literal(name === 'whole' || name === 'blind');
  }

  add(step: Step, condition?: Condition): void {
    this.prepared.push({ ...step, sql: this.laidOut(step.sql), ...condition });
  }

  /** Adds a step whose SQL is the user's own, and keeps their layout. */
  addAsWritten(step: Step): void {
    this.prepared.push(step);
  }

  private laidOut(statement: string): string {
    return statement.includes(`) AS ${QUERY_ALIAS}`) ? statement : reflow(statement);
  }

  /** Defines a temporary view, which is lazy, and gives its name. */
  view(suffix: string, title: string, query: Sql, hint?: Hint): Sql {
    if (this.chain) return this.chain.add(suffix, query);
    const name = this.nameFor(suffix);
    const statement = lines(viewHead(name), query);
    this.add({ kind: 'run', title, sql: statement.text, defines: name, ...hint });
    return id(name);
  }

  /** Runs the query once, and gives the name of its rows. */
  stage(suffix: string, title: string, query: Sql, condition?: Condition & Hint): Sql {
    const name = this.nameFor(suffix);
    this.add({ kind: 'stage', name, title, sql: query.text }, condition);
    return id(name);
  }

  bind(names: readonly string[], title: string, query: Sql, condition?: Condition): void {
    this.add({ kind: 'bind', names, title, sql: query.text }, condition);
  }

  skipIf(title: string, query: Sql): void {
    this.add({ kind: 'skip_if', title, sql: query.text });
  }

  /** The table's own write goes first: if Delta refuses it, nothing has been remembered. */
  publish(title: string, table: Sql, statement: Sql, when: readonly string[]): void {
    const step: Step = { kind: 'publish', title, sql: reflow(statement.text), writes: table.text, when };
    if (table.text === this.target.text) this.published.unshift(step);
    else this.published.push(step);
  }

  /** A table in the work schema. `untyped` gives a query that has the fields whose types only the source knows. */
  remember(suffix: string, title: string, fields: readonly Field[], untyped?: () => Sql): Sql {
    const name = `${this.spec.table.name}__${suffix}`;
    if (findNamed(this.memory, name)) return work(name);
    const columns = fields.map((field) => ({ name: field.name, ...(field.type && { type: valueType(field.type) }) }));
    const create = sql`CREATE TABLE IF NOT EXISTS ${work(name)}`;
    const typed = columns.flatMap((each) => (each.type ? [sql`${ref(each)} ${typeSql(each.type)}`] : []));
    const items = columns.map((each) => (each.type ? named(constant(null, each.type), each) : ref(each)));
    const source = typed.length < columns.length ? untyped?.() : undefined;
    const statement = source
      ? lines(create, STORAGE, sql`AS ${select(items)}`, sql`FROM ${bracket(source)} AS source`, sql`WHERE FALSE`)
      : lines(sql`${create} ${bracket(list(typed))}`, STORAGE);
    const typedBy = source && { typedBy: source.text };
    this.memory.push({ name, columns, ...typedBy, create: run(title, statement, work(name)) });
    return work(name);
  }

  noteHashes(memory: Sql, hashes: Hashes): void {
    const at = this.memory.findIndex(({ name }) => work(name).text === memory.text);
    const known = this.memory[at];
    if (known) this.memory[at] = { ...known, hashes };
  }

  /** Makes the memory's rows equal the staged ones that share their `key`. */
  upsert(
    title: string,
    memory: Sql,
    staged: Sql,
    key: readonly Field[],
    values: readonly Field[],
    options: Upsert = {},
  ) {
    const { forget = NOTHING, within = NOTHING } = options;
    const all = [...key, ...values];
    const assignments = values.map((field) => sql`${ref(field)} = ${ref(field, 's')}`);
    const statement = lines(
      sql`MERGE INTO ${memory} AS t USING ${staged} AS s`,
      hanging(sql`ON`, key.length > 0 ? flowed([...same(key, 't', 's'), within], ' AND ') : sql`TRUE`),
      when(forget.text, sql`WHEN MATCHED AND ${forget} THEN DELETE`),
      when(values.length > 0, hanging(sql`WHEN MATCHED THEN UPDATE SET`, flowed(assignments, ', '))),
      insertClause(when(forget.text, not(forget)), all),
    );
    this.publish(title, memory, statement, [staged.text]);
  }

  private marksTable(): Sql {
    return this.remember('state', 'Create the table where each run leaves its marks for the next', MARKS);
  }

  /** What an earlier run left under that name, as text; NULL until one has. */
  recall(name: string): Sql {
    return sql`(SELECT max(value) FROM ${this.marksTable()} WHERE name = ${literal(name)})`;
  }

  /** Leaves a value for the next run. */
  mark(name: string, value: Sql): void {
    this.marks.set(name, value);
  }

  /** Every step, with the writes last. */
  finish(): Step[] {
    if (this.marks.size > 0) {
      const rows = [...this.marks].map(([name, value]) =>
        select([sql`${literal(name)} AS name`, sql`${cast(value, 'STRING')} AS value`]),
      );
      const memory = this.marksTable();
      const moved = lines(
        sql`SELECT * FROM ${bracket(unionAll(...rows))} AS marks`,
        sql`EXCEPT SELECT name, value FROM ${memory}`,
      );
      const staged = this.stage('marks', 'Note what the next run must know', moved);
      this.upsert('Save the marks', memory, staged, MARKS.slice(0, 1), MARKS.slice(1));
    }
    return [...this.prepared, ...this.published].map(tidy);
  }
}

export function insertClause(condition: Sql, fields: readonly Field[]): Sql {
  const head = sql`WHEN ${allOf([sql`NOT MATCHED`, condition])} THEN`;
  const listed = (alias?: string) => hanging(NOTHING, packed(refs(fields, alias)));
  return hanging(NOTHING, inline(head, sql`INSERT (${listed()})`, sql`VALUES (${listed('s')})`));
}

/** Titles and messages become comments in a script, where a line break would end them. */
const tidy = (step: Step): Step => ({
  ...step,
  title: oneLine(step.title),
  ...(step.kind === 'assert' && { message: oneLine(step.message) }),
});
