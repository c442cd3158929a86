import type { Source, Table } from '../model';
import { type FixableProblem, hasErrors, InputError, type Problem, type Settings, settingsSchema } from '../model';
import { DESIGN_FOLDER, type FileContent, FORMAT_VERSION, LINEAGE_FILE, SETTINGS_FILE } from './files';
import { type LineageRow, readLineageFile } from './lineage-file';
import { meantWord, withNearMisses } from './near-misses';
import type { YamlParser } from './quick-yaml';
import { readSource, unreadSource } from './read-source';
import { NamelessTable, readTable } from './read-table';
import { reportInto, validOptions } from './values';
import { SETTINGS_WORDS } from './vocabularies';

/** The rule of a file that could not be read at all. */
export const UNREADABLE = 'unreadable-file';
export const NEWER_FORMAT = 'newer-format';

/** What one file says, whatever the others do. */
export interface FileReading {
  readonly content: FileContent;
  readonly problems: readonly FixableProblem[];
  readonly table?: Table;
  readonly source?: Source;
  readonly settings?: Settings;
  /** Something under `defaults` could not be read, so no table may load. */
  readonly defaultsMisread?: boolean;
  readonly lineage?: readonly LineageRow[];
}

/** What reading needs that is large, so that a caller can load it on demand. */
export interface FileTools {
  readonly parseYaml: YamlParser;
  textOf(content: FileContent): string;
  encodingDoubts(file: string, content: Uint8Array, advice: string): Problem[];
}

type Reader = (file: string, text: string, parseYaml: YamlParser) => Omit<FileReading, 'content'>;

const readSettings: Reader = (file, text, parseYaml) => {
  const [raw, found]: [unknown, Problem[]] = [parseYaml(file, text), []];
  const settings = validOptions(settingsSchema, raw, [], reportInto(found, file));
  const problems = withNearMisses(file, raw, SETTINGS_WORDS, found);
  const defaultsMisread = hasErrors(problems.filter(({ at }) => meantWord(String(at.path?.[0]), ['defaults'])));
  if (settings.format <= FORMAT_VERSION) return { settings, problems, defaultsMisread };
  const message = `This project has format ${settings.format}, and this Starsmith reads up to ${FORMAT_VERSION}. Update Starsmith to open it.`;
  return { settings, problems: [{ rule: NEWER_FORMAT, severity: 'error', message, at: { file, path: ['format'] } }] };
};

const readSourceFile: Reader = (file, text, parseYaml) => readSource(file, parseYaml(file, text));

const readTableFile: Reader = (file, text, parseYaml) => readTable(file, parseYaml(file, text));

/** Outside `yaml/`, a YAML file is a table only when it looks like one: the folder may be a whole repository. */
const readLooseFile: Reader = (file, text, parseYaml) =>
  /^\uFEFF?(?: *|\s*\{\s*)["']?table_name["']? *:/m.test(text) &&
  /columns["']? *:/.test(text) &&
  !/^(resources|bundle|models):/m.test(text)
    ? readTableFile(file, text, parseYaml)
    : { problems: [] };

function readerOf(file: string): Reader | undefined {
  if (file === SETTINGS_FILE) return readSettings;
  if (file === LINEAGE_FILE) return (_, text) => ({ lineage: readLineageFile(text), problems: [] });
  if (!/\.ya?ml$/i.test(file) || /^(samples|scenarios)\/|(^|\/)(\.|__MACOSX\/)/.test(file)) return undefined;
  // A bundle that was exported into the project holds a copy of the design.
  if (file.split('/').includes(DESIGN_FOLDER)) return undefined;
  if (file.startsWith('sources/')) return readSourceFile;
  return file.startsWith('yaml/') ? readTableFile : readLooseFile;
}

/** Undefined for a file that is no part of the model. A table that stops parsing keeps its last good state. */
export function readFile(
  file: string,
  content: FileContent,
  { parseYaml, textOf }: FileTools,
  last?: FileReading,
): FileReading | undefined {
  if (last?.content === content) return last;
  const read = readerOf(file);
  try {
    return read && { content, ...read(file, textOf(content), parseYaml) };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const problem: Problem = { rule: UNREADABLE, severity: 'error', message: error.message, at: error.at ?? { file } };
    const source = read === readSourceFile ? { ...(last?.source ?? unreadSource(file)), misread: true } : undefined;
    return {
      ...last,
      content,
      source,
      table: last?.table && { ...last.table, stale: true },
      problems: [{ ...problem, ...(error instanceof NamelessTable && { fixes: error.fixes }) }],
    };
  }
}
