import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { loadExample } from '../../../src/core/api/examples';
import { TARGETS } from '../../../src/core/export/targets';
import { readLineageFile } from '../../../src/core/project/lineage-file';
import { isProjectPath } from '../../../src/core/project/paths';
import { tokenize } from '../../../src/core/sql';
import { columns, design } from '../../support/design';
import { exported, messages } from '../../support/exporting';

const NAMES = TARGETS.map(({ name }) => name);
const TEXT =
  'pwned\' """ `${gold}` {{job.id}} </style><script>pwned()</script> */ \\\n# COMMAND ----------\npwned; -- \\';
const COLUMN = 'pwned\'"`; {{x}} <i>';

const table = (more = {}) => ({
  table_name: 'dim_shop',
  domain: '../../pwned <b>',
  description: TEXT,
  grain: TEXT,
  primary_key: { columns: ['id'] },
  load: { source: 'shops' },
  columns: columns('id INT!', { name: COLUMN, type: 'STRING', nullable: false, description: TEXT }),
  ...more,
});

const OTHERS = {
  'starsmith.yaml': { name: `../${TEXT}` },
  'sources/shops.yaml': { columns: columns('id INT', { name: COLUMN, type: 'STRING' }) },
};
const HOSTILE = design([table()], OTHERS);
// A pipeline leaves out a table that has a backtick in a column's name.
const PLAINLY_NAMED = design([table({ columns: columns({ name: 'id', type: 'INT', description: TEXT }) })], OTHERS);
// Only a fact has a metric view.
const HOSTILE_FACT = design([table({ table_name: 'fact_shop' })], OTHERS);

const filesOf = async (target, pattern) =>
  [...(await exported(target, target === 'metrics' ? HOSTILE_FACT : HOSTILE)).files].filter(([path]) =>
    pattern.test(path),
  );

test.each(NAMES)('%s gives the same bytes every time, whatever the order of the files', async (target) => {
  const files = await loadExample('retail');
  const [first, second] = [await exported(target, files), await exported(target, new Map([...files].reverse()))];
  expect([...second.files]).toEqual([...first.files]);
});

test.each(NAMES)('%s keeps its files inside its folder', async (target) => {
  const paths = (await filesOf(target, /^(?!\.starsmith-\w+\.json$)/)).map(([path]) => path);
  expect(paths).not.toEqual([]);
  expect(paths.filter((path) => !isProjectPath(path.replace(/\.gitignore$/, 'x')) || /[^\w./-]/.test(path))).toEqual(
    [],
  );
});

test('in Spark SQL, text is only ever in a string, a quoted name or a comment', async () => {
  const scripts = (await filesOf('sql', /^spark/)).map(([, text]) => text);
  const tokens = scripts.flatMap((text) => tokenize(text));
  expect(scripts.join()).not.toContain('${');
  expect(tokens.filter(({ kind, value }) => kind === 'word' && value.includes('pwned'))).toEqual([]);
  expect(tokens.map(({ value }) => value)).toEqual(expect.arrayContaining([TEXT, COLUMN]));
});

test('in a pipeline too, whose only placeholders are its schemas', async () => {
  const scripts = [...(await exported('pipeline', PLAINLY_NAMED)).files].flatMap(([path, text]) =>
    path.endsWith('.sql') ? text.replace(/\$\{(gold|work|silver)\}\./g, '') : [],
  );
  const tokens = scripts.flatMap((text) => tokenize(text));
  expect(scripts.join()).not.toContain('${');
  expect(tokens.filter(({ kind, value }) => kind === 'word' && value.includes('pwned'))).toEqual([]);
  expect(tokens.map(({ value }) => value)).toContain(TEXT);
});

test("in the bundle, text reaches neither Python nor a job's variables", async () => {
  for (const [, text] of await filesOf('databricks', /\.py$/)) expect(text).not.toContain('pwned');
  for (const [, text] of await filesOf('databricks', /\.yml$/)) {
    expect(JSON.stringify(parse(text))).not.toMatch(/\$\{(?!(var|bundle|workspace)\.)|\{\{|<|\\n/);
  }
  const [[, plan]] = await filesOf('databricks', /plans\//);
  expect(JSON.parse(plan).shape.comment).toBe(TEXT);
  const [[, script]] = await filesOf('databricks', /_gold\/sql\//);
  const tokens = tokenize(script);
  expect(tokens.filter(({ kind, value }) => kind === 'word' && value.includes('pwned'))).toEqual([]);
  for (const { kind, start, end } of tokens)
    if (kind !== 'variable') expect(script.slice(start, end)).not.toContain('${');
});

test('the dictionary shows markup as text, and loads nothing', async () => {
  const [[, page]] = await filesOf('docs', /html/);
  expect(page).toContain('&#60;script&#62;pwned()');
  expect(page).not.toMatch(/<script|<i>|pwned <b>|https?:|src=/);
});

test('DBML holds each text on one line, inside its quotes', async () => {
  const [[, text]] = await filesOf('dbml', /dbml/);
  expect(text).toContain('pwned');
  expect(text.replace(/'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*"/g, '')).not.toContain('pwned');
});

test('the lineage file reads back, and no cell starts a formula', async () => {
  const formula = { name: '=cmd()', type: 'INT', lineage: { silver_column: 'a', transformation_logic: '-a' } };
  const { files } = await exported('lineage', design([table({ columns: [...table().columns, formula] })]));
  const [text] = files.values();
  expect(text).not.toMatch(/(^|,)"?[=+@-]/m);
  expect(readLineageFile(text).map(({ column, lineage }) => [column, lineage?.logic])).toEqual([
    ['id', undefined],
    [COLUMN, undefined],
    ['=cmd()', '-a'],
  ]);
});

const REFUSED = [
  ['a table with a slash', [table({ table_name: '../dim' })], {}],
  ['a table with a line break', [table({ table_name: 'dim\nx' })], {}],
  ['a column with a variable', [table({ columns: columns('id INT', 'a${gold} INT') })], {}],
  ['a type that is a statement', [table({ columns: columns('id INT); DROP TABLE x; --') })], {}],
  ['a catalog with a variable', [table()], { catalog: '${var.x}' }],
  ['a schema with a quote', [table()], { schemas: { gold: "a'b" } }],
];

test.each(['sql', 'databricks'].flatMap((target) => REFUSED.map((each) => [target, ...each])))(
  '%s refuses %s',
  async (target, _, tables, settings) => {
    const result = await exported(target, design(tables, { 'starsmith.yaml': settings }));
    expect(messages(result, 'error').join()).toMatch(/cannot (be|name)/);
    expect([...result.files].flatMap(([path, text]) => (path.endsWith('.py') ? [] : text)).join()).not.toContain(
      'CREATE TABLE',
    );
  },
);

test('the dictionary has no empty section, and names the tables of a large diagram in large letters', async () => {
  const star = (size) => [
    ...Array.from({ length: size }, (_, n) => ({ table_name: `dim_${n}`, columns: columns('id INT') })),
    {
      table_name: 'fact_sale',
      columns: columns(...Array.from({ length: size }, (_, n) => `id_${n} INT`)),
      foreign_keys: Array.from({ length: size }, (_, n) => ({ columns: [`id_${n}`], references: `dim_${n}(id)` })),
    },
  ];
  const pageOf = async (size) => (await exported('docs', design(star(size)))).files.get('index.html');
  const [small, large] = [await pageOf(1), await pageOf(23)];
  expect(small).toContain('id="bus-matrix"');
  expect(small).not.toMatch(/#lineage|class="far"/);
  expect(large).toMatch(/class="far".*>dim_22<\/text>/s);
});
