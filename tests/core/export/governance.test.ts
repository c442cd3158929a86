import { describe, expect, test } from 'vitest';
import { compileTable, policiesOf, tableSql } from '../../../src/core/compile';
import { diffModels } from '../../../src/core/deploy';
import { ddlEdit } from '../../../src/core/edit/sql/ddl-edit';
import { resolveTable } from '../../../src/core/spec';
import { columns, design } from '../../support/design';
import { editing } from '../../support/editing';
import { exported, messages, projectOf } from '../../support/exporting';

const EMAIL = {
  name: 'email',
  type: 'STRING',
  pii: true,
  mask: 'guard.hide',
  mask_columns: ['region'],
  tags: { class: "it's" },
};
const GOVERNANCE = {
  owner: 'stewards',
  grants: { select: ['sales analysts'], modify: ['etl'] },
  tags: { tier: 1 },
  row_filter: 'security.guard.by_region',
  row_filter_columns: ['region'],
};

const person = (fields = {}, email = EMAIL) => ({
  table_name: 'dim_person',
  primary_key: { columns: ['id'] },
  columns: columns('id INT', 'region STRING', email),
  load: { source: 'people', sequence_by: 'at' },
  governance: GOVERNANCE,
  ...fields,
});

const modelOf = (tables, settings) =>
  projectOf(design(tables, settings && { 'starsmith.yaml': { format: 2, ...settings } })).model;

function statementsOf(model, name = 'dim_person') {
  const table = model.tables.find((each) => each.name === name);
  const { memory } = compileTable(model, table).plan;
  return policiesOf(resolveTable(model, table).spec, model.settings, { memory }).map(({ apply }) => apply.text);
}

const errorsOf = (model) =>
  model.tables
    .flatMap((table) => resolveTable(model, table).problems)
    .flatMap(({ severity, message }) => (severity === 'error' ? message : []));

test('a table is protected before anyone is let in, and given away last', () => {
  expect(statementsOf(modelOf([person()])).filter((text) => !text.includes('${work}'))).toEqual([
    'ALTER TABLE ${gold}.dim_person ALTER COLUMN email SET MASK ${gold_catalog}.guard.hide USING COLUMNS (region)',
    'ALTER TABLE ${gold}.dim_person SET ROW FILTER security.guard.by_region ON (region)',
    "ALTER TABLE ${gold}.dim_person SET TAGS ('tier' = '1')",
    "ALTER TABLE ${gold}.dim_person ALTER COLUMN email SET TAGS ('pii' = 'true')",
    "ALTER TABLE ${gold}.dim_person ALTER COLUMN email SET TAGS ('class' = 'it\\'s')",
    'GRANT USE SCHEMA ON SCHEMA ${gold} TO `sales analysts`',
    'GRANT USE SCHEMA ON SCHEMA ${gold} TO etl',
    'GRANT SELECT ON TABLE ${gold}.dim_person TO `sales analysts`',
    'GRANT MODIFY ON TABLE ${gold}.dim_person TO etl',
    'ALTER TABLE ${gold}.dim_person OWNER TO stewards',
  ]);
});

test('what a load remembers has the tags of what it copies, and no readers', () => {
  const history = person({
    scd_type: 2,
    primary_key: { columns: ['id', 'effective_from'] },
    columns: columns('id INT', 'region STRING', EMAIL, 'effective_from TIMESTAMP', 'effective_to TIMESTAMP'),
  });
  expect(statementsOf(modelOf([history])).filter((text) => text.includes('__events'))).toEqual([
    "ALTER TABLE ${work}.dim_person__events SET TAGS ('tier' = '1')",
    "ALTER TABLE ${work}.dim_person__events ALTER COLUMN email SET TAGS ('pii' = 'true')",
    "ALTER TABLE ${work}.dim_person__events ALTER COLUMN email SET TAGS ('class' = 'it\\'s')",
  ]);
});

test("a role's view has the table's readers, and a table narrows the project's", () => {
  const defaults = { governance: { owner: 'platform', grants: { select: ['everyone'], modify: ['etl'] } } };
  const fields = { governance: { grants: { select: ['hr'] } }, table_properties: { role_playing_roles: ['dim_boss'] } };
  const statements = statementsOf(modelOf([person(fields, 'email STRING')], { defaults }));
  expect(statements.join()).not.toContain('everyone');
  expect(statements.filter((text) => text.includes('dim_boss'))).toEqual([
    'GRANT SELECT ON TABLE ${gold}.dim_boss TO hr',
    'ALTER VIEW ${gold}.dim_boss OWNER TO platform',
  ]);
});

test('the DDL shows them, and can still be edited', () => {
  const model = modelOf([person()]);
  const { ddl } = tableSql(model, model.tables[0]);
  expect(ddl).toContain('SET MASK');
  expect(ddlEdit(model, model.tables[0], ddl.replace('id INT', 'id BIGINT')).summary).toHaveLength(1);
  expect(() => ddlEdit(model, model.tables[0], ddl.replace('guard.hide', 'guard.show'))).toThrow();
});

