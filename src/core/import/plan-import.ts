import { runCommand } from '../edit/run-command';
import { applyTransaction } from '../edit/transaction';
import { InputError, type Problem } from '../model/problem';
import { findTable } from '../model/questions';
import { type ProjectFiles, textOf } from '../project/files';
import { LIMITS } from '../project/limits';
import { readProject } from '../project/read-project';
import { importCommand } from './import-command';
import type { ImportContext, ImportedTable, Importer, InputFile } from './importer';
import { IMPORTERS } from './importers';
import { suggestHistory } from './suggestions/history';
import { suggestForeignKeys, suggestPrimaryKeys } from './suggestions/keys';
import { suggestKinds } from './suggestions/kinds';
import { suggestPlainNames } from './suggestions/names';
import type { Suggestion } from './suggestions/suggestion';
import { addition, type TableChange, update } from './table-commands';
import { tidy } from './tidy';

/** In the order in which they apply: renames come last, since the others name columns. */
const SUGGESTERS = [suggestKinds, suggestPrimaryKeys, suggestForeignKeys, suggestHistory, suggestPlainNames];

export interface ImportRequest {
  readonly inputs: ProjectFiles;
  /** The project to import into; empty for a new one. */
  readonly project: ProjectFiles;
  /** An importer's name, for input that is not recognised. */
  readonly from?: string;
}

/** Everything that an import would do, for the user to see first. */
export interface ImportPlan {
  readonly formats: readonly string[];
  readonly changes: readonly TableChange[];
  readonly suggestions: readonly Suggestion[];
  /** What was skipped or approximated, and why. */
  readonly problems: readonly Problem[];
}

function assign(files: readonly InputFile[], from: string | undefined): Map<Importer, InputFile[]> {
  const forced = IMPORTERS.find(({ name }) => name === from);
  if (forced) {
    const own = files.filter((file) => forced.recognises(file));
    return new Map([[forced, own.length > 0 ? own : [...files]]]);
  }
  const chosen = files.map((file) => IMPORTERS.find((importer) => importer.recognises(file)));
  const groups = IMPORTERS.map(
    (importer) => [importer, files.filter((_, index) => chosen[index] === importer)] as const,
  );
  return new Map(groups.filter(([, own]) => own.length > 0));
}

async function readAll(groups: ReadonlyMap<Importer, InputFile[]>, context: ImportContext): Promise<ImportedTable[]> {
  const tables: ImportedTable[] = [];
  for (const [importer, files] of groups) {
    try {
      tables.push(...(await importer.read(files, context)));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      context.report('error', error.at ?? { file: files[0]?.path ?? '' }, error.message);
    }
  }
  if (tables.length > LIMITS.tables)
    throw new InputError(`The input has more than ${LIMITS.tables} tables, which is the limit.`);
  const read = new Set([...groups.values()].flat());
  const queries = new Set(tables.map(({ sourceSql }) => sourceSql));
  for (const file of context.files) {
    if (!read.has(file) && !queries.has(file.text))
      context.report('info', { file: file.path }, 'Skipped: it defines no table in a format that Starsmith reads.');
  }
  return tidy(tables, context.report);
}

export async function planImport(
  { inputs, project, from }: ImportRequest,
  loadParser: ImportContext['loadParser'],
): Promise<ImportPlan> {
  const problems: Problem[] = [];
  const files = [...inputs].map(([path, content]) => ({
    path,
    content,
    text: textOf(content)
      .replace(/^\uFEFF/, '')
      .replace(/\r\n?/g, '\n'),
  }));
  const report: ImportContext['report'] = (severity, at, message) =>
    problems.push({ rule: 'import', severity, at, message });
  const groups = assign(files, from);
  const tables = await readAll(groups, { files, loadParser, report });
  const before = readProject(project);
  const changes = tables.map((table) => {
    const existing = findTable(before.model, table.name);
    return existing ? update(existing, table) : addition(table);
  });
  for (const command of changes.flatMap((change) => change.commands)) {
    if (command.type === 'writeFile' && project.has(command.file))
      throw new InputError('The import would overwrite this file. Mend or move it first.', { file: command.file });
  }
  const imported = applyTransaction(project, runCommand(project, before.model, importCommand(changes, [])));
  const { model } = readProject(imported, before);
  const arrivals = new Map(
    tables.flatMap((table) => {
      const arrived = !findTable(before.model, table.name) && findTable(model, table.name);
      return arrived ? [[arrived, table] as const] : [];
    }),
  );
  const suggestions = SUGGESTERS.flatMap((suggest) => suggest(model, arrivals));
  return { formats: [...groups.keys()].map(({ title }) => title), changes, suggestions, problems };
}
