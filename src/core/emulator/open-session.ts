import { fail, type Query, readStatement, reporting, TIMESTAMP, type TypedName, typeName } from '../sql';
import { SCHEMAS } from './catalog';
import type { Engine } from './engine';
import { reportingEngine } from './run/engine-errors';
import { isBulk, STAGED, sourceProgram } from './run/sources';
import { Transactions } from './run/transactions';
import type { Cell, PagedRows, ResultColumn, Rows, SessionTable, SparkSession, TableState } from './session';
import { translateAlteration } from './translate/alterations';
import { committed } from './translate/change-feed';
import type { TranslationSettings } from './translate/context';
import { dropSteps, translateMaterialised } from './translate/definitions';
import { typedLiteral } from './translate/literal';
import { statementScope } from './translate/query';
import type { BindingScope } from './translate/scope';
import { bracketed, sourceOf } from './translate/source';
import { translateStatement } from './translate/statement';
import type { EngineStep, Program } from './translate/target';
import { toText } from './translate/to-text';

const DEFAULT_LOAD_TIME = '2025-01-01 00:00:00';
const NO_ROWS: PagedRows = { columns: [], pages: [] };
const WRITES = ['insert', 'update', 'delete', 'merge'];

const fieldsOf = (columns: readonly TypedName[]): ResultColumn[] =>
  columns.map(({ name, type }) => ({ name, type: typeName(type) }));

function runSteps(engine: Engine, steps: readonly EngineStep[]): { affected: number; removed: number } {
  let [affected, removed, tally]: [number, number, readonly Cell[]] = [0, 0, []];
  const isZero = (index: number) => tally[index] === '0';
  for (const { counts, removes, tallies, needs, least = 1, ...step } of steps) {
    if (needs && needs.reduce((sum, index) => sum + Number(tally[index]), 0) < least) continue;
    const sql = step.narrowed?.(isZero) ?? step.sql;
    if (tallies) tally = [...tally, ...(engine.query(sql)[0] ?? [])];
    else if (counts || removes) {
      const count = Number(engine.query(sql)[0]?.[0]);
      affected += counts ? count : 0;
      removed += removes ? count : 0;
    } else engine.run(sql);
  }
  return { affected, removed };
}

function readQuery(sql: string): Query {
  const statement = readStatement(sql);
  return statement.kind === 'query' ? statement : fail('PARSE_SYNTAX_ERROR', 'This must be a query.', 0);
}

class Session implements SparkSession {
  private readonly transactions: Transactions;
  /** SQL for the load time. */
  private now = typedLiteral(TIMESTAMP, DEFAULT_LOAD_TIME).sql;
  private statements = 0;

  constructor(private readonly engine: Engine) {
    this.transactions = new Transactions(engine);
    for (const schema of SCHEMAS) engine.run(`CREATE SCHEMA ${schema}`);
  }

  async execute(sql: string): Promise<Rows> {
    const { columns, pages } = await this.executePaged(sql);
    return { columns, rows: [...pages].flat() };
  }

  async executePaged(sql: string): Promise<PagedRows> {
    const statement = reporting(sql, () => readStatement(sql));
    if (statement.kind === 'query') return this.select(sql, statement);
    const root = this.scope();
    const program = reporting(sql, () => translateStatement(statement, root));
    const count = reportingEngine(sql, root.context.sites, () => this.run(program));
    return WRITES.includes(statement.kind)
      ? { columns: [{ name: 'num_affected_rows', type: 'BIGINT' }], pages: [[[String(count)]]] }
      : NO_ROWS;
  }

  async migrate(sql: string): Promise<void> {
    const root = this.scope();
    const program = reporting(sql, () => translateAlteration(sql, root));
    if (program) reportingEngine(sql, root.context.sites, () => this.run(program));
    else await this.execute(sql);
  }

  async describe(sql: string): Promise<readonly ResultColumn[]> {
    return reporting(sql, () => {
      const root = this.scope();
      return fieldsOf(root.context.query(readQuery(sql), root).columns);
    });
  }

  async materialise(name: string, sql: string): Promise<number> {
    const root = this.scope();
    const program = reporting(sql, () => translateMaterialised(name, readQuery(sql), root));
    const count = reportingEngine(sql, root.context.sites, () => this.run(program));
    const entry = program.catalog.get([name]);
    this.transactions.catalog = program.catalog.with({ ...entry, isEmpty: count === 0 });
    return count;
  }

  describeTable(parts: readonly string[]): TableState | undefined {
    const { history, columns = [] } = this.transactions.catalog.find(parts) ?? {};
    if (!history) return undefined;
    const { id, commits, feedSince, lastRemoval } = history;
    return {
      id,
      version: commits.length - 1,
      feedSince,
      hasFeed: feedSince !== undefined,
      lastRemoval,
      columns: fieldsOf(columns),
    };
  }

  async writeSource(parts: readonly string[], rows: Rows, mode: 'append' | 'replace'): Promise<void> {
    const program = reporting('', () => sourceProgram(this.settings(), parts, rows, mode));
    reportingEngine('', [], () =>
      this.run(program, () => isBulk(rows) && this.engine.stage(STAGED, rows.columns.length, rows.rows)),
    );
  }

  setLoadTime(time: string): void {
    this.now = reporting(time, () => typedLiteral(TIMESTAMP, time)).sql;
  }

  relations(): readonly SessionTable[] {
    return this.transactions.catalog.entries.map(({ catalog, schema, name, columns }) => ({
      ...(catalog && { catalog }),
      schema,
      name,
      columns: fieldsOf(columns),
    }));
  }

  atomically<T>(work: () => Promise<T>): Promise<T> {
    return this.transactions.atomically(work);
  }

  async reset(spared: readonly string[] = []): Promise<void> {
    const { catalog } = this.transactions;
    const dropped = catalog.entries.filter(({ name }) => !spared.includes(name));
    const rest = dropped.reduce((left, entry) => left.without(entry), catalog);
    reportingEngine('', [], () => this.run({ steps: dropped.flatMap(dropSteps), catalog: rest }));
  }

  private settings(): TranslationSettings {
    return { catalog: this.transactions.catalog, now: this.now, tableId: `table-${++this.statements}` };
  }

  private scope(): BindingScope {
    return statementScope(this.settings());
  }

  private select(sql: string, query: Query): PagedRows {
    const root = this.scope();
    const { context } = root;
    const { columns, text, isEmpty } = reporting(sql, () => {
      const source = sourceOf(context, bracketed(context.query(query, root)));
      const cells = source.columns.map((column, index) => `${toText(column)} AS c${index}`);
      return {
        columns: fieldsOf(source.columns),
        isEmpty: source.isEmpty,
        text: context.complete(`SELECT ${cells.join(', ')} FROM ${source.sql}`),
      };
    });
    return {
      columns,
      pages: isEmpty
        ? []
        : reportingEngine(sql, context.sites, () => this.transactions.read(() => this.engine.pages(text))),
    };
  }

  /** Returns the number of rows affected. */
  private run({ steps, catalog, writes }: Program, prepare?: () => void): number {
    const work = () => {
      prepare?.();
      return runSteps(this.engine, steps);
    };
    const { affected, removed } = steps.length > 0 ? this.transactions.write(work, steps.length === 1) : work();
    this.transactions.catalog =
      writes && affected + removed > 0 ? catalog.with(committed(writes, this.now, removed > 0)) : catalog;
    return affected;
  }
}

export const openSession = (engine: Engine): SparkSession => new Session(engine);
