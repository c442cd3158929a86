import { describe, expect, test } from 'vitest';
import { compileProject } from '../../../src/core/compile';
import { checkProject } from '../../../src/core/lint/check-project';
import { lint } from '../../../src/core/lint/lint';
import { RULES } from '../../../src/core/lint/rules';
import { readFolder } from '../../../src/platform/node/read-folder';
import { corpusPath, hasCorpus } from '../../support/corpus';
import { editing } from '../../support/editing';

const column = (name, type = 'INT', more = {}) => ({ name, type, nullable: false, description: 'd', ...more });
const shop = { table_name: 'dim_shop', description: 'd', primary_key: ['shop_id'], columns: [column('shop_id')] };
const keyTo = (references, name = 'shop_id') => ({ foreign_keys: [{ columns: [name], references }] });
const sale = {
  table_name: 'fact_sale',
  description: 'd',
  grain: 'One row per shop per day',
  primary_key: ['shop_id', 'day'],
  ...keyTo('dim_shop(shop_id)'),
  load: { source: 'sales' },
  columns: [column('shop_id'), column('day', 'DATE')],
};
const history = [column('effective_from', 'TIMESTAMP'), column('effective_to', 'TIMESTAMP')];
const versioned = {
  scd_type: 2,
  primary_key: ['shop_key'],
  business_key: ['shop_id'],
  columns: [column('shop_key'), column('shop_id'), ...history],
};
const saleWith = (...columns) => ({ sale: { columns: [...sale.columns, ...columns] } });

function project({ files = {}, ...changes }) {
  const tables = { ...changes, shop: { ...shop, ...changes.shop }, sale: { ...sale, ...changes.sale } };
  const texts = Object.entries(tables).map(([name, table]) => [`yaml/a/${name}.yaml`, JSON.stringify(table)]);
  return editing({ ...Object.fromEntries(texts), 'sources/sales.yaml': 'kind: changes', ...files });
}

const problemsOf = (opened) => lint(opened.model(), opened.files());

