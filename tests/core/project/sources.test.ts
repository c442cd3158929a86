import { expect, test } from 'vitest';
import { sourceOf } from '../../../src/core/model/questions';
import { locateSource } from '../../../src/core/model/source-place';
import { sourcesInUse } from '../../../src/core/project/sources-read';
import { columns, design } from '../../support/design';
import { modelOf } from '../../support/projects';

const declaring = (...sources) =>
  modelOf({
    'starsmith.yaml': 'format: 2\ncatalogs: {silver: lake}\nschemas: {silver: clean}',
    ...Object.fromEntries(sources.map((text, index) => [`sources/${index}.yaml`, text])),
  });

const SALES = '{name: orders, schema: sales}';
const ERP = '{name: orders, catalog: erp, schema: sales}';

test.each([
  // The declared sources, the name as written; then its own name, where it is, and whether a file declares it.
  [[], 'orders', 'orders', 'orders', false],
  [[], 'silver.orders', 'orders', 'orders', false],
  [[], 'LAKE.Clean.orders', 'orders', 'orders', false],
  [[], '${catalog}.${silver}.orders', 'orders', 'orders', false],
  [[], 'lake.crm.orders', 'crm.orders', 'crm.orders', false],
  [[], 'main.clean.orders', 'main.clean.orders', 'main.clean.orders', false],
  [[], 'erp.${silver}.orders', 'erp.clean.orders', 'erp.clean.orders', false],
  [[], '`crm`.`a.b`', 'crm.`a.b`', 'crm.a.b', false],
  [[SALES], 'Orders', 'orders', 'sales.orders', true],
  [[SALES], 'lake.sales.orders', 'orders', 'sales.orders', true],
  [[SALES], 'silver.orders', 'clean.orders', 'orders', false],
  [[ERP], 'sales.orders', 'orders', 'erp.sales.orders', true],
  [[ERP], 'lake.sales.orders', 'lake.sales.orders', 'sales.orders', false],
  [['{name: orders, catalog: erp}'], 'lake.clean.orders', 'lake.clean.orders', 'orders', false],
  [['{name: silver.orders}'], 'orders', 'silver.orders', 'orders', true],
  [['{name: crm.orders}'], 'orders', 'orders', 'orders', false],
  [['{name: erp.crm.orders}', '{name: lake.crm.orders}'], '`crm`.orders', 'lake.crm.orders', 'crm.orders', true],
])('with %j, %s is called %s and is at %s', (sources, written, name, place, isDeclared) => {
  const model = declaring(...sources);
  const found = locateSource(model, written);
  expect([
    found.name,
    [found.catalog, found.schema, found.table].filter(Boolean).join('.'),
    'declared' in found,
  ]).toEqual([name, place, isDeclared]);
  expect(locateSource(model, name)).toEqual(found);
});

const tableWith = (keys, ...tables) => ({
  table_name: 'dim_a',
  ...keys,
  columns: tables.map((silver_table, index) => ({ name: `c${index}`, type: 'INT', lineage: { silver_table } })),
});

test.each([
  [tableWith({}, 'erp.finance.vendors (joined)'), 'erp.finance.vendors'],
  [tableWith({}, 'b', 'b', 'a', 'crm.a', 'a'), 'crm.a'],
  [tableWith({ silver_source: 'crm.a' }, 'a'), 'crm.a'],
  [tableWith({ silver_source: 'crm.a' }), 'crm.a'],
  [tableWith({ bronze_source: 'raw.a' }), 'a'],
])('the source of %j is %s', (table, source) => {
  expect(sourceOf(modelOf(Object.fromEntries(design([table]))).tables[0])).toBe(source);
});

test('the sources in use are those of loads, joins, queries and edited loads, and no Gold table', () => {
  const table = (table_name, load, more) => ({ table_name, load, columns: columns('id INT'), ...more });
  const files = design(
    [
      table('dim_a', { source: 'main.crm.a' }, { table_properties: { role_playing_roles: [{ view_name: 'buyer' }] } }),
      table('dim_b', { source: 'silver.b', joins: [{ source: 'CRM.a' }, { source: 'buyer' }, { source: 'gold.x' }] }),
      table('dim_c', { source: 'unread' }),
      table('dim_d', { source: 'b' }),
      table('own'),
      table('dim_e', { source: 'elsewhere', mode: 'invoke' }),
    ],
    {
      'sql/dim_c.sql': 'WITH w AS (SELECT * FROM erp.hr.c) SELECT * FROM w JOIN dim_a USING (id)',
      'sql/dim_d.load.sql':
        'CREATE TEMP VIEW v AS SELECT * FROM ${silver}.d; INSERT INTO dim_d SELECT * FROM v, dim_d__state',
    },
  );
  const found = sourcesInUse(modelOf(Object.fromEntries(files)));
  expect(found.map(({ name, readers }) => `${name}: ${[...readers.keys()].map((each) => each.name)}`)).toEqual([
    'crm.a: dim_a,dim_b',
    'b: dim_b,dim_d',
    'erp.hr.c: dim_c',
    'd: dim_d',
    'own: own',
  ]);
});
