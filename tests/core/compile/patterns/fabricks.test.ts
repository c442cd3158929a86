import { describe, expect, test } from 'vitest';
import { tableSql } from '../../../../src/core/compile';
import { readProject } from '../../../../src/core/project/read-project';
import { design as filesWith, table } from '../../../support/design';
import { preview, problemsOf, source } from '../../../support/previewing';

const FLAGS = ['__is_current BOOLEAN', '__is_deleted BOOLEAN'];
const HISTORY = [[], FLAGS, ['__valid_from TIMESTAMP', '__valid_to TIMESTAMP', ...FLAGS]];

const dimension = (scd_type, load = {}, more = []) =>
  table('dim_x', ['id INT', 'name STRING', ...more, ...(HISTORY[scd_type] ?? [])], {
    scd_type,
    business_key: { columns: ['id'] },
    load: { style: 'fabricks', source: 'xs', ...load },
  });

const TYPES = {
  id: 'INT',
  __timestamp: 'TIMESTAMP',
  __order_duplicate_by_asc: 'INT',
  __order_duplicate_by_desc: 'INT',
};
const EVENTS = 'id, name, __operation, __timestamp';

describe.each(['declared', 'found at run time'])('with source columns that are %s', (known) => {
  /** `@3` is the third of January. */
  function xs(header, ...batches) {
    const typed = header.replace(/\w+/g, (name) => `${name} ${TYPES[name] ?? 'STRING'}`);
    const dated = batches.map((rows) => rows.map((row) => row.replace(/@(\d)/, '2024-01-0$1 00:00:00')));
    return source('xs', known === 'declared' ? typed : header, dated);
  }

  test('SCD2 windows are inclusive, and only the earliest start in the table becomes 1900', async () => {
    const result = await preview(
      dimension(2),
      xs(EVENTS, ['1,a,upsert,@1', '2,b,upsert,@2'], ['1,c,upsert,@3', '2,b,delete,@4']),
    );
    expect(result.rows('dim_x')).toEqual([
      '1,a,1900-01-01,2024-01-02 23:59:59,false,false',
      '1,c,2024-01-03,9999-12-31,true,false',
      '2,b,2024-01-02,2024-01-03 23:59:59,false,true',
    ]);
  });

  test("a row no later than the table's latest is dropped with a warning, unless it changes nothing", async () => {
    const result = await preview(
      dimension(2),
      xs(EVENTS, ['1,a,upsert,@5'], ['1,a,upsert,@5'], ['2,b,upsert,@6'], ['3,c,upsert,@6']),
    );
    expect(result.cells('dim_x').map(([id]) => id)).toEqual(['1', '2']);
    expect(result.warnings).toEqual([expect.stringMatching(/batch 4: Fabricks drops these rows.*\n {2}id 3/)]);
  });

  test.each([
    [{}, ['1,a,false,true', '2,c,true,false']],
    [{ hard_delete: true }, ['2,c,true,false']],
  ])('with no __operation each batch is a reload, and with %j a missing key is deleted', async (load, expected) => {
    const result = await preview(dimension(1, load), xs('id, name', ['1,a', '2,b'], ['2,c'], []));
    expect(result.rows('dim_x')).toEqual(expected);
    expect(result.statuses).toEqual(['loaded', 'loaded', 'skipped']);
  });

  test('reload rows are lost, with a warning, unless rectify_as_upserts is set', async () => {
    const rows = xs(EVENTS, ['1,a,upsert,@1'], ['2,b,reload,@2']);
    const lost = await preview(dimension(1), rows);
    expect([lost.rows('dim_x'), lost.warnings]).toEqual([
      ['1,a,true,false'],
      [expect.stringContaining('rectify_as_upserts')],
    ]);
    expect((await preview(dimension(1, { rectify_as_upserts: true }), rows)).rows('dim_x')).toEqual([
      '1,a,false,true',
      '2,b,true,false',
    ]);
  });

  test('__source keeps keys, reloads and the latest timestamp apart', async () => {
    const rows = xs('id, name, __source, __timestamp', ['1,a,north,@1', '1,b,south,@5'], ['2,c,north,@2']);
    const result = await preview(dimension(1, {}, ['__source STRING']), rows);
    expect(result.rows('dim_x')).toEqual(['1,a,north,false,true', '1,b,south,true,false', '2,c,north,true,false']);
    expect((await preview(dimension(1), rows)).errors[0]).toContain('must declare that column too');
  });

  test('the source query that is shown loads the same rows when it is saved', async () => {
    const design = dimension(2, { table_options: { identity: true } }, ['__identity BIGINT']);
    const rows = xs(EVENTS, ['1,a,upsert,@1', '2,b,upsert,@2'], ['1,a,delete,@3']);
    const { model } = readProject(filesWith([design], rows));
    const saved = await preview(design, rows, { 'sql/dim_x.sql': tableSql(model, model.tables[0]).source });
    expect(saved.rows('dim_x')).toEqual([
      '1,a,1,1900-01-01,2024-01-02 23:59:59,false,true',
      '2,b,2,2024-01-02,9999-12-31,true,false',
    ]);
  });

  test('duplicates fail the job unless something says which to keep', async () => {
    const ordered = async (by) =>
      (await preview(dimension(1), xs(`id, name, ${by}`, ['1,a,10', '1,b,9']))).rows('dim_x');
    expect(await ordered('__order_duplicate_by_asc')).toEqual(['1,b,true,false']);
    expect(await ordered('__order_duplicate_by_desc')).toEqual(['1,a,true,false']);
    const twins = xs('id, name', ['1,a', '1,b']);
    expect((await preview(dimension(1), twins)).errors).toEqual([
      expect.stringContaining('which fails a Fabricks job'),
    ]);
    const any = await preview(dimension(1, { deduplicate: true }), twins);
    expect([any.rows('dim_x'), any.warnings]).toEqual([
      ['1,b,true,false'],
      [expect.stringContaining('Fabricks keeps any one')],
    ]);
  });

  test('SCD0 keeps the first row of a key', async () => {
    expect((await preview(dimension(0), xs('id, name', ['1,a'], ['1,b', '2,c']))).rows('dim_x')).toEqual([
      '1,a',
      '2,c',
    ]);
  });

  test.each([
    [1, ['1,kept,true,false', '2,c,true,false', '3,kept,true,false']],
    [
      2,
      [
        '1,kept,1900-01-01,9999-12-31,true,false',
        '2,b,1900-01-01,2024-01-01 23:59:59,false,false',
        '2,c,2024-01-02,9999-12-31,true,false',
        '3,kept,2024-01-02,9999-12-31,true,false',
      ],
    ],
  ])('update_where protects stored rows of SCD%i, and lets new keys in', async (scd, expected) => {
    const rows = xs(
      EVENTS,
      ['1,kept,upsert,@1', '2,b,upsert,@1'],
      ['1,c,upsert,@2', '2,c,upsert,@2', '3,kept,upsert,@2'],
    );
    expect((await preview(dimension(scd, { update_where: "name <> 'kept'" }), rows)).rows('dim_x')).toEqual(expected);
  });

  test.each([
    ['update', ['1,a', '2,c']],
    ['complete', ['2,c']],
    ['memory', ['2,c']],
  ])('a table with no SCD type in mode %s', async (mode, expected) => {
    const fact = table('fact_x', ['id INT', 'name STRING'], {
      primary_key: ['id'],
      load: { style: 'fabricks', source: 'xs', mode },
    });
    expect((await preview(fact, xs('id, name', ['1,a', '2,b'], ['2,c']))).rows('fact_x')).toEqual(expected);
  });

  test('append adds every row', async () => {
    const fact = table('fact_x', ['id INT', 'name STRING'], {
      load: { style: 'fabricks', source: 'xs', mode: 'append' },
    });
    expect((await preview(fact, xs('id, name', ['1,a'], ['1,a', '2,b']))).rows('fact_x')).toEqual([
      '1,a',
      '1,a',
      '2,b',
    ]);
  });

  test('__identity is numbered once, or taken from the query', async () => {
    const rows = xs('id, name', ['5,a'], ['4,b', '5,c']);
    const numbered = await preview(dimension(1, { table_options: { identity: true } }, ['__identity BIGINT']), rows);
    expect(numbered.rows('dim_x')).toEqual(['4,b,2,true,false', '5,c,1,true,false']);
    const query = { 'sql/dim_x.sql': 'SELECT id * 10 AS __identity, id, name FROM xs' };
    expect((await preview(dimension(1, {}, ['__identity BIGINT']), query, rows)).rows('dim_x')).toEqual([
      '4,b,40,true,false',
      '5,c,50,true,false',
    ]);
  });

  test("the query's own __key decides which rows are one", async () => {
    const design = table('dim_x', ['__key STRING', 'name STRING', ...FLAGS], {
      scd_type: 1,
      load: { style: 'fabricks' },
    });
    const query = { 'sql/dim_x.sql': "SELECT lower(name) AS __key, name, 'upsert' AS __operation FROM xs" };
    expect((await preview(design, query, xs('id, name', ['1,ab'], ['2,AB']))).rows('dim_x')).toEqual([
      'ab,AB,true,false',
    ]);
  });

  test('persist_last_timestamp keeps a mark that the query can filter on', async () => {
    const query =
      "SELECT * FROM xs WHERE __timestamp > (SELECT coalesce(max(__timestamp), TIMESTAMP '1900-01-01') FROM dim_x__last_timestamp)";
    const rows = xs(EVENTS, ['1,a,upsert,@2'], ['2,b,upsert,@1', '3,c,upsert,@3']);
    const result = await preview(dimension(1, { persist_last_timestamp: true }), { 'sql/dim_x.sql': query }, rows);
    expect([result.rows('dim_x'), result.warnings]).toEqual([['1,a,true,false', '3,c,true,false'], []]);
    expect(await result.query('SELECT * FROM work.dim_x__last_timestamp')).toEqual(['2024-01-03']);
  });
});

