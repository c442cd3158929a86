import { parse } from 'yaml';
import { readSamples } from '../../../src/core/data/read-samples';
import { runExport } from '../../../src/core/export/targets';
import { runBatches } from '../../../src/core/preview/run-batches';
import { printYaml } from '../../../src/core/project/print-yaml';
import { resolveTable } from '../../../src/core/spec';
import { castType, id, selectItems } from '../../../src/core/sql';
import { projectOf } from '../exporting';
import { session } from '../session';
import { loadedTables } from './comparing';

// Neither framework runs here, so each has a stand-in that is given the exported files and nothing else of the design.

/** Numbers differ from the preview's, so a numbered key is left out, and a key that points at one stands for its row. */
async function contents(model, table, stored) {
  const { surrogate, data, history, lookups } = resolveTable(model, table).spec;
  const isNumbered = (key) => ['row_number', 'identity'].includes(key?.kind);
  const value = (column) => {
    const dimension = lookups.find((each) => each.column === column)?.dimension;
    const parent = dimension && resolveTable(model, dimension).spec;
    if (!isNumbered(parent?.surrogate)) return `t.${stored.column(table, column)}`;
    const [number, key] = [parent.surrogate.column, parent.key[0]].map((each) => stored.column(dimension, each));
    return `(SELECT max(d.${key}) FROM ${stored.schema}.${dimension.name} AS d WHERE d.${number} = t.${column.name})`;
  };
  const columns = [...data, isNumbered(surrogate) ? undefined : surrogate?.column, history.from, history.deleted];
  const { rows } = await session.execute(
    `SELECT ${columns.filter(Boolean).map(value)} FROM ${stored.schema}.${table.name} AS t`,
  );
  return rows.map((row) => row.join('|')).sort();
}

const asDesigned = (_, column) => id(column.name).text;

/** By table, its rows after each batch. `afterBatch` may say why the tables are not to be read. */
async function play(files, design, stored, afterBatch = () => undefined) {
  const { model } = projectOf(files);
  const tables = loadedTables(design);
  const seen = Object.fromEntries(tables.map(({ name }) => [name, []]));
  const hooks = {
    async afterBatch({ failed, loads }) {
      const findings = loads.flatMap((load) => load.findings).filter(({ action }) => action === 'fail');
      const stop = failed
        ? findings.flatMap(({ message, rows }) => [message, ...rows.rows.flat()]).join(' ')
        : await afterBatch();
      for (const table of tables) seen[table.name].push(stop ?? (await contents(design, table, stored)));
    },
  };
  const { problems, unloadable } = await runBatches(session, model, await readSamples(files, model), { hooks });
  if (unloadable.length > 0) throw new Error(problems.map(({ message }) => message).join('\n'));
  return seen;
}

export const inPreview = (files) => play(files, projectOf(files).model, { schema: 'gold', column: asDesigned });

const OWN_COLUMNS = {
  __identity: 'BIGINT',
  __key: 'STRING',
  __timestamp: 'TIMESTAMP',
  __valid_from: 'TIMESTAMP',
  __valid_to: 'TIMESTAMP',
  __is_current: 'BOOLEAN',
  __is_deleted: 'BOOLEAN',
};

/** A job as a table in the Fabricks style, whose preview is held to Fabricks' own test cases. */
function tableOfJob({ topic, item, options, table_options, check_options = {} }, script) {
  const { change_data_capture: capture, ...load } = options;
  const items = selectItems(script('.sql'));
  const marks = capture === 'scd2' || (capture === 'scd1' && !load.hard_delete);
  const own = [
    table_options?.identity && '__identity',
    items.some(({ name }) => name === '__key') && '__key',
    capture === 'scd1' && items.some(({ name }) => name === '__timestamp') && '__timestamp',
    ...(capture === 'scd2' ? ['__valid_from', '__valid_to'] : []),
    ...(marks ? ['__is_current', '__is_deleted'] : []),
  ].filter(Boolean);
  const queries = ['skip', 'pre_run', 'post_run'].filter((name) => check_options[name]);
  return {
    table_name: `${topic}_${item}`,
    ...(capture === 'nocdc' ? { entity_type: 'fact' } : { entity_type: 'dimension', scd_type: Number(capture.at(-1)) }),
    ...(own.includes('__key') && { business_key: { columns: ['__key'] } }),
    columns: [
      ...own.map((name) => ({ name, type: OWN_COLUMNS[name] })),
      ...items
        .filter(({ name }) => !/^__(?!source)/.test(name))
        .map(({ name, expression }) => ({ name, type: castType(expression) })),
    ],
    load: {
      ...load,
      style: 'fabricks',
      pattern: capture === 'nocdc' ? 'transaction' : capture,
      ...(own.includes('__identity') && { table_options: { identity: true } }),
      checks: { ...check_options, ...Object.fromEntries(queries.map((name) => [name, script(`.${name}.sql`)])) },
    },
  };
}

