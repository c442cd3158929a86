import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { exampleNames, loadExample } from '../../../src/core/api/examples';
import { isReplaced } from '../../../src/core/spec';
import { STEP_CASES, scriptError, stepFiles } from '../../scenarios/steps';
import { columns, design } from '../../support/design';
import { exported, messages, projectOf } from '../../support/exporting';
import { previewedBatches, readTables } from '../../support/previewed-batches';
import '../../support/session';

const require = createRequire(import.meta.url);
const duckdb = require('@duckdb/duckdb-wasm/blocking');
const bundle = { mainModule: require.resolve('@duckdb/duckdb-wasm/dist/duckdb-eh.wasm') };
const database = await duckdb.createDuckDB({ mvp: bundle, eh: bundle }, new duckdb.VoidLogger(), duckdb.NODE_RUNTIME);
// The library keeps one runtime for the process, and the sessions that other tests share need theirs back.
const runtime = globalThis.DUCKDB_RUNTIME;
await database.instantiate();
globalThis.DUCKDB_RUNTIME = runtime;

const quoted = (cell) => (cell === null ? 'NULL' : `'${cell.replaceAll("'", "''")}'`);

/** An empty DuckDB with none of the preview's own functions. Each script gets a connection of its own. */
function plainDuckDb(files) {
  database.open({});
  const query = (sql) => {
    const connection = database.connect();
    try {
      connection.query('SET autoinstall_known_extensions = false; SET autoload_known_extensions = false');
      return connection
        .query(sql)
        .toArray()
        .map((row) => row.toArray());
    } finally {
      connection.close();
    }
  };
  const run = (wanted, loadTime = null) => {
    for (const [, script] of [...files].filter(([path]) => path.startsWith('duckdb/') && wanted(path))) {
      query(`SET VARIABLE loaded_at = CAST(${quoted(loadTime)} AS VARCHAR);\n${script}`);
    }
  };
  run((path) => /\/0[13]_\w+\.sql$/.test(path) && path.split('/').length === 2);
  return { query, run };
}

test.each(exampleNames)('the DuckDB scripts of %s load what the preview loads', async (name) => {
  const files = await loadExample(name);
  const [{ model }, scripts, { batches }] = [
    projectOf(files),
    await exported('sql', files),
    await previewedBatches(files),
  ];
  expect(messages(scripts, 'warning').join()).not.toContain('lacks');
  const { query, run } = plainDuckDb(scripts.files);
  for (const { sources, loadTime, loaded, tables } of batches) {
    for (const [source, { columns: fields, rows }] of sources) {
      if (isReplaced(model, source)) query(`DELETE FROM silver.${source}`);
      const names = fields.map((field) => `"${field.name}"`);
      for (const row of rows) query(`INSERT INTO silver.${source} (${names}) VALUES (${row.map(quoted)})`);
    }
    for (const table of loaded) {
      try {
        run((path) => new RegExp(`/(04_loads|manual)/\\d+_${table}\\.sql$`).test(path), loadTime);
      } catch (error) {
        expect(error.message).toContain('Skipped: ');
      }
    }
    const found = await readTables(model, (sql) => query(sql.replace('${gold}', 'gold').replaceAll('`', '"')));
    expect(found).toEqual(tables);
  }
  run((path) => path.endsWith('05_checks.sql'));
});

test('a failed check stops a DuckDB script and undoes its load, and text stays text', async () => {
  const odd = { name: 'a"; --', type: 'INT', description: "');\nDROP TABLE silver.shops; --" };
  const load = { source: 'shops', checks: { max_rows: 1 } };
  const table = { table_name: 'dim_shop', primary_key: { columns: ['id'] }, load, columns: columns('id INT', odd) };
  const { query, run } = plainDuckDb((await exported('sql', design([table]))).files);
  const loadShop = (id) => {
    query(`INSERT INTO silver.shops (id, "a""; --") VALUES (${id}, 7)`);
    run((path) => path.includes('04_loads'));
  };
  loadShop(1);
  expect(() => loadShop(2)).toThrow(/dim_shop.*\b1\b/);
  expect(query('SELECT * FROM gold.dim_shop')).toEqual([[1, 7]]);
});

test.each(STEP_CASES)('the step case $name ends alike in the preview and in a DuckDB script', async (each) => {
  const files = stepFiles([each]);
  const { batches, errors } = await previewedBatches(files);
  expect(batches[0].tables[each.name].map((row) => Object.values(JSON.parse(row)).join())).toEqual(each.rows);
  expect(errors.map(({ message }) => message).join()).toMatch(each.stops ?? /^$/);

  const { query, run } = plainDuckDb((await exported('sql', files)).files);
  query('INSERT INTO silver.sales VALUES (1, 10), (2, 20)');
  const error = await (async () => run((path) => path.includes('04_loads')))().then(() => '', String);
  expect(error).toMatch(scriptError(each));
  expect(query(`SELECT * FROM gold.${each.name} ORDER BY id`).map(String)).toEqual(each.rows);
});