const FAULTS = {
  'fact-without-grain': { sale: { grain: undefined } },
  'grouping-disagrees': saleWith(column('total', 'INT', { lineage: { groupby_columns: ['day'] } })),
  'grain-disagrees': { sale: { primary_key: ['day'] } },
  'big-table-too-big': {
    sale: { load: { pattern: 'one_big_table' }, table_properties: { expected_rows: '20,000,000' } },
  },
  'measure-expression': { sale: { measures: [{ name: 'half', expression: 'units / 2' }] } },
  'measure-period': {
    sale: {
      ...saleWith(column('units', 'INT', { additivity: 'semi_additive' })).sale,
      measures: [{ name: 'units', over: 'shop_id' }],
    },
  },
  'hierarchy-levels': { shop: { hierarchies: [{ name: 'places', levels: ['town'] }] } },
  'missing-primary-key': { shop: { primary_key: undefined } },
  'key-column-missing': { sale: { primary_key: ['shop_id', 'dey'] } },
  'nullable-key': { shop: { columns: [column('shop_id', 'INT', { nullable: true })] } },
  'dangling-key': { sale: keyTo('dim_shops(shop_id)') },
  'key-type-mismatch': { shop: { columns: [column('shop_id', 'BIGINT')] } },
  'key-not-unique': { shop: { primary_key: ['shop_id', 'n'], columns: [column('shop_id'), column('n')] } },
  'key-fans-out': { shop: versioned },
  'fact-to-fact': { shop: { grain: 'g', table_properties: { entity_type: 'fact' } } },
  snowflake: { sale: { table_properties: { entity_type: 'dimension' } } },
  'key-cycle': {
    shop: { foreign_keys: [{ columns: ['shop_id', 'day'], references: 'fact_sale' }], columns: sale.columns },
  },
  'scd2-without-columns': {
    shop: { ...versioned, columns: versioned.columns.slice(0, 2) },
    sale: keyTo('dim_shop(shop_key)'),
  },
  'scd2-without-business-key': { shop: { ...versioned, business_key: undefined }, sale: keyTo('dim_shop(shop_key)') },
  'tracks-audit-column': {
    shop: { ...versioned, columns: [...versioned.columns, column('loaded_at', 'DATE')] },
    sale: keyTo('dim_shop(shop_key)'),
  },
  'invalid-type': saleWith(column('note_id', 'varchar')),
  'no-columns': { other: { table_name: 'empty', description: 'd' } },
  'float-for-money': saleWith(column('netAmount', 'DOUBLE'), column('tax_rate', 'DOUBLE')),
  'text-on-fact': saleWith(column('shop_name', 'STRING'), column('receipt_no', 'STRING')),
  'measure-on-factless': { sale: { ...saleWith(column('units')).sale, grain_type: 'factless' } },
  'missing-description': { shop: { description: undefined } },
  'duplicate-table': { twin: shop },
  'duplicate-column': saleWith(column('DAY', 'DATE')),
  'illegal-name': saleWith(column('a${b}')),
  'reserved-name': saleWith(column('Unit Count')),
  'dimension-defined-twice': { twin: { ...shop, table_name: 'dim_shops', columns: [column('shop_id', 'STRING')] } },
  'missing-source-column': {
    ...saleWith(column('n', 'INT', { lineage: { silver_column: 'unitz' } })),
    files: { 'sources/sales.yaml': 'kind: changes\ncolumns: {units: INT}' },
  },
  'source-without-kind': { files: { 'sources/sales.yaml': 'name: sales' } },
  'source-key-missing': { files: { 'sources/sales.yaml': 'kind: state\nkey: sale_idd\ncolumns: {sale_id: INT}' } },
  'duplicate-source': { files: { 'sources/a.yaml': 'name: crm.people', 'sources/people.yaml': 'schema: CRM' } },
  'kind-unconfirmed': { files: { 'sources/sales.yaml': 'kind: batch\nkind_unconfirmed: true' } },
  'saved-view': { files: { 'views/sales.json': '{"tables": {"dim_shops": {}, "fact_sale": {}}}' } },
  'stale-erd': { files: { 'erd_master.md': 'erDiagram\n  dim_shop {\n    int shop_id PK\n  }\n' } },
  'stale-lineage-file': {
    files: {
      'COLUMN_LINEAGE.csv':
        'gold_table,gold_column,data_type\ndim_shop,shop_id,INT\nfact_sale,shop_id,INT\nfact_sale,day,STRING',
    },
  },
};

test('a sound star has no problem', () => {
  expect(problemsOf(project({}))).toEqual([]);
});

test.each(RULES.map(({ name }) => name))('%s finds its fault alone, and its fix removes it', (rule) => {
  const opened = project(FAULTS[rule]);
  const problems = problemsOf(opened);
  expect(problems.map((problem) => problem.rule)).toEqual([rule]);
  if (!problems[0].fixes) return;
  opened.run(problems[0].fixes[0].command);
  expect(problemsOf(opened).filter(({ severity }) => severity !== 'info')).toEqual([]);
});

test.each([
  ['a table', { sale: { grain: undefined, lint: { off: ['fact-without-grain'] } } }],
  ['the project', { sale: { grain: undefined }, files: { 'starsmith.yaml': 'lint: {off: [fact-without-grain]}' } }],
])('a rule can be switched off for %s', (_, changes) => {
  expect(problemsOf(project(changes))).toEqual([]);
});

const lineage = (stated) => saleWith(column('n', 'INT', { lineage: stated }));

