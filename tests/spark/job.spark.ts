import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'vitest';
import { diffModels, migrationScript } from '../../src/core/deploy';
import { columns, design } from '../support/design';
import { exported, projectOf } from '../support/exporting';
import { expectSameAsPreview } from './against-preview';
import { python, spark } from './bridge';
import { Lakehouse, runScript } from './lakehouse';
import { CHANGES, DATA, dimension, EVENTS } from './streams';

const without = (files, batch) => new Map([...files].filter(([path]) => !path.endsWith(`0${batch}.csv`)));

const incremental = { column: 'arrival' };
const GROWING = without(
  design(
    [
      dimension('dim_history', 2, { ...CHANGES, incremental, surrogate_key: 'row_number' }),
      { table_name: 'fact_event', load: { source: 'events', mode: 'append', incremental }, columns: DATA },
    ],
    EVENTS,
  ),
  3,
);

test('the plain Spark scripts load what the preview loads', async (context) => {
  const run = async (lakehouse, wanted, loadTime) => {
    const { files } = await exported('sql', lakehouse.located(GROWING));
    for (const [, text] of [...files].filter(([path]) => wanted.test(path))) {
      await runScript(text.replace('CAST(current_timestamp() AS STRING)', `'${loadTime}'`));
    }
  };
  await expectSameAsPreview(context, GROWING, {
    setUp: (lakehouse) => run(lakehouse, /^spark\/0[123]/),
    load: (lakehouse, { number, loadTime }) => run(lakehouse, number === 1 ? /^spark\/04/ : /^spark\/0[45]/, loadTime),
  });
});

const SHOPS = columns('id INT', 'town STRING', 'staff INT', 'fax STRING', 'changed_at TIMESTAMP');

const shop = (specs, load = {}, more = {}) => ({
  table_name: 'dim_shop',
  primary_key: { columns: ['id'] },
  load: { source: 'shops', ...load },
  columns: columns(...specs),
  ...more,
});

async function loaded(context, ...tables) {
  const lakehouse = await new Lakehouse(context).deploy(design(tables));
  await lakehouse.createSources([['shops', SHOPS]]);
  await addShops(
    lakehouse,
    "(1, 'Oslo', 4, '11', TIMESTAMP '2024-01-01'), (2, 'Rome', 7, NULL, TIMESTAMP '2024-01-01')",
  );
  await lakehouse.run('setup_tables');
  return lakehouse;
}

const addShops = (lakehouse, rows) => spark(`INSERT INTO ${lakehouse.silver('shops')} VALUES ${rows}`);

test('a stale plan stops the job before any write', async (context) => {
  const { expect } = context;
  const lakehouse = await new Lakehouse(context).deploy(design([shop(['id INT!'])]));
  const [file, added] = ['dim_shop', 'dim_new'].map((name) =>
    join(lakehouse.folder, `gold_layer_design/yaml/test/${name}.yaml`),
  );
  writeFileSync(file, readFileSync(file, 'utf8').replaceAll('\n', '\r\n'));
  const script = join(lakehouse.source, 'sql/dim_shop.sql');
  writeFileSync(script, readFileSync(script, 'utf8').replaceAll('\n', '\r\n'));
  expect(await lakehouse.run('setup_tables', { dry_run: 'true' })).toContain('dry run, not done: Create dim_shop');
  appendFileSync(file, 'description: Changed\n');
  appendFileSync(script, 'DROP TABLE dim_shop;\n');
  writeFileSync(added, 'table_name: dim_new\n');
  for (const script of [
    'setup_tables',
    'add_fk_constraints',
    'create_metric_views',
    'merge_gold_tables',
    'validate_gold',
  ]) {
    expect((await lakehouse.attempt(script)).error).toMatch(
      /stale.*dim_new.yaml, .*dim_shop.yaml, sql\/dim_shop.sql.*starsmith export/,
    );
  }
  expect(await spark(`SHOW SCHEMAS LIKE '${lakehouse.schemas.gold}'`)).toEqual([]);
});

