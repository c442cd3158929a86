import { test } from 'vitest';
import { LAPSE_COLUMNS, LAPSES } from '../core/compile/scenarios/lapses';
import { REPEATED_KEYS, TAKEN_OVER_COLUMNS } from '../core/compile/scenarios/taken-over';
import { columns, filesOf, table } from '../support/design';
import { Lakehouse } from './lakehouse';
import { customers, openShop, SOLD_IN, shopFiles, star, VERSIONS } from './shop';

const COMPARE = { compare: 'true' };
const KEYS = 'SELECT customer_key, town FROM ${gold}.dim_customer WHERE id > 0';

/** `$name` would cut a title short. */
const named = (cases) => cases.map((each) => [each.name, each]);

test('a dry run gives the true counts, also of a fact whose dimension would change', async (context) => {
  const { expect } = context;
  const shop = await openShop(context, star(customers({ surrogate_key: 'identity' }, 'BIGINT')));
  await shop.move([1, 'Oslo', 1]);
  await shop.sell([1, 10, 1, 15], [2, 20, 2, 15]);
  await shop.load();
  await shop.move([1, 'Rome', 10], [2, 'Bern', 1]);
  await shop.sell([3, 30, 2, 20]);
  const versions = () =>
    Promise.all(
      ['${gold}.dim_customer', '${gold}.fact_sales', '${work}.starsmith_runs', '${work}.starsmith_log'].map(
        shop.version,
      ),
    );
  const before = await versions();
  const counts = /dim_customer +loaded; 2 inserted, 1 updated \(.*\nfact_sales +loaded; 1 inserted, 2 updated \(.*$/;
  expect((await shop.load({ dry_run: 'true' })).summary).toMatch(counts);
  expect(await versions()).toEqual(before);
  expect(await shop.stages()).toEqual([]);
  expect((await shop.load()).summary).toMatch(counts);
  expect(await shop.lines(SOLD_IN)).toEqual(['1,Rome', '2,Bern', '3,Bern']);
});

test('compare finds an edit by hand, and a full refresh mends it and keeps keys and forgotten history', async (context) => {
  const { expect } = context;
  const shop = await openShop(context, star(customers({ surrogate_key: 'row_number' }, 'BIGINT')));
  await shop.move([1, 'Oslo', 1], [1, 'Rome', 10]);
  await shop.sell([1, 10, 1, 5], [2, 20, 1, 15]);
  await shop.load();
  await shop.rows("DELETE FROM ${silver}.customers WHERE town = 'Oslo'");
  // Silver has moved on, so this also shows that the comparison reads it as the last run did.
  await shop.sell([3, 30]);
  await shop.rows('UPDATE ${gold}.fact_sales SET amount = 0 WHERE id = 1');
  const { error } = await shop.attempt('validate_gold', COMPARE);
  expect(error).toMatch(
    /fact_sales failed: A full refresh would change it \(1 updated\).*Only in the table:.*amount='0'/s,
  );
  expect(error).toMatch(/dim_customer: valid, 3 rows; equals its definition/);

  await shop.rows("UPDATE ${gold}.dim_customer SET town = 'Oops' WHERE town = 'Oslo'");
  await shop.load({ tables: 'dim_customer', full_refresh: 'dim_customer' });
  expect(await shop.lines(KEYS)).toEqual(['1,Oslo', '2,Rome']);
  expect(await shop.lines('SELECT sum(amount) FROM ${gold}.fact_sales')).toEqual(['60']);
  expect(await shop.run('validate_gold', COMPARE)).toMatch(
    /dim_customer.*equals its definition\nfact_sales.*equals its definition/,
  );
});

test('a new attribute is set up by the merge job and filled in, and opens no version', async (context) => {
  const shop = await openShop(context, [customers()]);
  await shop.move([1, 'Oslo', 1], [1, 'Rome', 10]);
  await shop.load();
  await shop.rows(
    'ALTER TABLE ${silver}.customers ADD COLUMNS (tier STRING)',
    'UPDATE ${silver}.customers SET tier = lower(town)',
  );
  await shop.deploy(
    shopFiles([customers({}, 'STRING', 'tier STRING, ')], { files: { 'sources/customers.yaml': 'kind: changes' } }),
  );
  await shop.load();
  context.expect(await shop.lines(VERSIONS.replace('town', 'tier'))).toEqual(['1,oslo,10', '1,rome,']);
});

test.for(named(LAPSES))('%s', async ([, { kind, design, steps }], context) => {
  const lakehouse = new Lakehouse(context);
  for (const [index, [load, statements, rows, files]] of steps.entries()) {
    await lakehouse.deploy(filesOf({ tables: [design(load)], files: { 'sources/s.yaml': `kind: ${kind}`, ...files } }));
    if (index === 0) await lakehouse.createSources([['s', columns(...LAPSE_COLUMNS.split(', '))]]);
    await lakehouse.rows(...statements);
    await lakehouse.load();
    const loaded = await lakehouse.lines('SELECT id, tier, city FROM ${gold}.dim_t');
    context.expect(loaded.join(' / '), `step ${index + 1}`).toBe(rows);
  }
});

test.for(named(REPEATED_KEYS))('%s', async ([, { design, source, stored, fails, mend, rows }], context) => {
  const lakehouse = await new Lakehouse(context).deploy(filesOf(design));
  await lakehouse.createSources([['s', columns(...TAKEN_OVER_COLUMNS.split(', '))]]);
  await lakehouse.run('setup_tables');
  await lakehouse.rows(source, stored);
  context.expect(await lakehouse.fail()).toMatch(new RegExp(`${fails.source}.*id='7'`, 's'));
  await lakehouse.rows(mend);
  await lakehouse.load();
  context.expect(await lakehouse.lines('SELECT id, city FROM ${gold}.dim_t')).toEqual(rows);
});

test('a version that was doubled after the first run is named when Delta refuses the write', async (context) => {
  const shop = await openShop(context, [customers()]);
  await shop.move([7, 'Oslo', 1]);
  await shop.load();
  await shop.rows(
    "INSERT INTO ${gold}.dim_customer SELECT 'x', id, 'Copy', effective_from, NULL, TRUE FROM ${gold}.dim_customer WHERE id = 7",
  );
  await shop.move([7, 'Rome', 10]);
  context.expect(await shop.fail()).toMatch(/with one start.*id='7'/s);
  context.expect(await shop.lines(VERSIONS)).toEqual(['7,Copy,', '7,Oslo,']);
  await shop.rows("DELETE FROM ${gold}.dim_customer WHERE town = 'Copy'");
  await shop.load();
  context.expect(await shop.lines(VERSIONS)).toEqual(['7,Oslo,10', '7,Rome,']);
});

test('one call erases a key from Gold and from all that its load remembers, and it stays erased', async (context) => {
  const { expect } = context;
  const shop = await openShop(context, star());
  await shop.move([4711, 'Oslo', 1], [4711, 'Bergen', 10], [2, 'Rome', 1]);
  await shop.sell([1, 10, 4711], [2, 20, 2]);
  const erase = 'dim_customer.id=4711';
  expect(await shop.fail({ erase, tables: 'dim_customer' })).toContain('The sources still give this key');

  await shop.rows('DELETE FROM ${silver}.customers WHERE id = 4711');
  await shop.load({ tables: 'fact_sales' });
  expect((await shop.load({ erase })).summary).toContain('erased 2 rows');
  expect(await shop.lines(SOLD_IN)).toEqual(['1,Unknown', '2,Rome']);
  await shop.load({ full_refresh: 'dim_customer' });
  const kept = (await shop.rows('SHOW TABLES IN ${work}')).map(([, name]) => `\${work}.${name}`);
  const everything = await Promise.all(
    ['${gold}.dim_customer', ...kept].map((name) => shop.lines(`SELECT * FROM ${name}`)),
  );
  expect(everything.join()).toContain('Rome');
  expect(everything.join()).not.toMatch(/\b4711\b|Oslo|Bergen/);
});

test('an erased key leaves no hash behind, and the other keys keep their order', async (context) => {
  const { expect } = context;
  const people = table('dim_customer', 'id INT, town STRING', {
    key: 'id',
    scd_type: 1,
    load: { source: 'customers' },
  });
  const totals = table('fact_sales', 'id INT, total BIGINT = sum(amount)', { key: 'id', load: { source: 'sales' } });
  const files = { 'sources/sales.yaml': 'kind: changes\nkey: [id]' };
  const shop = await openShop(context, [people, totals], { files });
  const hashes = () =>
    shop.lines(
      'SELECT (SELECT count(*) FROM ${work}.dim_customer__arrivals), (SELECT count(*) FROM ${work}.fact_sales__departed)',
    );
  await shop.move([4711, 'Oslo', 1], [2, 'Rome', 1]);
  await shop.sell([4711, 10], [2, 20], [3, 30]);
  await shop.load();
  await shop.move([4711, 'Bergen', 2], [2, 'Bern', 2]);
  await shop.rows('DELETE FROM ${silver}.sales WHERE id IN (2, 4711)');
  await shop.load();
  expect(await hashes()).toEqual(['4,2']);

  await shop.rows('DELETE FROM ${silver}.customers WHERE id = 4711');
  await shop.load({ erase: 'dim_customer.id=4711;fact_sales.id=4711' });
  expect(await hashes()).toEqual(['2,1']);
  await shop.load({ full_refresh: 'dim_customer;fact_sales' });
  expect(await shop.lines('SELECT id, town FROM ${gold}.dim_customer')).toEqual(['2,Bern']);
  expect(await shop.lines('SELECT id, total FROM ${gold}.fact_sales')).toEqual(['2,20', '3,30']);
  await shop.sell([2, 20]);
  expect(await shop.fail()).toContain('would count twice');
});
