import { type Document, isMap, isNode, isScalar, isSeq } from 'yaml';
import { InputError, type Place, type Problem, type YamlPath } from '../model';
import type { ProjectFiles } from './files';
import { readText } from './text';
import { parseYamlDocument, placeAt } from './yaml-text';

/** Where the deepest part of the path that exists starts. */
function offsetOf(document: Document.Parsed, path: YamlPath): number {
  let node: unknown = document.contents;
  let offset = document.contents?.range[0] ?? 0;
  for (const part of path) {
    const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && String(key.value) === part) : undefined;
    const item = isSeq(node) && typeof part === 'number' ? node.items[part] : undefined;
    const start = pair?.key ?? item;
    if (!isNode(start)) break;
    offset = start.range?.[0] ?? offset;
    node = pair ? pair.value : item;
  }
  return offset;
}

function tryParse(text: string): Document.Parsed | undefined {
  try {
    return parseYamlDocument('', text);
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Most problems sit on a top-level key or in its short entry, which can be found without parsing the columns. */
function offsetInEntry(text: string, path: YamlPath): number | undefined {
  const [key] = path;
  const entry = /^\w+$/.test(String(key)) ? new RegExp(`^${key}:.*(\\r?\\n(?!\\w).*)*`, 'm').exec(text) : null;
  if (!entry || path.length === 1) return entry?.index;
  // Where the entry's first key is the one, as `source` mostly is in `load`.
  const opening = /^\w+:(?: *\{ *|\s*\n +)(?=(\w+):)/.exec(entry[0]);
  if (path.length === 2 && opening?.[1] === path[1]) return entry.index + (opening?.[0].length ?? 0);
  const document = key === 'columns' ? undefined : tryParse(entry[0]);
  return document && entry.index + offsetOf(document, path);
}

function locator(files: ProjectFiles, file: string): (place: Place) => Place {
  const text = readText(files, file) ?? '';
  let document: Document.Parsed | undefined;
  const parsedOffset = (path: YamlPath) => {
    document ??= tryParse(text);
    return document ? offsetOf(document, path) : 0;
  };
  return ({ path = [], ...place }) => ({
    ...place,
    path,
    ...placeAt(file, text, offsetInEntry(text, path) ?? parsedOffset(path)),
  });
}

const needsLine = ({ line, path }: Place) => line === undefined && path !== undefined;

export const locate = (files: ProjectFiles, place: Place): Place =>
  needsLine(place) ? locator(files, place.file)(place) : place;

/** Gives each problem its line and column, parsing each file once. */
export function locateAll<P extends Problem>(files: ProjectFiles, problems: readonly P[]): P[] {
  const located = [...problems];
  let current: { file: string; locate: (place: Place) => Place } | undefined;
  // In file order, so that only one syntax tree is alive at a time.
  const entries = [...problems.entries()].sort(
    ([, a], [, b]) => Number(a.at.file > b.at.file) - Number(a.at.file < b.at.file),
  );
  for (const [index, problem] of entries) {
    if (!needsLine(problem.at)) continue;
    if (current?.file !== problem.at.file) current = { file: problem.at.file, locate: locator(files, problem.at.file) };
    located[index] = { ...problem, at: current.locate(problem.at) };
  }
  return located;
}

/** The YAML path of the entry that holds this offset; empty when the text does not parse. */
export function pathAt(text: string, offset: number): YamlPath {
  const path: (string | number)[] = [];
  const startsBy = (node: unknown) => isNode(node) && (node.range?.[0] ?? 0) <= offset;
  let node: unknown = tryParse(text)?.contents;
  while (isMap(node) || isSeq(node)) {
    const pair = isMap(node) ? node.items.findLast(({ key }) => startsBy(key)) : undefined;
    const index: number = isSeq(node) ? node.items.findLastIndex(startsBy) : -1;
    if (!pair && index < 0) break;
    path.push(pair ? String(pair.key) : index);
    node = pair ? pair.value : node.items[index];
  }
  return path;
}
