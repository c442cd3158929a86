import { describe, expect, test } from 'vitest';
import { exampleNames, loadExample } from '../../../src/core/api/examples';
import { diffModels, migrationScript } from '../../../src/core/deploy';
import { splitStatements } from '../../../src/core/sql';
import { columns, design } from '../../support/design';
import { projectOf } from '../../support/exporting';

const shop = (specs = ['town STRING'], more = {}) => ({
  table_name: 'dim_shop',
  primary_key: { columns: ['id'] },
  load: { source: 'shops' },
  columns: columns('id INT!', ...specs),
  ...more,
});

function compare(before, after, { profile = 'oss', ...options } = {}) {
  const [old, model] = [before, after].map((given) => {
    const { tables, files } = given.tables ? given : { tables: [given].flat(), files: {} };
    return projectOf(design(tables, { 'starsmith.yaml': { format: 2, profile }, ...files })).model;
  });
  const diff = diffModels(old, model);
  const script = migrationScript(diff, model, options);
  const statements = splitStatements(script)
    .map(({ sql }) => sql.replace(/^(--.*\n+)*/, '').replace(/^ALTER TABLE |(main\.)?gold(\.|_(?=work))/g, ''))
    .filter((sql) => !sql.includes(" SET TBLPROPERTIES ('delta."));
  return { ...diff, script, statements, classes: diff.changes.map(({ kind, impact }) => `${kind} ${impact}`) };
}

const renamed = (name, from, type = 'STRING') => ({ name, type, renamed_from: from, lineage: { silver_column: from } });

const history = (specs, more = {}, load = {}) =>
  shop([...specs, 'effective_from TIMESTAMP', 'effective_to TIMESTAMP', 'is_current BOOLEAN'], {
    scd_type: 2,
    primary_key: { columns: ['id', 'effective_from'] },
    load: { source: 'shops', sequence_by: 'changed_at', ...load },
    ...more,
  });

test.each(exampleNames)('%s does not differ from itself', async (name) => {
  const [before, after] = [await loadExample(name), await loadExample(name)].map((files) => projectOf(files).model);
  expect(diffModels(before, after)).toEqual({ changes: [], suggestions: [], migration: [] });
});

