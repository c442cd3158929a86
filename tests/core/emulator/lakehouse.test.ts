import { beforeEach, describe, expect, test } from 'vitest';
import { watchedSession } from '../../support/sql';
import { CHANGES, READ_CHANGES, WRITES } from './feed-case';

const { session, engine, sent } = await watchedSession();

/** The rows of the last statement, as sorted text. `sent` is then what that one cost. */
async function run(...statements) {
  let rows = [];
  for (const statement of statements) {
    sent.length = 0;
    ({ rows } = await session.execute(statement));
  }
  return rows.map((row) => row.map(String).join()).sort();
}

const FEED = 'TBLPROPERTIES (delta.enableChangeDataFeed = true)';

beforeEach(async () => {
  await session.reset();
  await run('CREATE TABLE t (k INT, v STRING)', "INSERT INTO t VALUES (1, 'a'), (2, 'b')");
});

test('tables of one name in other schemas and catalogs are other tables', async () => {
  const names = ['work.t', 'crm.t', 'erp.crm.t', '`erp.crm`.t', 'erp.gold.t', 'temp.t', 'memory.t'];
  for (const [index, name] of names.entries()) await run(`CREATE TABLE ${name} AS SELECT ${index} AS k`);
  await session.writeSource(['ERP', 'Sales', 't'], { columns: [{ name: 'k', type: 'INT' }], rows: [['7']] }, 'append');
  for (const [index, name] of [...names, 'erp.sales.T'].entries())
    expect(await run(`SELECT ${name}.k FROM ${name}`), name).toEqual([String(index)]);
  expect(await run('SELECT k FROM spark_catalog.gold.t')).toEqual(['1', '2']);
  expect(await run('SHOW TABLES IN erp.crm')).toEqual(['crm,t,false']);
  await expect(run('SELECT * FROM other.crm.t')).rejects.toThrow('TABLE_OR_VIEW_NOT_FOUND');
});

describe('the change feed', () => {
  test("is Delta's, after every kind of write", async () => {
    expect(await run(...WRITES, READ_CHANGES)).toEqual(CHANGES);
    expect(await run("SELECT _change_type, k FROM table_changes('gold.fed', 4, 5)")).toEqual([
      'delete,2',
      'delete,3',
      'insert,3',
    ]);
    expect(session.describeTable(['fed'])).toMatchObject({ version: 6, hasFeed: true, lastRemoval: 6 });
    await expect(run("SELECT * FROM table_changes('fed', 7)")).rejects.toThrow('START_VERSION_AFTER_LATEST');
  });

  test('covers only the versions since it was turned on', async () => {
    await expect(run("SELECT * FROM table_changes('t', 1)")).rejects.toThrow('DELTA_MISSING_CHANGE_DATA');
    await session.atomically(() =>
      run("INSERT INTO t VALUES (3, 'c')", `ALTER TABLE t SET ${FEED}`, 'DELETE FROM t WHERE k > 1'),
    );
    expect(await run("SELECT _change_type, k FROM table_changes('t', 3)")).toEqual(['delete,2', 'delete,3']);
    await expect(run("SELECT * FROM table_changes('t', 1 + 1)")).rejects.toThrow('DELTA_MISSING_CHANGE_DATA');
  });

  test('forgets what was undone', async () => {
    await run(`CREATE TABLE u ${FEED} AS SELECT * FROM t`);
    await expect(session.atomically(() => run('DELETE FROM u', 'SELECT 1 / 0'))).rejects.toThrow('DIVIDE_BY_ZERO');
    expect(
      await run('DELETE FROM u WHERE k = 2', "SELECT _commit_version, _change_type, k FROM table_changes('u', 0)"),
    ).toEqual(['0,insert,1', '0,insert,2', '1,delete,2']);
  });

  test('lets a large MERGE write only the text that changes in some row', async () => {
    const others = "SELECT id, 'same', 'same' FROM range(3, 2000)";
    await run(
      `CREATE TABLE u (k INT, kept STRING, moved STRING) ${FEED}`,
      "INSERT INTO u VALUES (1, 'a', 'x'), (2, NULL, 'y')",
      `INSERT INTO u ${others}`,
    );
    const merge = (rows) =>
      run(
        `MERGE INTO u USING (SELECT * FROM VALUES ${rows} AS v(k, kept, moved) UNION ALL ${others}) AS s ON u.k = s.k WHEN MATCHED THEN UPDATE SET *`,
      );
    await merge("(1, 'a', 'x'), (2, NULL, NULL)");
    expect(sent.find((text) => text.startsWith('UPDATE'))).not.toContain('kept');
    expect(await run('SELECT * FROM u WHERE k < 3')).toEqual(['1,a,x', '2,null,null']);
    await merge("(2, 'b', NULL)");
    expect(await run('SELECT * FROM u WHERE k < 3')).toEqual(['1,a,x', '2,b,null']);
  });

  test('costs a table without one nothing', async () => {
    await run("UPDATE t SET v = 'z'");
    expect(sent).toEqual([expect.not.stringContaining('(added)')]);
  });
});