test.each([
  ['source-missing', { sale: { load: undefined, bronze_source: 'Several systems' } }],
  ['join-missing', { ...lineage({ silver_table: 'tills', silver_column: 'n' }) }],
  ['logic-is-prose', lineage({ transformation_logic: 'The number of items in the basket' })],
  ['logic-missing', lineage({ transformation: 'DERIVED_CALCULATION', silver_column: 'a, b' })],
  ['source-query', { files: { 'sql/fact_sale.sql': 'SELECT shop_id, FROM WHERE' } }],
  ['load-key', { sale: { business_key: ['_refreshed_at'], ...saleWith(column('_refreshed_at', 'TIMESTAMP')).sale } }],
  ['key-column-missing', FAULTS['key-column-missing']],
  ['invalid-type', FAULTS['invalid-type']],
  ['no-columns', FAULTS['no-columns']],
  [
    'missing-source-column',
    { ...FAULTS['missing-source-column'], files: { 'sources/sales.yaml': 'columns: {shop_id: INT, day: DATE}' } },
  ],
])('what keeps a table from loading is one error: %s', (rule, changes) => {
  const opened = project(changes);
  expect(compileProject(opened.model()).plans.length).toBeLessThan(opened.model().tables.length);
  const errors = checkProject(opened.model(), opened.files()).filter(({ severity }) => severity === 'error');
  expect(errors.map((problem) => problem.rule)).toEqual([rule]);
});

describe.skipIf(!hasCorpus)('the corpus', () => {
  async function findings(set, keep) {
    const problems = problemsOf(editing((await readFolder(corpusPath(set))).files));
    return problems.filter(keep).map(({ rule, at }) => `${rule} ${at.file.replace(/.*\/|\..*/g, '')}`);
  }

  test('bikeshare has no error, and its key to an SCD2 business key is found', async () => {
    const kept = ({ severity, rule }) => severity === 'error' || /stale|fans-out|disagrees/.test(rule);
    expect(await findings('gold-yaml-bikeshare', kept)).toEqual(['key-fans-out fact_trip']);
  });

  test('waterworks has the faults that it lists, and no other error', async () => {
    const kept = ({ severity, rule }) => severity === 'error' || /stale|unique|float|fact-to/.test(rule);
    expect([...new Set(await findings('gold-yaml-waterworks', kept))].sort()).toEqual([
      'dangling-key fact_alarm',
      'dangling-key fact_sensor_reading',
      'fact-to-fact fact_alarm',
      'fact-to-fact fact_charge',
      'fact-to-fact fact_sample_result',
      'float-for-money fact_payment',
      'invalid-type fact_tariff_price',
      'key-column-missing fact_burst',
      'key-column-missing fact_sample_result',
      'key-not-unique fact_alarm',
      'stale-erd 00_master_erd',
    ]);
  });
});

test.each([
  [['ss_item_sk', 'ss_ticket_number'], 'item and ticket number'],
  [['order_id', 'order_line'], 'order and order line'],
  [['shop_key', 'SoldOn'], 'shop and sold on'],
])('the grain proposed for %j is in plain words', (key, words) => {
  const changes = { grain: undefined, foreign_keys: [], primary_key: key, columns: key.map((name) => column(name)) };
  const problem = problemsOf(project({ sale: changes })).find(({ rule }) => rule === 'fact-without-grain');
  expect(JSON.stringify(problem)).toContain(`"One row per ${words}"`);
});

test.each([
  ['start_date', 'end_date'],
  ['dbt_valid_from', 'dbt_valid_to'],
  ['__START_AT', '__END_AT'],
])('an SCD2 with %s and %s is offered them as its window', (from, to) => {
  const columns = [...versioned.columns.slice(0, 2), column(from, 'TIMESTAMP'), column(to, 'TIMESTAMP')];
  const opened = project({ shop: { ...versioned, columns } });
  opened.run(problemsOf(opened).find(({ rule }) => rule === 'scd2-without-columns').fixes[0].command);
  expect(opened.model().tables.find(({ name }) => name === 'dim_shop').load.columns).toEqual({
    valid_from: from,
    valid_to: to,
  });
  expect(compileProject(opened.model()).plans.map(({ table }) => table)).toContain('dim_shop');
});