test('a NULL sequence value and an empty snapshot fail their tables, and those that need them', async (context) => {
  const ordered = shop(['id INT!', 'town STRING'], { sequence_by: 'fax' });
  const emptied = shop(['id INT!'], { snapshot: true, where: 'id > 9' }, { table_name: 'dim_none' });
  const child = shop(['id INT!'], { parents: ['dim_shop'] }, { table_name: 'dim_child' });
  const lakehouse = await loaded(context, ordered, emptied, child);
  const { error } = await lakehouse.attempt('merge_gold_tables');
  context.expect(error).toMatch(/dim_shop failed: These rows cannot be loaded.*id='2', reason='fax is NULL/s);
  context.expect(error).toContain('dim_none failed: The snapshot is empty');
  context.expect(error).toContain('dim_child failed: Not loaded, because dim_shop failed');
  context.expect(await lakehouse.rows('SELECT * FROM ${gold}.dim_shop')).toEqual([]);
});

test('set-up applies the safe changes, keeps the rows and the text, and refuses the rest', async (context) => {
  const { expect } = context;
  const text = 'It\'s `${gold}` {{x}} \\ """\n<b>; --';
  const odd = { name: "a `b` 'c' {{d}};", type: 'STRING', description: text, lineage: { silver_column: 'town' } };
  const table_options = { partition_by: ['fax'], zorder_by: ['id'] };
  const first = shop(['id INT!', odd, 'staff INT!', 'fax STRING'], { table_options }, { description: text });
  const lakehouse = await loaded(context, first);
  expect(await lakehouse.run('merge_gold_tables')).toContain('Compact and order the files');
  expect((await lakehouse.rows('DESCRIBE ${gold}.dim_shop'))[1]).toEqual([odd.name, 'string', text]);

  const grown = columns(
    'id INT!',
    'changed_at TIMESTAMP',
    'staff BIGINT',
    { ...odd, description: `${text}!` },
    'fax STRING',
  );
  await lakehouse.deploy(design([{ ...first, description: 'Shops', columns: grown }]));
  expect((await lakehouse.attempt('validate_gold')).error).toMatch(/lacks the column changed_at.*Run the set-up job/s);
  await lakehouse.run('setup_tables');
  expect(await lakehouse.run('validate_gold')).toContain('valid, 2 rows');
  const rows = [
    ['1', null, '4', 'Oslo', '11'],
    ['2', null, '7', 'Rome', null],
  ];
  expect(await lakehouse.rows('SELECT * FROM ${gold}.dim_shop ORDER BY id')).toEqual(rows);

  await lakehouse.deploy(design([shop(['id INT!', 'staff STRING', 'town STRING'])]));
  expect((await lakehouse.attempt('setup_tables')).error).toMatch(
    /Nothing was changed.*staff is BIGINT.*starsmith diff/s,
  );
  expect(await lakehouse.rows('SELECT * FROM ${gold}.dim_shop ORDER BY id')).toEqual(rows);
});

test('a migration keeps the rows and the history, so that a late row still finds its place', async (context) => {
  const { expect } = context;
  const history = (specs, more) =>
    shop(
      [...specs, 'effective_from TIMESTAMP!', 'effective_to TIMESTAMP'],
      { sequence_by: 'changed_at', incremental: { column: 'id' } },
      {
        scd_type: 2,
        primary_key: { columns: ['id', 'effective_from'] },
        ...more,
      },
    );
  const lakehouse = await loaded(
    context,
    history(['id INT!', 'town STRING', 'staff INT', 'fax STRING'], { clustering: ['staff'] }),
  );
  await lakehouse.run('merge_gold_tables');
  const before = lakehouse.model;
  const city = { name: 'city', type: 'STRING', renamed_from: 'town', lineage: { silver_column: 'town' } };
  const after = design(
    [history(['id BIGINT!', 'staff STRING', city], { table_name: 'dim_store', renamed_from: 'dim_shop' })],
    { 'sources/shops.yaml': { name: 'shops', kind: 'batch' } },
  );
  await lakehouse.deploy(after);
  expect((await lakehouse.attempt('setup_tables')).error).toContain('still called dim_shop');

  const { model } = projectOf(lakehouse.located(after));
  await runScript(migrationScript(diffModels(before, model), model, { allowDataLoss: true }));
  expect(await lakehouse.run('setup_tables')).not.toContain('[dim_store] Mend');
  await spark(`INSERT OVERWRITE ${lakehouse.silver('shops')} VALUES (2, 'Pisa', 5, NULL, TIMESTAMP '2023-06-01')`);
  await lakehouse.run('merge_gold_tables');
  expect(
    await lakehouse.rows(
      'SELECT id, staff, city, year(effective_from), year(effective_to) FROM ${gold}.dim_store ORDER BY 1, 4',
    ),
  ).toEqual([
    ['1', '4', 'Oslo', '2024', null],
    ['2', '5', 'Pisa', '2023', '2024'],
    ['2', '7', 'Rome', '2024', null],
  ]);
});

test.for([
  ['on the command line', { arguments: ['--gold-schema', 'elsewhere', '--dry-run'] }],
  ['as variables', { variables: { gold_schema: 'elsewhere', dry_run: true } }],
])('a script runs outside Databricks, with its parameters %s', async ([_, parameters], context) => {
  const lakehouse = await new Lakehouse(context).deploy(design([shop(['id INT!'])]));
  const log = await python('plainScript', { path: join(lakehouse.source, 'setup_tables.py'), ...parameters });
  context.expect(log).toContain('dry run, not done: Create `elsewhere` if it is missing');
});

test('set-up leaves an unchanged view alone, and makes a changed one again', async (context) => {
  const view = (...specs) => design([shop(specs, { mode: 'memory' })]);
  const lakehouse = await loaded(context, shop(['id INT!'], { mode: 'memory' }));
  const replaced = async () =>
    (await lakehouse.attempt('setup_tables')).statements.filter((text) => text.startsWith('CREATE OR REPLACE VIEW'));
  context.expect(await replaced()).toEqual([]);
  await lakehouse.deploy(view('id INT!', 'town STRING'));
  context.expect(await replaced()).toHaveLength(1);
  context.expect(await lakehouse.lines('SELECT * FROM ${gold}.dim_shop')).toEqual(['1,Oslo', '2,Rome']);
});

test.for([
  [{ full_refresh: 'dim_shop;dim_nope' }, 'full_refresh: no table of the design has a plan named dim_nope'],
  [{ erase: 'dim_shop.code=1' }, "the design stores no column 'dim_shop.code'"],
  [{ gold_schema: 'gold', work_schema: 'Gold' }, "work_schema cannot be Gold's own schema"],
  [{ max_parallel: '0' }, 'max_parallel must be a whole number from 1'],
])('the parameters %j stop the job before any statement', async ([parameters, message], context) => {
  const lakehouse = await new Lakehouse(context).deploy(design([shop(['id INT!'])]));
  const { error, statements } = await lakehouse.attempt('merge_gold_tables', parameters);
  context.expect([error, statements]).toEqual([context.expect.stringContaining(message), []]);
});
