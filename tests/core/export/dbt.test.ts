import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { loadExample } from '../../../src/core/api/examples';
import { applyExport, driftOf } from '../../../src/platform/node/export-folder';
import { writeFiles } from '../../../src/platform/node/write-files';
import { columns, design } from '../../support/design';
import { exported, messages, scratchFolder } from '../../support/exporting';
import { session } from '../../support/session';
import { afterEachBatch, StandIn } from '../../support/targets/dbt-at-work';

const retail = await exported('dbt', await loadExample('retail'));

const shops = (more = {}, ...extra) => ({
  table_name: 'dim_shop',
  primary_key: { columns: ['shop_key'] },
  business_key: { columns: ['shop'] },
  columns: columns('shop_key INT', 'shop STRING', ...extra),
  load: { source: 'shops' },
  ...more,
});

const delivered = (kind, ...batches) => ({
  'sources/shops.yaml': { kind, columns: columns('shop STRING') },
  ...Object.fromEntries(batches.map((rows, at) => [`samples/shops/0${at + 1}.csv`, `shop\n${rows}\n`])),
});

/** The query's rows after the last batch, and the tests that then fail. */
async function built(files, query) {
  const dbt = new StandIn(session, (await exported('dbt', files)).files);
  const found = {};
  await afterEachBatch(session, files, async ({ loadTime }) => {
    found.failed = await dbt.build(loadTime);
    found.rows = (await session.execute(query)).rows.map(String).sort();
  });
  return found;
}

test.each(['changes', 'state', 'batch'])('a member of a source of kind %s keeps its number', async (kind) => {
  const { rows } = await built(design([shops()], delivered(kind, 'b\nc', 'a\nc')), 'SELECT * FROM mart.dim_shop');
  expect(rows).toEqual(['1,b', '2,c', '3,a']);
});

test.each(['state', 'batch'])('a source of kind %s replaces the periods that it has', async (kind) => {
  const stock = {
    table_name: 'fact_stock',
    primary_key: { columns: ['day', 'shop'] },
    columns: columns('day INT', 'shop STRING'),
    load: { source: 'stock', mode: 'replace_where', partition_by: ['day'] },
  };
  const files = design([stock], {
    'sources/stock.yaml': { kind, columns: stock.columns },
    'samples/stock/01.csv': 'day,shop\n1,a\n2,a\n2,b\n',
    'samples/stock/02.csv': 'day,shop\n2,a\n2,c\n',
  });
  expect(await built(files, 'SELECT * FROM mart.fact_stock')).toEqual({ rows: ['1,a', '2,a', '2,c'], failed: [] });
});

test('a source row with no sequence value fails a test', async () => {
  const silver = {
    'sources/shops.yaml': { kind: 'changes', columns: columns('shop STRING', 'at DATE') },
    'samples/shops/01.csv': 'shop,at\na,\n',
  };
  const { files } = await exported('dbt', design([shops({ load: { source: 'shops', sequence_by: 'at' } })], silver));
  const failed = [];
  await afterEachBatch(session, design([shops()], silver), async ({ loadTime }) =>
    failed.push(...(await new StandIn(session, files).build(loadTime))),
  );
  expect(failed).toEqual(['dim_shop_has_an_ordered_source']);
});

test('what cannot be computed again outlasts a full refresh', () => {
  const lasting = [...retail.files].filter(([, text]) => text.includes('full_refresh=false')).map(([path]) => path);
  expect(lasting.sort()).toEqual([
    'models/retail/shared/dim_store.sql',
    'models/retail/staging/stg_retail__stock_counts_log.sql',
  ]);
});

