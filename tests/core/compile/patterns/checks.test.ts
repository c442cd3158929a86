import { describe, expect, test } from 'vitest';
import { freshnessCheck, printSteps, tableChecks } from '../../../../src/core/compile';
import { readProject } from '../../../../src/core/project/read-project';
import { draftSpec } from '../../../../src/core/spec';
import { design as filesWith, table } from '../../../support/design';
import { preview, problemsOf, source } from '../../../support/previewing';

const sales = source('sales', 'id INT, amount DECIMAL(6,2), sold_on DATE', [
  ['1,5.00,2025-01-01'],
  ['2,-0.25,2025-06-01', '3,,'],
]);
const checked = (checks, load = {}) =>
  table('fact_sale', ['id INT!', 'amount DECIMAL(6,2)', 'sold_on DATE'], {
    primary_key: ['id'],
    load: { source: 'sales', checks, ...load },
  });

describe("the user's checks", () => {
  test.each([
    [{ max_rows: 2 }, 'fact_sale has 3 rows, more than max_rows (2).'],
    [{ ranges: { amount: { min: -0.2 } } }, 'id 2: amount is -0.25, which is below its min of -0.2'],
    [
      { ranges: { sold_on: { max: '2025-05-31' } } },
      'id 2: sold_on is 2025-06-01, which is above its max of 2025-05-31',
    ],
    [
      { pre_run: "SELECT 'fail' AS __action, 'No amount' AS __message, id FROM sales WHERE amount IS NULL" },
      'No amount (1 row)\n  id 3',
    ],
    [{ post_run: "SELECT 'FAIL' AS __action, 'Refund' AS __message FROM fact_sale WHERE amount < 0;" }, 'Refund'],
    [{ post_run: 'SELECT * FROM fact_sale WHERE amount < 0' }, 'The post-run check returned rows. (1 row)\n  id 2'],
    [
      {
        post_run:
          "SELECT * FROM (SELECT 'fail' AS __action, 'Refund' AS __message FROM fact_sale WHERE amount < 0) AS t",
      },
      'Refund',
    ],
    [
      { post_run: "SELECT 'fail' AS __action, count(*) FROM fact_sale HAVING count(*) > 1" },
      'The post-run check returned rows.',
    ],
  ])('%j fails the second batch and leaves the table as it was', async (checks, message) => {
    const result = await preview(checked(checks), sales);
    expect(result.errors).toEqual([expect.stringContaining(message)]);
    expect(result.statuses).toEqual(['loaded', 'failed']);
    expect(result.rows('fact_sale')).toEqual(['1,5.00,2025-01-01']);
  });

  test('bounds are inclusive, and NULL is within any range', async () => {
    const checks = { min_rows: 1, max_rows: 3, count_must_equal: 'sales', ranges: { amount: { min: -0.25, max: 5 } } };
    expect((await preview(checked(checks), sales)).errors).toEqual([]);
  });

  test('min_rows and count_must_equal say the counts', async () => {
    expect((await preview(checked({ min_rows: 2 }), sales)).errors).toEqual([
      expect.stringContaining('has 1 rows, fewer than min_rows (2)'),
    ]);
    const filtered = await preview(checked({ count_must_equal: 'sales' }, { where: 'amount > 0' }), sales);
    expect(filtered.errors).toEqual([expect.stringContaining('fact_sale has 1 rows, but sales has 3.')]);
  });

  test('a warning lets the load stand', async () => {
    const post_run = "SELECT CASE WHEN amount < 0 THEN 'warning' END AS __action, 'Refund' AS __message FROM fact_sale";
    const result = await preview(checked({ post_run }), sales);
    expect([result.errors, result.warnings]).toEqual([[], ['fact_sale, batch 2: Refund']]);
    expect(result.rows('fact_sale')).toHaveLength(3);
  });

  test('a skip query skips the load and its checks', async () => {
    const result = await preview(checked({ skip: 'SELECT count(*) < 2 AS __skip FROM sales', min_rows: 3 }), sales);
    expect(result.statuses).toEqual(['skipped', 'loaded']);
    expect(result.rows('fact_sale', 1)).toEqual([]);
  });

  test.each([
    [{ min_rows: 3, max_rows: 2 }, 'load.checks'],
    [{ ranges: { price: { min: 0 } } }, 'load.checks.ranges.price'],
    [{ ranges: { amount: { min: '0; DROP TABLE x' } } }, 'load.checks.ranges.amount.min'],
    [{ skip: 'SELECT TRUE AS stop' }, 'load.checks.skip'],
    [{ pre_run: 'DELETE FROM fact_sale' }, 'load.checks.pre_run'],
    [{ post_run: 'SELECT 1; SELECT 2' }, 'load.checks.post_run'],
  ])('%j is refused on its line', (checks, path) => {
    expect(problemsOf(checked(checks), sales)).toEqual([`error check ${path}`]);
  });
});

