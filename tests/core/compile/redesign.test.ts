import { expect, test } from 'vitest';
import { compileProject } from '../../../src/core/compile';
import { runPlan, setUpPlan } from '../../../src/core/preview/run-plan';
import { NO_MARKS } from '../../../src/core/preview/run-state';
import { HISTORY, modelOf, table } from '../../support/design';
import { rowsOf, session } from '../../support/loading';
import { ruled } from './scenarios/row-rules';

// What a table's next run does once its design has changed, or Silver can no longer say what is new.

const FEED = 'TBLPROPERTIES (delta.enableChangeDataFeed = true)';

async function job(kind, rows) {
  await session.reset();
  await session.execute(`CREATE TABLE silver.s (id INT, city STRING, size INT, at TIMESTAMP) ${FEED}`);
  await session.execute(`INSERT INTO silver.s VALUES ${rows}`);
  let marks = NO_MARKS;
  return async (design, options) => {
    const [plan] = compileProject(modelOf({ tables: [design], files: { 'sources/s.yaml': `kind: ${kind}` } }), {
      ddlProfile: 'oss',
    }).plans;
    await setUpPlan(session, plan, '2025-01-01');
    const result = await runPlan(session, plan, { loadTime: '2025-01-01', marks, reading: 'changes', ...options });
    marks = result.marks;
    return [
      result.status,
      ...result.findings.map(({ message, rows }) => `${message} ${rows.rows}`),
      result.error?.error.message ?? '',
    ]
      .join(' ')
      .trim();
  };
}

const ROWS =
  "(1, 'oslo', 5, TIMESTAMP '2024-01-01'), (1, 'rome', 6, TIMESTAMP '2024-02-01'), (2, 'bern', 7, TIMESTAMP '2024-01-01')";
const load = { source: 's', sequence_by: 'at' };
const fact = (city) => table('fact_t', 'id INT, city STRING', { key: 'id', lineage: { city }, load });
const dimension = (city) =>
  table('dim_t', `sk STRING!, id INT, city STRING, ${HISTORY}`, {
    key: 'sk',
    business: 'id',
    scd_type: 2,
    lineage: { city },
    load,
  });

test('a run with nothing new runs no step', async () => {
  const run = await job('changes', ROWS);
  expect([await run(fact('city')), await run(fact('city'))]).toEqual(['loaded', 'unchanged']);
});

test.each([
  [fact, ['1,ROME', '2,BERN']],
  [dimension, ['1,OSLO', '1,ROME', '2,BERN']],
])('new logic recomputes table %#, though Silver has not changed', async (design, rows) => {
  const run = await job('changes', ROWS);
  await run(design('city'));
  expect(await run(design('upper(city)'))).toBe('loaded');
  expect(await rowsOf(design().table_name, 'id, city')).toEqual(rows);
});

test.each([
  [fact, ['1,ROME', '2,bern']],
  [dimension, ['1,OSLO', '1,ROME', '2,bern']],
])(
  'new logic that needs purged rows stops table %#, until a full refresh leaves them as they are',
  async (design, rows) => {
    const run = await job('changes', ROWS);
    await run(design('city'));
    await session.execute('DELETE FROM silver.s WHERE id = 2');
    expect(await run(design('city'))).toBe('loaded');
    expect(await run(design('upper(city)'))).toMatch(/^failed .*Silver no longer has/);
    expect(await run(design('upper(city)'), { fullRefresh: true })).toBe('loaded');
    expect(await rowsOf(design().table_name, 'id, city')).toEqual(rows);
  },
);

test('new logic in the run that first sees a purge takes no history back', async () => {
  const run = await job('changes', ROWS);
  await run(dimension('city'));
  await session.execute("DELETE FROM silver.s WHERE city = 'oslo'");
  expect(await run(dimension('upper(city)'))).toMatch(/^failed .*Silver no longer has/);
  expect(await rowsOf('dim_t', 'id, city')).toEqual(['1,oslo', '1,rome', '2,bern']);
});

