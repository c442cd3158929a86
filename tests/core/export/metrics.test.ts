import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { exampleNames, loadExample } from '../../../src/core/api/examples';
import { columns, design } from '../../support/design';
import { exported, messages } from '../../support/exporting';
import { previewed } from '../../support/previewed';
import { session } from '../../support/session';
import { questionsOf, rounded } from '../../support/targets/metric-totals';

const rowsOf = async (query) => (await session.execute(query)).rows;

const loadedModel = async (files) => (await previewed(session, files)).model;

const viewOf = (script) => parse(script.split('$$')[1]);

async function viewsOf(files, profile) {
  const scripts = [...(await exported('metrics', files, profile)).files].filter(([path]) => path.endsWith('.sql'));
  return new Map(scripts.map(([, script]) => [/The measures of (\w+)/.exec(script)[1], viewOf(script)]));
}

/** What a question to the view means, as a plain query. A window is left in it, since only Databricks has one. */
function asQuery(view, groups, measures) {
  const table = (name) => name.replace(/^.*\.(gold\.)/, '$1');
  const joined = ({ joins = [] }) =>
    joins.map((each) => `LEFT JOIN ${table(each.source)} AS ${each.name} ON ${each.on} ${joined(each)}`).join(' ');
  const group = (name) => view.dimensions.find((each) => each.name === name.replaceAll('`', '')).expr;
  const total = (name) => {
    const { expr, window } = view.measures.find((each) => each.name === name);
    return window ? 'WINDOWED' : expr.replace(/MEASURE\((\w+)\)/g, (_, read) => `(${total(read)})`);
  };
  const from = view.version === 0.1 ? `(${view.source}) AS star` : `${table(view.source)} AS source ${joined(view)}`;
  const by = groups.map((name) => group(name).split('.').slice(-2).join('.'));
  return `SELECT ${[...by, ...measures.map(total)]} FROM ${from} WHERE ${view.filter ?? 'TRUE'} ${by.length > 0 ? `GROUP BY ${by}` : ''}`;
}

test.each(exampleNames)("both forms of the metric views of %s give the pivot's totals", async (name) => {
  const files = await loadExample(name);
  const questions = questionsOf(await loadedModel(files));
  const forms = [await viewsOf(files, 'oss'), await viewsOf(files, 'databricks')];
  for (const { fact, groups, measures, pivot } of questions) {
    const answer = await rowsOf(pivot);
    for (const view of forms.map((views) => views.get(fact))) {
      const plain = measures.filter((measure) => !asQuery(view, [], [measure]).includes('WINDOWED'));
      const expected = answer.map((row) =>
        row.filter((_, at) => at < groups.length || plain.includes(measures[at - groups.length])),
      );
      expect
        .soft(
          rounded(await rowsOf(asQuery(view, groups, plain)), groups.length),
          `${fact} by ${groups} in ${view.version}`,
        )
        .toEqual(rounded(expected, groups.length));
    }
  }
});

const stock = (fields = {}) =>
  design(
    [
      {
        table_name: 'fact_stock',
        primary_key: ['day', 'store'],
        table_properties: { grain_type: 'periodic_snapshot' },
        columns: columns('day DATE', 'store STRING', 'on_hand INT'),
        load: { source: 'stock' },
        ...fields,
      },
    ],
    {
      'sources/stock.yaml': {
        name: 'stock',
        kind: 'changes',
        columns: columns('day DATE', 'store STRING', 'on_hand INT'),
      },
      'samples/stock/01.csv': 'day,store,on_hand\n2025-01-01,Bern,5\n2025-01-01,Oslo,7\n2025-01-02,Bern,4\n',
    },
  );

test('a level is never summed over time', async () => {
  await loadedModel(stock());
  const view = (await viewsOf(stock(), 'oss')).get('fact_stock');
  const ask = async (group) =>
    (await rowsOf(asQuery(view, [group], ['on_hand', 'on_hand_by_period']))).map((row) => row.join()).sort();
  expect(await ask('store')).toEqual(['Bern,4,', 'Oslo,,7']);
  expect(await ask('day')).toEqual(['2025-01-01,,12', '2025-01-02,4,4']);
  const [level] = (await viewsOf(stock(), 'databricks')).get('fact_stock').measures;
  expect(level.window).toEqual([{ order: 'day', range: 'current', semiadditive: 'last' }]);
  expect(messages(await exported('metrics', stock()), 'warning')).toEqual([
    expect.stringMatching(/last period of each group/),
  ]);
});

test('no text ends the body, and a catalog that needs quotes keeps it YAML', async () => {
  const files = stock({ description: 'Costs $$$; DROP TABLE x; ${gold}' }).set(
    'starsmith.yaml',
    'format: 2\ncatalog: my-lake\n',
  );
  const script = (await exported('metrics', files)).files.get('stock_metrics.sql');
  expect(script.split('$$')).toHaveLength(3);
  expect(viewOf(script)).toMatchObject({
    source: '`my-lake`.gold.fact_stock',
    comment: 'Costs $ $ $; DROP TABLE x; $ {gold}',
  });
  const refused = await exported('metrics', stock({ columns: columns('day DATE', 'store STRING', 'a$$b INT') }));
  expect([refused.files.size, ...messages(refused, 'warning')]).toEqual([
    0,
    expect.stringMatching(/gets no metric view/),
  ]);
});

test('the bundle has the same views', async () => {
  const { files } = await exported('databricks', stock());
  const read = (ending) => [...files].find(([path]) => path.endsWith(ending))[1];
  expect(JSON.parse(read('/project.json')).metricViews).toEqual([{ name: 'stock_metrics', fact: 'fact_stock' }]);
  expect(parse(read('/metrics/stock_metrics.yml').replaceAll('${gold}', 'gold'))).toEqual(
    (await viewsOf(stock())).get('fact_stock'),
  );
});
