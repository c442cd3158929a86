import { policyText } from '../../compile';
import type { Column, Model, Table, YamlPath } from '../../model';
import {
  findNamed,
  findTable,
  locateSource,
  nameFault,
  sameName,
  sameNames,
  sourceOf,
  surrogateKey,
} from '../../model';
import { mappingOf } from '../../project';
import { draftSpec, layoutOf, PROFILES, surrogateOf, tableProperties } from '../../spec';
import type { Command } from '../commands';
import { columnChanges, type DescribedEdit, type Guess, hasType, matchColumns } from './ddl-columns';
import { type Ddl, type DdlColumn, faultAt, type Written, writtenTable } from './written-table';

interface Edit {
  readonly table: Table;
  readonly model: Model;
  readonly ddl: Ddl;
  readonly before: Map<DdlColumn, Column>;
  refuse(where: Written, message: string): never;
}

const set = ({ table }: Edit, says: string, path: YamlPath, value: unknown): DescribedEdit => ({
  says,
  command: { type: 'setValue', file: table.file, path, value },
});

/** The present names of these columns of the table; a dropped one is left out. */
const namesNow = ({ before }: Edit, names: readonly string[]) =>
  names.flatMap((name) => [...before].find(([, was]) => sameName(was.name, name))?.[0].name ?? []);

/** A key or a clustering may still say the old name of a renamed column. */
const resolve = (edit: Edit, where: Written, names: readonly string[]) =>
  names.map(
    (name) =>
      findNamed(edit.ddl.columns, name)?.name ??
      namesNow(edit, [name])[0] ??
      edit.refuse(where, `There is no column ${name}.`),
  );

function checkColumns({ ddl, before, refuse }: Edit): void {
  for (const column of ddl.columns) {
    const [was, fault] = [before.get(column), nameFault(column.name, 'column')];
    if (fault) refuse(column, fault);
    if (findNamed(ddl.columns, column.name) !== column) refuse(column, `There are two columns named ${column.name}.`);
    if (!column.declared && !(was && hasType(was, column)))
      refuse(column, `${column.type} is not a type that Spark knows.`);
  }
}

/** A profile without keys prints none, so there the lack of one says nothing. */
function primaryKeyOf(edit: Edit): readonly string[] {
  const { primaryKey } = edit.ddl;
  if (primaryKey) return resolve(edit, primaryKey, primaryKey.columns);
  return PROFILES[edit.model.settings.profile].keys ? [] : namesNow(edit, edit.table.primaryKey);
}

function primaryKeyChanges(edit: Edit, columns: readonly string[]): DescribedEdit[] {
  if (columns.join() === namesNow(edit, edit.table.primaryKey).join()) return [];
  return [{ says: 'changed the primary key', command: { type: 'setPrimaryKey', file: edit.table.file, columns } }];
}

function foreignKeyChanges(edit: Edit): DescribedEdit[] {
  const { file, foreignKeys } = edit.table;
  return edit.ddl.keys.flatMap(({ parent, ...key }): DescribedEdit[] => {
    if (!parent) return [];
    const columns = resolve(edit, key, key.columns);
    if (
      foreignKeys.some((each) => sameName(each.table, parent.table) && sameNames(namesNow(edit, each.columns), columns))
    )
      return [];
    const { name, primaryKey } =
      findTable(edit.model, parent.table) ?? edit.refuse(key, `There is no table ${parent.table}.`);
    if (parent.columns.length > 0 && !sameName(parent.columns.join(), primaryKey.join()))
      edit.refuse(key, `A key must point at the primary key of ${name}: ${primaryKey.join(', ') || 'it has none'}.`);
    const says = `added a key to ${name}, which a later statement creates`;
    return [{ says, command: { type: 'addForeignKey', file, parent: name, columns } }];
  });
}

function identityChanges(edit: Edit): DescribedEdit[] {
  const { table, ddl, before } = edit;
  const [key, was] = [surrogateKey(table), surrogateOf(table)?.kind === 'identity'];
  const stray = ddl.columns.find((column) => column.identity && (!key || before.get(column) !== key));
  if (stray) edit.refuse(stray, "Only a dimension's surrogate key can be an identity column.");
  if (ddl.columns.some((column) => column.identity) === was) return [];
  return [set(edit, 'changed the kind of key', ['load', 'surrogate_key'], was ? undefined : 'identity')];
}

