import { expect, test } from 'vitest';
import { exampleNames, exportDesign, loadExample, openDesign } from '../../../src/core/api';
import { checkProject, checkTypes } from '../../../src/core/lint';
import { filesOf, table } from '../../support/design';

const SOURCES = {
  orders: 'id INT, shop STRING, day DATE, amount INT, at TIMESTAMP, tags ARRAY<STRING>',
  fees: 'shop STRING, fee INT',
};

function designOf({ logic, query, declared = true, sampled = true, off, ...load }) {
  const sources = Object.entries(SOURCES).flatMap(([name, text]) => {
    const columns = text.split(', ').map((each) => ({ name: each.split(' ')[0], type: each.split(' ')[1] }));
    return [
      declared && [`sources/${name}.yaml`, JSON.stringify({ name, kind: 'state', columns })],
      sampled && [`samples/${name}/1.csv`, `${columns.map((column) => column.name)}\n`],
    ].filter(Boolean);
  });
  const subject = table('subject', 'id INT!, total INT', {
    key: 'id',
    lineage: { total: query ? undefined : (logic ?? 'amount') },
    load: { source: 'orders', ...load },
  });
  const files = {
    ...Object.fromEntries(sources),
    ...(query && { 'sql/subject.sql': query }),
    ...(off && { 'starsmith.yaml': `lint: { off: [${off}] }` }),
  };
  return openDesign(filesOf({ tables: [subject], files }));
}

async function errorsOf(options, level = 'error') {
  const { model, files, problems } = await designOf(options);
  return [...problems, ...checkProject(model, files), ...(await checkTypes(model))]
    .filter(({ severity }) => severity === level)
    .map(({ message, at }) => `${at.path?.join('.') ?? at.file}: ${message}`);
}

test.each([
  [{ logic: 'sum(max(amount))' }, /columns.1.lineage: .* aggregate inside another/],
  [{ logic: '(SELECT sum(1 + max(fee)) FROM fees)' }, /aggregate inside another/],
  [{ query: 'SELECT id, sum(max(amount)) AS total FROM orders GROUP BY id' }, /subject.sql: The aggregate sum holds/],
  [{ query: 'SELECT id, amount AS total FROM orders WHERE count(*) > 1' }, /WHERE cannot hold the aggregate count/],
  [{ checks: { post_run: 'SELECT * FROM subject WHERE totl < 0' } }, /checks.post_run names totl/],
  [{ checks: { pre_run: 'SELECT * FROM orders WHERE sum(amount) < 0' } }, /checks.pre_run cannot run. WHERE/],
  [{ logic: 'year(day + shop)' }, /columns.1.lineage: The value of total has a type error/],
  [{ logic: 'CAST(tags AS INT)' }, /Cannot cast "ARRAY<STRING>" to "INT"/],
  [{ logic: 'sum(tags)' }, /The value of total has a type error/],
  [{ where: 'amount + 1' }, /^load.where: .*BOOLEAN/i],
  [{ delete_when: 'day > amount' }, /^load.delete_when: .* type error/],
  [{ joins: [{ source: 'fees', condition: 'fees.fee = orders.day' }] }, /^load.joins: .* type error/],
  [{ query: 'SELECT id, coalesce(day, amount) AS total FROM orders' }, /subject.sql: The source query has a type/],
  [{ query: 'SELECT id, tags AS total FROM orders' }, /The value of total has a type error/],
  [{ checks: { post_run: 'SELECT * FROM subject WHERE total' } }, /^load.checks.post_run: .* type error/],
])('check refuses %j, once', async (options, message) => {
  expect(await errorsOf(options)).toEqual([expect.stringMatching(message)]);
});

test.each([
  [{ checks: { skip: 'SELECT max(nope) > 0 AS __skip FROM orders' } }, /checks.skip names nope/],
  [{ logic: '(SELECT max(nope) FROM fees)' }, /The logic of total has a subquery that names nope/],
  [{ where: 'id IN (SELECT f.nope FROM fees f)' }, /load.where has a subquery that names f.nope/],
  [{ delete_when: 'EXISTS (SELECT 1 FROM fees WHERE nope = id)' }, /load.delete_when has a subquery that names nope/],
  [
    { query: 'SELECT id, amount AS total FROM orders', delete_when: 'id IN (SELECT nope FROM fees)' },
    /load.delete_when has a subquery that names nope/,
  ],
])('a name in %j is an error by the samples, and a warning by the declaration', async (options, message) => {
  expect(await errorsOf({ ...options, declared: false })).toEqual([expect.stringMatching(message)]);
  expect(await errorsOf(options)).toEqual([]);
  expect(await errorsOf(options, 'warning')).toContainEqual(expect.stringMatching(message));
});

test.each([
  { query: 'SELECT id, sum(max(amount)) OVER () AS total FROM orders GROUP BY id HAVING count(*) > 0' },
  { query: 'SELECT id, sum((SELECT max(fee) FROM fees)) AS total FROM orders GROUP BY id' },
  { query: "SELECT id, amount AS total FROM orders WHERE id > (SELECT min(fee) FROM fees) AND shop LIKE ANY ('a%')" },
  { query: 'SELECT id, undeclared AS total FROM orders', sampled: false },
  { logic: '(SELECT max(fee) FROM fees f WHERE f.shop = orders.shop AND fee < amount)' },
  { where: 'id IN (SELECT fee FROM fees WHERE fees.shop = silver.orders.shop)' },
  { where: 'id IN (SELECT undeclared FROM fees)', sampled: false },
  { checks: { post_run: 'SELECT total AS t FROM subject JOIN orders USING (id) WHERE amount < 0 ORDER BY t' } },
  { logic: 'year(day + amount) + shop + length(amount) + datediff(at, shop) + year(shop) + size(tags)' },
  { logic: "CASE WHEN day > '2024-01-01' AND at > day AND shop = 1 THEN shop ELSE amount END" },
  { logic: 'main.tools.score(day, tags)' },
  { logic: 'year(day + shop)', declared: false },
  { logic: 'year(day + shop)', off: 'logic-type' },
])('check accepts %j', async (options) => {
  expect(await errorsOf(options)).toEqual([]);
  expect(await errorsOf({ ...options, declared: false })).toEqual([]);
});

test('a type error fails the export of a load, and not that of a diagram', async () => {
  const design = await designOf({ where: 'amount + 1' });
  const rules = async (target) => (await exportDesign(design, target)).problems.map(({ rule }) => rule);
  expect(await rules('databricks')).toContain('logic-type');
  expect(await rules('dbml')).not.toContain('logic-type');
});

test('a table is checked again when only its source changes', async () => {
  const { model } = await designOf({ where: 'amount' });
  const retyped = (column) => (column.name === 'amount' ? { ...column, type: 'BOOLEAN' } : column);
  const sources = model.sources.map((source) => ({ ...source, columns: source.columns.map(retyped) }));
  expect(await checkTypes(model)).toHaveLength(1);
  expect(await checkTypes({ ...model, sources })).toEqual([]);
});

test('no example has a type error', async () => {
  for (const name of exampleNames)
    expect(await checkTypes((await openDesign(await loadExample(name))).model)).toEqual([]);
});