test('describes a table without a statement', async () => {
  await run('DELETE FROM t WHERE k = 9', 'CREATE VIEW v AS SELECT 1');
  const first = session.describeTable(['gold', 'T']);
  const columns = [
    { name: 'k', type: 'INT' },
    { name: 'v', type: 'STRING' },
  ];
  expect(first).toEqual({ id: expect.any(String), version: 1, hasFeed: false, lastRemoval: -1, columns });
  expect([session.describeTable(['v']), session.describeTable(['missing']), sent]).toEqual([undefined, undefined, []]);
  await run('UPDATE t SET k = k', "INSERT INTO t VALUES (3, 'c')");
  expect(session.describeTable(['t'])).toMatchObject({ id: first.id, version: 3, lastRemoval: 2 });
  await run('DROP TABLE t', 'CREATE TABLE t (k INT)');
  expect(session.describeTable(['t']).id).not.toBe(first.id);
  expect(session.describeTable(['t']).version).toBe(0);
});

describe('what is known to be dead', () => {
  beforeEach(() => run('CREATE TABLE unread AS SELECT 1 AS k', 'CREATE TEMP VIEW dead AS SELECT k FROM unread'));
  const NONE = '(SELECT k FROM dead WHERE FALSE) AS n';

  test.each([
    ['SELECT k FROM t WHERE TRUE OR k IN (SELECT k FROM dead)', ['1', '2']],
    ['SELECT k = 1 OR (EXISTS (SELECT 1 FROM dead) AND NOT TRUE) FROM t', ['false', 'true']],
    ['SELECT NULL AND TRUE, NULL OR FALSE, NULL AND FALSE', ['null,null,false']],
    [
      'SELECT CASE WHEN FALSE THEN (SELECT 1.5 FROM dead) WHEN k = 1 THEN 2 WHEN TRUE THEN 3 END FROM t',
      ['2.0', '3.0'],
    ],
    ['SELECT if(TRUE, 2, k) AS c, count(*) FROM t GROUP BY if(TRUE, 2, k) ORDER BY if(TRUE, 9, 1)', ['2,2']],
    [
      'WITH c AS (SELECT k AS x FROM dead) SELECT x FROM (SELECT x FROM c WHERE FALSE UNION ALL SELECT k FROM t)',
      ['1', '2'],
    ],
    ['SELECT count(*), max(k) FROM dead WHERE k > 0 AND FALSE', ['0,null']],
    ['SELECT k, count(*) FROM dead WHERE FALSE GROUP BY k', []],
    [`SELECT * FROM t LEFT JOIN ${NONE} ON t.k = n.k`, ['1,a,null', '2,b,null']],
    [`SELECT * FROM ${NONE} FULL JOIN t ON t.k = n.k`, ['null,1,a', 'null,2,b']],
    [`SELECT * FROM t ANTI JOIN ${NONE} ON t.k = n.k`, ['1,a', '2,b']],
    [`SELECT * FROM dead JOIN ${NONE} USING (k)`, []],
    [`SELECT NULL NOT IN (SELECT k FROM ${NONE}), (SELECT k FROM dead LIMIT 0)`, ['true,null']],
    ['SELECT * FROM t LEFT JOIN dead ON FALSE AND t.k = dead.k', ['1,a,null', '2,b,null']],
    ['WITH RECURSIVE r AS (SELECT 1 AS n UNION ALL SELECT n + 1 FROM r WHERE FALSE) SELECT * FROM r', ['1']],
    [`MERGE INTO t USING ${NONE} ON t.k = n.k WHEN NOT MATCHED BY SOURCE AND t.k = 1 THEN DELETE`, ['1']],
  ])('never reaches DuckDB: %s', async (query, rows) => {
    expect(await run(query)).toEqual(rows);
    expect(sent.join()).not.toContain('unread');
  });

  test.each(['SELECT TRUE OR missing FROM t', 'SELECT missing FROM t WHERE FALSE', 'SELECT if(TRUE, 1, array(1))'])(
    'is still checked: %s',
    (query) => expect(run(query)).rejects.toThrow(/UNRESOLVED_COLUMN|DATATYPE_MISMATCH/),
  );
});

