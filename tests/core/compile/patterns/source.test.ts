import { describe, expect, test } from 'vitest';
import { readProject } from '../../../../src/core/project/read-project';
import { resolveTable, sourceNeeds } from '../../../../src/core/spec';
import { design as filesWith, table } from '../../../support/design';
import { preview, problemsOf, source } from '../../../support/previewing';

const LINES = ['1,7,2,1.50,2025-01-01 09:30:00', '2,7,0,4.00,2025-01-02 00:00:00', '3,8,1,,2025-01-03 23:59:59'];
const lines = source('lines', 'id INT, shop_id INT, quantity INT, price DECIMAL(5,2), sold_at TIMESTAMP', [LINES]);
const undeclared = source('lines', 'id, shop_id, quantity, price, sold_at', [LINES]);
const fact = (columns, load = {}, keys = {}) =>
  table('fact_line', ['id INT!', ...columns], { primary_key: ['id'], load: { source: 'lines', ...load }, ...keys });
const column = (name, type, lineage) => ({ name, type, lineage });

describe.each([
  ['declared', lines],
  ['not declared', undeclared],
])('lineage, when the source is %s', (_, rows) => {
  test.each([
    ['renames', [column('n', 'BIGINT', { silver_column: 'quantity' })], ['1,2', '2,0', '3,1']],
    [
      'truncates',
      [column('d', 'DATE', { silver_column: 'sold_at', transformation: 'DATE_TRUNC' })],
      ['1,2025-01-01', '2,2025-01-02', '3,2025-01-03'],
    ],
    ['runs SQL', ['total DECIMAL(6,2) = quantity * price'], ['1,3.00', '2,0.00', '3,']],
    [
      'runs PySpark',
      ["kind STRING = when(col('quantity') > 0, 'sale').otherwise('none')"],
      ['1,sale', '2,none', '3,sale'],
    ],
    [
      'leaves a lambda its variable',
      ['n INT = aggregate(array(int(quantity), id), 0, (price, x) -> price + x)'],
      ['1,3', '2,2', '3,4'],
    ],
    [
      'reads a field of a struct',
      ["pair STRUCT<a:INT> = named_struct('a', quantity)", 'a INT = pair.a + 1'],
      ['1,{2},3', '2,{0},1', '3,{1},2'],
    ],
    ['runs a window function', ['n BIGINT = sum(quantity) OVER (PARTITION BY shop_id)'], ['1,2', '2,2', '3,1']],
    ['tells a keyword from a column', ['day INT = extract(day FROM sold_at + INTERVAL 1 day)'], ['1,2', '2,3', '3,4']],
    ['reads a later Gold column', ['twice INT = more * 2', 'more INT = quantity + 1'], ['1,6,3', '2,2,1', '3,4,2']],
    ['reads the source column of its own name', ['quantity INT = quantity * 10'], ['1,20', '2,0', '3,10']],
  ])('%s', async (_, columns, expected) => {
    expect((await preview(fact(columns), rows)).rows('fact_line')).toEqual(expected);
  });

  test('where filters on the source, and on a derived column', async () => {
    const design = fact(['more INT = quantity + 1'], { where: 'more > 2 OR shop_id = 8' });
    expect((await preview(design, rows)).rows('fact_line')).toEqual(['1,3', '3,2']);
  });

  test('a subquery reads Silver too', async () => {
    const design = fact(['shops BIGINT = (SELECT count(*) FROM shops)'], {
      where: 'shop_id IN (SELECT shop_id FROM shops)',
    });
    expect((await preview(design, rows, source('shops', 'shop_id', [['8', '9']]))).rows('fact_line')).toEqual(['3,2']);
  });

  test('a missing column is an error unless auto_null_column allows it', async () => {
    const columns = ['quantity INT', 'note STRING', 'size INT'];
    expect((await preview(fact(columns), rows)).errors[0]).toContain('note');
    const allowed = await preview(fact(columns, { auto_null_column: true }), rows);
    expect(allowed.rows('fact_line')).toEqual(['1,2,,', '2,0,,', '3,1,,']);
  });

  test('auto_null_column fills a column in beside a join, and after SELECT *', async () => {
    const joins = [{ source: 'shops', using: ['shop_id'] }];
    const joined = fact(['city STRING', 'note STRING'], { auto_null_column: true, joins });
    expect((await preview(joined, rows, source('shops', 'shop_id, city', [['7,Oslo']]))).rows('fact_line')).toEqual([
      '1,Oslo,',
      '2,Oslo,',
      '3,,',
    ]);
    const written = [
      fact(['quantity INT', 'note STRING'], { auto_null_column: true }),
      { 'sql/fact_line.sql': 'SELECT * FROM lines' },
    ];
    expect((await preview(...written, rows)).rows('fact_line')).toEqual(['1,2,', '2,0,', '3,1,']);
  });
});

