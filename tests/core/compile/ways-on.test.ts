import { expect, test } from 'vitest';
import { compileProject } from '../../../src/core/compile';
import { runPlan, setUpPlan } from '../../../src/core/preview/run-plan';
import { modelOf } from '../../support/design';
import { rowsOf, session } from '../../support/loading';
import { dimension, fact, SUMS, scenario } from './scenarios/shorthand';

// A stop that names a full refresh as the way on is cleared by one.

const SALES = 'columns: {day: DATE, id: INT, name: STRING, shop: STRING, amount: INT}';
const SHOPS = 'columns: {shop: STRING, city: STRING}';
const QUERY = 'SELECT day, id, name, city FROM sales LEFT JOIN shops ON sales.shop = shops.shop';
const OSLO = "INSERT INTO silver.shops VALUES ('a', 'Oslo')";
const sold = (month, name, amount = 1) =>
  `INSERT INTO silver.sales VALUES (DATE '2024-0${month}-01', 1, '${name}', 'a', ${amount})`;

/** Gives a function that changes Silver, runs the load, and says whether it failed. */
async function loader(design, sales, shops, query?) {
  const kinds = { sales: `${sales}; ${SALES}`, shops: `${shops}; ${SHOPS}` };
  const model = modelOf(scenario('', design, kinds, [], query));
  await session.reset();
  for (const { name, columns } of model.sources) await session.writeSource([name], { columns, rows: [] }, 'append');
  const [plan] = compileProject(model, { ddlProfile: 'oss' }).plans;
  await setUpPlan(session, plan, '2025-01-01');
  let marks: Parameters<typeof runPlan>[2]['marks'];
  return async (statements, fullRefresh = false) => {
    for (const statement of statements) await session.execute(statement);
    const run = await runPlan(session, plan, { loadTime: '2025-01-01', marks, fullRefresh });
    expect(run.error).toBeUndefined();
    if (run.status !== 'failed') marks = run.marks;
    return run.status === 'failed';
  };
}

async function expectWayOn(fails, statements, table, columns, rows) {
  expect(await fails(statements)).toBe(true);
  expect(await fails([])).toBe(true);
  expect(await fails([], true)).toBe(false);
  expect(await rowsOf(table, columns)).toEqual(rows);
  expect(await fails([])).toBe(false);
  expect(await rowsOf(table, columns)).toEqual(rows);
}

const history = (load) => dimension(2, 'id INT, name STRING, city STRING', { sequence_by: 'day', ...load });
const VERSIONS = 'name, city, effective_from';

test('a full refresh takes an earlier snapshot that a query gives otherwise for a correction', async () => {
  const fails = await loader(history({ snapshot: true }), 'batch', 'state', QUERY);
  await fails([OSLO, sold(1, 'Ann')]);
  await fails(['DELETE FROM silver.sales', sold(2, 'Bo')]);
  const rows = ['Bo,Oslo,2024-02-01', 'Eve,Oslo,2024-01-01'];
  await expectWayOn(fails, ['DELETE FROM silver.sales', sold(1, 'Eve')], 'dim_sale', VERSIONS, rows);
});

test('a full refresh takes a NULL that may have been consumed for a change', async () => {
  const fails = await loader(history({}), 'state', 'batch', QUERY);
  await fails([OSLO, sold(1, 'Ann')]);
  const rows = [',Oslo,2025-01-01', 'Ann,Oslo,2024-01-01'];
  await expectWayOn(fails, ['UPDATE silver.sales SET name = NULL'], 'dim_sale', VERSIONS, rows);
});

test.each([
  ['a row that moves', ["UPDATE silver.sales SET name = 'Cy' WHERE amount = 10"], ['Ann,1', 'Bo,100', 'Cy,10']],
  ['an amount', ['UPDATE silver.sales SET amount = 20 WHERE amount = 10'], ['Ann,21', 'Bo,100']],
])('a full refresh brings appended totals of a state up to date with %s', async (_, statements, rows) => {
  const fails = await loader(fact('name STRING, total INT', 'name', { mode: 'append' }, SUMS), 'state', 'state');
  await fails([sold(1, 'Ann'), sold(1, 'Ann', 10), sold(1, 'Bo', 100), sold(1, 'Zoe', 7)]);
  expect(await fails(["DELETE FROM silver.sales WHERE name = 'Zoe'"])).toBe(false);
  await expectWayOn(fails, statements, 'fact_sales', 'name, total', [...rows, 'Zoe,7']);
});
