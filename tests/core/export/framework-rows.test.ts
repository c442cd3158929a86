import { createHash } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { exampleNames, loadExample } from '../../../src/core/api/examples';
import { columns, design } from '../../support/design';
import { projectOf } from '../../support/exporting';
import { Differences } from '../../support/targets/comparing';
import { inEasyFabric, inFabricks, inPreview } from '../../support/targets/frameworks-at-work';

const FRAMEWORKS = Object.entries({ Fabricks: inFabricks, EasyFabric: inEasyFabric });

describe.each(exampleNames)('on the samples of %s', async (name) => {
  const files = await loadExample(name);
  const { model } = projectOf(files);
  const previewed = {};

  test.each(FRAMEWORKS)("%s gives the preview's rows, but for the known differences", async (framework, run) => {
    previewed.tables ??= await inPreview(files);
    const { tables, problems } = await run(files);
    const differences = new Differences();
    for (const [table, batches] of Object.entries(tables))
      for (const [at, rows] of batches.entries())
        differences.note(table, at + 1, [rows].flat(), [previewed.tables[table][at]].flat());
    differences.expectKnown(framework, name, model, problems);
  });
});

const source = (name, fields, ...batches) => ({
  [`sources/${name}.yaml`]: {
    name,
    columns: columns(
      ...batches[0]
        .split('\n')[0]
        .split(',')
        .map((each) => `${each} ${each === 'at' ? 'TIMESTAMP' : /id|amount/.test(each) ? 'INT' : 'STRING'}`),
    ),
    ...fields,
  },
  ...Object.fromEntries(batches.map((rows, index) => [`samples/${name}/0${index + 1}.csv`, `${rows}\n`])),
});

const sales = (load = {}, fields = {}) => ({
  table_name: 'fact_sale',
  primary_key: { columns: ['id'] },
  columns: columns('id INT', 'shop STRING', 'amount INT'),
  load: { source: 'sales', ...load },
  ...fields,
});

const totals = {
  table_name: 'fact_total',
  primary_key: { columns: ['shop'] },
  columns: columns('shop STRING', {
    name: 'total',
    type: 'BIGINT',
    lineage: { silver_column: 'amount', transformation: 'AGGREGATE_SUM' },
  }),
  load: { source: 'sales' },
};

const shops = (load = {}, fields = {}) => ({
  table_name: 'dim_shop',
  primary_key: { columns: ['shop_key'] },
  business_key: { columns: ['shop'] },
  columns: columns('shop_key INT', 'shop STRING', 'city STRING'),
  load: { source: 'shops', ...load },
  ...fields,
});

const HISTORY = {
  scd_type: 2,
  columns: columns(
    'shop_key STRING',
    'shop STRING',
    'city STRING',
    'effective_from TIMESTAMP',
    'effective_to TIMESTAMP',
  ),
};

const salesByShop = (lookup = {}) =>
  sales(
    { lookups: { shop_key: { match: { shop: 'shop' }, ...lookup } } },
    {
      columns: columns('id INT', 'shop STRING', `shop_key ${lookup.as_of ? 'STRING' : 'INT'}`),
      foreign_keys: [{ columns: ['shop_key'], references: 'dim_shop(shop_key)' }],
    },
  );

const md5 = (text) => createHash('md5').update(text).digest('hex');

const SALES = ['id,shop,amount\n1,a,10\n2,b,20', 'id,shop,amount\n2,b,21\n3,a,30'];
const MOVED = ['id,shop,amount,at\n1,a,10,2025-01-01\n2,b,20,2025-01-01', 'id,shop,amount,at\n2,a,5,2025-01-02'];
const SHOPS = ['shop,city\nb,Oslo\nc,Rome', 'shop,city\na,Bern\nb,Riga'];
const KEYED = { kind: 'changes', key: ['id'], sequence_by: 'at' };

