import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { definedColumns, definitionOf } from '../../src/core/compile';
import { fillSchemas } from '../../src/core/deploy/schemas';
import { locateSource } from '../../src/core/model/source-place';
import { isReplaced, resolveTable } from '../../src/core/spec';
import { id, literal, splitStatements } from '../../src/core/sql';
import { writeFiles } from '../../src/platform/node/write-files';
import { exported, messages, projectOf, scratchFolder } from '../support/exporting';
import { python, spark } from './bridge';

export const WITH_FEED = "DELTA TBLPROPERTIES ('delta.enableChangeDataFeed' = 'true')";

export const typed = (cell, type) => {
  const text = literal(cell).text;
  if (/^(ARRAY|MAP|STRUCT)/.test(type)) return `from_json(${text}, ${literal(type).text})`;
  return `CAST(${text} AS ${type})`;
};

export const runScript = (text) => spark(...splitStatements(text).map(({ sql }) => sql));

/** A Silver and a Gold schema of their own on the one Spark, and a bundle that was exported for them. */
export class Lakehouse {
  suffix = randomUUID().slice(0, 8);
  schemas = { silver: `silver_${this.suffix}`, gold: `gold_${this.suffix}` };

  constructor(context, runner = 'script') {
    this.context = context;
    this.runner = runner;
  }

  /** The design, with its settings pointed at this lakehouse. */
  located(files) {
    const { settings } = projectOf(files).model;
    const here = { ...settings, profile: 'oss', schemas: this.schemas };
    return new Map([...files, ['starsmith.yaml', JSON.stringify(here)]]);
  }

  async deploy(files) {
    this.model = projectOf(this.located(files)).model;
    const bundle = await exported('databricks', this.located(files));
    this.context.expect(messages(bundle, 'error')).toEqual([]);
    this.folder = scratchFolder(this.context);
    writeFiles(this.folder, bundle.files);
    this.source = join(
      this.folder,
      [...bundle.files.keys()].find((path) => path.endsWith('/project.json')),
      '..',
    );
    return this;
  }

  async createSources(sources, storage = WITH_FEED) {
    const statements = [...sources].map(([name, columns]) => {
      const definitions = columns.map((column) => `${id(column.name).text} ${column.type}`);
      return `CREATE TABLE ${this.silver(name)} (${definitions.join(', ')}) USING ${storage}`;
    });
    const schemas = new Set([this.schemas.silver, ...[...sources].map(([name]) => this.schemaOf(name))]);
    await spark(...[...schemas].map((schema) => `CREATE SCHEMA ${schema}`), ...statements);
  }

  schemaOf = (name) => locateSource(this.model, name).schema ?? this.schemas.silver;
  silver = (name) => id(this.schemaOf(name), locateSource(this.model, name).table).text;
  gold = (name) => id(this.schemas.gold, name).text;

  /** Appends to a source of changes, and replaces one of state, as the preview does. */
  async receive(sources) {
    const statements = [...sources].map(([name, { columns, rows }]) => {
      const write = `INSERT ${isReplaced(this.model, name) ? 'OVERWRITE' : 'INTO'} ${this.silver(name)}`;
      const values = rows.map((row) => `(${row.map((cell, index) => typed(cell, columns[index].type)).join(', ')})`);
      return rows.length > 0
        ? `${write} VALUES ${values.join(', ')}`
        : `${write} SELECT ${columns.map(() => 'NULL')} WHERE FALSE`;
    });
    if (statements.length > 0) await spark(...statements);
  }

  /** Runs an exported script as its job would, and tells how that ended. */
  attempt(script, parameters = {}, options = {}) {
    const path = join(this.source, `${script}.py`);
    return python(this.runner, { path, parameters: { source_path: this.source, ...parameters }, ...options });
  }

  /** Returns the log of a script that must succeed. */
  async run(script, parameters) {
    const { error, log } = await this.attempt(script, parameters);
    this.context.expect(error, log).toBeUndefined();
    return log;
  }

  /** Runs the merge job, which must succeed, and tells what it did. */
  async load(parameters, options) {
    const outcome = await this.attempt('merge_gold_tables', parameters, options);
    this.context.expect(outcome.error, outcome.log).toBeUndefined();
    return outcome;
  }

  /** Gives the message of a merge job that must fail. */
  async fail(parameters, options) {
    const { status, error, log } = await this.attempt('merge_gold_tables', parameters, options);
    this.context.expect(status, log).toBe('failed');
    return error;
  }

  /** Starts the merge job and holds it before a statement. The function that it gives lets it go on. */
  async stall(before, parameters) {
    const { status, handle, log } = await this.attempt('merge_gold_tables', parameters, {
      stop: { before, by: 'stall' },
    });
    this.context.expect(status, log).toBe('stalled');
    return () => python('resume', { handle });
  }

  version = async (table) => Number((await this.rows(`DESCRIBE HISTORY ${table} LIMIT 1`))[0][0]);

  /** Sorted, each row as one line. */
  lines = async (query) => (await this.rows(query)).map((row) => row.map((cell) => cell ?? '').join()).sort();

  stages = async () => (await this.rows("SHOW TABLES IN ${work} LIKE 'starsmith_stage_*'")).map(([, name]) => name);

  /** For a Silver that has forgotten nothing. */
  async expectDefinitions(message) {
    for (const table of this.model.tables) {
      const { spec } = resolveTable(this.model, table);
      const names = definedColumns(spec).map(({ name }) => id(name).text);
      const defined = await this.lines(definitionOf(spec).text);
      this.context.expect(await this.lines(`SELECT ${names} FROM ${this.gold(table.name)}`), message).toEqual(defined);
    }
  }

  /** Runs the statements, and gives the rows of the last. */
  rows = (...statements) => spark(...statements.map((text) => fillSchemas(text, this.model.settings)));
}
