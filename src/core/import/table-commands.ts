import type { Command } from '../edit';
import type { Table, TableKind } from '../model';
import { counted, findColumn, findNamed, hasName, listed, normalType, sameName, sameNames } from '../model';
import { DEFAULT_DOMAIN, printYaml, sourceSqlFile, tableFile } from '../project';
import type { ImportedColumn, ImportedKey, ImportedTable } from './importer';

/** What an import does to one table, in words for the user and as commands. */
export interface TableChange {
  readonly table: string;
  readonly kind: TableKind;
  readonly action: 'add' | 'change' | 'keep' | 'skip';
  readonly details: readonly string[];
  /** Of a source: each change that reaches Gold, with the columns that it reaches. */
  readonly effects?: readonly string[];
  /** Why it is proposed, when the input did not declare it. */
  readonly reason?: string;
  /** The user may decline it. */
  readonly optional?: boolean;
  readonly commands: readonly Command[];
}

const keyOf = (columns: readonly string[] = []) =>
  columns.length > 0 ? { columns, composite: columns.length > 1 || undefined } : undefined;

const writtenColumn = ({
  name,
  type = 'STRING',
  nullable,
  description,
  aggregation,
  additivity,
  pii,
  lineage,
  rules,
}: ImportedColumn) => ({
  name,
  type,
  nullable: nullable === false ? false : undefined,
  description: description || undefined,
  aggregation,
  additivity,
  pii: pii || undefined,
  lineage,
  rules,
});

const writtenKey = ({ columns, parent, references, role }: ImportedKey) => ({
  columns,
  references: parent.name,
  // `t(a, b)` cannot spell a name that holds a comma or a bracket.
  ...(references.some((name) => /[,()]/.test(name))
    ? { ref_columns: references }
    : references.length > 0 && { references: `${parent.name}(${references.join(', ')})` }),
  role,
});

export function addition(table: ImportedTable): TableChange {
  const { name, domain = DEFAULT_DOMAIN, kind, columns, foreignKeys, sourceSql } = table;
  const content = printYaml({
    table_name: name,
    domain,
    description: table.description || undefined,
    grain: table.grain,
    scd_type: table.scdType,
    primary_key: keyOf(table.primaryKey),
    business_key: table.businessKey && { columns: table.businessKey },
    foreign_keys: foreignKeys.length > 0 ? foreignKeys.map(writtenKey) : undefined,
    clustering: table.clustering,
    load: table.load,
    columns: columns.map(writtenColumn),
    table_properties: kind && { entity_type: kind },
  });
  const untyped = columns.filter(({ type }) => type === undefined).length;
  const commands: Command[] = [{ type: 'writeFile', file: tableFile(domain, name), content }];
  if (sourceSql !== undefined) commands.push({ type: 'writeFile', file: sourceSqlFile(name), content: sourceSql });
  const details = [
    counted(columns.length, 'column'),
    ...(foreignKeys.length > 0 ? [counted(foreignKeys.length, 'foreign key')] : []),
    ...(untyped > 0 ? [`${untyped} with no type given, taken as STRING`] : []),
  ];
  return { table: name, kind: kind ?? 'other', action: 'add', details, commands };
}

type Step = readonly [detail: string, command: Command];

const oneLine = (text = '') => text.replace(/\s+/g, ' ').trim();

export const isReworded = (given?: string, known?: string) =>
  oneLine(given) !== '' && oneLine(given) !== oneLine(known);

function columnSteps(existing: Table, column: ImportedColumn, primaryKey: readonly string[]): Step[] {
  const { file } = existing;
  const known = findColumn(existing, column.name);
  const { name, type, nullable, description, lineage } = column;
  if (!known) return [[`add ${name}`, { type: 'addColumns', file, columns: [writtenColumn(column)] }]];
  const steps: Step[] = [];
  if (type && normalType(type) !== normalType(known.type)) {
    steps.push([
      `${name} from ${known.type} to ${type}`,
      { type: 'updateColumn', file, column: name, patch: { type } },
    ]);
  }
  if (isReworded(description, known.description))
    steps.push([`describe ${name}`, { type: 'updateColumn', file, column: name, patch: { description } }]);
  if (nullable !== undefined && nullable !== known.nullable && !(nullable && hasName(primaryKey, name))) {
    const detail = `${name} ${nullable ? 'may be NULL' : 'is NOT NULL'}`;
    steps.push([detail, { type: 'updateColumn', file, column: name, patch: { nullable } }]);
  }
  if (lineage && !known.lineage)
    steps.push([`lineage of ${name}`, { type: 'setValue', file, path: [...known.path, 'lineage'], value: lineage }]);
  return steps;
}

/** Makes a table that the project has say what the input says. It removes no column and no foreign key. */
export function update(existing: Table, table: ImportedTable): TableChange {
  const { file } = existing;
  const primaryKey = table.primaryKey.length > 0 ? table.primaryKey : existing.primaryKey;
  const newKeys = table.foreignKeys.filter(
    ({ parent, columns }) =>
      !existing.foreignKeys.some((key) => sameName(key.table, parent.name) && sameNames(key.columns, columns)),
  );
  const steps = [
    // Known columns first: their paths shift when a column is added.
    ...table.columns
      .toSorted((a, b) => Number(!findColumn(existing, a.name)) - Number(!findColumn(existing, b.name)))
      .flatMap((column) => columnSteps(existing, column, primaryKey)),
    ...newKeys.map(
      (key): Step => [
        `key to ${key.parent.name}`,
        { type: 'appendValue', file, path: ['foreign_keys'], value: writtenKey(key) },
      ],
    ),
  ];
  if (!sameNames(primaryKey, existing.primaryKey)) {
    const from = existing.primaryKey.length > 0 ? ` from ${listed(existing.primaryKey)}` : '';
    steps.push([`primary key${from} to ${listed(primaryKey)}`, { type: 'setPrimaryKey', file, columns: primaryKey }]);
  }
  const { description, clustering = [] } = table;
  if (isReworded(description, existing.description))
    steps.push(['describe the table', { type: 'updateTable', file, patch: { description } }]);
  if (clustering.length > 0 && !(Array.isArray(existing.clustering) && sameNames(clustering, existing.clustering)))
    steps.push([
      `cluster by ${listed(clustering)}`,
      { type: 'setValue', file, path: ['clustering'], value: clustering },
    ]);
  const lacking = existing.columns.flatMap(({ name }) => (findNamed(table.columns, name) ? [] : name));
  const kept = lacking.length > 0 ? [`keep ${listed(lacking)}, which the input lacks`] : [];
  return {
    table: existing.name,
    kind: existing.kind,
    action: steps.length > 0 ? 'change' : 'keep',
    details: [...steps.map(([detail]) => detail), ...kept],
    commands: steps.map(([, command]) => command),
  };
}
