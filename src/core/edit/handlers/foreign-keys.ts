import { entityName, hasName, sameName, sameNames } from '../../model/names';
import { InputError } from '../../model/problem';
import { findColumn, naturalKey, patternOf } from '../../model/questions';
import { isTemporal } from '../../model/spark-type';
import type { ForeignKey, Table } from '../../model/types';
import { counted } from '../../model/wording';
import type { Draft } from '../draft';
import type { YamlEditor } from '../yaml/yaml-editor';
import { addColumns, removeColumn } from './columns';
import { setNames } from './keys';
import { addLookups, lookupName, withRole } from './lookups';
import { renameColumn } from './rename-column';

const reference = (table: string, columns: readonly string[]) => `${table}(${columns.join(', ')})`;
const ON_COLUMN = ['foreign_key', 'is_foreign_key', 'references', 'references_table', 'references_column'];

function keyAt(table: Table, index: number): ForeignKey {
  const key = table.foreignKeys[index];
  if (!key) throw new InputError(`${table.name} has no such foreign key.`, { file: table.file });
  return key;
}

function parentOf(draft: Draft, nameOrFile: string): Table {
  const parent = draft.find(nameOrFile);
  if (!parent) throw new InputError(`There is no table ${nameOrFile}.`);
  if (parent.primaryKey.length === 0)
    throw new InputError(`${parent.name} has no primary key to point at.`, { file: parent.file });
  return parent;
}

/** A role that no key to this parent has yet; none for the first key. */
function freeRole(child: Table, parent: Table): string | undefined {
  const isTaken = (role?: string) => {
    const names = parent.primaryKey.map((name) => withRole(role, parent, name));
    if (child.file === parent.file && role === undefined) return true;
    return child.foreignKeys.some((key) => sameNames(key.columns, names));
  };
  let role: string | undefined;
  for (let count = 2; isTaken(role); count++) role = `role${count} ${entityName(parent.name)}`;
  return role;
}

/** Adds the columns that the key needs and the child lacks, after its other keys. */
export function addKeyColumns(draft: Draft, file: string, parent: Table, names: readonly string[]): void {
  const child = draft.table(file);
  const keyed = [...child.primaryKey, ...child.foreignKeys.flatMap((key) => key.columns)];
  const missing = names.flatMap((name, index) => {
    const { type } = draft.column(parent.file, parent.primaryKey[index] ?? name);
    return findColumn(child, name) ? [] : { name, type, nullable: false };
  });
  const firstOther = child.columns.findIndex((column) => !hasName(keyed, column.name));
  addColumns(draft, file, missing, firstOther < 0 ? child.columns.length : firstOther);
}

/** What stands before the parent's business key in the names of columns that hold it: `ship_` of `ship_date` or `ship_at`. */
function businessKeyPrefix(child: Table, parent: Table, names: readonly string[]): string | undefined {
  const [parts, [first = '']] = [naturalKey(parent), names];
  if (parent.primaryKey.every((name) => hasName(parts, name)) || names.length !== parts.length) return undefined;
  if (names.every((name, at) => name.toLowerCase().endsWith(parts[at]?.toLowerCase() ?? '')))
    return first.slice(0, -(parts[0]?.length ?? 0));
  const isDay = patternOf(parent) === 'date' && isTemporal(findColumn(child, first)?.type ?? '');
  return isDay ? first.replace(/_(at|on|date|time|timestamp)$/i, '') : undefined;
}

export function addForeignKey(
  draft: Draft,
  file: string,
  parentName: string,
  given?: readonly string[],
  givenRole?: string,
): void {
  const [child, parent] = [draft.table(file), parentOf(draft, parentName)];
  // A drag from the column that holds the business key means: look the surrogate key up by it.
  const prefix = given && businessKeyPrefix(child, parent, given);
  const byBusinessKey = prefix !== undefined;
  const role = givenRole ?? (prefix || (given && !byBusinessKey ? undefined : freeRole(child, parent)));
  const columns = given && !byBusinessKey ? given : parent.primaryKey.map((name) => withRole(role, parent, name));
  if (columns.length !== parent.primaryKey.length) {
    throw new InputError(
      `The key of ${parent.name} has ${parent.primaryKey.length} columns: ${parent.primaryKey.join(', ')}.`,
    );
  }
  if (child.foreignKeys.some((key) => sameName(key.table, parent.name) && sameNames(key.columns, columns))) {
    throw new InputError(`${columns.join(', ')} already points at ${parent.name}.`, { file });
  }
  addKeyColumns(draft, file, parent, columns);
  const entry = { columns, references: reference(parent.name, parent.primaryKey), role: givenRole };
  draft.edit(file, (yaml) => yaml.insert(['foreign_keys'], Number.POSITIVE_INFINITY, entry));
  addLookups(draft, file, parent, { columns, role, businessKey: byBusinessKey ? given : undefined });
}

function unstate(yaml: YamlEditor, paths: ForeignKey['paths']): void {
  // From the end, so that removing a list entry does not move the others.
  for (const path of paths.toReversed()) {
    if (path[0] === 'foreign_keys') yaml.remove(path);
    else for (const name of ON_COLUMN) yaml.remove([...path.slice(0, 2), name]);
  }
}

