import type { Model, Profile, Table } from '../model';
import { findTable, hasErrors, type Problem } from '../model';
import type { LoadSpec } from '../spec';
import { resolveTable, work } from '../spec';
import { roleViews } from './ddl/role-views';
import { createStep } from './ddl/tables';
import { readEditedLoad } from './edited-load';
import { generateLoad } from './generate';
import { inLoadOrder } from './load-order';
import { logicOfPlan } from './logic';
import type { MemoryTable } from './plan';
import { type Compiled, PLAN_VERSION, type Plan } from './plan';
import { storedKeyChecks } from './stages/stored-keys';

export interface CompileOptions {
  /** Changes only how tables are created. */
  readonly ddlProfile?: Profile;
  /** False for a runner that cannot tell what has changed in an input, and so reads each whole. */
  readonly versions?: boolean;
}

/** The plan for one table. */
export function compileTable(model: Model, table: Table, options: CompileOptions = {}): Compiled {
  const { ddlProfile = model.settings.profile, versions = true } = options;
  const { spec, problems: resolving } = resolveTable(model, table);
  if (!spec) return { problems: resolving };
  const edited = table.loadSql === undefined ? undefined : readEditedLoad(model, spec, table.loadSql);
  const problems = [...resolving, ...(edited?.problems ?? [])];
  if (hasErrors(problems)) return { problems };
  const generated = generateLoad(spec, versions || edited !== undefined);
  const { steps, inputs } = edited ?? generated;
  const isUsed = ({ name }: MemoryTable) => steps.some(({ sql }) => sql.includes(work(name).text));
  const memory = generated.memory.filter(isUsed);
  const adopts = memory.length === generated.memory.length;
  const read = spec.inputs.flatMap(({ relation }) => (relation.layer === 'silver' ? relation.name : []));
  const plan: Plan = {
    version: PLAN_VERSION,
    table: table.name,
    dependsOn: [...new Set([...spec.dependsOn, ...(edited?.dependsOn ?? [])])],
    inputs,
    reads: edited && !spec.isView ? edited.reads : [...new Set([...read, ...(edited?.reads ?? [])])],
    memory: memory.map(({ create: _, ...stored }) => stored),
    logic: { ...logicOfPlan(spec, steps), keepsEvents: memory.some(({ name }) => name === `${table.name}__events`) },
    volatile: edited !== undefined || spec.mapping.volatile || spec.checks.volatile,
    edited: edited !== undefined,
    isView: spec.isView,
    setup: [createStep(spec, ddlProfile), ...memory.map(({ create }) => create), ...roleViews(spec)],
    // A plain script would repeat the checks at every run.
    adoption: [...(versions && !edited ? storedKeyChecks(spec) : []), ...(adopts ? generated.adoption : [])],
    resumption: adopts ? generated.resumption : [],
    backfills: edited ? {} : generated.backfills,
    steps,
    ...(!edited && generated.outcome && { outcome: generated.outcome.text }),
    ...(spec.write.kind === 'external' && !edited && { external: spec.write.reason }),
    ...(spec.isManual && { manual: true }),
  };
  return { plan, problems };
}

/** A table's problems and what it needs, without the cost of its statements. */
export interface Outline {
  /** Undefined when a problem is an error. */
  readonly dependsOn?: readonly string[];
  readonly problems: readonly Problem[];
}

export function outlineTable(model: Model, table: Table): Outline {
  if (table.loadSql === undefined) {
    const { spec, problems } = resolveTable(model, table);
    return { dependsOn: spec?.dependsOn, problems };
  }
  const { plan, problems } = compileTable(model, table);
  return { dependsOn: plan?.dependsOn, problems };
}

export interface ProjectOptions extends CompileOptions {
  /** Compile only these tables and those that they need. */
  readonly tables?: readonly string[];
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

/** The tables that can load, in order, with the problems of all. `outline` may keep its results between edits. */
export function outlineProject(model: Model, tables?: readonly string[], outline = outlineTable) {
  const named = (names: readonly string[]) => names.flatMap((name) => findTable(model, name) ?? []);
  const outlines = new Map<Table, Outline>();
  const { ordered, cycles } = inLoadOrder(tables ? named(tables) : model.tables, (table) => {
    const result = outline(model, table);
    outlines.set(table, result);
    return named(result.dependsOn ?? []);
  });
  const loadable = new Set<Table>();
  const problems: Problem[] = [];
  for (const table of ordered) {
    const { dependsOn, problems: own = [] } = outlines.get(table) ?? {};
    const cycle = cycles.find((each) => each.includes(table));
    const missing = named(dependsOn ?? []).find((parent) => !loadable.has(parent));
    problems.push(...own);
    if (cycle) problems.push(cycleProblem(cycle, table));
    else if (missing) problems.push(blockedProblem(table, missing.name));
    else if (dependsOn) loadable.add(table);
  }
  return { loadable: [...loadable], problems };
}

const compiled = new WeakMap<LoadSpec, Map<string, Plan | undefined>>();

/** A preview asks for the same plan many times over. */
function planOf(model: Model, table: Table, { ddlProfile, versions }: CompileOptions): Plan | undefined {
  const { spec } = resolveTable(model, table);
  if (!spec) return undefined;
  const [plans, variant] = [compiled.get(spec) ?? new Map(), `${ddlProfile} ${versions}`];
  compiled.set(spec, plans);
  if (!plans.has(variant)) plans.set(variant, compileTable(model, table, { ddlProfile, versions }).plan);
  return plans.get(variant);
}

export function compileProject(model: Model, options: ProjectOptions = {}): CompiledProject {
  const { loadable, problems } = outlineProject(model, options.tables);
  return { plans: loadable.flatMap((table) => planOf(model, table, options) ?? []), problems };
}
