import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { test } from 'vitest';
import { writeFiles } from '../../src/platform/node/write-files';
import { design } from '../support/design';
import { exported, scratchFolder } from '../support/exporting';
import { python, spark } from './bridge';
import { CACHE } from './environment.mjs';

const customers = (ids, segment, day) => `INSERT INTO crm.customers
  SELECT id, concat('Zelda Quux', id), concat('zelda', id, '@corp.test'), concat('ZQ-', 7000 + id), DATE'1931-02-03',
    '${segment}', TIMESTAMP'2025-01-0${day} 10:00:00.000001' FROM ${ids}`;

const orders = (ids, customer) => `INSERT INTO crm.orders
  SELECT id, ${customer}, concat('P', id % 3), DATE'2025-01-05' + CAST(id % 9 AS INT), id + 0.25 FROM ${ids}`;

const SILVER = [
  ...['crm', 'marts', 'information_schema'].map((name) => `CREATE SCHEMA IF NOT EXISTS ${name}`),
  `CREATE OR REPLACE VIEW information_schema.column_tags AS
    SELECT 'crm' AS schema_name, 'customers' AS table_name, 'badge' AS column_name, 'pii' AS tag_name, '' AS tag_value`,
  `CREATE TABLE crm.customers (customer_id BIGINT NOT NULL, full_name STRING COMMENT 'Such as Yorick', reach STRING,
    badge STRING, birth_date DATE, segment VARCHAR(10) COMMENT 'Retail or Trade', updated_at TIMESTAMP)
    USING DELTA COMMENT 'Ask Zelda Quux999'`,
  'CREATE TABLE crm.orders (order_id BIGINT, customer_id BIGINT, product_id STRING, ordered_on DATE, amount DECIMAL(9,2)) USING DELTA',
  `CREATE TABLE crm.products USING DELTA COMMENT 'What we sell' AS
    SELECT concat('P', id) AS product_id, concat('Tent ', id) AS name FROM range(3)`,
  customers('range(900, 1000)', 'Retail', 1),
  orders('range(1, 41)', '900 + id % 20'),
  `MERGE INTO crm.products t USING (SELECT 'P1' AS product_id, 'Stove' AS name) s ON t.product_id = s.product_id
    WHEN MATCHED AND s.name <> 'Zelda Quux901' THEN UPDATE SET *`,
  customers('range(900, 1000)', 'Trade', 2),
  orders('range(41, 61)', '900 + id % 20'),
  "CREATE VIEW crm.broken AS SELECT raise_error('zelda1@corp.test') AS reason",
  "CREATE TABLE marts.dim_customer (customer_id INT, legacy STRING COMMENT 'Zelda') USING DELTA",
];

const copied = (name, type, more = {}) => ({
  name,
  type,
  lineage: { silver_table: 'customers', silver_column: name },
  ...more,
});

const DESIGN = design(
  [
    {
      table_name: 'dim_customer',
      entity_type: 'dimension',
      primary_key: { columns: ['customer_id'] },
      columns: [copied('customer_id', 'BIGINT', { pii: true }), copied('segment', 'STRING')],
    },
  ],
  { 'starsmith.yaml': { format: 2, profile: 'oss', schemas: { silver: 'crm', gold: 'marts' } } },
);

