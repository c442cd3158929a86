import { hasErrors, type Problem } from '../model/problem';
import { findTable } from '../model/questions';
import type { Profile } from '../model/settings';
import type { Model, Table } from '../model/types';
import { checkCarriedOptions } from './carried-options';
import { type LoadContext, openContext } from './context';
import { createTable, createView } from './ddl';
import { checkDesign } from './design-faults';
import { readEditedLoad } from './edited-load';
import { run } from './fragments';
import { generateLoad, printLoad } from './generate';
import { inLoadOrder } from './order';
import { type Compiled, PLAN_VERSION, type Plan } from './plan';
import { reportIgnoredKeys } from './source/ignored-keys';
import { roleViews } from './views/role-views';

/** What the user's edit replaces cannot be at fault any more, so its problems are not reported. */
function editedOrGenerated(context: LoadContext) {
  const { model, table } = context;
  if (table.loadSql === undefined) return { ...generateLoad(context), problems: [] };
  const generated = generateLoad(openContext(model, table).context);
  const edited = readEditedLoad(context, table.loadSql, printLoad(generated));
  // A view's query is no part of its load, so its faults still count.
  return { ...(generated.view ? generateLoad(context) : generated), external: undefined, ...edited };
}

function compileWith({ context, found }: ReturnType<typeof openContext>, ddlProfile: Profile): Compiled {
  const { table, needsSql } = context;
  checkDesign(context);
  if (hasErrors(found().problems)) return { problems: found().problems };

  checkCarriedOptions(context);
  reportIgnoredKeys(context);
  const { steps, sideTables, view, external, problems: edits } = editedOrGenerated(context);
  const create = () =>
    view
      ? run(`Create the view ${table.name}`, createView(table, view))
      : run(`Create ${table.name}`, createTable(table, ddlProfile));
  const roles = roleViews(context);
  const { reads, dependsOn, problems: reported } = found();
  const problems = [...reported, ...edits];
  if (hasErrors(problems)) return { problems };
  const plan: Plan = {
    version: PLAN_VERSION,
    table: table.name,
    dependsOn,
    reads,
    writes: view || external ? [] : [table.name, ...sideTables.map(({ name }) => name)],
    sideTables: sideTables.map(({ name, columns }) => ({ name, columns })),
    setup: needsSql ? [create(), ...sideTables.map((side) => side.create), ...roles] : [],
    steps: needsSql ? steps : [],
    ...(external && { external }),
    ...(table.load.type === 'manual' && { manual: true }),
  };
  return { plan, problems };
}

/** The plan for one table. `ddlProfile` changes only how its table is created. */
export const compileTable = (model: Model, table: Table, ddlProfile: Profile = model.settings.profile) =>
  compileWith(openContext(model, table), ddlProfile);

/** The same problems and dependencies in about half the time, with a plan that has no statements. */
export const outlineTable: typeof compileTable = (model, table) =>
  compileWith(openContext(model, table, false), model.settings.profile);

export interface ProjectOptions {
  /** Compile only these tables and those that they need. */
  readonly tables?: readonly string[];
  readonly ddlProfile?: Profile;
  /** Stands in for `compileTable`, to keep results between edits. */
  readonly compile?: typeof compileTable;
}

export interface CompiledProject {
  /** In load order. A table that has an error, or that needs one that has, gets none. */
  readonly plans: readonly Plan[];
  readonly problems: readonly Problem[];
}

function cycleProblem(cycle: readonly Table[], table: Table): Problem {
  const start = cycle.indexOf(table);
  const names = [...cycle.slice(start), ...cycle.slice(0, start + 1)].map(({ name }) => name).join(' → ');
  const message = `These tables each need the next to load first: ${names}.`;
  return { rule: 'load-cycle', severity: 'error', message, at: { file: table.file, path: ['table_name'] } };
}

/** A warning, because the error is on the other table. */
export const blockedProblem = (table: Table, parent: string): Problem => ({
  rule: 'load-blocked',
  severity: 'warning',
  message: `${table.name} cannot load until ${parent} does.`,
  at: { file: table.file, path: ['table_name'] },
});

export function compileProject(
  model: Model,
  { tables, ddlProfile, compile = compileTable }: ProjectOptions = {},
): CompiledProject {
  const named = (names: readonly string[]) => names.flatMap((name) => findTable(model, name) ?? []);
  const compiled = new Map<Table, Compiled>();
  const { ordered, cycles } = inLoadOrder(tables ? named(tables) : model.tables, (table) => {
    const result = compile(model, table, ddlProfile);
    compiled.set(table, result);
    return named(result.plan?.dependsOn ?? []);
  });
  const plans = new Map<Table, Plan>();
  const problems: Problem[] = [];
  for (const table of ordered) {
    const { plan, problems: own = [] } = compiled.get(table) ?? {};
    const cycle = cycles.find((each) => each.includes(table));
    const missing = named(plan?.dependsOn ?? []).find((parent) => !plans.has(parent));
    problems.push(...own);
    if (cycle) problems.push(cycleProblem(cycle, table));
    else if (missing) problems.push(blockedProblem(table, missing.name));
    else if (plan) plans.set(table, plan);
  }
  return { plans: [...plans.values()], problems };
}
