import type { Plan, PlanInput, Step } from '../../compile';
import {
  definedColumns,
  definitionOf,
  exclusiveGrants,
  RELEASED_SUFFIXES,
  resetOf,
  run,
  takeoversOf,
} from '../../compile';
import type { Report } from '../../deploy';
import { addConstraint, primaryKeyOf, storedShape } from '../../deploy';
import type { LoadOptions, Model } from '../../model';
import { findTable } from '../../model';
import { hidesValues, type LoadSpec, usesOf } from '../../spec';
import { bracket, gold, type Sql, sql, unionAll } from '../../sql';
import type { Deployment } from '../deploy/deployment';
import { policyStep } from '../deploy/governance';
import { type Part, planText } from './plan-text';

const asText = (values: object = {}) =>
  Object.fromEntries(Object.entries(values).map(([key, value]) => [key, String(value)]));

function notebooksOf({ invoker_options: invoker, notebook, timeout: limit = 0 }: LoadOptions, isExternal: boolean) {
  const calls = (list: NonNullable<typeof invoker>['run'] = []) =>
    list.map((call) => ({
      notebook: call.notebook,
      arguments: asText(call.arguments),
      timeout: call.timeout ?? limit,
    }));
  const loaders = typeof notebook === 'string' ? [{ notebook }] : invoker?.run;
  return { before: calls(invoker?.pre_run), run: calls(isExternal ? loaders : []), after: calls(invoker?.post_run) };
}

const UNCARRIED = {
  udfs: 'The bundle does not register udfs. Create them in the catalog before the job runs.',
  requirements: 'The bundle installs no requirements. Add them to the environment of the merge job.',
  timeout: 'The bundle loads every table in one task, so timeout limits only the notebooks that it calls.',
};

/** Whether every stored row must be one that the definition gives. Other tables keep what Silver has forgotten. */
function isExact({ isComplete, write, mayTouch, mapping, leaving, inputs, order }: LoadSpec, plan: Plan): boolean {
  const isExcused = plan.edited || write.kind === 'fabricks' || mayTouch || order.ignoresLate || mapping.volatile;
  const follows =
    leaving.policy === 'remove' &&
    inputs.every(({ kind }) => kind === 'state') &&
    mapping.joins.every((join) => join.follows);
  return !isExcused && (isComplete || (follows && !mapping.partial));
}

/** A bad row would come back too, to the quarantine. */
function returningRows(spec: LoadSpec): Sql {
  if (!spec.quarantine) return definitionOf(spec);
  const both = [spec, { ...spec, mapping: spec.quarantine.unfiltered }];
  return unionAll(...both.map((each) => sql`SELECT * FROM ${bracket(definitionOf(each))} AS defined`));
}

function partsOf(
  model: Model,
  { table, spec, plan, unloadable, foreignKeys, policies, maintenance, validation, freshness }: Deployment,
  takeovers: readonly Step[],
): Part[] {
  const primaryKey = primaryKeyOf(model, table);
  const isDefined = unloadable === undefined && spec.write.kind !== 'external';
  const definition = (remembered: boolean) => definitionOf(spec, { remembered, everyColumn: plan.isView });
  const outcome = plan.isView ? definition(false).text : plan.outcome;
  const part = (name: string, heading: string, steps: readonly Step[]) => ({ name, heading, steps });
  return [
    { ...part('load', 'Each load', plan.steps), inputs: plan.inputs },
    part('maintenance', 'After a load that wrote', maintenance),
    part('setup', 'Set-up', plan.setup),
    part(
      'primary_key',
      'Set-up, if the table was made without its primary key',
      primaryKey ? [addConstraint(table.name, primaryKey)] : [],
    ),
    part(
      'protection',
      'Set-up, before any row is loaded',
      policies.filter(({ kind }) => kind === 'protection').map(policyStep),
    ),
    part(
      'access',
      "Set-up, but for a developer's copy",
      policies.filter(({ kind }) => kind === 'access').map(policyStep),
    ),
    part('foreign_keys', 'Set-up, once every table exists', foreignKeys),
    part('freshness', 'Validation', freshness),
    part('validation', 'Validation of every row', validation),
    part(
      'definition',
      'Validation with compare',
      isDefined && !plan.isView ? [run('Give the rows that the table should have', definition(true))] : [],
    ),
    part(
      'source',
      'Before a key is erased',
      isDefined && !plan.isView ? [run('Give the rows that the sources would bring back', returningRows(spec))] : [],
    ),
    part(
      'outcome',
      'In a dry run',
      outcome ? [run('Show the table as it would be, to the loads that read it', { text: outcome })] : [],
    ),
    part('resumption', 'Before the first load that keeps events again', plan.resumption ?? []),
    part('adoption', 'Before the first load of a table that has rows', plan.adoption),
    ...Object.entries(plan.backfills).map(([column, step]) =>
      part(`backfill ${column}`, `Before the first load that has ${column}`, [step]),
    ),
    part('reset', 'Before the first load of a table that was dropped', resetOf(plan)),
    part('takeover', 'Set-up, if release 0.1 loaded the table', takeovers),
    ...plan.memory.map(({ name, typedBy }) =>
      part(
        `types ${name}`,
        `To keep the types of ${name} as wide as Silver's`,
        typedBy ? [run('Give the columns that take their types from the source', { text: typedBy })] : [],
      ),
    ),
  ];
}