describe('joins', () => {
  const shops = source('shops', 'shop_id INT, city STRING', [['7,Oslo']]);

  test.each([
    { source: 'shops', using: ['shop_id'] },
    { source: 'shops', alias: 's', condition: 's.shop_id = lines.shop_id' },
  ])('%j keeps a row that has no match', async (join) => {
    const result = await preview(fact(['shop_id INT', 'city STRING'], { joins: [join] }), lines, shops);
    expect(result.rows('fact_line')).toEqual(['1,7,Oslo', '2,7,Oslo', '3,8,']);
  });

  test.each([
    ['effective_from DATE, effective_to DATE', '2025-01-02', ''],
    ['valid_from TIMESTAMP, valid_to TIMESTAMP', '2025-01-02 00:00:00', ''],
    ['__valid_from TIMESTAMP, __valid_to TIMESTAMP', '2025-01-01 23:59:59', '9999-12-31 00:00:00'],
  ])('as_of takes one version of %s, on the boundary too', async (window, end, open) => {
    const versions = [`7,Oslo,2024-01-01 00:00:00,${end}`, `7,Bergen,2025-01-02 00:00:00,${open}`];
    const design = fact(['city STRING'], { joins: [{ source: 'shops', using: ['shop_id'], as_of: 'sold_at' }] });
    const declared = `shop_id INT, city STRING, ${window}`;
    for (const header of [declared, declared.replace(/ [A-Z]+/g, '')]) {
      const result = await preview(design, lines, source('shops', header, [versions]));
      expect([result.errors, result.rows('fact_line')], header).toEqual([[], ['1,Oslo', '2,Bergen', '3,']]);
    }
  });

  test('as_of fails the load when an undeclared source turns out to have no window', async () => {
    const design = fact(['city STRING'], { joins: [{ source: 'shops', using: ['shop_id'], as_of: 'sold_at' }] });
    const result = await preview(design, lines, source('shops', 'shop_id, city', [['7,Oslo']]));
    expect(result.errors).toEqual([expect.stringContaining('A row of shops has no effective_from')]);
  });

  test.each([
    [{ source: 'shops' }, 'error join load.joins.0'],
    [{ source: 'shops', using: ['id'] }, 'error join load.joins.0.using'],
    [{ source: 'shops', using: ['shop_id'], as_of: 'sold_at' }, 'error join load.joins.0.as_of'],
    [{ source: 'lines', using: ['id'] }, 'error join load.joins.0'],
  ])('%j is refused on its line', (join, problem) => {
    expect(problemsOf(fact([], { joins: [join] }), lines, shops)).toEqual([problem]);
  });
});

