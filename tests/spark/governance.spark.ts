import { join } from 'node:path';
import { test } from 'vitest';
import { writeFiles } from '../../src/platform/node/write-files';
import { columns, design } from '../support/design';
import { exported, scratchFolder } from '../support/exporting';
import { python } from './bridge';

const PERSON = {
  table_name: 'dim_person',
  primary_key: { columns: ['id'] },
  columns: columns('id INT', { name: 'email', type: 'STRING', mask: 'guard.hide' }),
  governance: { grants: { select: ['analysts'] } },
};
const SETTINGS = { format: 2, name: 'hr', catalog: 'lake', job: { permissions: { manage: ['engineers'] } } };
const MASK = 'ALTER TABLE `lake`.`gold`.dim_person ALTER COLUMN email SET MASK `lake`.guard.hide';

async function setUp(context, grants = {}, parameters = {}) {
  const folder = scratchFolder(context);
  writeFiles(folder, (await exported('databricks', design([PERSON], { 'starsmith.yaml': SETTINGS }))).files);
  const source_path = join(folder, 'src/hr_gold');
  return python('govern', {
    path: join(source_path, 'setup_tables.py'),
    grants: { SCHEMA: [], TABLE: [], ...grants },
    parameters: { source_path, ...parameters },
  });
}

test('set-up masks a table, closes the work schema, and then lets only the listed readers in', async (context) => {
  const SCHEMA = [
    ['interns', 'SELECT', 'SCHEMA'],
    ['on-call', 'USE SCHEMA', 'SCHEMA'],
    ['engineers', 'ALL PRIVILEGES', 'CATALOG'],
    ['job@example.com', 'SELECT', 'CATALOG'],
  ];
  const TABLE = [
    ['Analysts', 'SELECT', 'TABLE'],
    ['leaver@example.com', 'SELECT', 'TABLE'],
    ['etl', 'MODIFY', 'TABLE'],
    ['finance', 'SELECT', 'SCHEMA'],
  ];
  context.expect(await setUp(context, { SCHEMA, TABLE })).toEqual({
    told: [
      MASK,
      'REVOKE SELECT ON SCHEMA `lake`.`gold_work` FROM `interns`',
      'REVOKE SELECT ON TABLE `lake`.`gold`.dim_person FROM `leaver@example.com`',
      'GRANT USE SCHEMA ON SCHEMA `lake`.`gold` TO analysts',
      'GRANT SELECT ON TABLE `lake`.`gold`.dim_person TO analysts',
    ],
  });
});

test('set-up stops for a masked table while readers of the catalog could read the work schema', async (context) => {
  context.expect(await setUp(context, { SCHEMA: [['everyone', 'ALL_PRIVILEGES', 'CATALOG']] })).toEqual({
    told: [MASK],
    error: context.expect.stringContaining('everyone may read the whole catalog'),
  });
});

test("a developer's copy is masked, and granted to nobody", async (context) => {
  const { told } = await setUp(context, {}, { development: 'true', gold_schema: 'dev_ann_gold' });
  context.expect(told).toEqual([MASK.replace('`gold`', '`dev_ann_gold`')]);
});

test.for([{ gold_schema: 'Gold' }, { gold_schema: 'dev_ann_gold', work_schema: 'gold_work' }])(
  "a developer's job refuses production's schemas: %j",
  async (parameters, context) => {
    context.expect(await setUp(context, {}, { development: 'true', ...parameters })).toEqual({
      told: [],
      error: context.expect.stringContaining('production'),
    });
  },
);

test('set-up creates and updates its own metric views, and leaves a namesake alone', async (context) => {
  const facts = ['sale', 'stock', 'visit'].map((name) => ({ table_name: `fact_${name}`, columns: columns('n INT') }));
  const folder = scratchFolder(context);
  writeFiles(folder, (await exported('databricks', design(facts, { 'starsmith.yaml': SETTINGS }))).files);
  const source_path = join(folder, 'src/hr_gold');
  const outcome = await python('metric_views', {
    path: join(source_path, 'create_metric_views.py'),
    views: ['sale_metrics', 'stock_metrics'],
    own: ['stock_metrics'],
    parameters: { source_path },
  });
  context.expect(outcome).toEqual({
    summary: context.expect.stringMatching(/created: 2. Left alone.*: sale_metrics\./),
    told: [
      'ALTER VIEW `lake`.`gold`.`stock_metrics`',
      'CREATE TABLE IF NOT EXISTS `lake`.`gold_work`.`starsmith_views` (name STRING) USING DELTA',
      "INSERT INTO `lake`.`gold_work`.`starsmith_views` VALUES ('visit_metrics')",
      'CREATE VIEW `lake`.`gold`.`visit_metrics` WITH METRICS LANGUAGE YAML',
    ],
  });
});