test("users' text stays text under Jinja", async () => {
  const text = '{{ 1 + 1 }} {% raw %} {# {{{ #} }}';
  const note = {
    name: 'note',
    type: 'STRING',
    description: text,
    lineage: { transformation_logic: `concat(shop, '${text}')` },
  };
  const files = design([shops({ description: text }, note)], delivered('state', 'a'));
  expect((await built(files, 'SELECT note FROM mart.dim_shop')).rows).toEqual([`a${text}`]);
  const project = await exported('dbt', files);
  const [model] = parse(project.files.get('models/starsmith/test/_test__models.yml')).models;
  const dbt = new StandIn(session, project.files);
  expect([model, model.columns[2]].map(({ description }) => dbt.render(description).sql)).toEqual([text, text]);
});

test('a column that dbt would paste into a template is refused', async () => {
  const project = await exported('dbt', design([shops({}, { name: '{{x}}', type: 'STRING' })]));
  expect(messages(project, 'error')).toEqual([expect.stringMatching(/dim_shop cannot load.*cannot quote the column/)]);
});

test('row rules become tests, with their action', async () => {
  const rules = [{ accepted: ['a', 'b'], action: 'warn' }, { pattern: '[a-b]' }];
  const table = shops({ columns: columns('shop_key INT', { name: 'shop', type: 'STRING', rules }) });
  const { files } = await exported('dbt', design([table], delivered('state', 'a')));
  expect(parse(files.get('models/starsmith/test/_test__models.yml')).models[0].columns[1].data_tests).toContainEqual({
    accepted_values: { arguments: { values: ['a', 'b'] }, config: { severity: 'warn' } },
  });
  const dbt = new StandIn(session, files);
  await afterEachBatch(session, design([shops()], delivered('state', 'a', 'c')), async ({ number, loadTime }) =>
    expect(await dbt.build(loadTime)).toEqual(number === 1 ? [] : ['dim_shop_keeps_its_rules']),
  );
});

test('a level is taken on its last day, and a dimension has an entity for each role', () => {
  const modelsOf = (path) => parse(retail.files.get(`models/retail/${path}.yml`)).models;
  const [{ metrics, agg_time_dimension: day }] = modelsOf('semantic/sem_fact_inventory');
  expect(metrics.find(({ name }) => name === 'units_on_hand').non_additive_dimension).toEqual({
    name: day,
    window_agg: 'max',
  });
  const calendar = modelsOf('shared/_shared__models').find(({ name }) => name === 'dim_date');
  expect(calendar.derived_semantics.entities.map(({ name }) => name).sort()).toEqual([
    'count_date',
    'order_date',
    'ship_date',
  ]);
});

test('a scenario is a unit test for each batch', () => {
  const tests = parse(retail.files.get('models/retail/_retail__unit_tests.yml')).unit_tests;
  expect(tests.map(({ model, expect }) => [model, expect.rows.length])).toEqual([
    ['dim_customer', 2],
    ['dim_customer', 4],
  ]);
});

test("an export leaves a dbt project's own files alone, and starts one where there is none", (context) => {
  const [fresh, existing] = [scratchFolder(context), scratchFolder(context)];
  const own = new Map([
    ['dbt_project.yml', 'name: mine\n'],
    ['models/sources.yml', 'sources: [{name: silver}]\n'],
  ]);
  writeFiles(existing, own);
  const drift = (out) => driftOf(out, 'dbt', retail.files, []);
  expect(
    drift(existing).outdated.filter(({ path, keepAs }) => keepAs || !/^(models|tests|macros)\/retail\//.test(path)),
  ).toEqual([]);
  for (const out of [fresh, existing]) applyExport(out, drift(out));
  for (const [path, text] of own) expect(readFileSync(join(existing, path), 'utf8')).toBe(text);
  expect(drift(fresh)).toEqual({ outdated: [], leftovers: [], record: [] });
  expect(parse(readFileSync(join(fresh, 'dbt_project.yml'), 'utf8')).name).toBe('retail');
  writeFileSync(join(fresh, 'dbt_project.yml'), 'name: edited\n');
  expect(drift(fresh)).toEqual({ outdated: [], leftovers: [], record: [] });
});
