import { readFileSync } from 'node:fs';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { blankProject, loadExample } from '../../../src/core/api/examples';
import { driftOf, storedShape } from '../../../src/core/deploy';
import { runCommand } from '../../../src/core/edit';
import { importCommand, planImport, readSampleZip } from '../../../src/core/import';
import { applyTransaction, readProject } from '../../../src/core/project';
import { rolesOf } from '../../../src/core/spec';
import { columns, design } from '../../support/design';
import { exported, messages } from '../../support/exporting';
import { previewedRows } from '../../support/previewed-rows';

// Written by tests/spark/sampler.spark.ts.
const ZIP = new Uint8Array(readFileSync('tests/fixtures/starsmith-sample.zip'));

async function imported(project, zip = ZIP, options = {}) {
  const plan = await planImport({ inputs: new Map([['sample.zip', zip]]), project, ...options }, {});
  const files = applyTransaction(project, runCommand(project, readProject(project).model, importCommand(plan, [])));
  return { plan, files, model: readProject(files).model };
}

function edited(change) {
  const entries = unzipSync(ZIP);
  const manifest = JSON.parse(strFromU8(entries['starsmith-sample.json']));
  change(manifest, entries);
  return zipSync({ ...entries, 'starsmith-sample.json': strToU8(JSON.stringify(manifest)) });
}

const from = (table, column, name, more = {}) => ({
  name,
  type: 'STRING',
  lineage: { silver_table: table, silver_column: column },
  ...more,
});

async function notebookDesign(files) {
  const [[, text]] = (await exported('sampler', files)).files;
  return JSON.parse(/^DESIGN: .*? = (\{$.*?^\})/ms.exec(text)[1].replace(/,(\n\s*[\]}])/g, '$1'));
}

test('the zip gives a new project its sources, and a star whose facts all find their members', async () => {
  const { files, model, plan } = await imported(blankProject('shop'));
  expect(model.sources.map(({ name, schema, kind }) => [name, schema, kind])).toEqual([
    ['customers', 'crm', 'changes'],
    ['orders', 'crm', 'changes'],
    ['products', 'crm', 'state'],
  ]);
  expect(messages(plan, 'error')).toEqual(['The sampler could not read broken (USER_RAISED_EXCEPTION).']);
  const rows = await previewedRows(files);
  expect(rows.fact_orders).toHaveLength(8);
  expect(rows.fact_orders.filter((row) => /(^|,)-1(,|$)/.test(row))).toEqual([]);
  expect(rows.dim_product.join()).toContain('Stove');
  const count = (segment) => rows.dim_customer.filter((row) => row.includes(segment)).length;
  expect(count('Retail')).toBeGreaterThanOrEqual(8);
  expect(count('Trade')).toBe(count('Retail'));
  expect((await imported(files)).plan.changes.flatMap(({ commands }) => commands)).toEqual([]);
});

test('the star marks what the sampler replaced as personal, under whatever name or key', async () => {
  const personal = async (zip) =>
    (await imported(blankProject('shop'), zip)).model.tables
      .flatMap(({ name, columns }) => columns.flatMap((column) => (column.pii ? `${name}.${column.name}` : [])))
      .sort();
  const ofCustomers = ['badge', 'birth_date', 'full_name', 'reach'].map((name) => `dim_customer.${name}`);
  expect(await personal(ZIP)).toEqual(ofCustomers);
  const more = edited(({ sources: [, orders, products] }) => {
    for (const column of [...orders.columns, ...products.columns])
      if (['ordered_on', 'name'].includes(column.name)) column.replaced = 'the settings ask for it';
  });
  expect(await personal(more)).toEqual([
    ...ofCustomers,
    'dim_product.product_name',
    'fact_orders.ordered_date_key',
    'fact_orders.ordered_on',
  ]);
});

test('a later zip says what it affects, replaces sampled rows, and leaves what the user stated or added', async () => {
  const first = (await imported(blankProject('shop'))).files;
  const project = new Map([
    ...first,
    ['samples/customers/09.csv', 'customer_id\n1\n'],
    ['sources/orders.yaml', first.get('sources/orders.yaml').replace('kind: changes', 'kind: state')],
  ]);
  const later = edited(({ sources: [customers, , products] }, entries) => {
    customers.columns = customers.columns.filter(({ name }) => name !== 'segment');
    products.batches = { 1: 'rows/none.jsonl' };
    entries['rows/none.jsonl'] = new Uint8Array();
  });
  const { plan, files, model } = await imported(project, later);
  expect(plan.changes[0].effects.join()).toContain('remove segment: affects dim_customer.segment');
  expect(model.sources[1].kind).toBe('state');
  expect(messages(plan, 'warning').join()).toMatch(/customers keeps its own samples.*orders stays state/);
  const under = (all, folder) => [...all].filter(([path]) => path.startsWith(`samples/${folder}/`));
  expect(under(files, 'customers')).toEqual(under(project, 'customers'));
  expect(under(files, 'products').map(([, text]) => text.trim())).toEqual(['product_id,name']);
});