/** `silver` is as for `inEasyFabric`. */
export async function inFabricks(files, silver = files) {
  const project = projectOf(files);
  const exported = await runExport('fabricks', project);
  const runtime = new Map([...silver].filter(([path]) => !/^(yaml|sql)\//.test(path)));
  const jobs = [...exported.files].flatMap(([path, text]) => (path.endsWith('.yml') ? parse(text) : []));
  const tables = jobs.map(({ job }) => {
    const script = (ending) => exported.files.get(`gold/${job.topic}/${job.item}${ending}`);
    const table = tableOfJob(job, script);
    runtime
      .set(`yaml/gold/${table.table_name}.yaml`, printYaml(table))
      .set(`sql/${table.table_name}.sql`, script('.sql'));
    return table;
  });
  const column = (table, designed) => {
    const { surrogate, history } = resolveTable(project.model, table).spec;
    const has = tables
      .find(({ table_name }) => table_name === table.name)
      .columns.some(({ name }) => name === designed.name);
    if (has) return id(designed.name).text;
    return designed === surrogate?.column ? '__identity' : designed === history.from ? '__valid_from' : '__is_deleted';
  };
  return { ...exported, tables: await play(runtime, project.model, { schema: 'gold', column }) };
}

const CELL =
  /(?:found|query) = """\n(.*?)\n"""\n(?:stop_if\(found, (".*?")\)|load\("(\w+)", query, load_type="(\w+)")/gs;

/** Writes as EasyFabric's documentation says, to tables beside the preview's. A merge matches on the design's key. */
async function runNotebook(model, { files }, isFirst) {
  const items = parse(files.get('model.yaml'));
  if (isFirst) await session.execute('CREATE SCHEMA IF NOT EXISTS mart');
  for (const { SourceTable, Columns } of isFirst ? items : []) {
    const columns = Columns.map(({ SourceColumn, Type }) => `${id(SourceColumn).text} ${Type}`);
    await session.execute(`CREATE TABLE mart.${SourceTable} (${columns})`);
  }
  for (const [, text, message, name, loadType] of files.get('load_gold.py').matchAll(CELL)) {
    const query = text.replace(/\\(.)/g, '$1');
    if (message) {
      if ((await session.execute(query)).rows.length > 0) return JSON.parse(message);
      continue;
    }
    const table = model.tables.find((each) => each.name === items.find((item) => item.Name === name).SourceTable);
    const { key, leaving } = resolveTable(model, table).spec;
    const replaced = { full: [], merge: key, appendwithdelete: leaving.columns }[loadType];
    const matches = replaced?.map(({ name }) => `t.${name} <=> s.${name}`).join(' AND ');
    await session.execute(`CREATE OR REPLACE TABLE mart.frame AS ${query}`);
    if (replaced) {
      const kept = `SELECT * FROM mart.${table.name} AS t ${matches ? `LEFT ANTI JOIN mart.frame AS s ON ${matches}` : 'WHERE FALSE'}`;
      await session.execute(`INSERT OVERWRITE mart.${table.name} ${kept}`);
    }
    await session.execute(`INSERT INTO mart.${table.name} SELECT * FROM mart.frame`);
  }
}

/** `silver` is the project whose preview writes the sources, where that is not the exported one. */
export async function inEasyFabric(files, silver = files) {
  const { model } = projectOf(files);
  const settings = { ...model.settings, schemas: { ...model.settings.schemas, gold: 'mart' } };
  const exported = await runExport('easyfabric', { files, model: { ...model, settings } });
  let runs = 0;
  const tables = await play(silver, model, { schema: 'mart', column: asDesigned }, () =>
    runNotebook(model, exported, runs++ === 0),
  );
  return { ...exported, tables };
}
