import { beforeAll, describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { readSamples } from '../../src/core/data/read-samples';
import { runExport } from '../../src/core/export/targets';
import { auditColumns, findColumn, findTable } from '../../src/core/model/questions';
import { runBatches } from '../../src/core/preview/run-batches';
import { exampleNames, loadExample } from '../../src/core/project/examples';
import { readProject } from '../../src/core/project/read-project';
import { openNodeSession } from '../../src/platform/node/session';

// Neither framework runs here. What can be shown is that each query runs, and that it gives the preview's rows unless
// the export warns that it may not.

const session = await openNodeSession();

const OTHER_ROWS = /keeps no earlier|append|partition|numbered afresh|change feed|first load in|fills and names/;

async function rowsOf(table, from) {
  const audit = Object.values(auditColumns(table));
  const columns = table.columns.filter((column) => !audit.includes(column)).map(({ name }) => `\`${name}\``);
  return (await session.execute(`SELECT ${columns} FROM ${from}`)).rows.map((row) => row.join('|')).sort();
}

/** Shows the preview's tables with the columns that Fabricks would have made. */
const asFabricksHolds = (query, model) =>
  query.replace(/\bgold\.(\w+)( AS \w+)?/g, (written, name, alias = ` AS ${name}`) => {
    const table = findTable(model, name);
    const added = [
      table &&
        findColumn(table, 'effective_from') &&
        'effective_from AS __valid_from, effective_to - INTERVAL 1 SECOND AS __valid_to',
      table && findColumn(table, 'is_current') && 'is_current AS __is_current',
      query.includes('__identity') && table?.primaryKey.length === 1 && `${table.primaryKey[0]} AS __identity`,
    ].filter(Boolean);
    return added.length > 0 ? `(SELECT *, ${added} FROM gold.${name})${alias}` : written;
  });

const compared = { easyfabric: [], fabricks: [] };

describe.each(exampleNames)('on the samples of %s', async (name) => {
  const files = await loadExample(name);
  const { model } = readProject(files);
  let loaded = [];

  beforeAll(async () => {
    await session.reset();
    const { plans } = await runBatches(session, model, await readSamples(files, model));
    loaded = plans.filter((plan) => !plan.external).map((plan) => findTable(model, plan.table));
  });

  async function check(target, { problems }, table, query) {
    const { columns } = await session.execute(query);
    if (problems.some(({ at, message }) => at.file === table.file && OTHER_ROWS.test(message))) return;
    const live = columns.some((column) => column.name === '__operation') ? "WHERE __operation <> 'delete'" : '';
    expect
      .soft(await rowsOf(table, `(${query}) AS q ${live}`), table.name)
      .toEqual(await rowsOf(table, `gold.${table.name}`));
    compared[target].push(table.name);
  }

  test("EasyFabric's queries give the preview's rows", async () => {
    const exported = await runExport('easyfabric', { model, files });
    const items = parse(exported.files.get('model.yaml'));
    for (const [, text, object] of exported.files.get('load_gold.py').matchAll(/"""\n(.*?)\n"""\nload\("(\w+)"/gs)) {
      const table = findTable(model, items.find((item) => item.Name === object).SourceTable);
      if (loaded.includes(table)) await check('easyfabric', exported, table, text.replace(/\\(.)/g, '$1'));
    }
  });

  test("Fabricks' queries give the preview's rows", async () => {
    const exported = await runExport('fabricks', { model, files });
    for (const table of loaded) {
      const query = asFabricksHolds(exported.files.get(`gold/${table.name.replace('_', '/')}.sql`), model);
      // In its own style a query gives a batch of changes, which is not the table.
      if (table.load.style === 'fabricks') await session.execute(query);
      else await check('fabricks', exported, table, query);
    }
  });
});

test('the warnings leave the main tables to be compared', () => {
  expect(compared.easyfabric).toEqual(expect.arrayContaining(['dim_customer', 'dim_date', 'fact_sales']));
  expect(compared.fabricks).toEqual(expect.arrayContaining(['dim_product', 'dim_date', 'fact_sales']));
});
