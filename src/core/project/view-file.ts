import { findTable, hasName, InputError, type Model, sameName, type Table, type YamlPath } from '../model';
import { type FileContent, fileStem, type ProjectFiles } from './files';
import { DETAILS, type Detail, type Note, noteOf, type Point, pointOf, writeLayout } from './layout-file';
import { isMapping, mappingOf, textValue, type YamlMapping } from './values';

/** A named set of tables, with a layout and notes of its own. It is no part of the model: no row depends on it. */
export interface SavedView {
  readonly file: string;
  readonly name: string;
  readonly description?: string;
  /** The cards that the positions leave room for. */
  readonly detail?: Detail;
  /** By table name. One with no position is laid out when the view is drawn. */
  readonly tables: ReadonlyMap<string, Point | undefined>;
  readonly notes: readonly Note[];
  /** Keys that we do not read, and write back. */
  readonly others?: YamlMapping;
}

export const viewFile = (name: string) => `views/${fileStem(name)}.json`;

export const isViewFile = (path: string) => /^views\/[^/.][^/]*\.json$/i.test(path);

function parseJson(file: string, text: string): unknown {
  try {
    return JSON.parse(text.replace(/^\uFEFF/, ''));
  } catch (error) {
    const [, line = 1, column = 1] = /line (\d+) column (\d+)/.exec(String(error)) ?? [];
    const cause = /^<{7} /m.test(text) ? 'it has a merge conflict' : 'it is not valid JSON';
    throw new InputError(`The saved view cannot be read: ${cause}.`, {
      file,
      line: Number(line),
      column: Number(column),
    });
  }
}

/** Refuses whatever writing the view again would lose. */
export function parseView(file: string, text: string): SavedView {
  const refuse = (path: YamlPath, cause: string): never => {
    throw new InputError(`The saved view cannot be read: ${cause}.`, { file, path });
  };
  const { name, description, detail, tables, notes = [], ...others } = mappingOf(parseJson(file, text));
  for (const [key, value] of Object.entries({ name, description }))
    if (value != null && typeof value !== 'string') refuse([key], `${key} must be text`);
  if (!isMapping(tables)) return refuse(['tables'], 'tables must be a map, such as {"dim_date": {"x": 0, "y": 0}}');
  if (!Array.isArray(notes)) return refuse(['notes'], 'notes must be a list');
  const positionOf = (table: string, value: unknown) =>
    isMapping(value) && Object.keys(value).length === 0
      ? undefined
      : (pointOf(value) ?? refuse(['tables', table], `${table} needs the numbers x and y, or {} to be laid out`));
  const ids = new Set<string>();
  const readNote = (value: unknown, index: number) => {
    const note = typeof mappingOf(value).text === 'string' ? noteOf(value, index) : undefined;
    if (!note) return refuse(['notes', index], 'a note needs the numbers x and y, and a text');
    if (ids.has(note.id)) refuse(['notes', index], `two notes have the id ${note.id}`);
    ids.add(note.id);
    return note;
  };
  return {
    file,
    name: textValue(name) ?? file.replace(/^views\/|\.json$/gi, ''),
    description: textValue(description),
    detail:
      detail == null
        ? undefined
        : (DETAILS.find((each) => each === detail) ?? refuse(['detail'], 'detail must be all, keys or names')),
    tables: new Map(Object.entries(tables).map(([table, value]) => [table, positionOf(table, value)])),
    notes: notes.map(readNote),
    others,
  };
}

export const writeView = (view: SavedView): string =>
  writeLayout(view, { name: view.name, description: view.description, ...view.others });

/** Those of its tables that the design has. */
export const tablesOfView = (model: Pick<Model, 'tables'>, view: SavedView): Table[] => [
  ...new Set([...view.tables.keys()].flatMap((name) => findTable(model, name) ?? [])),
];

/** Where the view puts a table, however it capitalises the name. */
export const positionInView = ({ tables }: SavedView, { name }: Pick<Table, 'name'>): Point | undefined =>
  tables.get(name) ?? [...tables].find(([stated]) => sameName(stated, name))?.[1];

/** The positions of its tables, by the names that the design gives them. */
export const positionsInView = (view: SavedView, tables: readonly Table[]): Map<string, Point> =>
  new Map(
    tables.flatMap((table) => {
      const at = positionInView(view, table);
      return at ? [[table.name, at] as const] : [];
    }),
  );

/** Positions are for whole cards unless it says otherwise. Without any, whoever draws it may choose. */
export const detailOfView = ({ detail, tables }: SavedView): Detail | undefined =>
  detail ?? ([...tables.values()].some(Boolean) ? 'all' : undefined);

/** The view with these tables put in, or moved. */
export function withTablesAt(
  view: SavedView,
  spots: Iterable<readonly [name: string, at: Point | undefined]>,
): SavedView {
  const added = new Map(spots);
  return { ...view, tables: new Map([...withoutTables(view, [...added.keys()]).tables, ...added]) };
}

export const withoutTables = (view: SavedView, names: readonly string[]): SavedView => ({
  ...view,
  tables: new Map([...view.tables].filter(([name]) => !hasName(names, name))),
});

interface ViewsRead {
  /** By name. */
  readonly views: readonly SavedView[];
  readonly unreadable: readonly InputError[];
}

const known = new WeakMap<ProjectFiles, ViewsRead>();

/** The same files give the same object. */
export function readViews(files: ProjectFiles, textOf: (content: FileContent) => string): ViewsRead {
  const before = known.get(files);
  if (before) return before;
  const [views, unreadable]: [SavedView[], InputError[]] = [[], []];
  for (const file of [...files.keys()].filter(isViewFile).sort()) {
    try {
      views.push(parseView(file, textOf(files.get(file) ?? '')));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      unreadable.push(error);
    }
  }
  const read = { views: views.sort((a, b) => a.name.localeCompare(b.name, 'en')), unreadable };
  known.set(files, read);
  return read;
}