describe('a written query', () => {
  const written = (query, load) => [fact(['total INT'], load), { 'sql/fact_line.sql': query }, lines];

  test.each([
    'SELECT id, quantity * 2 AS total FROM lines',
    '\uFEFF-- Doubled\r\nSELECT id, quantity * 2 total\r\nFROM silver.lines; -- done\r\n',
    'WITH lines AS (SELECT * FROM silver.lines) SELECT l.id, l.quantity * 2 AS total FROM lines l',
    'WITH d AS (SELECT id, quantity * 2 AS total, price FROM lines) SELECT * FROM d',
    'SELECT id, quantity * 2 AS total FROM lines WHERE id < 3 UNION ALL SELECT 3, 2',
    '(SELECT id, quantity * 2 AS total FROM lines)',
  ])('%j replaces the lineage', async (query) => {
    expect((await preview(...written(query))).rows('fact_line')).toEqual(['1,4', '2,0', '3,2']);
  });

  test.each([
    ['SELECT id FROM lines', {}, 'error source-column-missing columns.1'],
    ['SELECT id, 1 AS total FROM lines', { sequence_by: 'sold_at' }, 'error source-column-missing load.sequence_by'],
    ['SELECT id, 1 AS total FROM lines', { where: 'id > 1' }, 'warning load-option-ignored load.where'],
    ['SELECT id, 1 AS total FROM lines; SELECT 2', {}, 'error source-query undefined'],
  ])('%s with %j gets a problem', (query, load, problem) => {
    expect(problemsOf(...written(query, load))).toEqual([problem]);
  });
});

test.each([
  [
    'prose',
    ['x INT = Take the larger of the two amounts'],
    {},
    'error logic-is-prose columns.1.lineage.transformation_logic',
  ],
  [
    'prose beside a label that says enough',
    [
      column('x', 'INT', {
        silver_column: 'quantity',
        transformation: 'DIRECT_COPY',
        transformation_logic: 'Copied from the source as it is',
      }),
    ],
    {},
    'warning logic-is-prose columns.1.lineage.transformation_logic',
  ],
  [
    'a label with no logic',
    [column('x', 'INT', { silver_column: 'price', transformation: 'COALESCE' })],
    {},
    'error logic-missing columns.1.lineage',
  ],
  [
    'a second table with no join',
    [column('x', 'INT', { silver_table: 'lines', silver_column: 'id' }), column('y', 'INT', { silver_table: 'shops' })],
    {},
    'error join-missing columns.2.lineage',
  ],
  ['columns that derive from each other', ['a INT = b + 1', 'b INT = a + 1'], {}, 'error derivation-cycle columns.1'],
  [
    'gap_handling on a transaction fact',
    [],
    { table_properties: { gap_handling: 'carry_forward' } },
    'warning load-option-ignored table_properties.gap_handling',
  ],
  [
    'an aggregated fact with no aggregate',
    ['quantity INT'],
    { grain_type: 'aggregated' },
    'warning ignored-key grain_type',
  ],
  ['an unknown grain_type', [], { grain_type: 'consolidated' }, 'warning ignored-key grain_type'],
  [
    'an unknown dimension_pattern',
    [],
    { table_properties: { dimension_pattern: 'mini' } },
    'warning ignored-key table_properties.dimension_pattern',
  ],
  [
    'lineage on an audit column',
    [column('record_created_timestamp', 'TIMESTAMP', { silver_column: 'sold_at' })],
    {},
    'warning ignored-key columns.1.lineage',
  ],
])('%s gets a problem on its line', (_, columns, keys, problem) => {
  expect(problemsOf(fact(columns, {}, keys), lines)).toContain(problem);
});

test('a table that names no source reads the Silver table of its own name, unless it says otherwise in prose', async () => {
  const design = (keys) => table('dim_shop', ['id INT!'], { primary_key: ['id'], ...keys });
  expect((await preview(design(), source('dim_shop', 'id', [['4']]))).rows('dim_shop')).toEqual(['4']);
  expect(problemsOf(design())).toEqual(['info source-assumed table_name']);
  expect(problemsOf(design({ bronze_source: 'N/A (kept by hand)' }))).toEqual(['error source-missing bronze_source']);
});

test('prose that says which table to take distinct rows from is followed, with a warning', async () => {
  const design = table('dim_shop', ['shop_id INT!'], {
    primary_key: ['shop_id'],
    bronze_source: 'Derived (distinct shops in sales.lines)',
  });
  const result = await preview(design, lines);
  expect([result.rows('dim_shop'), result.warnings]).toEqual([
    ['7', '8'],
    [expect.stringContaining('bronze_source is prose')],
  ]);
});

