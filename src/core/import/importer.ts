import type { Command } from '../edit';
import type { Place, Problem, ScdType, TableKind } from '../model';
import { findNamed, sameName, sameNames } from '../model';
import type { FileContent, ProjectFiles, YamlMapping } from '../project';
import type { Jinja } from './formats/dbt/jinja';
import type { DdlParser } from './formats/sql/ddl-parser';
import type { NotKept } from './not-kept';

export interface InputFile {
  readonly path: string;
  readonly content: FileContent;
  /** Without a byte-order mark, and with `\n` for every line end. */
  readonly text: string;
}

export interface ImportedColumn {
  name: string;
  /** A Spark type; undefined when the input gives none. */
  type?: string;
  nullable?: boolean;
  description?: string;
  aggregation?: string;
  additivity?: string;
  pii?: boolean;
  lineage?: YamlMapping;
  rules?: YamlMapping[];
}

export interface ImportedName {
  name: string;
  schema?: string;
  catalog?: string;
}

export interface ImportedKey {
  columns: string[];
  parent: ImportedName;
  /** Empty for the parent's primary key. */
  references: string[];
  role?: string;
}

/** Only what the input declares. What we merely infer becomes a suggestion. */
export interface ImportedTable extends ImportedName {
  at: Place;
  columns: ImportedColumn[];
  primaryKey: string[];
  foreignKeys: ImportedKey[];
  businessKey?: string[];
  uniqueKeys?: string[][];
  clustering?: string[];
  /** What the input says of it and a design cannot hold, in words. */
  leftOut?: string[];
  /** The input may list only some of its columns. */
  partial?: boolean;
  kind?: TableKind;
  domain?: string;
  description?: string;
  grain?: string;
  scdType?: ScdType;
  load?: YamlMapping;
  sourceSql?: string;
}

export interface ImportContext {
  /** Every file that was given, whatever its format. */
  readonly files: readonly InputFile[];
  /** The project that is imported into. */
  readonly project: ProjectFiles;
  /** What the user says of files that are not UTF-8. */
  readonly encoding?: string;
  readonly notKept: NotKept;
  loadParser(): Promise<DdlParser>;
  loadJinja(): Promise<Jinja>;
  /** Writes what the tables load from: a source or a sample. */
  keep(command: Command): void;
  /** Something was left out or approximated. An error means that a table, column or key is missing from the result. */
  report(severity: Problem['severity'], at: Place, message: string): void;
}

export interface Importer {
  /** The value of `--from`. */
  readonly name: string;
  readonly title: string;
  recognises(file: InputFile, all: readonly InputFile[]): boolean;
  /** Reads all its files at once, since a key can be in another file than its table. */
  read(files: readonly InputFile[], context: ImportContext): Promise<ImportedTable[]> | ImportedTable[];
}

/** Lists the item after the others that have its heading. */
export function leaveOutAmong(table: ImportedTable, heading: string, item: string): void {
  const known = table.leftOut ?? [];
  const at = known.findIndex((each) => each.startsWith(`${heading} `));
  if (at < 0) table.leftOut = [...known, `${heading} ${item}`];
  else if (!`,${known[at]?.slice(heading.length)},`.includes(`, ${item},`))
    table.leftOut = known.with(at, `${known[at]}, ${item}`);
}

/** The columns that lose the same thing are listed together. */
export function leaveOut(table: ImportedTable, what: string, column?: string): void {
  if (column === undefined) table.leftOut = [...new Set([...(table.leftOut ?? []), what])];
  else leaveOutAmong(table, `${what} of`, column);
}

/** A design has a primary key and a business key. Other unique columns only inform suggestions. */
export function noteUniqueKeys(table: ImportedTable): ImportedTable {
  for (const key of table.uniqueKeys ?? [])
    if (!sameNames(key, table.primaryKey) && !sameNames(key, table.businessKey ?? []))
      leaveOut(table, `the unique key (${key.join(', ')})`);
  return table;
}

export const emptyTable = ({ name, schema, catalog }: ImportedName, at: Place): ImportedTable => ({
  name,
  schema,
  catalog,
  at,
  columns: [],
  primaryKey: [],
  foreignKeys: [],
});

/** The table in that schema; when only one side names a schema, the table of that name. */
export function findImported<T extends ImportedName>(
  all: readonly T[],
  { name, schema, catalog }: ImportedName,
): T | undefined {
  const tables = all.filter((table) => !table.catalog || !catalog || sameName(table.catalog, catalog));
  const inSchema = tables.filter((table) => table.schema?.toLowerCase() === schema?.toLowerCase());
  return (
    findNamed(inSchema, name) ??
    findNamed(
      tables.filter((table) => !table.schema || !schema),
      name,
    )
  );
}

export function tableFor(tables: ImportedTable[], name: ImportedName, at: Place): ImportedTable {
  const table = findImported(tables, name) ?? emptyTable(name, at);
  if (!tables.includes(table)) tables.push(table);
  return table;
}

/** `catalog.schema.table`, unquoted. */
export function splitName(path: string): ImportedName {
  const parts = path.split('.').map((part) => part.trim().replace(/^["`[]|["`\]]$/g, ''));
  return { name: parts.at(-1) ?? path, schema: parts.at(-2), catalog: parts.at(-3) };
}