/** Restates the key in the spelling of its list entry; mentions on columns give way to that entry. */
export function restateKey(
  yaml: YamlEditor,
  key: ForeignKey,
  columns: readonly string[],
  references: readonly string[],
): void {
  const path = key.paths.find(([first]) => first === 'foreign_keys');
  unstate(
    yaml,
    key.paths.filter((each) => each !== path),
  );
  if (!path) {
    yaml.insert(['foreign_keys'], Number.POSITIVE_INFINITY, {
      columns,
      references: reference(key.table, references),
      role: key.role,
    });
    return;
  }
  const present = (...names: string[]) => names.find((name) => yaml.get([...path, name]) != null);
  setNames(yaml, [...path, present('column') ?? 'columns'], columns);
  const list = present('ref_columns', 'references_columns', 'references_column');
  const text = yaml.get([...path, 'references']);
  if (list || typeof text !== 'string') setNames(yaml, [...path, list ?? 'references_columns'], references);
  if (typeof text === 'string' && (text.includes('(') || !list)) {
    yaml.set([...path, 'references'], reference(text.replace(/\s*\(.*/s, ''), references));
  }
}

/** Columns that were named for the old role take the new one. */
function followRole(draft: Draft, child: Table, key: ForeignKey, role: string): void {
  const parent = draft.find(key.table);
  const [first = '', target = ''] = [key.columns[0], key.references[0]];
  const lookup = child.load.lookups?.[lookupName(child, first) ?? ''];
  const oldRole = key.role ?? /^role\d+/.exec(first)?.[0];
  if (!parent || !lookup || first !== withRole(oldRole, parent, target)) return;
  const generated =
    oldRole === undefined ? key.references : [...new Set([...key.references, ...Object.keys(lookup.match)])];
  for (const name of generated) {
    const [from, to] = [withRole(oldRole, parent, name), withRole(role, parent, name)];
    const table = draft.table(child.file);
    if (findColumn(table, from) && !findColumn(table, to)) renameColumn(draft, child.file, from, to);
  }
}

export function updateForeignKey(
  draft: Draft,
  file: string,
  index: number,
  patch: Partial<Pick<ForeignKey, 'columns' | 'references' | 'role'>>,
): void {
  const child = draft.table(file);
  const key = keyAt(child, index);
  const { columns = key.columns, references = key.references, role } = patch;
  if (columns.length === 0) throw new InputError('A foreign key needs a column.', { file, path: key.paths[0] });
  draft.edit(file, (yaml) => {
    const listed = key.paths.find(([first]) => first === 'foreign_keys');
    if (patch.columns || patch.references || !listed) restateKey(yaml, key, columns, references);
    const entries = yaml.get(['foreign_keys']);
    if (role !== undefined && Array.isArray(entries))
      yaml.set([...(listed ?? ['foreign_keys', entries.length - 1]), 'role'], role || undefined);
    for (const [at, name] of columns.entries()) {
      const old = lookupName(child, key.columns[at] ?? '');
      if (old && !hasName(columns, old) && !lookupName(child, name)) yaml.renameKey(['load', 'lookups', old], name);
    }
  });
  if (role && !patch.columns) followRole(draft, child, key, role);
}

/** A column that only the lookup filled goes with it; one that holds source data stays. */
export function deleteForeignKey(draft: Draft, file: string, index: number): void {
  const child = draft.table(file);
  const key = keyAt(child, index);
  draft.edit(file, (yaml) => unstate(yaml, key.paths));
  const stillKeyed = draft.table(file).foreignKeys.flatMap((other) => other.columns);
  for (const [at, name] of key.columns.entries()) {
    const lookup = lookupName(child, name);
    if (!lookup || hasName(stillKeyed, name)) continue;
    const isCopied = hasName(Object.keys(child.load.lookups?.[lookup]?.match ?? {}), key.references[at] ?? '');
    draft.edit(file, (yaml) => yaml.remove(['load', 'lookups', lookup]));
    if (!isCopied && !hasName(child.primaryKey, name)) removeColumn(draft, file, name);
  }
}

/** Returns how many keys went. */
export function deleteForeignKeys(draft: Draft, file: string, goes: (key: ForeignKey) => boolean): number {
  const index = draft.table(file).foreignKeys.findIndex(goes);
  if (index < 0) return 0;
  deleteForeignKey(draft, file, index);
  return 1 + deleteForeignKeys(draft, file, goes);
}

export function deleteColumn(draft: Draft, file: string, name: string): void {
  const table = draft.table(file);
  draft.column(file, name);
  const isTwin = table.columns.filter((column) => sameName(column.name, name)).length > 1;
  const pointsHere = (key: ForeignKey) => sameName(key.table, table.name) && hasName(key.references, name);
  let count = isTwin ? 0 : deleteForeignKeys(draft, file, (key) => hasName(key.columns, name));
  for (const child of isTwin ? [] : draft.childrenOf(table.name)) count += deleteForeignKeys(draft, child, pointsHere);
  removeColumn(draft, file, name);
  if (count > 0) draft.notes.push(`${counted(count, 'foreign key')} went with it.`);
}
