import type { Report } from '../../deploy';
import type { Model, Table } from '../../model';
import { entityName, type ForeignKey, findColumn, findNamed, surrogateKey } from '../../model';
import type { JoinPath, RowCondition, SemanticFact, SemanticModel } from '../../semantic';
import { matchOf, stepsTo } from '../../semantic';
import { type Fields, fieldsOf } from './columns';
import { endColumn } from './combined-keys';
import { namespace, title } from './names';
import { type AddedColumn, PARAMETER_NAMES } from './power-query';

/** A table of the Power BI model. A Gold table gives one, and one more for each role that needs its own. */
export interface ModelTable {
  readonly name: string;
  readonly gold: Table;
  readonly fields: Fields;
  readonly conditions: readonly RowCondition[];
  /** One for each key of several columns that its relationships join on. */
  readonly combinedKeys: AddedColumn[];
  /** Set on a copy. */
  readonly role?: string;
}

/** Filters flow from `to` to `from`, and never back. */
export interface Link {
  readonly from: ModelTable;
  readonly to: ModelTable;
  /** The columns, by their names in Power BI. */
  readonly on: { readonly from: string; readonly to: string };
  readonly path: JoinPath;
  readonly isActive: boolean;
}

export interface Star {
  readonly fact: SemanticFact;
  readonly table: ModelTable;
  /** Where each of the fact's paths ends, if an active relationship leads there. */
  readonly ends: Map<JoinPath, ModelTable>;
}

export interface Stars {
  readonly tables: ModelTable[];
  readonly links: Link[];
  readonly stars: readonly Star[];
}

/** The table, and all that active relationships lead to from it in one direction. */
function reach(links: readonly Link[], start: ModelTable, end: 'from' | 'to'): Set<ModelTable> {
  const reached = new Set([start]);
  for (const table of reached)
    for (const link of links) if (link.isActive && link[end === 'to' ? 'from' : 'to'] === table) reached.add(link[end]);
  return reached;
}

/** Whether a new relationship would make a circle, or a second way from one table to another. */
function isAmbiguous(links: readonly Link[], from: ModelTable, to: ModelTable): boolean {
  const gained = reach(links, to, 'to');
  return [...reach(links, from, 'from')].some((table) => [...reach(links, table, 'to')].some((far) => gained.has(far)));
}

/** A table that is joined only by its current rows holds only those. */
function conditionsOf({ facts }: SemanticModel, table: Table): readonly RowCondition[] {
  const own = facts.find((fact) => fact.table === table);
  if (own) return own.conditions;
  const ways = facts.flatMap(({ paths }) => paths.filter((path) => path.table === table));
  return ways.every(({ conditions }) => conditions.length > 0) ? (ways[0]?.conditions ?? []) : [];
}

function objectionTo({ on, table }: JoinPath, from: ModelTable, to?: ModelTable): string | undefined {
  if (!to) return `${table.name} is left out`;
  for (const pair of on) {
    const [own, theirs] = [from.fields.get(pair.from), to.fields.get(pair.to)];
    if (!own || !theirs) return 'one of its columns is left out';
    if (own.dataType !== theirs.dataType) return `it joins ${own.dataType} to ${theirs.dataType}`;
    if (on.length > 1 && own.dataType === 'double')
      return `${pair.from.name} is a floating-point number, which has no exact text for a combined key`;
  }
  return undefined;
}

const joinsAlike = ({ on }: JoinPath, other: JoinPath) =>
  on.length === other.on.length &&
  on.every(({ from, to }) => other.on.some((pair) => pair.from === from && pair.to === to));

/** Of several roles, the one that dates a level keeps the table that all facts share, and otherwise the first. */
function inOrderOfClaim(stars: readonly Star[]) {
  const claims = stars.flatMap((star) => star.fact.paths.map((path) => ({ star, path })));
  const datesLevel = ({ fact }: Star, path: JoinPath) =>
    fact.measures.some((measure) => measure.kind === 'column' && measure.last?.path === path);
  const rank = ({ star, path }: (typeof claims)[number]) => (datesLevel(star, path) ? 0 : stepsTo(path).length);
  return claims.sort((a, b) => rank(a) - rank(b));
}

const subjectOf = ({ from, on, table }: JoinPath) =>
  `The relationship from ${from.name} (${on.map((pair) => pair.from.name).join(', ')}) to ${table.name}`;