describe('a column', () => {
  test.each([
    ['is added', [], ['a INT'], 'add-column safe', ['ADD COLUMNS (a INT AFTER id)']],
    ['is added as required', [], ['a INT!'], 'add-column backfill', ['ADD COLUMNS (a INT AFTER id)']],
    ['is removed', ['a INT'], [], 'drop-column breaking', []],
    ['widens', ['a INT'], ['a BIGINT'], 'widen-column safe', ['ALTER COLUMN a TYPE BIGINT']],
    [
      'gains digits',
      ['a DECIMAL(9,2)'],
      ['a DECIMAL(12,3)'],
      'widen-column safe',
      ['ALTER COLUMN a TYPE DECIMAL(12,3)'],
    ],
    ['loses whole digits', ['a DECIMAL(9,2)'], ['a DECIMAL(9,3)'], 'retype-column breaking', []],
    ['narrows', ['a BIGINT'], ['a INT'], 'retype-column breaking', []],
    ['goes from DATE to TIMESTAMP', ['a DATE'], ['a TIMESTAMP'], 'retype-column breaking', []],
    ['gets a type that is none', [], ['a INT); DROP TABLE x; --'], 'add-column safe', []],
    ['may be NULL', ['a INT!'], ['a INT'], 'allow-null safe', ['ALTER COLUMN a DROP NOT NULL']],
    ['must be filled', ['a INT'], ['a INT!'], 'refuse-null backfill', []],
    ['moves', ['a INT', 'b INT'], ['b INT', 'a INT'], 'reorder-columns safe', ['ALTER COLUMN b AFTER id']],
    ['is renamed', ['a STRING'], [renamed('b', 'a')], 'rename-column breaking', ['RENAME COLUMN a TO b']],
  ])('%s', (_, before, after, verdict, actions) => {
    const { classes, statements } = compare(shop(before), shop(after));
    expect(classes).toEqual([verdict]);
    expect(statements.filter((sql) => !sql.startsWith('MERGE'))).toEqual(actions.map((action) => `dim_shop ${action}`));
  });

  test('is no change when only its type is spelled otherwise, or its rename is already done', () => {
    expect(compare(shop(['a long', renamed('b', 'c')]), shop(['a BIGINT', renamed('b', 'c')])).changes).toEqual([]);
  });

  test('swaps names with another', () => {
    const { statements } = compare(shop(['a STRING', 'b STRING']), shop([renamed('b', 'a'), renamed('a', 'b')]));
    expect(statements.map((sql) => sql.replace('dim_shop RENAME COLUMN ', ''))).toEqual([
      'a TO a__old',
      'b TO b__old',
      'a__old TO b',
      'b__old TO a',
    ]);
  });

  test('that only looks renamed is suggested, and neither renamed nor dropped', () => {
    const { suggestions, statements } = compare(shop(['town STRING', 'n INT']), shop(['city STRING', 'day DATE']));
    expect(suggestions).toEqual([{ table: 'dim_shop', column: 'city', from: 'town' }]);
    expect(statements.join()).not.toMatch(/RENAME|DROP/);
  });

  test('is dropped or rewritten only when that is asked for', () => {
    expect(compare(shop(['a INT', 'b INT']), shop(['b STRING']), { allowDataLoss: true }).statements).toEqual([
      'dim_shop DROP COLUMN a',
      'dim_shop ADD COLUMNS (b__new STRING AFTER b)',
      'UPDATE dim_shop SET b__new = CAST(b AS STRING)',
      'dim_shop DROP COLUMN b',
      'dim_shop RENAME COLUMN b__new TO b',
    ]);
  });

  test('needs a backfill when its logic changes, but not when the logic is only respaced', () => {
    const derived = (logic) =>
      shop([{ name: 'a', type: 'INT', lineage: { silver_column: 'n', transformation_logic: logic } }]);
    expect(compare(derived('n * 2'), derived('N*2')).classes).toEqual([]);
    expect(compare(derived('n * 2'), derived('n * 3')).classes).toEqual(['change-logic backfill']);
  });

  test('keeps hostile text out of the statements', () => {
    const description = "it's\n${x}; DROP TABLE y";
    const { statements } = compare(shop([]), shop([{ name: 'a`;\\', type: 'INT', description }]));
    expect(statements).toEqual([
      "dim_shop ADD COLUMNS (`a``;\\` INT COMMENT 'it\\'s\\n$\\{x}; DROP TABLE y' AFTER id)",
    ]);
    expect(() => compare(shop([]), shop(['${gold} INT']))).toThrow('would take ${ for a variable');
  });
});

