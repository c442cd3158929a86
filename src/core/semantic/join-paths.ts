import type { Column, ForeignKey, Model, Table } from '../model';
import {
  entityName,
  findColumn,
  findTable,
  freeName,
  hasName,
  naturalKey,
  patternOf,
  sameName,
  sameNames,
} from '../model';
import { currentAndKept, currentVersion } from './row-conditions';
import type { JoinPath } from './types';

/** Dimensions that all point at each other have more paths than anyone could choose from. */
const MOST_PATHS = 200;

type Step = Omit<JoinPath, 'via'>;

function pairs(from: Table, own: readonly string[], to: Table, theirs: readonly string[]): JoinPath['on'] | undefined {
  const found = own.flatMap((name, at) => {
    const [left, right] = [findColumn(from, name), findColumn(to, theirs[at] ?? '')];
    return left && right ? [{ from: left, to: right }] : [];
  });
  return found.length > 0 && found.length === own.length && own.length === theirs.length ? found : undefined;
}

/** The bridge's weight, if these columns of it make a group whose weights add up to 1. */
function weightWithin(bridge: Table, columns: readonly string[]): Column | undefined {
  const { weight } = bridge.load;
  if (!weight || patternOf(bridge) !== 'bridge' || !sameNames(weight.within, columns)) return undefined;
  return findColumn(bridge, weight.column);
}

type Match = Pick<JoinPath, 'conditions' | 'weight'> | { readonly lacks: readonly string[] };

/** How these columns find one row of the table, or one weighted group; else what they lack of its primary key. */
export function matchOf(table: Table, columns: readonly string[]): Match {
  const weight = weightWithin(table, columns);
  if (weight) return { conditions: currentAndKept(table), weight };
  if (sameNames(columns, naturalKey(table))) return { conditions: currentVersion(table) };
  const lacks = table.primaryKey.filter((name) => !hasName(columns, name));
  return table.primaryKey.length > 0 && lacks.length === 0 ? { conditions: [] } : { lacks };
}

function stepAlong(model: Model, from: Table, key: ForeignKey): Step[] {
  const table = findTable(model, key.table);
  const on = table && pairs(from, key.columns, table, key.references);
  if (!table || !on) return [];
  const step = { role: key.role ?? key.columns.join('_').replace(/_(key|id|sk)$/i, ''), table, from, on, key };
  const match = matchOf(table, key.references);
  return 'lacks' in match ? [] : [{ ...step, ...match }];
}

/** Into each weighted bridge whose groups are the rows of this table. */
const stepsBack = (bridges: readonly Table[], from: Table): Step[] =>
  bridges.flatMap((table) =>
    table.foreignKeys.flatMap((key) => {
      const weight = sameName(key.table, from.name) && weightWithin(table, key.columns);
      const on = weight && pairs(from, key.references, table, key.columns);
      return on
        ? [{ role: entityName(table.name), table, from, on, key, conditions: currentAndKept(table), weight }]
        : [];
    }),
  );

/** The joins that lead to a path's table, from the fact outwards. */
export const stepsTo = (path: JoinPath | undefined): JoinPath[] => (path ? [...stepsTo(path.via), path] : []);

/** The nearest first. No path takes a key twice, comes back to the fact, or goes on from another fact. */
export function joinPaths(model: Model, fact: Table): JoinPath[] {
  const bridges = model.tables.filter(({ load }) => load.weight);
  const paths: JoinPath[] = [];
  const extend = (from: Table, via?: JoinPath) => {
    const taken = stepsTo(via).map(({ key }) => key);
    for (const step of [
      ...from.foreignKeys.flatMap((key) => stepAlong(model, from, key)),
      ...stepsBack(bridges, from),
    ]) {
      if (step.table === fact || taken.includes(step.key) || (via && paths.length >= MOST_PATHS)) continue;
      const roles = paths.map(({ role }) => role);
      const role = via && hasName(roles, step.role) ? `${via.role}_${step.role}` : step.role;
      paths.push({ ...step, role: freeName(role, roles), ...(via && { via }) });
    }
  };
  extend(fact);
  for (const path of paths) if (path.table.kind !== 'fact') extend(path.table, path);
  return paths;
}