/** Each has the last table's rows after the last batch. */
const CASES = [
  ['a fact follows a state', [sales()], source('sales', { kind: 'state' }, ...SALES), ['2|b|21', '3|a|30']],
  [
    'a fact keeps what a batch gave',
    [sales()],
    source('sales', { kind: 'batch' }, ...SALES),
    ['1|a|10', '2|b|21', '3|a|30'],
  ],
  ['a correction is appended', [sales()], source('sales', KEYED, ...MOVED), ['1|a|10', '2|a|5']],
  [
    "the table's own sequence orders a source with a key",
    [sales({ sequence_by: 'at' })],
    source('sales', { kind: 'changes', key: ['id'] }, ...MOVED),
    ['1|a|10', '2|a|5'],
  ],
  ['a moved sale counts once', [totals], source('sales', KEYED, ...MOVED), ['a|15']],
  [
    'a corrected sale leaves the filter',
    [sales({ where: 'amount > 6' })],
    source('sales', KEYED, ...MOVED),
    ['1|a|10'],
  ],
  [
    'a total follows a state',
    [totals],
    source('sales', { kind: 'state' }, SALES[0], 'id,shop,amount\n3,a,30'),
    ['a|30'],
  ],
  [
    'a dimension keeps a member that leaves',
    [shops()],
    source('shops', { kind: 'state' }, ...SHOPS),
    ['a|Bern', 'b|Riga', 'c|Rome'],
  ],
  [
    'a change feed deletes it',
    [shops({ incremental: 'change_feed' })],
    source('shops', { kind: 'state' }, ...SHOPS),
    ['a|Bern', 'b|Riga'],
  ],
  [
    'only the latest of appended snapshots counts',
    [shops({ snapshot: true, incremental: { column: 'at' } })],
    source(
      'shops',
      { kind: 'changes' },
      'shop,city,at\nb,Oslo,2025-01-01\nc,Rome,2025-01-01',
      'shop,city,at\nb,Bern,2025-01-02',
    ),
    ['b|Bern'],
  ],
  [
    'an old fact still points at its member when new ones are numbered',
    [shops(), salesByShop()],
    {
      ...source('shops', { kind: 'state' }, ...SHOPS),
      ...source('sales', { kind: 'batch' }, 'id,shop\n1,b\n2,c', 'id,shop\n3,a'),
    },
    ['1|b|b', '2|c|c', '3|a|a'],
  ],
  [
    'a fact finds the version of its instant',
    [shops({ sequence_by: 'at' }, HISTORY), salesByShop({ as_of: 'at' })],
    {
      ...source('shops', { kind: 'changes' }, 'shop,city,at\na,Oslo,2025-01-01', 'shop,city,at\na,Rome,2025-01-03'),
      ...source('sales', { kind: 'changes' }, 'id,shop,at\n1,a,2025-01-02 23:59:59.5', 'id,shop,at\n2,a,2025-01-03'),
    },
    [`1|a|${md5('a||2025-01-01 00:00:00')}`, `2|a|${md5('a||2025-01-03 00:00:00')}`],
  ],
  [
    'sources of one name are in other schemas and catalogs, and a joined one has a key',
    [
      sales(
        { source: 'erp.eu.sales', joins: [{ source: 'crm.sales', alias: 'shops', using: ['shop'] }] },
        { columns: columns('id INT', 'city STRING') },
      ),
    ],
    {
      ...source('erp.eu.sales', { kind: 'changes' }, 'id,shop\n1,a', 'id,shop\n2,a'),
      ...source(
        'crm.sales',
        { ...KEYED, key: ['shop'] },
        'shop,city,at\na,Rome,2025-01-01',
        'shop,city,at\na,Oslo,2025-01-02',
      ),
    },
    ['1|Oslo', '2|Oslo'],
  ],
];

describe.each(FRAMEWORKS)('in %s', (_, run) => {
  test.each(CASES)('%s', async (_, tables, sources, rows) => {
    const files = design(tables, sources);
    const found = (await run(files)).tables;
    expect(found[tables.at(-1).table_name].at(-1)).toEqual(rows);
    expect(found).toEqual(await inPreview(files));
  });

  test.each([
    ['the table', sales(), { kind: 'changes' }, /share a key and differ.*Set sequence_by/],
    [
      'the source',
      totals,
      { kind: 'changes', key: ['id'] },
      /Rows of sales share a key.*Give the source a sequence_by/,
    ],
  ])('a job stops where only their arrival orders the rows of %s', async (_, table, fields, message) => {
    const [first, second] = (await run(design([table], source('sales', fields, ...SALES)))).tables[table.table_name];
    expect([first.length, second]).toEqual([2, expect.stringMatching(message)]);
  });
});