describe('a table', () => {
  test('is renamed with its memory, whose columns follow too', () => {
    const after = history(
      [renamed('city', 'town')],
      { table_name: 'dim_store', renamed_from: 'dim_shop' },
      { track: ['city'] },
    );
    const { classes, statements } = compare(history(['town STRING'], {}, { track: ['town'] }), after);
    expect(classes).toEqual(['rename-table breaking', 'rename-column breaking']);
    expect(statements).toEqual([
      'dim_shop RENAME TO dim_store',
      'work.dim_shop__events RENAME TO work.dim_store__events',
      'dim_store RENAME COLUMN town TO city',
      'work.dim_store__events RENAME COLUMN town TO city',
      expect.stringMatching(/'starsmith.history' = .*track: city/),
    ]);
  });

  test('needs a backfill when what it tracks changes, and breaks when it gives up its history', () => {
    const before = history(['a INT', 'b INT']);
    expect(compare(before, history(['a INT', 'b INT'], {}, { track: ['a'] })).classes).toEqual([
      'change-track backfill',
    ]);
    expect(compare(before, { ...before, scd_type: 1 }).classes).toContain('change-pattern breaking');
  });

  test.each([
    [{ mode: 'update', late: 'place' }, []],
    [{ soft_delete: false, type: 'default', deduplicate: true }, ['change-deduplicate safe']],
    [{ hard_delete: true }, ['change-hard-delete safe']],
    [{ timeout: 60 }, ['change-timeout safe']],
    [{ where: 'id > 0' }, ['change-where backfill']],
    [{ incremental: { column: 'arrived' } }, ['change-incremental backfill']],
    [{ checks: { min_rows: 1 } }, ['change-checks safe']],
  ])('is compared with the defaults of its options: %j', (load, classes) => {
    expect(compare(shop(), shop(undefined, { load: { source: 'shops', ...load } })).classes).toEqual(classes);
  });

  test('that goes is dropped only when asked, and one that looks like it is suggested', () => {
    const other = shop(undefined, { table_name: 'dim_store' });
    const { classes, statements, suggestions } = compare(shop(), other);
    expect(classes).toEqual(['drop-table breaking', 'add-table safe']);
    expect(statements).toEqual([expect.stringMatching(/^CREATE TABLE IF NOT EXISTS dim_store/)]);
    expect(suggestions).toEqual([{ table: 'dim_store', from: 'dim_shop' }]);
    expect(compare(shop(), other, { allowDataLoss: true }).statements[0]).toBe('DROP TABLE IF EXISTS dim_shop');
  });

  test('that becomes a view steps aside with its rows', () => {
    const { statements } = compare(shop(), shop(undefined, { load: { source: 'shops', mode: 'memory' } }));
    expect(statements.filter((sql) => !sql.includes('work.'))).toEqual([
      'dim_shop RENAME TO dim_shop__old',
      expect.stringMatching(/^CREATE OR REPLACE VIEW dim_shop/),
    ]);
  });

  test("has Unity Catalog's keys dropped around a change of their type", () => {
    const star = (type) => [
      shop([], { columns: columns(`id ${type}!`) }),
      {
        table_name: 'fact_sale',
        columns: columns(`id ${type}`),
        foreign_keys: [{ columns: ['id'], references: 'dim_shop(id)' }],
      },
    ];
    const { statements } = compare(star('INT'), star('BIGINT'), { profile: 'databricks' });
    expect(statements.slice(0, 2)).toEqual([
      'fact_sale DROP CONSTRAINT IF EXISTS fk_fact_sale__id',
      'dim_shop DROP PRIMARY KEY IF EXISTS',
    ]);
    expect(statements.slice(-2)).toEqual([
      'dim_shop ADD CONSTRAINT pk_dim_shop PRIMARY KEY (id) NOT ENFORCED',
      'fact_sale ADD CONSTRAINT fk_fact_sale__id FOREIGN KEY (id) REFERENCES dim_shop (id) NOT ENFORCED',
    ]);
  });
});

test('a tracked column that is new needs a backfill, and one that is not tracked does not', () => {
  const added = (load) => compare(history(['a INT'], {}, load), history(['a INT', 'b INT'], {}, load)).classes;
  expect(added({})).toEqual(['add-column backfill']);
  expect(added({ track_except: ['a'] })).toEqual(['add-column backfill']);
  expect(added({ track: ['a'] })).toEqual(['add-column safe']);
});

test("a key's role is compared", () => {
  const withRole = (role) =>
    shop(['up INT'], { foreign_keys: [{ columns: ['up'], references: 'dim_shop(id)', role }] });
  expect(compare(withRole('owner'), withRole('parent')).changes.map(({ message }) => message)).toEqual([
    'The role of the foreign key from up changes from owner to parent.',
  ]);
});

test('a lookup is compared with its column, and a new column says nothing more of its own', () => {
  const sale = (specs, lookups) => [
    shop(),
    {
      table_name: 'fact_sale',
      columns: columns('id INT', ...specs),
      foreign_keys: specs.map(() => ({ columns: ['a'], references: 'dim_shop(id)' })),
      load: { source: 'sales', lookups },
    },
  ];
  const looking = (id) => sale(['a INT'], { a: { match: { id } } });
  expect(compare(sale([]), looking('x')).classes).toEqual(['add-column safe', 'add-foreign-key safe']);
  expect(compare(looking('x'), looking('z')).changes).toMatchObject([
    {
      impact: 'backfill',
      column: 'a',
      message: expect.stringMatching(/^The lookup of a changes .*id: x.* to .*id: z/),
    },
  ]);
});