describe('materialised rows', () => {
  test('stay as they were, and can be made anew from themselves', async () => {
    expect(await session.materialise('m', 'SELECT k FROM t')).toBe(2);
    expect(await run('DELETE FROM t', 'CREATE TEMP VIEW over_m AS SELECT * FROM M', 'TABLE over_m')).toEqual([
      '1',
      '2',
    ]);
    expect(await session.materialise('m', 'SELECT k * 10 AS k FROM m WHERE k > 1')).toBe(1);
    expect(await run('TABLE over_m')).toEqual(['20']);
    await expect(run('DELETE FROM m')).rejects.toThrow('is a view');
    expect(await run('CREATE OR REPLACE TEMP VIEW m AS SELECT 5 AS k', 'TABLE over_m')).toEqual(['5']);
  });

  test('cost no statement when there are none', async () => {
    expect(await session.materialise('m', 'SELECT * FROM t WHERE k > 9')).toBe(0);
    sent.length = 0;
    expect(await session.materialise('n', 'SELECT m.* FROM m JOIN t USING (k)')).toBe(0);
    const merged = await session.execute(
      'MERGE INTO t USING n ON t.k = n.k WHEN MATCHED THEN DELETE WHEN NOT MATCHED THEN INSERT *',
    );
    expect([merged.rows, (await session.execute('TABLE n')).rows, sent]).toEqual([[['0']], [], []]);
  });

  test('go back with the rest', async () => {
    await session.materialise('m', 'SELECT 1 AS k');
    const failing = session.atomically(async () => {
      await session.materialise('m', 'SELECT 2 AS k');
      await session.materialise('m', 'SELECT 1 / 0 AS k');
    });
    await expect(failing).rejects.toThrow('DIVIDE_BY_ZERO');
    expect(await run('TABLE m')).toEqual(['1']);
  });
});

test('a MERGE that only inserts is one statement', async () => {
  await run(
    "MERGE INTO t USING (SELECT k + 1 AS k, 'n' AS v FROM t) s ON t.k = s.k WHEN NOT MATCHED AND s.v = 'n' THEN INSERT *",
  );
  expect(sent).toHaveLength(1);
  expect(await run('TABLE t')).toEqual(['1,a', '2,b', '3,n']);
});

test.each([
  'WHEN NOT MATCHED THEN INSERT (k) VALUES (s.v)',
  'WHEN NOT MATCHED AND CAST(s.v AS INT) > 0 THEN INSERT (k) VALUES (7)',
  'WHEN MATCHED AND FALSE THEN DELETE WHEN NOT MATCHED THEN INSERT (k) VALUES (s.v)',
])('a MERGE computes a value only for the rows of its clause: %s', async (clauses) => {
  await run(`MERGE INTO t USING (SELECT * FROM VALUES (1, 'x'), (3, '7') AS r(k, v)) s ON t.k = s.k ${clauses}`);
  expect(await run('SELECT k FROM t')).toEqual(['1', '2', '7']);
});

