import { test } from 'vitest';
import { diffModels, migrationScript } from '../../src/core/deploy';
import { splitStatements } from '../../src/core/sql';
import { columns, design } from '../support/design';
import { spark } from './bridge';
import { Lakehouse } from './lakehouse';

const SHOPS = columns('id INT', 'town STRING', 'staff INT', 'at TIMESTAMP');
const SOURCES = { 'sources/shops.yaml': { name: 'shops', kind: 'state', columns: SHOPS } };

const table = (table_name, key, specs, { load, ...more } = {}) => ({
  table_name,
  primary_key: { columns: key },
  load: { source: 'shops', sequence_by: 'at', ...load },
  columns: columns(...specs),
  ...more,
});

test('a migration fits the stored rows to a new pattern, key, required column and partitions', async (context) => {
  const member = (specs, more) =>
    table('dim_shop', ['shop_key'], ['shop_key INT!', 'id INT!', 'town STRING', ...specs], {
      business_key: ['id'],
      ...more,
    });
  const before = [member([]), table('fact_staff', ['id', 'town'], ['id INT!', 'town STRING!'])];
  const after = [
    member(['effective_from TIMESTAMP!', 'effective_to TIMESTAMP'], { scd_type: 2 }),
    table(
      'fact_staff',
      ['id'],
      ['id INT!', 'town STRING!', 'staff INT!', 'noted TIMESTAMP_NTZ'].map((spec) =>
        spec.startsWith('noted') ? { ...columns(spec)[0], lineage: { silver_column: 'at' } } : spec,
      ),
      {
        load: { table_options: { partition_by: ['town'] } },
      },
    ),
  ];
  const lakehouse = await new Lakehouse(context).deploy(design(before, SOURCES));
  await lakehouse.createSources([['shops', SHOPS]]);
  await spark(`INSERT INTO ${lakehouse.silver('shops')} VALUES
    (1, 'Oslo', 4, TIMESTAMP '2023-01-01'), (2, 'Rome', 7, TIMESTAMP '2023-01-01'), (2, 'Pisa', 8, TIMESTAMP '2024-01-01')`);
  await lakehouse.run('merge_gold_tables');

  const deployed = lakehouse.model;
  await lakehouse.deploy(design(after, SOURCES));
  const script = migrationScript(diffModels(deployed, lakehouse.model), lakehouse.model, { allowDataLoss: true });
  await spark(...splitStatements(script).map(({ sql }) => sql));
  await lakehouse.run('merge_gold_tables');

  const { expect } = context;
  expect(
    await lakehouse.rows(
      'SELECT shop_key, town, year(effective_from), year(effective_to) FROM ${gold}.dim_shop ORDER BY 1',
    ),
  ).toEqual([
    ['1', 'Oslo', '2023', null],
    ['2', 'Pisa', '2024', null],
    ['3', 'Rome', '2023', '2024'],
  ]);
  expect(await lakehouse.rows('SELECT id, town, staff, year(noted) FROM ${gold}.fact_staff ORDER BY 1')).toEqual([
    ['1', 'Oslo', '4', '2023'],
    ['2', 'Pisa', '8', '2024'],
  ]);
  expect((await lakehouse.rows('DESCRIBE ${gold}.fact_staff')).slice(-2).map(([name]) => name)).toEqual([
    '# col_name',
    'town',
  ]);
});
