import { readdirSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { tableSql } from '../../../src/core/compile';
import { sqlService } from '../../../src/core/edit/sql/sql-service';
import { parseType } from '../../../src/core/model/spark-type';
import { isView } from '../../../src/core/spec';
import { readFolder } from '../../../src/platform/node/read-folder';
import { corpusPath, hasCorpus } from '../../support/corpus';
import { editing } from '../../support/editing';

const { files: retail } = await readFolder('examples/retail');
const ddlOf = (project, name) => sqlService.sqlOf(project.model(), project.table(name)).generated.ddl;

function edit(change, name = 'dim_customer') {
  const project = editing(retail);
  const text = change(ddlOf(project, name));
  const result = sqlService.ddlEdit(project.model(), project.table(name), text);
  if (result.command) project.run(result.command);
  return { ...result, project, text, column: (column) => project.table(name).columns.find((c) => c.name === column) };
}

const lineOf = (column) => new RegExp(`  ${column} .*\n`);

const FOLDERS = [
  ...readdirSync('examples').map((name) => `examples/${name}`),
  ...(hasCorpus ? [corpusPath('gold-yaml-bikeshare'), corpusPath('gold-yaml-waterworks')] : []),
];

test.each(FOLDERS)('the statements of %s change nothing as they are generated', async (folder) => {
  const model = editing((await readFolder(folder)).files).model();
  for (const profile of ['databricks', 'classic', 'oss']) {
    const profiled = { ...model, settings: { ...model.settings, profile } };
    for (const table of model.tables.filter((each) => !isView(each))) {
      const { summary, fault } = sqlService.ddlEdit(profiled, table, tableSql(profiled, table).ddl);
      const broken = table.columns.findIndex(({ type }) => !parseType(type));
      expect.soft(summary ?? fault.line, `${table.name} on ${profile}`).toEqual(broken < 0 ? [] : broken + 2);
    }
  }
});

test.each([
  [
    'added phone',
    (ddl) => ddl.replace('  segment', "  phone VARCHAR(20) NOT NULL COMMENT 'It\\'s theirs',\n  segment"),
  ],
  ['added tags', (ddl) => ddl.replace('  segment', '  tags MAP<STRING, ARRAY<DECIMAL(9,2)>>,\n  segment')],
  ['dropped email', (ddl) => ddl.replace(lineOf('email'), '')],
  ['changed city', (ddl) => ddl.replace('city STRING', 'city VARCHAR(80) NOT NULL')],
  ['changed city', (ddl) => ddl.replace(" COMMENT 'City of the delivery address.'", '')],
  ['renamed city to home town', (ddl) => ddl.replace('city STRING', '`home town` STRING')],
  ['reordered the columns', (ddl) => ddl.replace(/( {2}full_name .*\n)(.*\n.*\n)/, '$2$1')],
  ['changed the primary key', (ddl) => ddl.replace('KEY (customer_key)', 'KEY (customer_id, effective_from)')],
  ['changed how it is stored', (ddl) => ddl.replace('CLUSTER BY AUTO', 'CLUSTER BY (country, city)')],
  ['changed how it is stored', (ddl) => ddl.replace('CLUSTER BY AUTO', 'PARTITIONED BY (country)')],
  ['set delta.enableRowTracking', (ddl) => ddl.replace("Tracking' = 'true'", "Tracking' = 'false'")],
  ['removed contains_pii', (ddl) => ddl.replace(/,\n.*contains_pii.*/, '')],
  ['changed the description', (ddl) => ddl.replace('People who', 'Those who')],
])('%s, and the design then prints that statement', (says, change) => {
  const { summary, project, text } = edit(change);
  expect(summary).toEqual([says]);
  // The tags after it follow from the design, and are not edited here.
  const [statement] = text.split(');\n');
  expect(ddlOf(project, 'dim_customer').split(');\n')[0]).toBe(statement);
  expect(project.text('dim_customer')).toContain('# a corrected name');
});

test('a renamed column keeps its lineage, and a replaced one does not', () => {
  expect(edit((ddl) => ddl.replace('country STRING', 'land CHAR(2)')).column('land').lineage.silverColumns).toEqual([
    'country_code',
  ]);
  const replaced = edit((ddl) => ddl.replace(lineOf('country'), '  age INT,\n'));
  expect(replaced.summary).toEqual(['dropped country', 'added age']);
  expect(replaced.column('age').lineage).toBeUndefined();
});

test.each([
  ['birth_date DATE', false],
  ["birth_date DATE COMMENT 'Where to write.'", false],
  ['phone STRING', false],
  ['mail STRING', true],
  ['email_address VARCHAR(80)', true],
])('%s in the place of email is a rename: %s, until the user says otherwise', (line, isRename) => {
  const comment = line.includes('COMMENT') ? ', description: Where to write.' : '';
  const files = {
    'sources/people.yaml': 'name: people\ncolumns: {id: INT, email_address: STRING, phone: STRING}\n',
    'yaml/a/dim_a.yaml': `table_name: dim_a\nload: {source: people}\ncolumns:\n  - {name: id, type: INT}\n  - {name: email, type: STRING${comment}, lineage: {silver_column: email_address}}\n`,
  };
  const reads = (rulings) => {
    const project = editing(files);
    const text = ddlOf(project, 'dim_a').replace(/email STRING.*/, line);
    const { command, guesses } = sqlService.ddlEdit(project.model(), project.table('dim_a'), text, rulings);
    project.run(command);
    return { guesses, inherits: project.table('dim_a').columns[1].lineage !== undefined };
  };
  const { guesses, inherits } = reads([]);
  expect(inherits).toBe(isRename);
  expect(reads([{ ...guesses[0], isRename: !isRename }]).inherits).toBe(!isRename);
});

test('keys follow a renamed table and a renamed key column', () => {
  const { project } = edit((ddl) =>
    ddl.replace('.dim_customer', '.dim_buyer').replace('customer_key S', 'buyer_key S'),
  );
  expect(project.table('dim_buyer').primaryKey).toEqual(['buyer_key']);
  expect(project.table('fact_sales').foreignKeys[0]).toMatchObject({ table: 'dim_buyer', references: ['buyer_key'] });
});

test('a foreign key and an identity column reach the design', () => {
  const keyed = edit((ddl) => ddl.replace('  segment', '  home_key STRING REFERENCES gold.dim_store,\n  segment'));
  expect(keyed.project.table('dim_customer').foreignKeys).toMatchObject([
    { columns: ['home_key'], table: 'dim_store' },
  ]);
  const numbered = edit((ddl) => ddl.replace('key STRING NOT NULL', 'key BIGINT GENERATED BY DEFAULT AS IDENTITY'));
  expect(numbered.project.table('dim_customer').load.surrogate_key).toBe('identity');
});

test.each([
  ['city STRING', 'city STRNG', 7, 'STRNG is not a type'],
  ['city STRING', 'city', 7, 'Expected a type'],
  ['city STRING', 'segment STRING', 7, 'two columns named segment'],
  ['city STRING', "city STRING DEFAULT 'Oslo'", 7, "cannot hold a column's DEFAULT"],
  ['city STRING', 'city ARRAY<STRING', 7, 'a type whose brackets close'],
  ['city STRING', 'city STRING PRIMARY KEY', 12, 'a second primary key'],
  ['city STRING', 'city BIGINT GENERATED ALWAYS AS IDENTITY', 7, 'an identity other than'],
  ['KEY (customer_key)', 'KEY (customer_key) RELY', 12, "a key's options"],
  ['CLUSTER BY AUTO', 'CLUSTER BY AUTO PARTITIONED BY (city)', 15, 'clustering or partitions'],
  ['city STRING', 'city STRING REFERENCES dim_city', 7, 'no table dim_city'],
  ['KEY (customer_key)', 'KEY (nothing)', 12, 'no column nothing'],
  ['USING DELTA', 'USING PARQUET', 14, 'not a new, managed Delta table'],
  [
    'CLUSTER BY AUTO',
    'CLUSTER BY (city, country, segment, email, full_name)',
    15,
    'clustered by city, country, segment, email.',
  ],
  [/;\n.*/s, '; DROP TABLE x', 26, 'nothing after the statement'],
])('%s as %s is refused on line %i', (from, to, line, message) => {
  expect(edit((ddl) => ddl.replace(from, to)).fault).toMatchObject({ line, message: expect.stringContaining(message) });
});

test('every beginning of a statement is read or refused at a line', () => {
  const project = editing(retail);
  const ddl = ddlOf(project, 'dim_store');
  for (let end = 0; end < ddl.length; end++) {
    const result = sqlService.ddlEdit(project.model(), project.table('dim_store'), ddl.slice(0, end));
    expect(result.command ?? result.fault.line).toBeTruthy();
  }
});

describe('a written source query', () => {
  const matchOf = (name, change) => {
    const project = editing(retail);
    const { source } = sqlService.sqlOf(project.model(), project.table(name)).generated;
    project.run({ type: 'writeFile', file: `sql/${name}.sql`, content: change(source) });
    return sqlService.sqlOf(project.model(), project.table(name)).written.match;
  };

  test.each(['dim_customer', 'fact_sales', 'fact_inventory'])('of %s matches as it is generated', (name) => {
    expect(matchOf(name, (text) => text)).toEqual({ extra: [], missing: [] });
  });

  test('names the columns to add and to drop, but not those that the load reads', () => {
    const query = 'SELECT customer_id, full_name, segment, city, upper(city) AS shout, op, updated_at FROM customers';
    expect(matchOf('dim_customer', () => query)).toEqual({ extra: ['shout'], missing: ['email', 'country'] });
  });
});

test('a syntax error in a source query is placed in its file', () => {
  const project = editing(retail);
  const content = 'SELECT customer_id\r\nFROM ${silver}.customers WHERE op = = 1';
  project.run({ type: 'writeFile', file: 'sql/dim_customer.sql', content });
  const [first] = sqlService.sqlOf(project.model(), project.table('dim_customer')).problems;
  expect(first.at).toEqual({ file: 'sql/dim_customer.sql', line: 2, column: 37 });
});