test.each([
  [[person({}, { ...EMAIL, mask: 'hide' })], undefined, [/mask of email.*schema.name/]],
  [[person({}, { ...EMAIL, mask_columns: ['city'] })], undefined, [/has no column city/]],
  [
    [person({ load: { source: 'people', mode: 'memory' } })],
    undefined,
    [/row filter.*a view/, /mask of email.*a view/],
  ],
  [[person()], { profile: 'oss' }, [/row filter.*the oss profile/, /mask of email.*the oss profile/]],
])('a table does not load while its protection cannot be applied (%#)', (tables, settings, errors) => {
  expect(errorsOf(modelOf(tables, settings))).toEqual(errors.map((each) => expect.stringMatching(each)));
});

test.each([
  [person({}, { name: 'email', type: 'STRING', maks: 'guard.hide' })],
  [person({ governance: { row_filer: 'guard.by_region' } })],
  [person({ governance: undefined, row_filter: 'guard.by_region' })],
])('nor while a slip in its file would leave it open (%#)', (table) => {
  expect(errorsOf(modelOf([table]))).toEqual([expect.stringContaining('cannot load until its file')]);
});

describe('a copy of a protected table', () => {
  const copy = (fields, contact = {}) => ({
    table_name: 'fact_contact',
    columns: columns('id INT', {
      name: 'contact',
      type: 'STRING',
      lineage: { transformation_logic: 'lower(email)' },
      ...contact,
    }),
    load: { source: 'gold.dim_person', mode: 'complete' },
    ...fields,
  });
  const LEAKS = [/contact would show everyone what dim_person.email masks/, /the rows that dim_person filters/];

  test.each([
    ['would show what that hides', copy(), LEAKS],
    ['may say that it means to', copy({ governance: { row_filter: 'none' } }, { mask: 'none' }), []],
    ['may have a mask of its own', copy({}, { mask: 'guard.hide' }), LEAKS.slice(1)],
    ['may be a view, through which both still hold', copy({ load: { source: 'gold.dim_person', mode: 'memory' } }), []],
  ])('%s', (_, table, errors) => {
    expect(errorsOf(modelOf([person(), table]))).toEqual(errors.map((each) => expect.stringMatching(each)));
  });

  test('is found behind a view', () => {
    const view = {
      table_name: 'people_now',
      columns: columns('id INT', 'email STRING'),
      load: { source: 'gold.dim_person', mode: 'memory' },
    };
    const model = modelOf([person(), view, copy({ load: { source: 'gold.people_now', mode: 'complete' } })]);
    expect(errorsOf(model)).toEqual(LEAKS.map((each) => expect.stringMatching(each)));
  });

  test('is found in a source query too', () => {
    const files = design([person(), copy({ load: { mode: 'complete' } })], {
      'sql/fact_contact.sql': 'SELECT p.id, upper(p.email) AS contact FROM gold.dim_person AS p',
    });
    expect(errorsOf(projectOf(files).model)).toEqual(LEAKS.map((each) => expect.stringMatching(each)));
  });
});

test('a migration takes away what the design no longer states, and leaves the rest to set-up', () => {
  const after = person(
    { governance: { ...GOVERNANCE, grants: { select: ['hr'], modify: ['etl'] } } },
    { ...EMAIL, mask: undefined, mask_columns: undefined },
  );
  const { changes } = diffModels(modelOf([person()]), modelOf([after]));
  expect(
    changes.map(({ impact, message, statements }) => [impact, message, ...statements.map(({ sql }) => sql)]),
  ).toEqual([
    ['breaking', 'It loses the mask of email.', 'ALTER TABLE ${gold}.dim_person ALTER COLUMN email DROP MASK'],
    [
      'breaking',
      'It loses the grant of select to sales analysts.',
      'REVOKE SELECT ON TABLE ${gold}.dim_person FROM `sales analysts`',
    ],
    ['safe', 'Set-up adds the grant of select to hr.'],
  ]);
});

test('a renamed column keeps its mask throughout', () => {
  const renamed = person({}, { ...EMAIL, name: 'address', renamed_from: 'email', lineage: { silver_column: 'email' } });
  expect(diffModels(modelOf([person()]), modelOf([renamed])).changes.map(({ kind }) => kind)).toEqual([
    'rename-column',
  ]);
});

test('masks and filters follow the rename of a column that they read', () => {
  const project = editing(Object.fromEntries(design([person()])));
  project.run({ type: 'renameColumn', file: 'yaml/test/dim_person.yaml', column: 'region', name: 'area' });
  expect(statementsOf(project.model()).slice(0, 2)).toEqual([
    expect.stringMatching(/COLUMNS \(area\)/),
    expect.stringMatching(/ON \(area\)/),
  ]);
});

test('a framework loads no table that it cannot protect', async () => {
  const masked = design([person({ governance: undefined })]);
  expect((await exported('fabricks', masked)).files.get('gold/dim/_config.dim.yml')).toContain(
    'email: guard.hide USING COLUMNS (region)',
  );
  expect(messages(await exported('easyfabric', masked), 'error')).toEqual([
    expect.stringContaining('would mask email'),
  ]);
  expect(messages(await exported('fabricks', design([person()])), 'error')).toEqual([
    expect.stringContaining('would filter its rows'),
  ]);
});