describe.each([
  ['STRING', 'kimball'],
  ['BIGINT', 'fabricks'],
])('a dimension with %s surrogate keys, and a fact in the %s style', (type, style) => {
  test('each fact row finds the version of its instant, to the last second, or the unknown member', async () => {
    const result = await preview(
      table('dim_x', [`x_key ${type}!`, 'id INT', 'name STRING', ...HISTORY[2]], {
        scd_type: 2,
        primary_key: ['x_key'],
        business_key: { columns: ['id'] },
        load: { style: 'fabricks', source: 'xs', unknown_member: true },
      }),
      table('fact_y', ['y INT!', `x_key ${type}!`, 'id INT', 'seen_at TIMESTAMP'], {
        primary_key: ['y'],
        foreign_keys: [{ columns: ['x_key'], references: 'dim_x(x_key)' }],
        load: { style, source: 'ys', lookups: { x_key: { match: { id: 'id' }, as_of: 'seen_at' } } },
      }),
      source('xs', 'id, name, __timestamp', [['1,a,2024-01-01'], ['1,b,2024-01-03', '2,c,2024-01-03']]),
      source('ys', 'y, id, seen_at', [
        ['1,1,2024-01-02 23:59:59.5', '2,1,2024-01-03', '3,2,2024-01-04', '4,9,2024-01-04'],
        ['5,1,2024-01-05'],
      ]),
    );
    expect(result.errors).toEqual([]);
    expect(await result.query('SELECT y, name FROM fact_y JOIN dim_x USING (x_key) ORDER BY y')).toEqual([
      '1,a',
      '2,b',
      '3,c',
      '4,Unknown',
      '5,b',
    ]);
  });
});

