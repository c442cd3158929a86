import type { Pattern } from '../../model/load-options';
import { entityName, freeName, sameName, sameNames } from '../../model/names';
import { InputError } from '../../model/problem';
import { findColumn, historyColumns, naturalKey, patternOf, roleOf, surrogateKey } from '../../model/questions';
import type { ScdType, Table, TableKind } from '../../model/types';
import { spellingIn, TABLE_SPELLINGS } from '../../project/spellings';
import type { Draft } from '../draft';
import { DEFAULT_DATES, FABRICKS_HISTORY_COLUMNS, FIRST_VALID_FROM, HISTORY_COLUMNS } from '../templates';
import type { YamlEditor } from '../yaml/yaml-editor';
import { addColumns, removeColumn } from './columns';
import { addKeyColumns, restateKey } from './foreign-keys';
import { setBusinessKey, setPrimaryKey } from './keys';
import { addLookups, dateLookups, lookupName, withRole } from './lookups';

const HISTORY_OPTIONS = ['track', 'overwrite', 'first_valid_from', 'open_valid_to'];

function addSurrogateKey(draft: Draft, table: Table, businessKey: readonly string[]): void {
  const name = freeName(
    `${entityName(table.name)}_key`,
    table.columns.map((column) => column.name),
  );
  addColumns(draft, table.file, [{ name, type: 'STRING', nullable: false }], 0);
  setPrimaryKey(draft, table.file, [name]);
  setBusinessKey(draft, table.file, businessKey);
}

/** Moves a key from the parent's business key, on which a join would fan out, to its surrogate key. */
export function pointAtSurrogate(draft: Draft, file: string, index: number): void {
  const child = draft.table(file);
  const key = child.foreignKeys[index];
  const parent = key && draft.find(key.table);
  const surrogate = parent && surrogateKey(parent);
  if (!key || !parent || !surrogate || !sameNames(key.references, naturalKey(parent))) return;
  const businessKey = naturalKey(parent).map(
    (name) => key.columns[key.references.findIndex((each) => sameName(each, name))] ?? name,
  );
  if (!businessKey.every((name) => findColumn(child, name))) return;
  const [first = '', target = ''] = [key.columns[0], key.references[0]];
  const role =
    key.role ?? (first.endsWith(target) ? first.slice(0, -target.length) : first.replace(/_(id|code)$/i, ''));
  const name = freeName(
    withRole(role, parent, surrogate.name),
    child.columns.map((column) => column.name),
  );
  const old = child.load.lookups?.[lookupName(child, first) ?? ''];
  addKeyColumns(draft, file, parent, [name]);
  const moved = draft.table(file).foreignKeys[index] ?? key;
  draft.edit(file, (yaml) => {
    restateKey(yaml, moved, [name], [surrogate.name]);
    if (old) yaml.renameKey(['load', 'lookups', lookupName(child, first) ?? first], name);
    for (const column of old ? key.columns.slice(1) : []) yaml.remove(['load', 'lookups', column]);
  });
  addLookups(draft, file, parent, { columns: [name], businessKey });
  draft.notes.push(`${child.name} now points at ${surrogate.name}.`);
}

/** Fabricks makes no surrogate key, so a version is known by its business key and its start. */
function startFabricksHistory(draft: Draft, table: Table): void {
  const present = historyColumns(table);
  const missing = (['from', 'to', 'current', 'deleted'] as const).filter((part) => !present[part]);
  addColumns(
    draft,
    table.file,
    missing.map((part) => FABRICKS_HISTORY_COLUMNS[part]),
  );
  if (present.from || surrogateKey(table)) return;
  setBusinessKey(draft, table.file, naturalKey(table));
  setPrimaryKey(draft, table.file, [...naturalKey(table), FABRICKS_HISTORY_COLUMNS.from.name]);
}

function startHistory(draft: Draft, file: string): void {
  const table = draft.table(file);
  const businessKey = naturalKey(table);
  if (businessKey.length === 0)
    throw new InputError(`Mark the key of ${table.name} first: history is kept for each key.`, { file });
  if (table.load.style === 'fabricks') {
    startFabricksHistory(draft, table);
    return;
  }
  if (!surrogateKey(table) && table.kind === 'dimension') addSurrogateKey(draft, table, businessKey);
  const present = historyColumns(table);
  addColumns(
    draft,
    file,
    (['from', 'to', 'current'] as const).flatMap((part) => (present[part] ? [] : HISTORY_COLUMNS[part])),
  );
  if (table.load.first_valid_from === undefined && !present.from) {
    draft.edit(file, (yaml) => yaml.set(['load', 'first_valid_from'], FIRST_VALID_FROM));
  }
  for (const child of draft.childrenOf(table.name)) {
    const pending = () => draft.table(child).foreignKeys.map((key, index) => ({ key, index }));
    // From the end: a key that moves from a column into the list changes its index.
    for (const { key, index } of pending().reverse())
      if (sameName(key.table, table.name)) pointAtSurrogate(draft, child, index);
    dateLookups(draft, child);
  }
}