test('a source that is created again is read whole', async () => {
  const run = await job('state', ROWS);
  await run(fact('city'));
  await session.execute(
    `CREATE OR REPLACE TABLE silver.s ${FEED} AS SELECT 3 AS id, 'graz' AS city, 1 AS size, TIMESTAMP '2024-01-01' AS at`,
  );
  expect(await run(fact('city'))).toBe('loaded');
  expect(await rowsOf('fact_t')).toEqual(['3,graz']);
});

test('with no versions to go by, rows that only their arrival orders stop the run', async () => {
  const run = await job('changes', "(1, 'oslo', 5, NULL)");
  const unordered = table('fact_t', 'id INT, city STRING', { key: 'id', load: { source: 's' } });
  await run(unordered, { reading: 'blind' });
  await session.execute("INSERT INTO silver.s VALUES (1, 'bern', 5, NULL)");
  expect(await run(unordered, { reading: 'blind' })).toMatch(/^failed .*Set sequence_by/);
});

test.each([fact, dimension])(
  'a new rule moves stored rows of table %# to quarantine, and they return when it goes',
  async (design) => {
    const run = await job('changes', ROWS);
    const { table_name: name } = design();
    await run(design('city'));
    const before = await rowsOf(name, 'id, city');
    const only = (...accepted) => ruled(design('city'), { city: [{ accepted, action: 'quarantine' }] });
    expect(await run(only('oslo', 'bern'))).toMatch(/^loaded .*city is rome/);
    expect(await rowsOf(name, 'id, city')).toEqual(['1,oslo', '2,bern']);
    await run(only('oslo', 'rome'));
    expect(await rowsOf(name, 'id, city')).toEqual(before.slice(0, -1));
    expect(await rowsOf(`${name}__quarantine`, 'id, city', 'work')).toEqual(['2,bern']);
  },
);

test('a new attribute of a snapshot leaves the version of a joined value where it is', async () => {
  await session.reset();
  await session.execute("CREATE TABLE silver.s AS SELECT 1 AS id, 5 AS size, TIMESTAMP '2024-01-01' AS at");
  await session.execute("CREATE TABLE silver.homes AS SELECT 1 AS id, 'oslo' AS city");
  const files = {
    'sources/s.yaml': 'kind: batch\ncolumns: {id: INT, size: INT, at: TIMESTAMP}',
    'sources/homes.yaml': 'kind: state\ncolumns: {id: INT, city: STRING}',
  };
  const [narrow, wide] = ['', ', size INT'].map((more) => {
    const design = table('dim_t', `sk STRING!, id INT, city STRING, ${HISTORY}${more}`, {
      key: 'sk',
      business: 'id',
      scd_type: 2,
      load: { ...load, snapshot: true, joins: [{ source: 'homes', using: ['id'] }] },
    });
    return compileProject(modelOf({ tables: [design], files }), { ddlProfile: 'oss' }).plans[0];
  });
  let marks = NO_MARKS;
  async function run(plan, loadTime) {
    const result = await runPlan(session, plan, { loadTime, marks });
    expect(result.status, result.error?.error.message).toBe('loaded');
    marks = result.marks;
  }
  await setUpPlan(session, narrow, '2025-01-01');
  await run(narrow, '2025-01-01');
  await session.execute("UPDATE silver.homes SET city = 'rome'");
  await run(narrow, '2025-01-02');
  for (const name of ['gold.dim_t', 'work.dim_t__events']) {
    await session.execute(
      `CREATE OR REPLACE TABLE ${name} AS SELECT id, city, CAST(NULL AS INT) AS size, * EXCEPT (id, city) FROM ${name}`,
    );
  }
  await run(wide, '2025-01-03');
  expect(await rowsOf('dim_t', 'city, size, effective_from')).toEqual(['oslo,5,2024-01-01', 'rome,5,2025-01-02']);
});
