import type { Model, Table } from '../model';
import { type FixableProblem, findTable, fold, InputError, sameName, settingsSchema } from '../model';
import {
  FORMAT_VERSION,
  LINEAGE_FILE,
  loadBaseFile,
  loadSqlFile,
  type ProjectFiles,
  SETTINGS_FILE,
  sourceSqlFile,
} from './files';
import { LIMITS } from './limits';
import type { LineageRow } from './lineage-file';
import { type FileReading, type FileTools, readFile } from './read-file';

export interface Project {
  readonly model: Model;
  /** What reading found. Lint rules and the load compiler add theirs. */
  readonly problems: readonly FixableProblem[];
  /** Lets the next `readProject` skip the files that have not changed. */
  readonly readings: ReadonlyMap<string, FileReading>;
}

type TextReader = (path: string) => string | undefined;

const DEFAULT_SETTINGS = settingsSchema.parse({ format: FORMAT_VERSION });
const completed = new WeakMap<Table, { inputs: unknown[]; table: Table }>();

function withLineage(table: Table, rows: readonly LineageRow[]): Table['columns'] {
  const own = new Map(rows.filter((row) => sameName(row.table, table.name)).map((row) => [fold(row.column), row]));
  return table.columns.map((column) => {
    const lineage = column.lineage ?? own.get(fold(column.name))?.lineage;
    return lineage === column.lineage ? column : { ...column, lineage };
  });
}

/** Adds what other files say about a table, and returns the same object as last time when none of it changed. */
function complete(table: Table, tables: readonly Table[], readText: TextReader, readings: Project['readings']): Table {
  const defaults = readings.get(SETTINGS_FILE)?.settings?.defaults.load;
  const defaultsMisread = readings.get(SETTINGS_FILE)?.defaultsMisread;
  const lineage = readings.get(LINEAGE_FILE)?.lineage;
  const sourceSql = readText(sourceSqlFile(table.name));
  const loadSql = readText(loadSqlFile(table.name));
  const loadBaseSql = readText(loadBaseFile(table.name));
  const foreignKeys = table.foreignKeys.map((key) =>
    key.references.length > 0 ? key : { ...key, references: findTable({ tables }, key.table)?.primaryKey ?? [] },
  );
  const inputs = [
    defaults,
    defaultsMisread,
    lineage,
    sourceSql,
    loadSql,
    loadBaseSql,
    foreignKeys.map((key) => key.references).join(';'),
  ];
  const known = completed.get(table);
  if (known?.inputs.every((input, index) => input === inputs[index])) return known.table;
  const columns = lineage ? withLineage(table, lineage) : table.columns;
  const result = {
    ...table,
    columns,
    foreignKeys,
    sourceSql,
    loadSql,
    loadBaseSql,
    load: {
      ...defaults,
      ...table.load,
      ...(defaults?.columns && { columns: { ...defaults.columns, ...table.load.columns } }),
    },
    ...(defaultsMisread && { misread: true }),
  };
  completed.set(table, { inputs, table: result });
  return result;
}

function checkTableCount(count: number): void {
  if (count > LIMITS.tables)
    throw new InputError(`The project has more than ${LIMITS.tables} tables, which is the limit.`);
}

/** `readProject`, for a caller that brings the tools. */
export function assembleProject(files: ProjectFiles, tools: FileTools, previous?: Project): Project {
  const paths = [...files.keys()].sort();
  checkTableCount(paths.filter((path) => /^yaml\/.*\.ya?ml$/i.test(path)).length);
  const readings = new Map<string, FileReading>();
  for (const path of paths) {
    const reading = readFile(path, files.get(path) ?? '', tools, previous?.readings.get(path));
    if (reading) readings.set(path, reading);
  }
  const all = [...readings.values()];
  const tables = all.flatMap((reading) => reading.table ?? []);
  checkTableCount(tables.length);
  const readText = (path: string) => (files.has(path) ? tools.textOf(files.get(path) ?? '') : undefined);
  const model = {
    settings: readings.get(SETTINGS_FILE)?.settings ?? DEFAULT_SETTINGS,
    tables: tables.map((table) => complete(table, tables, readText, readings)),
    sources: all.flatMap((reading) => reading.source ?? []),
  };
  const doubts = paths
    .filter((path) => readings.has(path) || /^(sql|scenarios)\/.*\.(sql|ya?ml)$/i.test(path))
    .flatMap((path) => {
      const content = files.get(path) ?? '';
      return typeof content === 'string' ? [] : tools.encodingDoubts(path, content, 'save the file as UTF-8');
    });
  return { model, problems: [...all.flatMap((reading) => reading.problems), ...doubts], readings };
}