test('names that need quotes, or that the load uses itself, stay apart', async () => {
  const columns = [
    { name: 'Order Id', type: 'INT' },
    'select STRING',
    's INT',
    'row_count INT',
    'tags MAP<STRING,INT> = map(`select`, s)',
    ...HISTORY[2],
  ];
  const design = table('dim_x', columns, {
    scd_type: 2,
    business_key: { columns: ['Order Id'] },
    load: { style: 'fabricks', source: 'news' },
  });
  const result = await preview(design, source('news', 'Order_Id, select, s, row_count', [['1,a,2,3'], ['1,b,2,3']]));
  expect(result.errors).toEqual([]);
  expect(result.cells('dim_x').map((row) => row.slice(0, 4).join())).toEqual(['1,a,2,3', '1,b,2,3']);
});

test('a table must declare the columns that Fabricks would add to it', () => {
  const design = table('dim_x', ['name STRING'], { scd_type: 2, load: { style: 'fabricks' } });
  expect(problemsOf(design, { 'sql/dim_x.sql': 'SELECT id AS __key, name FROM xs' })).toEqual([
    'error fabricks-undeclared load.style',
  ]);
});

test.each([
  [0, { mode: 'complete' }, 'error fabricks load.style'],
  [1, { mode: 'append' }, 'error fabricks load.style'],
  [1, { mode: 'replace_where' }, 'error fabricks load.style'],
  [2, { late: 'place' }, 'warning load-option-ignored load.late'],
  [2, { mode: 'complete', persist_last_timestamp: true }, 'error load-option load.persist_last_timestamp'],
  [1, { mode: 'complete', update_where: 'id > 1' }, 'warning load-option-ignored load.update_where'],
])('SCD%i with %j gets a problem', (scd, load, problem) => {
  expect(problemsOf(dimension(scd, load))).toEqual([problem]);
});