test('a table is not replaced once rows have left a source that has no kind', async () => {
  const keyless = sales({}, { primary_key: undefined });
  const [undeclared, replaced] = [{}, { kind: 'batch' }].map((fields) =>
    design([keyless], source('sales', fields, ...SALES)),
  );
  expect((await inEasyFabric(undeclared)).tables.fact_sale.at(-1)).toHaveLength(4);
  expect((await inEasyFabric(undeclared, replaced)).tables.fact_sale.at(-1)).toMatch(/give that source a kind/);
  expect((await inFabricks(undeclared)).tables.fact_sale.at(-1)).toMatch(/give that source a kind/);
});

test('a table is not rebuilt once its keys have been purged from a source of changes', async () => {
  const [kept, purged] = ['changes', 'batch'].map((kind) =>
    design([totals], source('sales', { kind, key: ['id'], sequence_by: 'amount' }, ...SALES)),
  );
  expect((await inEasyFabric(kept)).tables[totals.table_name]).toEqual((await inPreview(kept))[totals.table_name]);
  expect((await inEasyFabric(kept, purged)).tables[totals.table_name].at(-1)).toMatch(/have left sales/);
});

describe('a run that works a table out from a source of changes', () => {
  const total = (logic, load = {}, type = 'BIGINT') => ({
    ...totals,
    columns: columns('shop STRING', {
      name: 'total',
      type,
      lineage: { transformation: 'AGGREGATE_SUM', transformation_logic: logic },
    }),
    load: { source: 'sales', ...load },
  });
  const history = (load = {}, fields = {}) =>
    shops({ source: 'sales', sequence_by: 'at', delete_when: "city = 'gone'", ...load }, { ...HISTORY, ...fields });
  const parcels = {
    table_name: 'fact_parcel',
    primary_key: { columns: ['shop'] },
    table_properties: { grain_type: 'accumulating_snapshot', milestone_columns: ['sent', 'came'] },
    columns: columns('shop STRING', 'sent DATE', 'came DATE'),
    load: { source: 'sales', sequence_by: 'at', delete_when: 'amount = 0' },
  };
  const keyless = sales({}, { primary_key: undefined });

  const HEADER = 'id,shop,amount,city,at,sent,came';
  const ROWS = [
    '1,a,10,Oslo,2025-01-01,2025-01-01,',
    '2,a,20,Rome,2025-01-03,,2025-01-03',
    '3,a,-5,Bern,2025-01-05,,',
    '4,a,1,gone,2025-01-07,,',
  ];
  const LATE = '5,a,-2,Rome,2025-01-02,,';
  const batch = (rows) => [HEADER, ...rows].join('\n');
  const silver = (table, fields, ...batches) => design([table], source('sales', fields, ...batches.map(batch)));

  /** Each has the row whose purge shows, and the table's rows when a late row arrives and nothing is purged. */
  const PURGES = [
    ['a sum', total('sum(amount)'), 1, ['a|24']],
    ['a sum of products', total('sum(amount * id)', { where: 'id <> 4' }), 1, ['a|25']],
    ['a negative sum', total('sum(-amount)'), 1, ['a|-24']],
    ['a rounded sum', total('sum(amount / 7)', { where: 'amount > 0' }, 'DECIMAL(9,1)'), 3, ['a|4.4']],
    ['a count', total('count(*)'), 2, ['a|5']],
    ['a count of different values', total('count(DISTINCT city)'), 2, ['a|4']],
    ['a minimum', total('min(id)'), 0, ['a|1']],
    ['a maximum', total('max(amount)'), 1, ['a|20']],
    ['a milestone', parcels, 0, ['a|2025-01-01|2025-01-03']],
    [
      'a first value',
      shops({ source: 'sales', sequence_by: 'at', keep_first: ['city'], delete_when: 'amount = 0' }),
      0,
      ['a|Oslo'],
    ],
    ['a row with no key', keyless, 2, ['1|a|10', '2|a|20', '3|a|-5', '4|a|1', '5|a|-2']],
  ];

  /** What EasyFabric holds after a second run, in which Silver has only these rows. */
  async function afterPurge(table, rows, fields = {}) {
    const kept = silver(table, { kind: 'changes', ...fields }, ROWS, []);
    // Any table will do here: this project only writes Silver.
    const purged = silver(keyless, { kind: 'batch' }, ROWS, rows);
    return (await inEasyFabric(kept, purged)).tables[table.table_name].at(-1);
  }

  describe.each(PURGES)('of %s', (_, table, gone, rows) => {
    test('stops once a part of a key is purged', async () => {
      expect(await afterPurge(table, ROWS.toSpliced(gone, 1))).toMatch(/have left sales/);
    });

    test.each(FRAMEWORKS)('goes on in %s while the source keeps its rows', async (_, run) => {
      const files = silver(table, { kind: 'changes' }, ROWS, [LATE]);
      expect((await run(files)).tables[table.table_name].at(-1)).toEqual(rows);
    });
  });

  describe.each([
    ['a history', history()],
    ['a history that is dated back', history({ first_valid_from: '1900-01-01' })],
    ['a history whose versions include their end', history({ inclusive_end: 'second' })],
  ])('of %s', (_, table) => {
    test.each([
      ['first row', 0],
      ['row in the middle', 1],
      ['delete', 3],
    ])('stops once its %s is purged, though a new one has come', async (_, gone) => {
      const rows = [...ROWS.toSpliced(gone, 1), '6,a,1,Riga,2025-01-09,,'];
      expect(await afterPurge(table, rows)).toMatch(/have left sales/);
    });

    test('goes on when a late row moves a version', async () => {
      const versions = (await afterPurge(table, [...ROWS, LATE])).map((row) => row.split('|'));
      expect(versions.map(([, city]) => city)).toEqual(['Bern', 'Oslo', 'Rome']);
      expect(versions[2].at(-1)).toBe('2025-01-02 00:00:00');
    });
  });

  test('goes on when a correction lowers a total, and stops when the rows cannot have made it', async () => {
    const corrected = [...ROWS, '2,b,20,Rome,2025-01-09,,'];
    expect(await afterPurge(totals, corrected, KEYED)).toEqual(['a|6', 'b|20']);
    expect(await afterPurge(totals, corrected.toSpliced(1, 1), KEYED)).toMatch(/have left sales/);
  });

  test('is not stopped by the purge of a whole key that a merge keeps', async () => {
    expect(await afterPurge(totals, ['6,b,7,Riga,2025-01-09,,'])).toEqual(['a|26', 'b|7']);
  });

  test.each(FRAMEWORKS)('works out in %s no value of a row that the filter leaves out', async (_, run) => {
    const share = { ...keyless, columns: columns('share INT = 20 / amount') };
    const table = { ...share, load: { source: 'sales', where: 'amount <> 0' } };
    const files = silver(table, { kind: 'changes' }, [ROWS[0], '2,a,0,Rome,2025-01-03,,'], [LATE]);
    expect((await run(files)).tables.fact_sale.at(-1)).toEqual(['-10', '2']);
  });

  test.each(FRAMEWORKS)('goes on in %s when a row grows older than its group', async (_, run) => {
    const ages = columns('age INT = datediff(current_date(), at)', 'total BIGINT = sum(amount)');
    const table = { ...totals, primary_key: { columns: ['age'] }, columns: ages };
    const files = silver(table, KEYED, [ROWS[0]], ['5,a,-2,Rome,2024-12-30,,']);
    expect((await run(files)).tables.fact_total.at(-1)).toEqual(['2|10', '4|-2']);
  });

  test.each([[{ kind: 'changes' }], [{}]])('misses no row of a carried period, in a source %j', async (fields) => {
    const stock = {
      table_name: 'fact_stock',
      primary_key: { columns: ['shop', 'day'] },
      table_properties: { grain_type: 'periodic_snapshot', gap_handling: 'carry_forward', snapshot_period: 'daily' },
      columns: columns('shop STRING', 'day DATE = to_date(at)', 'amount INT'),
      load: { source: 'sales' },
    };
    const first = ROWS.slice(0, 2);
    const after = async (rows) =>
      (await inFabricks(silver(stock, fields, first, []), silver(stock, { kind: 'batch' }, first, rows))).tables;
    expect((await after([...first, LATE])).fact_stock).toEqual([
      ['a|2025-01-01|10', 'a|2025-01-02|10', 'a|2025-01-03|20'],
      ['a|2025-01-01|10', 'a|2025-01-02|-2', 'a|2025-01-03|20'],
    ]);
    expect((await after([ROWS[1], LATE])).fact_stock.at(-1)).toMatch(/have left sales|no longer gives/);
  });

  test('stops in Fabricks too', async () => {
    const kept = silver(totals, { kind: 'changes' }, ROWS, []);
    const purged = silver(totals, { kind: 'batch' }, ROWS, ROWS.slice(1));
    expect((await inFabricks(kept, purged)).tables.fact_total).toEqual([
      ['a|26'],
      expect.stringMatching(/have left sales/),
    ]);
  });
});