function layoutChanges(edit: Edit): DescribedEdit[] {
  const { table, ddl, model } = edit;
  const { profile } = model.settings;
  const { kind, ...where } = ddl.layout ?? { kind: 'none', at: ddl.name.at };
  const columns = 'columns' in where ? resolve(edit, where, where.columns) : [];
  const was = layoutOf(table, profile);
  if (was.kind === kind && namesNow(edit, 'columns' in was ? was.columns : []).join() === columns.join()) return [];
  const clustering = kind === 'clustered' ? columns : undefined;
  const options = { partition_by: kind === 'partitioned' ? columns : undefined, cluster_by: undefined };
  const gets = layoutOf(
    {
      ...table,
      clustering,
      columns: ddl.columns.map(({ name, type }) => ({ name, type, nullable: true, pii: false, path: [] })),
      load: { ...table.load, table_options: { ...table.load.table_options, ...options } },
    },
    profile,
  );
  const kept = 'columns' in gets ? gets.columns : [];
  if (gets.kind !== kind || kept.join() !== columns.join()) {
    const would = { auto: 'be clustered automatically', none: 'not be clustered' }[gets.kind as string];
    const outcome = would ?? `be ${gets.kind} by ${kept.join(', ')}`;
    edit.refuse(where, `The design cannot say that. On the ${profile} profile, this table would ${outcome}.`);
  }
  const says = 'changed how it is stored';
  return [
    set(edit, says, ['cluster_by'], undefined),
    set(edit, says, ['clustering'], clustering),
    ...Object.entries(options).map(([key, value]) => set(edit, says, ['load', 'table_options', key], value)),
  ];
}

function propertyChanges(edit: Edit): DescribedEdit[] {
  const { table, ddl, model } = edit;
  const { profile } = model.settings;
  const was = tableProperties(table, profile);
  const pathOf = (key: string) => {
    const written = (values: object) => [key, key.replace(/^table_/, '')].find((name) => Object.hasOwn(values, name));
    const option = written(mappingOf(table.load.table_options?.properties));
    const own = written(table.properties);
    return option ? ['load', 'table_options', 'properties', option] : own && ['table_properties', own];
  };
  const changed = [...ddl.properties].filter(([key, value]) => was.get(key) !== value);
  // What the profile sets comes back, so a statement that is pasted without it still applies.
  const removed = [...was.keys()].filter((key) => !ddl.properties.has(key));
  return [
    ...changed.map(([key, value]) => set(edit, `set ${key}`, pathOf(key) || ['table_properties', key], value)),
    ...removed.flatMap((key) => {
      const path = pathOf(key);
      return path ? set(edit, `removed ${key}`, path, undefined) : [];
    }),
  ];
}

function tableChanges({ table, ddl, refuse }: Edit): DescribedEdit[] {
  const [{ file }, name, description] = [table, ddl.name.parts.at(-1) ?? '', ddl.comment?.trim() ?? ''];
  const changes: DescribedEdit[] = [];
  if (description !== String(table.description ?? table.load.table_options?.comment ?? '').trim()) {
    const patch = { description: description || null };
    changes.push({ says: 'changed the description', command: { type: 'updateTable', file, patch } });
  }
  if (name === table.name) return changes;
  const fault = nameFault(name, 'table');
  if (fault) refuse(ddl.name, fault);
  // Last, because it moves the file.
  return [...changes, { says: `renamed the table to ${name}`, command: { type: 'renameTable', file, name } }];
}

export interface DdlEdit {
  readonly command: Command;
  /** What the command does, such as `added phone`. */
  readonly summary: readonly string[];
  readonly guesses: readonly Guess[];
}

/** The command that makes `table` what the statement says. Throws an `InputError` with a line of the statement. */
export function ddlEdit(model: Model, table: Table, text: string, rulings: readonly Guess[] = []): DdlEdit {
  const ddl = writtenTable(text.replace(policyText(draftSpec(model, table), model.settings).trim(), ''));
  const refuse = (where: Written, message: string): never => {
    throw faultAt(text, where, message);
  };
  const inSource = locateSource(model, sourceOf(table) ?? table.name).declared?.columns.map(({ name }) => name) ?? [];
  const { before, guesses } = matchColumns(table, ddl.columns, inSource, rulings);
  const edit = { model, table, ddl, refuse, before };
  checkColumns(edit);
  const primaryKey = primaryKeyOf(edit);
  const changes = [
    ...columnChanges(table, ddl.columns, edit.before, primaryKey),
    ...primaryKeyChanges(edit, primaryKey),
    ...foreignKeyChanges(edit),
    ...identityChanges(edit),
    ...layoutChanges(edit),
    ...propertyChanges(edit),
    ...tableChanges(edit),
  ];
  return {
    command: { type: 'batch', label: `edit the DDL of ${table.name}`, commands: changes.map(({ command }) => command) },
    summary: [...new Set(changes.map(({ says }) => says))],
    guesses,
  };
}
