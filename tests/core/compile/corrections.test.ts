import { expect, test } from 'vitest';
import { compileProject } from '../../../src/core/compile';
import { runPlan, setUpPlan } from '../../../src/core/preview/run-plan';
import { HISTORY, modelOf, table } from '../../support/design';
import { session } from '../../support/loading';

const load = { source: 'people', sequence_by: 'at', joins: [{ source: 'zips', using: ['zip'] }] };
const DIMENSIONS = {
  SCD1: table('dim_person', 'id INT!, zip INT, city STRING', { key: 'id', load }),
  SCD2: table('dim_person', `sk STRING!, id INT, zip INT, city STRING, ${HISTORY}`, {
    key: 'sk',
    business: 'id',
    scd_type: 2,
    load,
  }),
  'SCD2 of snapshots': table('dim_person', `sk STRING!, id INT, zip INT, city STRING, ${HISTORY}`, {
    key: 'sk',
    business: 'id',
    scd_type: 2,
    load: { ...load, snapshot: true, incremental: { column: 'at' } },
  }),
};
const COLUMNS = { people: { id: 'INT', zip: 'INT', at: 'TIMESTAMP' }, zips: { zip: 'INT', city: 'STRING' } };

async function planOverEmptySilver(dimension, kinds) {
  const files = Object.entries(COLUMNS).map(([name, columns]) => [
    `sources/${name}.yaml`,
    JSON.stringify({ kind: kinds[name], columns }),
  ]);
  const model = modelOf({ tables: [dimension], files: Object.fromEntries(files) });
  await session.reset();
  for (const { name, columns } of model.sources) await session.writeSource([name], { columns, rows: [] }, 'append');
  return compileProject(model, { ddlProfile: 'oss' }).plans[0];
}

test.each(Object.keys(DIMENSIONS))(
  'an %s keeps a joined value that is purged, but not one that is corrected away',
  async (type) => {
    const plan = await planOverEmptySilver(DIMENSIONS[type], { people: 'changes', zips: 'changes' });
    await session.execute(
      "INSERT INTO silver.people VALUES (1, 10, TIMESTAMP '2024-01-01'), (2, 20, TIMESTAMP '2024-01-01')",
    );
    await session.execute("INSERT INTO silver.zips VALUES (10, 'Oslo'), (20, 'Rome')");
    await setUpPlan(session, plan, '2025-01-01');
    const { marks } = await runPlan(session, plan, { loadTime: '2025-01-01' });

    await session.execute('DELETE FROM silver.zips WHERE zip = 10');
    await session.execute('UPDATE silver.zips SET zip = 21');
    await runPlan(session, plan, { loadTime: '2025-01-02', marks });
    expect((await session.execute('SELECT id, city FROM gold.dim_person ORDER BY id')).rows).toEqual([
      ['1', 'Oslo'],
      ['2', null],
    ]);
  },
);

test.each([
  ['key', 'id = 2', [['2', 'Bern', '2024-01-01']]],
  ['instant', "at = '2024-02-01'", [['1', 'Bern', '2024-02-01']]],
])('an SCD2 row whose %s is corrected takes back the versions that its join opened', async (_, change, versions) => {
  const plan = await planOverEmptySilver(DIMENSIONS.SCD2, { people: 'changes', zips: 'state' });
  await setUpPlan(session, plan, '2025-01-01');
  const days = [
    ["INSERT INTO silver.zips VALUES (1, 'Rome')", "INSERT INTO silver.people VALUES (1, 1, '2024-01-01')"],
    ["UPDATE silver.zips SET city = 'Bern'"],
    [`UPDATE silver.people SET ${change}`],
  ];
  const runs = [];
  for (const [day, statements] of days.entries()) {
    for (const statement of statements) await session.execute(statement);
    runs.push(await runPlan(session, plan, { loadTime: `2025-01-0${day + 2}`, marks: runs.at(-1)?.marks }));
  }
  const { rows } = await session.execute('SELECT id, city, to_date(effective_from) FROM gold.dim_person');
  expect(rows).toEqual(versions);
});