describe('nothing that decides the rows is safe by omission', () => {
  const fact = (load = {}, more = {}) => ({
    table_name: 'fact_stock',
    primary_key: { columns: ['id', 'day'] },
    columns: columns('id INT!', 'day DATE!', 'ended DATE', 'units INT'),
    load: { source: 'stock', ...load },
    ...more,
  });
  const periodic = (properties) =>
    fact({ partition_by: ['day'] }, { grain_type: 'periodic_snapshot', table_properties: properties });
  const calendar = (dates) => ({
    table_name: 'dim_date',
    primary_key: { columns: ['date_key'] },
    columns: columns('date_key INT!', 'fiscal_year INT'),
    load: { dates: { from: '2024-01-01', to: '2024-12-31', ...dates } },
  });
  const milestones = (milestone_columns) =>
    fact({}, { grain_type: 'accumulating_snapshot', table_properties: { milestone_columns } });
  const joined = (join) => fact({ joins: [{ source: 'items', using: ['id'], ...join }] });
  const daily = { snapshot_period: 'daily', gap_handling: 'carry_forward' };

  test.each([
    ['dates', calendar(), calendar({ to: '2025-12-31' })],
    ['dates', calendar(), calendar({ fiscal_year_start: 7 })],
    ['gap-handling', periodic({ snapshot_period: 'daily' }), periodic(daily)],
    ['snapshot-period', periodic(daily), periodic({ ...daily, snapshot_period: 'monthly' })],
    ['change-points', ...['roll_up', 'composite_key'].map((change_points) => history([], {}, { change_points }))],
    ['milestone-columns', milestones(['day']), milestones(['day', 'ended'])],
    ['joins', joined(), joined({ many: true })],
    ['pattern', fact(), fact({}, { grain_type: 'factless' })],
    ['mode', fact(), fact({ mode: 'complete' })],
    ['source', fact(), fact({ source: 'crm.stock' })],
    [
      'correct-valid-from',
      ...[undefined, false].map((correct_valid_from) => history([], {}, { style: 'fabricks', correct_valid_from })),
    ],
  ])('%s', (option, before, after) => {
    expect(compare(before, after).classes).toContain(`change-${option} backfill`);
  });

  const sourced = (source, table = fact()) => ({
    tables: [table],
    files: { 'sources/stock.yaml': { name: 'stock', kind: 'changes', key: ['line'], ...source } },
  });

  test.each([
    [{ kind: 'state' }, 'kind', 'The kind of stock changes from changes to state.'],
    [{ key: ['line', 'part'] }, 'key', 'The key of stock changes from line to line, part.'],
    [{ sequence_by: 'at' }, 'sequence-by', 'The sequence_by of stock changes from none to at.'],
    [{ schema: 'erp' }, 'place', 'The place of stock changes from silver.stock to erp.stock.'],
    [{ catalog: 'erp' }, 'place', 'The place of stock changes from silver.stock to erp.silver.stock.'],
  ])("a source's %j", (source, kind, message) => {
    const { changes, backfill } = compare(sourced(), sourced(source));
    expect(changes).toMatchObject([
      { kind: `change-source-${kind}`, impact: 'backfill', message: expect.stringContaining(message) },
    ]);
    expect(backfill).toEqual({ recomputed: ['fact_stock'], kept: [] });
  });

  test("a source's key is safe for a table that takes every row as an event", () => {
    const reader = shop([], { load: { source: 'stock' } });
    expect(compare(sourced({}, reader), sourced({ key: ['id'] }, reader)).classes).toEqual(['change-source-key safe']);
  });

  test('a source query is compared column by column', () => {
    const queried = (text) => ({ tables: [shop(['a INT'])], files: { 'sql/dim_shop.sql': text } });
    const classes = (text) => compare(queried('SELECT id, n AS a FROM shops'), queried(text)).classes;
    expect(classes('select id,\n  N as a -- a note\nfrom shops')).toEqual([]);
    expect(classes('SELECT id, n + 1 AS a FROM shops')).toEqual(['change-logic backfill']);
    expect(classes('SELECT id, n AS a FROM shops WHERE n > 0')).toEqual(['change-source-query backfill']);
  });

  test('a renamed column that now reads another column of Silver has other logic', () => {
    const after = shop([{ name: 'city', type: 'STRING', renamed_from: 'town' }]);
    expect(compare(shop(), after).classes).toEqual(['rename-column breaking', 'change-logic backfill']);
  });
});

