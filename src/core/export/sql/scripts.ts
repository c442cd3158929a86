import type { Step } from '../../compile';
import { type Report, schemaProblems } from '../../deploy';
import type { Table } from '../../model';
import { findNamed, hasName } from '../../model';
import { fileStem } from '../../project';
import { createsView, type Deployment, deploymentsOf } from '../deploy/deployment';
import { policyStep } from '../deploy/governance';
import { type Exporter, openReport } from '../target';
import { attempt, type Dialect, Inexpressible } from './dialect';
import { duckDialect } from './duckdb';
import { plainSteps } from './plain-steps';
import { paragraph, printStep } from './print-steps';
import { sparkDialect } from './spark';

/** A check's own query, which returns the offending rows and stops nothing. */
const asQuery = (step: Step): Step => (step.kind === 'assert' ? { ...step, action: 'warning' } : step);

const NO_OVERLAP = 'Runs must not overlap, and nothing may write to its sources while it runs.';

class Scripts {
  readonly files: [path: string, text: string][] = [];
  private readonly unloaded: string[] = [];

  constructor(
    private readonly dialect: Dialect,
    private readonly report: Report,
  ) {}

  /** All of the steps, or, when the dialect cannot say one of them, none. */
  print(table: Table, what: string, steps: readonly Step[]): string[] {
    const printed = attempt(() => steps.map((step) => printStep(step, this.dialect)));
    if (!(printed instanceof Inexpressible)) return printed;
    this.lacks(table, what, printed.message);
    return [];
  }

  private lacks(table: Table, what: string, reason: string): void {
    this.report('warning', table, `${this.dialect.folder}/ lacks the ${what} of ${table.name}: ${reason}.`);
  }

  add(name: string, heading: string, paragraphs: readonly string[]): void {
    if (paragraphs.length === 0) return;
    const text = [paragraph(heading, this.dialect.settings), ...paragraphs].join('\n\n');
    this.files.push([`${this.dialect.folder}/${name}.sql`, `${text}\n`]);
  }

  loadTime(steps: readonly Step[]): string[] {
    const { loadTime } = this.dialect;
    const isUsed = loadTime.length > 0 && steps.some(({ sql }) => sql.includes('${load_time}'));
    return isUsed ? [paragraph('One load time for every statement', loadTime)] : [];
  }

  addLoad(name: string, { table, plan, policies, maintenance }: Deployment): void {
    if (plan.steps.length === 0) return;
    const tags = policies.filter(({ object }) => this.dialect.declaresKeys && findNamed(plan.memory, object ?? ''));
    const memory = [...plan.setup.slice(1).filter((step) => !createsView(step)), ...tags.map(policyStep)];
    const { transaction, maintains } = this.dialect;
    const parent = plan.dependsOn.find((each) => hasName(this.unloaded, each));
    const load = parent ? new Inexpressible(`it needs that of ${parent}`) : attempt(() => plainSteps(plan));
    if (load instanceof Inexpressible) this.lacks(table, 'load', load.message);
    const steps = load instanceof Inexpressible ? [] : [...memory, ...load, ...(maintains ? maintenance : [])];
    const printed = this.print(table, 'load', steps);
    if (printed.length === 0) return void this.unloaded.push(table.name);
    const [begin = [], commit = []] = transaction?.map((sql) => [paragraph('', [sql])]) ?? [];
    const undo =
      transaction || !plan.edited ? 'and leaves the table as it was' : 'and what was written before it stays';
    const heading = `Loads ${table.name}. Stop at the first error: a failed check raises one, ${undo}.\n${NO_OVERLAP}`;
    this.add(name, heading, [...this.loadTime(steps), ...begin, ...printed, ...commit]);
  }
}

function scriptsOf(deployments: readonly Deployment[], dialect: Dialect, report: Report) {
  const scripts = new Scripts(dialect, report);
  const each = (what: string, stepsOf: (deployment: Deployment) => readonly Step[]) =>
    deployments.flatMap((deployment) => scripts.print(deployment.table, what, stepsOf(deployment)));

  const governing = ({ policies, plan }: Deployment, isEarly: boolean) =>
    policies
      .filter(
        ({ kind, object }) =>
          dialect.declaresKeys &&
          !findNamed(plan.memory, object ?? '') &&
          isEarly === (kind === 'protection' && object === undefined && !plan.isView),
      )
      .map(policyStep);

  const tables = each('table', (deployment) => [
    ...deployment.plan.setup.slice(0, 1).filter((step) => !createsView(step)),
    ...governing(deployment, true),
  ]);
  scripts.add('01_tables', 'Creates what is missing, and empties nothing.', [
    paragraph('', dialect.prepare),
    ...tables,
  ]);
  const keys = dialect.declaresKeys ? each('keys', ({ foreignKeys }) => foreignKeys) : [];
  scripts.add('02_constraints', 'Declares the foreign keys. The primary keys come with their tables.', keys);
  scripts.add(
    '03_views',
    'Creates the views.',
    each('views', ({ plan }) => plan.setup.filter(createsView)),
  );
  for (const [index, deployment] of deployments.entries()) {
    const number = String(index + 1).padStart(Math.max(2, String(deployments.length).length), '0');
    const folder = deployment.plan.manual ? 'manual' : '04_loads';
    scripts.addLoad(`${folder}/${number}_${fileStem(deployment.table.name)}`, deployment);
  }
  const checks = each('checks', ({ validation, freshness }) => [...validation, ...freshness].map(asQuery));
  const time = scripts.loadTime(deployments.flatMap(({ validation, freshness }) => [...validation, ...freshness]));
  scripts.add('05_checks', 'Each query returns the rows that break a rule.', [...time, ...checks]);
  scripts.add(
    '06_access',
    "Sets the views' tags, and the grants and owners.",
    each('grants', (deployment) => governing(deployment, false)),
  );
  return scripts.files;
}

function reportLimits({ table, plan }: Deployment, report: Report): void {
  const { invoker_options, spark_options, udfs } = table.load;
  if (plan.external) report('info', table, `No script loads ${table.name}. ${plan.external}`, ['load']);
  for (const [option, value] of Object.entries({ invoker_options, spark_options, udfs })) {
    if (value) report('warning', table, `Plain scripts leave out the ${option} of ${table.name}.`, ['load', option]);
  }
  if (plan.steps.some(({ kind }) => kind === 'skip_if')) {
    const how = 'a plain script can stop only by an error, which starts with "Skipped"';
    report('warning', table, `The load of ${table.name} may have nothing to do, and ${how}.`, ['load']);
  }
}

export const exportSql: Exporter = async (input) => {
  const { model } = input;
  const refused = schemaProblems(model.settings);
  if (refused.length > 0) return { files: new Map(), problems: refused };
  const { deployments, problems: found } = deploymentsOf(model, 'sql', { versions: false });
  const { report, problems } = openReport('sql');
  for (const deployment of deployments) reportLimits(deployment, report);
  const sourcesRead = deployments.flatMap(({ plan }) => plan.reads);
  const dialects = [sparkDialect(model), await duckDialect(input, sourcesRead)];
  const files = dialects.flatMap((dialect) => scriptsOf(deployments, dialect, report));
  const note =
    'duckdb/ uses the schemas gold, silver and work, has no comments or table properties, and checks keys by query.';
  if (deployments[0]) report('info', deployments[0].table, note);
  return { files: new Map(files), problems: [...found, ...problems] };
};