function endHistory(draft: Draft, table: Table): void {
  const { from, to, current } = historyColumns(table);
  for (const column of [from, to, current]) if (column) removeColumn(draft, table.file, column.name);
  draft.edit(table.file, (yaml) => {
    for (const option of HISTORY_OPTIONS) yaml.remove(['load', option]);
  });
  for (const file of draft.childrenOf(table.name)) {
    const keys = draft.table(file).foreignKeys.filter((key) => sameName(key.table, table.name));
    draft.edit(file, (yaml) => {
      for (const name of keys.flatMap((key) => key.columns)) yaml.remove(['load', 'lookups', name, 'as_of']);
    });
  }
}

/** In every place and spelling that the file states it: `2`, `'2'` or `scd2`. */
function writeScdType(yaml: YamlEditor, scdType: ScdType): void {
  const stated = TABLE_SPELLINGS.scdType.filter((path) => yaml.get(path) != null);
  for (const path of stated.length > 0 ? stated : [TABLE_SPELLINGS.scdType[0]]) {
    const old = yaml.get(path);
    yaml.set(path, typeof old === 'string' && /\d/.test(old) ? old.replace(/\d+/, String(scdType)) : scdType);
  }
}

export function setScdType(draft: Draft, file: string, scdType: ScdType): void {
  const table = draft.table(file);
  if (table.scdType === 2 && scdType !== 2) endHistory(draft, table);
  draft.edit(file, (yaml) => writeScdType(yaml, scdType));
  if (scdType === 2) startHistory(draft, file);
}

export function setKind(draft: Draft, file: string, kind: TableKind): void {
  const table = draft.table(file);
  if (table.kind === kind) return;
  if (table.kind === 'dimension' && table.scdType === 2) endHistory(draft, table);
  draft.edit(file, (yaml) => {
    yaml.set(TABLE_SPELLINGS.kind[0], kind);
    yaml.remove(['load', 'pattern']);
    for (const path of kind === 'dimension' ? TABLE_SPELLINGS.grainType : TABLE_SPELLINGS.scdType) yaml.remove(path);
  });
}

export function kindOfPattern(pattern: Pattern): TableKind {
  if (/^(scd\d|current_view|junk|date)$/.test(pattern)) return 'dimension';
  if (pattern === 'aggregate_view' || pattern === 'one_big_table') return 'other';
  return pattern === 'bridge' ? 'bridge' : 'fact';
}

function makeJunk(draft: Draft, table: Table): void {
  const flags = table.columns.filter((column) => roleOf(table, column) === 'attribute').map(({ name }) => name);
  draft.edit(table.file, (yaml) => {
    yaml.set(['table_properties', 'dimension_pattern'], 'junk');
    if (table.properties.flag_columns == null) yaml.set(['table_properties', 'flag_columns'], flags);
  });
}

/** Written in Gold YAML's own keys where they can say it, else as `load.pattern`. */
export function setPattern(draft: Draft, file: string, pattern: Pattern): void {
  const kind = kindOfPattern(pattern);
  if (kind !== 'other') setKind(draft, file, kind);
  draft.edit(file, (yaml) => {
    yaml.remove(['load', 'pattern']);
    if (pattern !== 'date') yaml.remove(['load', 'dates']);
    if (pattern !== 'junk' && yaml.get(['table_properties', 'dimension_pattern']) === 'junk') {
      yaml.remove(['table_properties', 'dimension_pattern']);
      yaml.remove(['table_properties', 'flag_columns']);
    }
    if (pattern === 'date' && yaml.get(['load', 'dates']) == null) yaml.set(['load', 'dates'], DEFAULT_DATES);
    if (kind === 'fact') yaml.set(spellingIn(yaml.get(), TABLE_SPELLINGS.grainType), pattern);
  });
  const scdType = /^scd(\d)$/.exec(pattern)?.[1];
  if (scdType) setScdType(draft, file, Number(scdType) as ScdType);
  else if (kind === 'dimension' && draft.table(file).scdType === 2) setScdType(draft, file, 1);
  if (pattern === 'junk') makeJunk(draft, draft.table(file));
  if (patternOf(draft.table(file)) !== pattern) draft.edit(file, (yaml) => yaml.set(['load', 'pattern'], pattern));
}