test.each([
  'EXISTS (SELECT 1 FROM t AS x WHERE x.k <=> t.k AND x.v <=> t.v)',
  'k = 1 OR NOT EXISTS (SELECT 1 FROM t AS x WHERE x.k > 0 AND x.k <=> try_cast(t.v AS INT))',
])('hashes %s', async (condition) => {
  await run(`SELECT k FROM t WHERE ${condition}`);
  const plan = engine.query(`EXPLAIN ${sent[0]}`).join();
  expect(plan).toContain('HASH_JOIN');
  expect(plan).not.toMatch(/NL_JOIN|NESTED_LOOP|CROSS_PRODUCT/);
});

test('the hash of a row tells rows of any types apart', async () => {
  const values = [
    "'a\"'",
    '1.5',
    "double('nan')",
    "X'00'",
    "DATE '2025-01-01'",
    "TIMESTAMP_NTZ '2025-01-01'",
    'INTERVAL 1 DAY',
    'array(1, NULL)',
    "map(DATE '2025-01-01', 1)",
    "map(array(1), struct(X'01'))",
    "parse_json('{}')",
    'TRUE',
  ];
  const rows = `SELECT ${values.map((value, at) => `if(id = ${at}, NULL, ${value}) AS c${at}`).join(', ')} FROM range(${values.length + 2})`;
  expect(await run(`SELECT count(DISTINCT md5(to_json(struct(r.*)))) FROM (${rows}) AS r`)).toEqual([
    String(values.length + 1),
  ]);
});

test.each([
  ['LEFT', ['1,1', '2,null']],
  ['LEFT ANTI', ['2']],
])('a %s join by a range may be to a subquery that has an anti join', async (type, rows) => {
  const other = 'SELECT k FROM t WHERE k = 1 UNION ALL SELECT k FROM t AS p LEFT ANTI JOIN t AS h ON p.k <=> h.k';
  const join = `(SELECT k FROM t) AS a ${type} JOIN (${other}) AS f ON a.k = f.k AND (f.k IS NULL OR a.k <= f.k)`;
  expect(await run(`SELECT * FROM ${join}`)).toEqual(rows);
});

describe('a lookup of keys', () => {
  const listed = 'EXISTS (SELECT 1 FROM keys AS x WHERE x.k <=> try_cast(t.k AS INT))';
  beforeEach(() =>
    run(
      "INSERT INTO t VALUES (NULL, '7'), (3, '8')",
      "CREATE TABLE keys AS SELECT * FROM VALUES (3, '8'), (3, '8'), (NULL, 'z') AS r(k, v)",
    ),
  );

  test.each([
    [listed, ['3', 'null']],
    [`FALSE OR k IS NOT NULL AND ${listed}`, ['3']],
    [`k = 1 OR k IS NOT NULL AND ${listed}`, ['1', '3']],
    [`NOT ${listed}`, ['1', '2']],
    [`${listed} AND CAST(v AS INT) = 7`, ['null']],
    ['EXISTS (SELECT 1 FROM keys AS x WHERE x.k <=> t.k AND t.v <=> x.v)', ['3']],
    ['EXISTS (SELECT 1 FROM keys AS x WHERE x.k <=> try_cast(t.v AS INT))', ['1', '2']],
    ['EXISTS (SELECT 1 FROM keys AS x WHERE x.k <=> CAST(t.k AS BOOLEAN)::INT)', ['null']],
  ])('keeps each row once: %s', async (condition, rows) => {
    expect(await run(`SELECT k FROM t WHERE ${condition}`)).toEqual(rows);
  });

  test('groups no outer rows', async () => {
    await run(`SELECT k FROM t WHERE FALSE OR v > '' AND ${listed}`);
    expect(engine.query(`EXPLAIN ${sent[0]}`).join()).not.toContain('DELIM');
  });

  test.each([
    ['LEFT', ['1,1', '2,null', '3,3', 'null,null']],
    ['LEFT ANTI', ['2', 'null']],
  ])('may be on the far side of a %s join by a range', async (type, rows) => {
    const other = `SELECT k FROM t WHERE k = 1 UNION ALL SELECT k FROM t WHERE ${listed}`;
    const join = `(SELECT k FROM t) AS a ${type} JOIN (${other}) AS f ON a.k = f.k AND (f.k IS NULL OR a.k <= f.k)`;
    expect(await run(`SELECT * FROM ${join}`)).toEqual(rows);
  });
});