describe('the backfill', () => {
  const filtered = (where, load) => shop(undefined, { load: { source: 'shops', where, sequence_by: 'at', ...load } });

  test('is left to the next run, and the migration says how to go on if Silver has forgotten rows', () => {
    expect(compare(filtered('id > 0'), filtered('id > 1')).script).toMatch(
      /next run of the merge job recomputes dim_shop\.\n.*full_refresh=dim_shop\.\n$/,
    );
  });

  test('is not promised of a load that never rewrites its rows', () => {
    const { backfill } = compare(filtered('id > 0', { late: 'ignore' }), filtered('id > 1', { late: 'ignore' }));
    expect(backfill).toEqual({
      recomputed: [],
      kept: [{ table: 'dim_shop', reason: expect.stringContaining('late') }],
    });
  });

  test('is not needed after a rename', () => {
    expect(compare(shop(), shop([renamed('city', 'town')])).backfill).toBeUndefined();
  });

  test('writes a table anew for other partitions, when that is allowed', () => {
    const parted = shop(undefined, { load: { source: 'shops', table_options: { partition_by: ['town'] } } });
    expect(compare(shop(), parted).statements).toEqual([]);
    expect(compare(shop(), parted, { allowDataLoss: true }).statements).toEqual([
      expect.stringMatching(
        /^REPLACE TABLE dim_shop USING DELTA\nPARTITIONED BY \(town\)\n.*\nAS SELECT \* FROM dim_shop$/,
      ),
    ]);
  });
});

describe("a load's memory", () => {
  test('has its columns widened and dropped with those of the table', () => {
    const { statements } = compare(history(['a INT', 'b INT']), history(['a BIGINT']), { allowDataLoss: true });
    expect(statements.filter((sql) => sql.startsWith('work.'))).toEqual([
      'work.dim_shop__events DROP COLUMN b',
      'work.dim_shop__events ALTER COLUMN a TYPE BIGINT',
    ]);
  });

  test('keeps what a renamed lookup is matched by', () => {
    const looking = (column) => [
      {
        table_name: 'dim_town',
        primary_key: { columns: ['id'] },
        columns: columns('id INT!'),
        load: { source: 'towns' },
      },
      history(
        [{ type: 'INT', ...column }],
        { foreign_keys: [{ columns: [column.name], references: 'dim_town(id)' }] },
        { lookups: { [column.name]: { match: { id: 'town' } } } },
      ),
    ];
    const { statements } = compare(
      looking({ name: 'town_key' }),
      looking({ name: 'city_key', renamed_from: 'town_key' }),
    );
    expect(statements).toContain('work.dim_shop__events RENAME COLUMN __town_match TO __city_match');
  });

  test('follows a rename even while the new design cannot load', () => {
    const { statements } = compare(
      history(['town STRING']),
      history([renamed('city', 'town')], {}, { track: ['nothing'] }),
    );
    expect(statements).toContain('work.dim_shop__events RENAME COLUMN town TO city');
    expect(statements.join()).not.toContain('DROP');
  });

  test('that the plain scripts do not keep is created before it is renamed', () => {
    const { statements } = compare(shop(), shop(undefined, { table_name: 'dim_store', renamed_from: 'dim_shop' }));
    expect(statements).toEqual([
      expect.stringMatching(/^CREATE TABLE IF NOT EXISTS work.dim_shop__arrivals/),
      'dim_shop RENAME TO dim_store',
      'work.dim_shop__arrivals RENAME TO work.dim_store__arrivals',
    ]);
  });
});

test('TIMESTAMP_NTZ is turned on before a table gets such a column', () => {
  for (const before of [shop([]), shop(['a DATE'])])
    expect(compare(before, shop(['a TIMESTAMP_NTZ'])).script).toMatch(/timestampNtz' = 'supported'.*TIMESTAMP_NTZ/s);
});
