import { expect, test, vi } from 'vitest';
import { previewCommand } from '../../src/cli/preview';
import { projectFolder, runCommand } from '../support/command';
import { filesOf, table } from '../support/design';

// Starting DuckDB takes longer than all these tests, so they share one.
vi.mock('../../src/platform/node/session', async (original) => {
  const session = (await original()).openNodeSession();
  return { openNodeSession: () => session };
});

const dimension = (name, load) =>
  table(name, 'id BIGINT, city STRING!', { key: 'id', load: { source: 'customers', ...load } });

const DESIGN = {
  tables: [dimension('dim_customer'), dimension('dim_broken', { mode: 'replace_where' })],
  batches: ['id,city\n1,Oslo', 'id,city\n1,Rome\n2,', 'id,city\n1,Bern\n3,Graz'].map((customers) => ({
    silver: { customers },
  })),
};

const preview = (args, changes = {}) =>
  runCommand(previewCommand, projectFolder(filesOf({ ...DESIGN, ...changes })), '--format', 'csv', ...args.split(' '));

test('prints the table after a batch, whatever is wrong with other tables', async () => {
  expect(await preview('--table DIM_CUSTOMER --batch 1')).toEqual({ out: 'id,city\n1,Oslo\n', errors: '', status: 0 });
});

test('names the rows of a batch that fails, runs the later ones, and exits with 1', async () => {
  const { out, errors, status } = await preview('--table dim_customer --format json');
  expect(JSON.parse(out)).toEqual([
    { id: '1', city: 'Bern' },
    { id: '3', city: 'Graz' },
  ]);
  expect(errors).toMatch(
    /dim_customer.yaml:1:\d+ error .*batch 2: These rows cannot be loaded.*\n {2}id 2: city cannot be NULL \(samples\/customers\/2.csv, row \d\)\n/,
  );
  expect(errors).toContain('A job would keep failing');
  expect(status).toBe(1);
});

test('a dry run counts what the last batch would write, and writes nothing', async () => {
  const { out, errors } = await preview('--table dim_customer --dry-run');
  expect(out).toBe('id,city\n1,Oslo\n');
  expect(errors).toContain('Batch 3 would insert, update or delete 2 rows of dim_customer.');
});

test('a table that cannot load prints its error and no rows', async () => {
  expect(await preview('--table dim_broken')).toEqual({
    out: '',
    errors: expect.stringContaining('needs partition_by'),
    status: 1,
  });
});

test('a source that lacks a column is named with the column', async () => {
  const { out, errors, status } = await preview('--table dim_customer', {
    batches: [{ silver: { customers: 'id,town\n1,Oslo' } }],
  });
  expect({ out, errors }).toEqual({ out: '', errors: expect.stringMatching(/error .*city/) });
  expect(status).not.toBe(0);
});

test('a sample that cannot be read exits with 2', async () => {
  const batches = [{ silver: { customers: 'id,city\nx,Oslo' } }];
  expect(await preview('--table dim_customer', { batches })).toEqual({
    out: '',
    errors: expect.stringMatching(/1\.csv:2:\d+ error/),
    status: 2,
  });
});

test('a table that a notebook loads is empty, with a note', async () => {
  expect(await preview('--table dim_book', { tables: [dimension('dim_book', { notebook: 'books' })] })).toEqual({
    out: 'id,city\n',
    errors: expect.stringContaining('The notebook books loads it.'),
    status: 0,
  });
});

test('a misspelt table, and settings that cannot be read, are refused', async () => {
  await expect(preview('--table dim_custmer')).rejects.toThrow('Did you mean dim_customer?');
  const files = { 'starsmith.yaml': 'defaults: {load: {sequence_bye: at}}' };
  await expect(preview('--table dim_customer', { files })).rejects.toThrow('Nothing was loaded');
});

test('says so when the batch asked for is past the last one', async () => {
  expect((await preview('--table dim_customer --batch 9')).errors).toContain('the samples end at batch 3');
});
