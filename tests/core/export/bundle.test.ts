import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { exampleNames, loadExample } from '../../../src/core/api/examples';
import { compileProject } from '../../../src/core/compile';
import { readFolder } from '../../../src/platform/node/read-folder';
import { corpusPath, hasCorpus } from '../../support/corpus';
import { columns, design } from '../../support/design';
import { exported, messages, projectOf } from '../../support/exporting';

const retail = await loadExample('retail');
const planOf = ({ files }, table) => JSON.parse([...files].find(([path]) => path.endsWith(`/plans/${table}.json`))[1]);
const scriptOf = ({ files }, table) => [...files].find(([path]) => path.endsWith(`_gold/sql/${table}.sql`))[1];

const designIn = ({ files }) =>
  new Map(
    [...files].flatMap(([path, content]) => (path.startsWith('gold_layer_design/') ? [[path.slice(18), content]] : [])),
  );

test('the bundle has its files, and the design without its samples', async () => {
  const { files, problems } = await exported('databricks', retail);
  const scripts = [
    'setup_tables',
    'add_fk_constraints',
    'create_metric_views',
    'merge_gold_tables',
    'validate_gold',
  ].map((name) => `src/retail_gold/${name}.py`);
  const companions = ['gold_layer_design/erd_master.md', 'gold_layer_design/COLUMN_LINEAGE.csv'];
  expect(messages({ problems }, 'error')).toEqual([]);
  expect([...files.keys()]).toEqual(expect.arrayContaining([...scripts, ...companions]));
  expect([...files.keys()].join()).not.toContain('samples/');
  expect(files.get('gold_layer_design/yaml/sales/fact_sales.yaml')).toBe(retail.get('yaml/sales/fact_sales.yaml'));
  for (const script of scripts) expect(files.get(script)).toMatch(/^# Databricks notebook source\n/);
});

test("a table's script has each statement of its load where the plan's facts say", async () => {
  const bundle = await exported('databricks', retail);
  for (const { table, steps } of compileProject(projectOf(retail).model).plans) {
    const lines = scriptOf(bundle, table).split('\n');
    const found = planOf(bundle, table).steps.flatMap(({ part, queryAt: _, lines: [before, own], ...facts }) => {
      const sql = lines
        .splice(0, before + own)
        .slice(before)
        .join('\n');
      return part === 'load' ? { ...facts, sql: sql.replace(/;$/, '') } : [];
    });
    expect(found).toEqual(steps);
    expect(lines).toEqual(['']);
  }
});

test("a table's masks, tags and grants are in its script, and in the plain ones", async () => {
  const email = { name: 'email', type: 'STRING', pii: true, mask: 'guard.hide' };
  const files = design([{ table_name: 'dim_x', columns: [email], governance: { grants: { select: ['hr'] } } }]);
  expect(scriptOf(await exported('databricks', files), 'dim_x')).toMatch(
    /CREATE TABLE.*SET MASK.*'pii'.*GRANT SELECT/s,
  );
  const plain = (await exported('sql', files)).files;
  expect(plain.get('spark/01_tables.sql')).toContain('ALTER TABLE gold.dim_x ALTER COLUMN email SET MASK guard.hide;');
  expect(plain.get('spark/06_access.sql')).toContain('GRANT SELECT ON TABLE gold.dim_x TO hr;');
  expect(plain.get('duckdb/01_tables.sql')).not.toContain('MASK');
});

test('a query that was saved from a notebook is not stamped, since a deploy renames it', async () => {
  const stampedWith = async (query) => {
    const files = design([{ table_name: 'dim_x', columns: columns('a INT') }], { 'sql/dim_x.sql': query });
    return Object.keys(planOf(await exported('databricks', files), 'dim_x').stamp);
  };
  expect(await stampedWith('SELECT 1 AS a')).toContain('sql/dim_x.sql');
  expect(await stampedWith('-- Databricks notebook source\nSELECT 1 AS a')).not.toContain('sql/dim_x.sql');
});

test('a notebook that the bundle lacks, and a view on Fabric, are reported', async () => {
  const clinic = await exported('databricks', await loadExample('clinic'));
  expect(messages(clinic, 'warning').join()).toContain('calls the notebook models/score_no_shows');
  expect(messages(await exported('databricks', retail, 'fabric'), 'warning')).toContainEqual(
    expect.stringMatching(/^dim_date needs a Spark view/),
  );
});

test('its Python is the same for every design', async () => {
  const python = ({ files }) => [...files].flatMap(([path, text]) => (path.endsWith('.py') ? [text] : []));
  const other = design([{ table_name: 'dim_x', columns: columns('a INT') }]);
  expect(python(await exported('databricks', other))).toEqual(python(await exported('databricks', retail)));
});

test('its jobs are serverless, tagged and scheduled, and add foreign keys last', async () => {
  const { files } = await exported('databricks', retail);
  const { targets } = parse(files.get('databricks.yml'));
  expect(targets).toMatchObject({
    dev: { mode: 'development', presets: { trigger_pause_status: 'PAUSED' } },
    prod: { mode: 'production' },
  });
  const [setUp, merge] = ['gold_setup_job', 'gold_merge_job'].map(
    (key) => parse(files.get(`resources/gold/${key}.yml`)).resources.jobs[key],
  );
  expect(setUp.environments[0].spec).toEqual({
    environment_version: '4',
    dependencies: ['pyyaml>=6.0'],
  });
  expect(setUp.tasks[1]).toMatchObject({ task_key: 'add_fk_constraints', depends_on: [{ task_key: 'setup_tables' }] });
  expect(merge.tags).toEqual({ environment: '${bundle.target}', layer: 'gold', job_type: 'pipeline' });
  expect(Object.keys(merge.schedule)).toEqual(['quartz_cron_expression', 'timezone_id']);
  for (const { environment_key, notebook_task } of [...setUp.tasks, ...merge.tasks]) {
    expect(environment_key).toBe('default');
    expect(files.has(notebook_task.notebook_path.replace('../../', ''))).toBe(true);
  }
});

test.each([
  [
    'databricks',
    /PRIMARY KEY.*CLUSTER BY AUTO.*ChangeDataFeed' = 'true'.*RowTracking.*'layer' = 'gold'.*FOREIGN KEY/s,
    /OPTIMIZE \$/,
  ],
  ['classic', /ZORDER BY \(order_id, line_number\).*ChangeDataFeed' = 'false'.*dataSkipping.*FOREIGN KEY/s, /AUTO\n/],
  ['oss', /RowTracking/, /CONSTRAINT|AUTO\n/],
  ['fabric', /columnMapping/, /CONSTRAINT|AUTO\n|RowTracking/],
])('the %s profile says only what it can', async (profile, wanted, unwanted) => {
  const text = scriptOf(await exported('databricks', retail, profile), 'fact_sales');
  expect(text).toMatch(wanted);
  expect(text).not.toMatch(unwanted);
});

test('a key that cannot be declared, and a table with no load, are reported', async () => {
  const parent = { table_name: 'dim_a', primary_key: { columns: ['k'] }, columns: columns('k INT', 'code INT') };
  const keys = [
    ['k', 'k'],
    ['code', 'code'],
    ['wide', 'k'],
  ].map(([own, other]) => ({ columns: [own], references: `dim_a(${other})` }));
  const prose = {
    name: 'n',
    type: 'INT',
    lineage: { transformation: 'DERIVED_CALCULATION', transformation_logic: 'Ask the finance team how it is done' },
  };
  const child = {
    table_name: 'fact_b',
    foreign_keys: keys,
    columns: columns('k INT', 'code INT', 'wide BIGINT', prose),
  };
  const bundle = await exported('databricks', design([parent, child]));
  expect(messages(bundle, 'warning').join('\n')).toMatch(
    /fact_b is created, but has no load.*\(code\).*primary key.*\(wide\).*different types/s,
  );
  expect(scriptOf(bundle, 'fact_b').match(/FOREIGN KEY \(\w+\)/g)).toEqual(['FOREIGN KEY (k)']);
  expect(planOf(bundle, 'fact_b').unloadable).toMatch(/\bn\b/);
});

describe("the bundle's own copy of the design", () => {
  const corpus = hasCorpus ? ['gold-yaml-bikeshare', 'gold-yaml-waterworks'] : [];
  const open = async (name) =>
    exampleNames.includes(name) ? loadExample(name) : (await readFolder(corpusPath(name))).files;

  test.each([...exampleNames, ...corpus])(
    'of %s compiles to the same plans, and exports as the same bundle',
    async (name) => {
      const files = await open(name);
      const bundle = await exported('databricks', files);
      const plans = (from) => compileProject(projectOf(from).model).plans;
      expect(plans(designIn(bundle))).toEqual(plans(files));
      expect((await exported('databricks', designIn(bundle))).files).toEqual(bundle.files);
    },
  );
});