async function sample(context, runner, files, settings) {
  const folder = scratchFolder(context);
  writeFiles(folder, (await exported('sampler', files)).files);
  const [path, output] = [join(folder, 'starsmith_sampler.py'), join(folder, 'sample.zip')];
  const outcome = await python(runner, { path, parameters: { keys: '8', output, ...settings } });
  context.expect(outcome.error).toBeUndefined();
  const zip = Object.entries(unzipSync(readFileSync(output))).map(([name, bytes]) => [name, strFromU8(bytes)]);
  const texts = Object.fromEntries(zip);
  context.expect(JSON.stringify(zip) + outcome.log).not.toMatch(/zelda|quux|yorick|corp\.test|ZQ-7|1931-02-03/i);
  const manifest = JSON.parse(texts['starsmith-sample.json']);
  const sources = Object.fromEntries(manifest.sources.map((source) => [source.name, source]));
  const rows = (name, upTo = Infinity) =>
    Object.entries(sources[name].batches)
      .filter(([number]) => Number(number) <= upTo)
      .flatMap(([, file]) =>
        texts[file]
          .split('\n')
          .filter(Boolean)
          .map((line) => JSON.parse(line)),
      );
  for (const batch of [1, 2, 3]) {
    const known = rows('customers', batch).map((row) => row.customer_id);
    context.expect(rows('orders', batch).filter((row) => !known.includes(row.customer_id))).toEqual([]);
  }
  return { folder, path, output, outcome, manifest, sources, rows };
}

// KEEP_SAMPLE=1 writes the zip that the unit and browser tests import.
test('the sampler takes rows that join, and no personal value', async (context) => {
  const { expect } = context;
  await spark(...SILVER);

  const listed = await sample(context, 'connectScript', new Map(), { silver_schema: 'crm', gold_schema: 'marts' });
  if (process.env.KEEP_SAMPLE) copyFileSync(listed.output, 'tests/fixtures/starsmith-sample.zip');
  const { sources, rows, manifest } = listed;
  expect(manifest.sources.map(({ name, kind, comment }) => [name, kind, comment])).toEqual([
    ['customers', 'changes', null],
    ['orders', 'changes', null],
    ['products', 'state', 'What we sell'],
  ]);
  expect(manifest.unread).toEqual([{ name: 'broken', error: 'USER_RAISED_EXCEPTION' }]);
  const replaced = (source) => source.columns.filter((column) => column.replaced).map(({ name }) => name);
  expect(manifest.sources.map(replaced)).toEqual([['full_name', 'reach', 'badge', 'birth_date'], [], []]);
  expect(sources.customers.columns[5]).toMatchObject({ type: 'varchar(10)', comment: 'Retail or Trade' });
  expect(rows('orders')).toHaveLength(8);
  expect(Object.keys(sources.customers.batches).length).toBeGreaterThan(1);
  const ids = new Set(rows('customers').map((row) => row.customer_id));
  for (const id of ids) {
    const [first, second, ...more] = rows('customers').filter((row) => row.customer_id === id);
    expect([first.segment, more]).toEqual(['Retail', []]);
    expect(second).toEqual({ ...first, segment: 'Trade', updated_at: '2025-01-02 10:00:00.000001' });
  }
  expect(new Set(rows('customers').map((row) => row.full_name)).size).toBe(ids.size);
  expect(manifest.gold.tables).toMatchObject([{ name: 'dim_customer', view: false, columns: [{ type: 'INT' }, {}] }]);

  await spark(`CREATE OR REPLACE VIEW information_schema.table_tags AS
    SELECT 'crm' AS schema_name, explode(array('customers', 'orders')) AS table_name, 'gdpr' AS tag_name, '' AS tag_value`);
  const designed = await sample(context, 'script', DESIGN, { tables: 'orders', batches: '1' });
  // The table's tag covers the texts of orders. In customers, a column's own tag says what it is for.
  expect(replaced(designed.sources.orders)).toEqual(['customer_id', 'product_id']);
  expect(replaced(designed.sources.customers)).not.toContain('segment');
  expect(designed.rows('orders').filter((row) => row.customer_id === 900 + (row.order_id % 20))).toEqual([]);
  const names = rows('customers').map((row) => row.full_name);
  expect(designed.rows('customers').filter((row) => names.includes(row.full_name))).toEqual([]);
  expect(designed.outcome.statements.filter((text) => !/^\s*(SELECT|SHOW|DESCRIBE) /.test(text))).toEqual([]);

  expect(await python('ruff_faults', { paths: [listed.path, designed.path] })).toEqual([]);
  expect(await python('mypy_faults', { folder: designed.folder, cache: join(CACHE, 'mypy') })).toEqual([]);
});