test('a kind that the history does not show is left to the user', async () => {
  const zip = edited(({ sources }) => Object.assign(sources[2], { kind: null, kindReason: 'it is overwritten' }));
  const { plan, model } = await imported(blankProject('shop'), zip, { as: 'sources' });
  expect([model.tables, model.sources[2].kind]).toEqual([[], undefined]);
  expect(messages(plan, 'warning')[0]).toContain('products gets no kind: it is overwritten');
});

test.for([
  [(manifest) => Object.assign(manifest, { sampler: 2 }), /sample.zip cannot be read: .*another version/],
  [({ sources }) => Object.assign(sources[0], { columns: 1 }), /at sources.0.columns/],
  [({ sources }) => Object.assign(sources[0], { batches: { 1: 'gone.jsonl' } }), /it lacks gone.jsonl/],
])('a faulty zip is refused with its cause: %#', async ([change, message]) => {
  await expect(imported(new Map(), edited(change))).rejects.toThrow(message);
});

test('drift is what differs between the deployed tables and the design', async () => {
  const files = design([{ table_name: 'dim_customer', columns: columns('customer_id BIGINT!', 'segment STRING') }]);
  const { gold } = readSampleZip('sample.zip', ZIP);
  expect(driftOf(gold, readProject(files).model).changes.map(({ message }) => message)).toEqual([
    'customer_id is deployed as INT, and designed as BIGINT.',
    'customer_id is designed as NOT NULL, and not deployed so.',
    'segment is in the design, and not deployed.',
    'legacy is deployed, and not in the design.',
  ]);
  const { model } = readProject(await loadExample('retail'));
  const tables = [...model.tables.map((table) => storedShape(table, 'databricks')), ...model.tables.flatMap(rolesOf)];
  expect(driftOf({ schema: 'gold', tables }, model).changes).toEqual([]);
  expect(() => driftOf({ schema: 'gold', tables: [], error: 'DENIED' }, model)).toThrow(/could not list/);
});

test('the notebook knows what feeds a personal column, and what joins it', async () => {
  const files = design(
    [
      {
        table_name: 'dim_buyer',
        entity_type: 'dimension',
        primary_key: { columns: ['buyer_key'] },
        business_key: { columns: ['handle'] },
        load: { source: 'people', union: [{ source: 'guests', columns: { handle: 'alias', label: 'alias' } }] },
        columns: [...columns('buyer_key BIGINT!'), from('people', 'ref', 'handle'), from('people', 'a', 'label')],
      },
      {
        table_name: 'mailing',
        load: { source: 'dim_buyer' },
        columns: [from('dim_buyer', 'label', 'to', { pii: true })],
      },
      {
        table_name: 'fact_visit',
        entity_type: 'fact',
        load: { source: 'visits', lookups: { buyer_key: { match: { handle: 'who' } } } },
        foreign_keys: [{ columns: ['buyer_key'], references: 'dim_buyer(buyer_key)' }],
        columns: [...columns('buyer_key BIGINT'), from('visits', 'page', 'page')],
      },
    ],
    {
      'starsmith.yaml': 'format: 2',
      'sources/visits.yaml': { columns: [{ name: 'page', type: 'STRING', pii: true }, ...columns('who STRING')] },
    },
  );
  const { personal, links, alike } = await notebookDesign(files);
  const dotted = (pairs) => pairs.map((pair) => pair.join('.')).sort();
  expect(dotted(personal)).toEqual(['guests.alias', 'people.a', 'visits.page']);
  expect(alike.map(dotted)).toContainEqual(['guests.alias', 'people.ref', 'visits.who']);
  expect(links).toContainEqual({ child: 'visits', columns: ['who'], parent: 'people', references: ['ref'] });
});

test('there is no notebook while a file that could mark personal columns cannot be read', async () => {
  const result = await exported('sampler', new Map([['yaml/test/dim_customer.yaml', 'columns: [']]));
  expect([result.files.size, messages(result, 'error').length]).toEqual([0, 1]);
});