/** Gives every join path an active relationship, on a copy of its table where the shared one would be ambiguous. */
export function starsOf(model: Model, semantic: SemanticModel, report: Report): Stars {
  const free = namespace(['Measures', ...PARAMETER_NAMES]);
  const tables = model.tables.flatMap((gold): ModelTable[] => {
    const fields = fieldsOf(model, gold, report);
    const names = [...(gold.kind === 'bridge' ? [] : [entityName(gold.name)]), gold.name].map(title);
    return fields
      ? [{ name: free(...names), gold, fields, conditions: conditionsOf(semantic, gold), combinedKeys: [] }]
      : [];
  });
  const sharedOf = (gold: Table) => tables.find((table) => table.gold === gold);
  const stars = semantic.facts.flatMap((fact): Star[] => {
    const table = sharedOf(fact.table);
    return table ? [{ fact, table, ends: new Map() }] : [];
  });
  const links: Link[] = [];

  function endOf(path: JoinPath, from: ModelTable, shared: ModelTable): ModelTable {
    const fitting = tables.find(
      (table) =>
        table.gold === path.table &&
        (table.role ?? path.role) === path.role &&
        table.conditions.length === path.conditions.length &&
        !isAmbiguous(links, from, table),
    );
    if (fitting) return fitting;
    const role = title(path.role);
    const qualified = path.conditions.length > shared.conditions.length ? `Current ${role}` : `${from.name} ${role}`;
    const copy = {
      ...shared,
      name: free(role, title(qualified)),
      conditions: path.conditions,
      combinedKeys: [],
      role: path.role,
    };
    tables.push(copy);
    return copy;
  }

  for (const { star, path } of inOrderOfClaim(stars)) {
    const from = path.via ? star.ends.get(path.via) : star.table;
    if (!from) continue;
    const say = (severity: 'warning' | 'info', text: string) =>
      report(severity, path.from.foreignKeys.includes(path.key) ? path.from : path.table, text, path.key.paths[0]);
    const shared = sharedOf(path.table);
    const objection = objectionTo(path, from, shared);
    if (objection) say('warning', `${subjectOf(path)} is left out: ${objection}.`);
    if (objection || !shared) continue;
    const known = links.find((link) => link.from === from && joinsAlike(link.path, path));
    const isActive = path.table.kind !== 'fact';
    const to = known?.to ?? (isActive ? endOf(path, from, shared) : shared);
    if (!known)
      links.push({
        from,
        to,
        on: { from: endColumn(from, path, 'from'), to: endColumn(to, path, 'to') },
        path,
        isActive,
      });
    if (isActive) star.ends.set(path, to);
    else say('warning', `${subjectOf(path)} is inactive, or the dimensions of one fact would filter the other.`);
    if (path.weight)
      say('info', `A row of ${path.from.name} with no partner in ${path.table.name} is in the total, but in no group.`);
    const [on] = path.on.length === 1 ? path.on : [];
    if (on && from.fields.get(on.from)?.dataType === 'string' && on.to !== surrogateKey(path.table))
      say('info', `${subjectOf(path)} joins text, which Power BI compares without case.`);
  }
  return { tables, links, stars };
}

function whyUnused(from: Table, key: ForeignKey, to: Table | undefined): string {
  if (!to) return `the model has no table ${key.table}`;
  const absent = (table: Table, names: readonly string[]) =>
    names.flatMap((name) => (findColumn(table, name) ? [] : `${table.name} has no column ${name}`));
  const [dangling] = [...absent(from, key.columns), ...absent(to, key.references)];
  if (dangling) return dangling;
  const match = matchOf(to, key.references);
  if ('lacks' in match) {
    const cause =
      match.lacks.length > 0 ? `it lacks ${match.lacks.join(', ')} of the key of ${to.name}` : `${to.name} has no key`;
    return `${cause}, so it can find several rows. Give ${to.name} a surrogate key`;
  }
  return `no fact reaches ${from.name} through single rows, or through a bridge with load.weight`;
}

/** The keys that got no relationship, and of which `starsOf` had nothing to say. */
export function reportUnusedKeys({ tables, stars }: Stars, report: Report) {
  const tried = stars.flatMap(({ fact, ends }) => fact.paths.filter(({ via }) => !via || ends.has(via)));
  for (const { gold } of tables.filter(({ role }) => role === undefined))
    for (const key of gold.foreignKeys.filter((each) => !tried.some((path) => path.key === each))) {
      const subject = `The relationship from ${gold.name} (${key.columns.join(', ')}) to ${key.table}`;
      const cause = whyUnused(
        gold,
        key,
        findNamed(
          tables.map((each) => each.gold),
          key.table,
        ),
      );
      report('warning', gold, `${subject} is left out: ${cause}.`, key.paths[0]);
    }
}