/** The side tables of release 0.1 that set-up may remove. An edited load can still use them where they are. */
function releasedTables(model: Model, { table, plan, unloadable }: Deployment): string[] {
  const names =
    plan.edited || plan.external || unloadable ? [] : RELEASED_SUFFIXES.map((suffix) => table.name + suffix);
  return names.filter((name) => !findTable(model, name));
}

/** The columns that the load reads of each Silver input, where the design can tell. */
function columnsRead(model: Model, { table, plan }: Deployment, { source }: PlanInput): string[] | undefined {
  const isKnown = source !== undefined && !plan.edited && table.sourceSql === undefined;
  const uses = isKnown ? usesOf(model, table).filter((use) => use.source.name === source) : [];
  return uses.length > 0 ? [...new Set(uses.map(({ name }) => name))] : undefined;
}

/** What the exported runner reads for one table: its statements as a script, and the facts about them. */
export function planFiles(model: Model, deployment: Deployment, report: Report) {
  const { table, spec, plan, unloadable } = deployment;
  const { load } = table;
  for (const [option, message] of Object.entries(UNCARRIED)) {
    if (load[option as keyof typeof UNCARRIED]) report('warning', table, message, ['load', option]);
  }
  const notebooks = notebooksOf(load, plan.external !== undefined);
  if (plan.external && !plan.manual && notebooks.run.length === 0) {
    report('warning', table, `The job cannot load ${table.name}: give load.notebook the notebook's path.`, ['load']);
  }
  for (const { notebook } of Object.values(notebooks).flat()) {
    const message = `The job calls the notebook ${notebook}, which the export lacks. Put it at that path from the job's scripts, under src/, or name it by its whole path in the workspace.`;
    if (notebook && !notebook.startsWith('/')) report('warning', table, message, ['load']);
  }
  const takeovers = takeoversOf(spec, plan).filter(({ from }) => !findTable(model, from));
  const heading = `Every statement that the jobs run for ${table.name}. Written by starsmith export: edit the design, not this file.`;
  const { text, steps } = planText(
    heading,
    partsOf(
      model,
      deployment,
      takeovers.map(({ step }) => step),
    ),
  );
  const { dependsOn, logic, volatile, edited, external, manual } = plan;
  const facts = {
    table: table.name,
    target: gold(table.name).text,
    dependsOn,
    inputs: plan.inputs.map((input) => ({ ...input, columns: columnsRead(model, deployment, input) })),
    main: spec.main?.name,
    key: spec.key.map(({ name }) => name),
    defined: definedColumns(spec).map(({ name }) => name),
    memory: plan.memory.map(({ name, columns, hashes }) => ({ name, columns, hashes })),
    logic,
    volatile,
    edited,
    exact: isExact(spec, plan),
    external,
    manual,
    unloadable,
    shape: storedShape(table, model.settings.profile),
    released: releasedTables(model, deployment),
    takeovers: takeovers.map(({ from, columns }) => ({ table: from, columns })),
    hidesValues: hidesValues(table),
    grants: exclusiveGrants(spec, model.settings),
    notebooks,
    sparkSettings: asText({ ...load.spark_options?.conf, ...load.spark_options?.sql }),
    steps,
  };
  return { text, facts };
}