describe('orphans', () => {
  const star = (checks) => [
    table('dim_shop', ['shop_id INT!'], { primary_key: ['shop_id'], load: { source: 'shops' } }),
    table('fact_sale', ['id INT!', 'shop_id INT'], {
      primary_key: ['id'],
      foreign_keys: [{ columns: ['shop_id'], references: 'dim_shop(shop_id)' }],
      load: { source: 'sales', checks },
    }),
    source('shops', 'shop_id', [['1']]),
    source('sales', 'id, shop_id', [['1,1', '2,'], ['3,9']]),
  ];

  test('fail the load and are named, but NULL is none', async () => {
    const result = await preview(...star());
    expect(result.errors).toEqual([
      'fact_sale, batch 2: shop_id matches no row of dim_shop. (1 row)\n  id 3, shop_id 9 (samples/sales/02.csv, row 2)',
    ]);
    expect(result.rows('fact_sale')).toEqual(['1,1', '2,']);
  });

  test('can be let in with a warning', async () => {
    const result = await preview(...star({ orphans: 'warning' }));
    expect([result.errors.length, result.warnings.length, result.rows('fact_sale').length]).toEqual([0, 1, 3]);
  });
});

test.each([
  ['sum(amount)', [expect.stringMatching(/The join to shops finds several rows.*\n {2}id 1, matching_rows 2/)]],
  ['max(amount)', []],
  ['sum(size)', []],
])('a join that repeats rows fails only if that changes %s', async (logic, errors) => {
  const design = table('fact_city', ['city STRING', `total DOUBLE = ${logic}`], {
    grain_type: 'aggregated',
    load: { source: 'sales', joins: [{ source: 'shops', using: ['id'] }] },
  });
  const shops = source('shops', 'id INT, city STRING, size INT', [['1,Oslo,5', '1,Oslo,6']]);
  const result = await preview(design, source('sales', 'id INT, amount INT', [['1,5']]), shops);
  expect([result.errors, result.warnings]).toEqual([errors, []]);
});

