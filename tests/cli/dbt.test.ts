import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { exportCommand } from '../../src/cli/export';
import { projectFolder, runCommand } from '../support/command';
import { design, HISTORY, table } from '../support/design';

const HOST = {
  'dbt_project.yml': 'name: shop\nmodel-paths: [marts]\n',
  'marts/staging/stg_shops.sql': "select * from {{ ref('raw_shops') }}",
  'seeds/raw_shops.csv': 'id,city\n1,Oslo\n',
};

const dimension = (name, source) =>
  table(name, `shop_key STRING!, id INT!, city STRING, ${HISTORY}`, {
    scd_type: 2,
    key: 'shop_key',
    business: 'id',
    load: { source },
  });

async function exportInto(out, others) {
  const staged = table('stg_shops', 'id INT!, city STRING', { key: 'id', load: { source: 'raw_shops' } });
  const tables = [staged, dimension('dim_staged', 'stg_shops'), dimension('dim_seeded', 'raw_shops')];
  const files = design(tables, { 'starsmith.yaml': { format: 2, name: 'gold' }, ...others });
  return runCommand(exportCommand, projectFolder(files), '--to', 'dbt', '--out', out);
}

const OLDER_HOST = {
  'dbt_project.yml': 'name: shop\nsource-paths: [./marts/]\ndata-paths: [files]\n',
  'marts/staging/stg_shops.sql': HOST['marts/staging/stg_shops.sql'],
  'files/raw_shops.csv': HOST['seeds/raw_shops.csv'],
};

test.each([
  ["today's", HOST],
  ['the older', OLDER_HOST],
])('an export builds on the models and seeds of the imported dbt project, in %s spellings', async (_, host) => {
  const out = projectFolder(host);
  const modelAt = (name) => join(out, `models/gold/test/${name}.sql`);
  for (const _ of ['first', 'again']) {
    const { status, errors } = await exportInto(out, { 'sql/stg_shops.sql': 'SELECT id, city FROM raw_shops' });
    expect([status, existsSync(modelAt('stg_shops'))]).toEqual([0, false]);
    expect(errors).toContain("stg_shops is built by the project's own marts/staging/stg_shops.sql");
    expect(readFileSync(modelAt('dim_staged'), 'utf8')).toContain("{{ ref('stg_shops') }}");
    expect(readFileSync(modelAt('dim_seeded'), 'utf8')).toContain("{{ ref('raw_shops') }}");
  }
});

test('a file in data is no seed unless the project says so', async () => {
  const out = projectFolder({ 'dbt_project.yml': 'name: shop\n', 'data/raw_shops.csv': HOST['seeds/raw_shops.csv'] });
  await exportInto(out);
  expect(readFileSync(join(out, 'models/gold/test/dim_seeded.sql'), 'utf8')).toMatch(/source\('\w+', 'raw_shops'\)/);
});

test("a table that only shares its name with one of the project's models is refused", async () => {
  const { status, errors } = await exportInto(projectFolder(HOST));
  expect(status).toBe(1);
  expect(errors).toContain('The project has marts/staging/stg_shops.sql already');
});
