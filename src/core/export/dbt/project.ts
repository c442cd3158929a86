import type { Report } from '../../deploy';
import type { Model, Table } from '../../model';
import { findNamed, fold, groupBy } from '../../model';
import { printYaml } from '../../project';
import type { LoadSpec } from '../../spec';
import { id, lines, refs, select, sql, valueType } from '../../sql';
import { warnOf } from '../frameworks/differences';
import { frameworkTables, schemaProblems } from '../frameworks/tables';
import { type Exporter, openReport } from '../target';
import { columnTests, singularTests } from './data-tests';
import { otherDifferences, rowDifferences } from './differences';
import { type HostNode, hostNodes } from './host-project';
import { loadTimeMacro, loadTimeMacroFile, modelRef, template } from './jinja';
import { logQuery } from './memory';
import { configOf, type DbtModel, deltaConfig, lasting, modelOf } from './models';
import { described, isPlain, Places, slug } from './places';
import { appendedInputs, purgeHooks, purgeMacro, purgeMacroFile } from './purges';
import { type Semantics, semanticsOf } from './semantics';
import { printUnitTests, unitTestsOf } from './unit-tests';

/** dbt pastes these names into templates of its own. */
function nameFault({ name, columns }: Table): string | undefined {
  if (!isPlain(name)) return 'The name of a model can only have letters, digits and _.';
  const odd = columns.find((column) => /[{}'"\\]/.test(column.name) || /[{}]/.test(column.type));
  return odd && `dbt cannot quote the column ${odd.name}.`;
}

/** The tables that get a model, in load order. */
function buildable(model: Model, host: ReadonlyMap<string, HostNode>, report: Report): LoadSpec[] {
  const lost: Table[] = [];
  return frameworkTables(model, report).flatMap(({ spec, fault }) => {
    const { table, write, dependsOn } = spec;
    const node = host.get(fold(table.name));
    // An import gives each model's SQL as its table's source query.
    if (node && (table.sourceSql !== undefined || write.kind === 'external')) {
      const message = `${table.name} is built by the project's own ${node.path}, and not as the design says. To use the design's, delete that model and export again.`;
      report('warning', table, message);
      return [];
    }
    const clash = node && `The project has ${node.path} already. Rename one of the two.`;
    const needed = dependsOn.find((name) => findNamed(lost, name));
    const cause =
      fault ??
      (write.kind === 'external' ? undefined : (clash ?? nameFault(table) ?? (needed && `It needs ${needed}.`)));
    if (cause) {
      lost.push(table);
      report('error', table, `${table.name} cannot load, so it has no model. ${cause}`, ['load']);
    } else if (write.kind === 'external') {
      report('warning', table, `${table.name}: dbt does not build it, and takes it as a source. ${write.reason}`, [
        'load',
      ]);
    }
    return cause || write.kind === 'external' ? [] : spec;
  });
}

function propertiesOf({ spec }: DbtModel, places: Places, semantics: Semantics) {
  const { table, roles } = spec;
  const meaning = semantics.models.get(table.name);
  const columns = table.columns.map((column) => {
    const tests = columnTests(spec, column, places);
    return {
      name: column.name,
      quote: id(column.name).text === column.name ? undefined : true,
      data_type: valueType(column.type),
      description: described(column.description),
      config: column.pii ? { meta: { pii: true } } : undefined,
      ...meaning?.columns.get(column.name),
      data_tests: tests.length > 0 ? tests : undefined,
    };
  });
  const description = [table.description, table.grain && `Grain: ${table.grain}`].filter(Boolean).join('\n\n');
  return [
    {
      name: table.name,
      description: described(description || undefined),
      config: { contract: { enforced: true } },
      ...meaning?.model,
      columns,
      metrics: meaning?.metrics,
    },
    ...roles.map((role) => ({ name: role.name, description: described(role.description) })),
  ];
}

/** What holds for many tables is said once, at the first of them. */
function reportShared(models: readonly DbtModel[], report: Report): void {
  const once = (found: readonly DbtModel[], says: (names: string) => string) => {
    const tables = found.map(({ spec }) => spec.table);
    if (tables[0]) report('warning', tables[0], says(tables.map(({ name }) => name).join(', ')));
  };
  once(
    models.filter(({ spec }) => appendedInputs(spec).length > 0),
    (names) =>
      `A source that is appended to must keep its rows: once it is purged or overwritten, the build stops before ${names}.`,
  );
  once(
    models.filter(({ spec }) => spec.clocked.length > 0 && !spec.isView),
    (names) => `Audit columns hold the time of the last build, not of the row's last change, in ${names}.`,
  );
  const first = models[0]?.spec.table;
  if (first)
    report(
      'info',
      first,
      'Run dbt in UTC and in ANSI mode. It tests a table after writing it, and does not stop when Silver has lost most of its rows.',
    );
}

export const exportDbt: Exporter = async (input) => {
  const { model } = input;
  const refusals = schemaProblems(model, 'dbt');
  if (refusals.length > 0) return { files: new Map(), problems: refusals };
  const { report, problems } = openReport('dbt');
  const host = hostNodes(input.destination, `models/${slug(model.settings.name)}/`);
  const specs = buildable(model, host, report);
  const places = new Places(model, new Set(specs.map(({ table }) => table)), host);
  const { project } = places;
  const models = specs.map((spec) => modelOf(spec, places));
  const loadTime = `{{ ${loadTimeMacro(project)}() }}`;
  const semantics = semanticsOf(specs, places, report);
  const files = new Map<string, string>();

  for (const each of models) {
    const { spec, memory, query } = each;
    const { table, main, roles, isView } = spec;
    const folder = `${project}/${slug(table.domain)}`;
    warnOf(report, table, [...rowDifferences(each), ...otherDifferences(each)]);
    files.set(
      `models/${folder}/${table.name}.sql`,
      template(
        { ...configOf(each, model.settings.profile), pre_hook: purgeHooks(spec, places) },
        query,
        isView ? 'current_timestamp()' : loadTime,
      ),
    );
    for (const { name } of roles) {
      const whole = lines(select(refs(table.columns)), sql`FROM ${modelRef(table.name)}`);
      files.set(`models/${folder}/${name}.sql`, template({ materialized: 'view' }, whole, loadTime));
    }
    for (const { name, warns, query } of singularTests(each, places))
      files.set(`tests/${folder}/${name}.sql`, template({ severity: warns ? 'warn' : undefined }, query, loadTime));
    if (main && memory === 'log') {
      const config = { ...lasting('append'), ...deltaConfig(main.relation.columns?.map(({ name }) => name) ?? []) };
      const log = logQuery(places.of(main.relation), main.kind === 'batch');
      files.set(`models/${project}/staging/${places.logOf(main.relation)}.sql`, template(config, log, loadTime));
    }
  }
  for (const [domain, members] of groupBy(models, ({ spec }) => slug(spec.table.domain)))
    files.set(
      `models/${project}/${domain}/_${domain}__models.yml`,
      printYaml({ models: members.flatMap((each) => propertiesOf(each, places, semantics)) }),
    );
  for (const { name, query, properties } of semantics.views) {
    files.set(`models/${project}/semantic/${name}.sql`, template({ materialized: 'view' }, query, loadTime));
    files.set(`models/${project}/semantic/${name}.yml`, printYaml({ models: [{ name, ...properties }] }));
  }
  const scenarios = await unitTestsOf(input, models, places);
  if (scenarios.tests.length > 0)
    files.set(`models/${project}/_${project}__unit_tests.yml`, printUnitTests(scenarios.tests));
  problems.push(...scenarios.problems);
  reportShared(models, report);

  const sources = places.sources();
  if (sources.length > 0) files.set(`models/${project}/_${project}__sources.yml`, printYaml({ sources }));
  if ([...files.values()].some((text) => text.includes(loadTime)))
    files.set(`macros/${project}/${loadTimeMacro(project)}.sql`, loadTimeMacroFile(project));
  if (specs.some((spec) => appendedInputs(spec).length > 0))
    files.set(`macros/${project}/${purgeMacro(project)}.sql`, purgeMacroFile(project));
  files.set('dbt_project.yml', printYaml({ name: project, profile: project, 'require-dbt-version': '>=1.12.0' }));
  return { files, problems };
};
