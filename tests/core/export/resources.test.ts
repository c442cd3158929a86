import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { resourceFiles } from '../../../src/core/export/databricks/resources';
import { design } from '../../support/design';
import { projectOf } from '../../support/exporting';

const projectWith = (settings) => projectOf(design([], { 'starsmith.yaml': { format: 2, ...settings } }));

function bundleOf(settings, files = ['yaml/a/b.yaml', 'erd_master.md']) {
  const { model, problems } = projectWith(settings);
  expect(problems).toEqual([]);
  const [bundle, setUp, merge] = resourceFiles('shop', 'src/shop_gold', model.settings, files).map(([, text]) =>
    parse(text),
  );
  return {
    ...bundle,
    setUp: setUp.resources.jobs.gold_setup_job,
    merge: merge.resources.jobs.gold_merge_job,
    inProd: merge.targets.prod.resources.jobs.gold_merge_job,
  };
}

const ROBOT = '0b5a3c1e-7d2f-4e8a-9c6b-1f2e3d4c5b6a';

test('dev writes a schema of each developer, and the work schema follows it', () => {
  const { targets, variables, merge } = bundleOf({ schemas: { gold: 'mart', work: 'scratch' } });
  expect(targets.dev.variables).toMatchObject({
    gold_schema: 'dev_${workspace.current_user.short_name}_mart',
    development: 'true',
  });
  expect([variables.gold_schema.default, variables.work_schema.default]).toEqual(['mart', '']);
  expect(merge.parameters).toContainEqual({ name: 'gold_schema', default: '${var.gold_schema}' });
});

test.each([
  [undefined, '${var.run_as}', { user_name: '${var.run_as}' }],
  ['etl@example.com', 'etl@example.com', { user_name: 'etl@example.com' }],
  [ROBOT, ROBOT, { service_principal_name: ROBOT }],
])('prod is the same whoever deploys it, with run_as %s', (run_as, home, identity) => {
  const { targets, variables, inProd } = bundleOf({ job: { run_as } });
  expect(inProd.permissions).toEqual([{ ...identity, level: 'IS_OWNER' }]);
  expect(JSON.stringify(targets.prod)).not.toContain('current_user');
  expect(targets.prod).toMatchObject({
    run_as: identity,
    workspace: { root_path: expect.stringContaining(`/Users/${home}/`) },
  });
  expect(variables.run_as?.default).toBeUndefined();
});

test.each([
  [{}, undefined, ''],
  [{ catalog: 'shop' }, 'shop', ''],
  [{ catalog: 'shop', catalogs: { gold: 'marts' } }, 'marts', 'shop'],
])('no catalog is assumed: %j', (settings, gold, silver) => {
  const { variables } = bundleOf(settings);
  expect([variables.catalog.default, variables.silver_catalog.default]).toEqual([gold, silver]);
});

test('by default only the merge job is scheduled, and nothing is tried twice', () => {
  const { setUp, merge } = bundleOf({});
  expect(setUp.schedule).toBeUndefined();
  expect(merge.schedule).toEqual({ quartz_cron_expression: '0 0 3 * * ?', timezone_id: 'UTC' });
  for (const task of [...setUp.tasks, ...merge.tasks])
    expect([task.disable_auto_optimization, task.max_retries]).toEqual([true, undefined]);
});

test("the settings reach the jobs, and a developer's run tells nobody", () => {
  const { targets, merge, inProd } = bundleOf({
    job: {
      run_as: ROBOT,
      schedule: '5:30',
      timezone: 'Europe/Oslo',
      retries: 2,
      timeout_minutes: 90,
      notifications: { on_failure: ['data@example.com'] },
      permissions: { view: ['analysts', 'engineers'], run: ['ops@example.com'], manage: ['engineers'] },
    },
  });
  expect(merge).toMatchObject({
    schedule: { quartz_cron_expression: '0 30 5 * * ?', timezone_id: 'Europe/Oslo' },
    timeout_seconds: 5400,
  });
  expect(merge.tasks.map((task) => task.max_retries)).toEqual([2, undefined]);
  expect(merge.email_notifications).toBeUndefined();
  expect(inProd.email_notifications).toEqual({ on_failure: ['data@example.com'] });
  expect(targets.prod.permissions).toEqual([{ group_name: 'engineers', level: 'CAN_MANAGE' }]);
  expect(inProd.permissions).toEqual([
    { service_principal_name: ROBOT, level: 'IS_OWNER' },
    { user_name: 'ops@example.com', level: 'CAN_MANAGE_RUN' },
    { group_name: 'analysts', level: 'CAN_VIEW' },
  ]);
});

test.each([
  ['none', undefined],
  ['0 0 6 ? * MON-FRI', '0 0 6 ? * MON-FRI'],
  ['0 0/15 * * * ?', '0 0/15 * * * ?'],
])('the schedule can be %s', (schedule, cron) => {
  expect(bundleOf({ job: { schedule } }).merge.schedule?.quartz_cron_expression).toBe(cron);
});

test.each([
  [{ schedule: '0 3 * * *' }, /job.schedule: give a time of day/],
  [{ schedule: '25:00' }, /job.schedule/],
  [{ timezone: 'Oslo' }, /job.timezone: name a time zone/],
  [{ run_as: 'engineers' }, /job.run_as: give a user's address/],
  [{ run_as: '${var.x}@example.com' }, /job.run_as/],
  [{ permissions: { view: ['${var.x}'] } }, /cannot hold/],
  [{ notifications: { on_failure: ['ops'] } }, /no e-mail address/],
])('%j is an error', (job, message) => {
  expect(projectWith({ job }).problems).toMatchObject([{ severity: 'error', message: expect.stringMatching(message) }]);
});