describe('generated checks catch a load that was edited wrongly', () => {
  const columns = [
    'id INT!',
    'effective_from TIMESTAMP!',
    'effective_to TIMESTAMP',
    'is_current BOOLEAN!',
    'record_updated_timestamp TIMESTAMP',
  ];
  const DIMENSION = table('dim_x', columns, { scd_type: 2, business_key: { columns: ['id'] }, load: { source: 'xs' } });
  const FACT = table('dim_x', ['id INT!', 'name STRING'], { primary_key: ['id'], load: { source: 'xs' } });
  const version = (from, to, current, audit = "TIMESTAMP '2025-01-01'") =>
    `(1, TIMESTAMP '2025-01-0${from}', ${to ? `TIMESTAMP '2025-01-0${to}'` : 'NULL'}, ${current}, ${audit})`;

  /** A load that inserts these rows, and then runs the generated checks. */
  async function errorsAfter(design, values) {
    const { model } = readProject(filesWith([design]));
    const checks = printSteps(tableChecks(draftSpec(model, model.tables[0])));
    const load = { 'sql/dim_x.load.sql': `INSERT INTO gold.dim_x VALUES ${values.join(', ')};\n\n${checks}` };
    return (await preview(design, load)).errors.join();
  }

  test.each([
    ['nothing in sound history', DIMENSION, [version(1, 2, false), version(3, 0, true)], /^$/],
    [
      'two current versions',
      DIMENSION,
      [version(1, 2, true), version(2, 0, true)],
      /Only the last version can be current/,
    ],
    ['overlapping windows', DIMENSION, [version(1, 3, false), version(2, 0, true)], /overlaps the next/],
    ['an open window before another', DIMENSION, [version(1, 0, false), version(2, 0, true)], /overlaps the next/],
    ['an empty window', DIMENSION, [version(2, 2, false)], /ends before it has begun/],
    ['an empty audit column', DIMENSION, [version(1, 0, true, 'NULL')], /record_updated_timestamp cannot be NULL/],
    ['a duplicate at the grain', FACT, ["(1, 'a')", "(1, 'b')"], /Rows share their id/],
  ])('%s', async (_, design, values, message) => {
    expect(await errorsAfter(design, values)).toMatch(message);
  });
});

test('freshness is no part of a load, and fails a deployed table after 180 minutes', async () => {
  const design = table('fact_sale', ['id INT!', 'record_updated_timestamp TIMESTAMP'], {
    primary_key: ['id'],
    load: { source: 'sales' },
  });
  const result = await preview(design, sales, { 'samples/batches.yaml': '1: 2020-01-01\n2: 2020-01-02\n' });
  expect([...result.errors, ...result.warnings]).toEqual([]);
  const { model } = readProject(filesWith([design]));
  const [{ sql }] = freshnessCheck(draftSpec(model, model.tables[0]));
  const staleAt = (time) => result.query(sql.replace(/\$\{gold\}/, 'gold').replace(/\$\{load_time\}/, `'${time}'`));
  expect(await staleAt('2020-01-02 03:00:00')).toEqual([]);
  expect(await staleAt('2020-01-02 03:00:01')).toEqual(['0']);
});

test.each([
  [{ table_options: { cluster_by: 'id' } }, 'error table-options load.table_options.cluster_by'],
  [{ table_options: { zorder: ['id'] } }, 'warning table-options load.table_options.zorder'],
  [{ table_options: { cluster_by: ['shop'] } }, 'warning table-options load.table_options.cluster_by'],
  [
    { table_options: { cluster_by: ['id'], partition_by: ['sold_on'] } },
    'warning table-options load.table_options.partition_by',
  ],
  [
    { table_options: { primary_key: { pk: { keys: ['shop'] } } } },
    'warning table-options load.table_options.primary_key',
  ],
  [{ spark_options: { conf: { 'spark.sql.ansi.enabled': false } } }, 'warning job-options load.spark_options'],
  [{ spark_options: { other: {} } }, expect.stringMatching(/ load\.spark_options/)],
  [{ invoker_options: { pre_run: { notebook: 'a' } } }, expect.stringMatching(/^error .* load\.invoker_options/)],
  [{ mode: 'invoke' }, 'warning job-options load.mode'],
  [{ udfs: 'one' }, expect.stringMatching(/^error .* load\.udfs/)],
  [{ requirements: ['pandas'] }, expect.stringMatching(/^error .* load\.requirements/)],
  [{ timeout: 0 }, expect.stringMatching(/^error .* load\.timeout/)],
  [{ parents: ['dim_gone'] }, 'warning job-options load.parents'],
  [{ correct_valid_from: true }, 'warning load-option-ignored load.correct_valid_from'],
])('the carried option %j gets a problem on its line', (load, problem) => {
  expect(problemsOf(checked(undefined, load), sales)).toContainEqual(problem);
});