test('the needs of a source follow from how it is read', () => {
  const design = fact(['total DECIMAL(6,2) = quantity * price'], { delete_when: "op IN ('D', 'X')" });
  const [need] = sourceNeeds(readProject(filesWith([design])).model);
  expect(need.columns.map(({ name, type, likelyType, values }) => [name, type, likelyType, values])).toEqual([
    ['id', 'INT', 'INT', []],
    ['quantity', undefined, 'DECIMAL(6,2)', []],
    ['price', undefined, 'DECIMAL(6,2)', []],
    ['op', undefined, 'STRING', ['D', 'X']],
  ]);
});

test.each([
  ['SELECT id, amonut AS total FROM lines', ['source-column-missing 1:12']],
  ['SELECT id, l.amonut AS total FROM lines AS l', ['source-column-missing 1:12']],
  ['SELECT * FROM lines', ['source-column-missing :']],
  ['SELECT id, sum(amount) AS total FROM lines', ['source-query 1:8']],
  ['SELECT id, sum(amount) AS total FROM lines GROUP BY 1', []],
  ['SELECT id, amount AS total FROM lines UNION ALL SELECT id FROM lines', ['source-query 1:49']],
  ['SELECT id, amount AS total FROM lines CROSS JOIN (SELECT max(id) + 1 AS id FROM lines)', ['source-query 1:8']],
  ['SELECT *, amount AS total, amount + 1 AS total FROM lines', ['source-query 1:1']],
  ['SELECT id, amount AS a, a + 1 AS total FROM lines ORDER BY total', []],
  ['SELECT id, timestampdiff(DAY, current_date, current_timestamp) AS total FROM lines', []],
  ['SELECT id, aggregate(array(amount), 0, (sum, each) -> sum + each) AS total FROM lines', []],
  ['SELECT id, col AS total FROM (SELECT id, explode(array(amount)) FROM lines) AS t', []],
  ['SELECT id, (SELECT max(fee) FROM unsampled WHERE code = id) AS total FROM lines', []],
  ['SELECT id, sum(amount) OVER w AS total FROM lines WINDOW w AS (ORDER BY id)', []],
  ['SELECT id, sum(amount) AS total FROM lines GROUP BY ALL HAVING total > 0 ORDER BY ALL', []],
])('by the samples of its sources, %s has the errors %j', (query, errors) => {
  const design = table('fact_x', ['id INT', 'total INT'], { primary_key: { columns: ['id'] } });
  const { model } = readProject(filesWith([design], { 'sql/fact_x.sql': query }));
  const { problems } = resolveTable(
    { ...model, sampleHeaders: [{ name: 'lines', columns: ['id', 'amount'] }] },
    model.tables[0],
  );
  const found = problems.filter(({ severity }) => severity === 'error');
  expect(found.map(({ rule, at }) => `${rule} ${at.line ?? ''}:${at.column ?? ''}`)).toEqual(errors);
});

test.each([
  [{ where: 'sum(amount) > 1' }, 'load.where cannot hold an aggregate'],
  [{ where: 'row_number() OVER (ORDER BY id) = 1' }, 'load.where cannot hold a window function'],
  [{ columns: { updated: 'changed_at' } }, 'columns.updated names changed_at'],
  [
    {
      joins: [
        { source: 'shops', condition: 'shops.zip = zips.zip' },
        { source: 'zips', using: ['zip'] },
      ],
    },
    'zips, which is joined after it',
  ],
])('the options %j are refused', (load, message) => {
  const design = table('fact_x', ['id INT'], { primary_key: { columns: ['id'] }, load: { source: 'lines', ...load } });
  const { model } = readProject(filesWith([design]));
  const errors = resolveTable(model, model.tables[0]).problems.filter(({ severity }) => severity === 'error');
  expect(errors.map((each) => each.message)).toEqual([expect.stringContaining(message)]);
});
