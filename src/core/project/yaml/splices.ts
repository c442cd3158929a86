import { isCollection, isMap, isPair, isScalar } from 'yaml';
import { fitsOneLine, printInline, printYaml } from '../print-yaml';
import {
  type Collection,
  colonEnd,
  columnOf,
  endOf,
  entryStart,
  hang,
  isBlank,
  isBlockScalar,
  lineEnd,
  lineStart,
  startOf,
  type YamlSplice,
} from './ranges';

const insertion = (at: number, text: string): YamlSplice => ({ start: at, end: at, text });
const removal = (start: number, end: number): YamlSplice => ({ start, end, text: '' });
const quoteOf = (node: unknown) => (isScalar(node) ? node.type : undefined);

/** The file's own step of indentation. */
const indentOf = (text: string) => /^[\w"']+: *\r?\n( +)[^\s#]/m.exec(text)?.[1]?.length ?? 2;

/** Keeps the `>` or `|`, its comment and its indentation, when the new text can live there. */
function refillBlockScalar(text: string, node: unknown, value: unknown): YamlSplice | undefined {
  if (typeof value !== 'string' || !value || /^\s|\s$|\n[ \t]|[^\P{Cc}\n]/u.test(value)) return undefined;
  const [start, end] = [lineEnd(text, startOf(node)), endOf(text, node)];
  if (end <= start || /^.[+-]?\d/.test(text.slice(startOf(node)))) return undefined;
  const column = /^( *)\S/m.exec(text.slice(start, end))?.[1]?.length ?? 0;
  const body = text[startOf(node)] === '>' ? value.replace(/\n+/g, '$&\n') : value;
  return { start, end, text: ' '.repeat(column) + hang(body, column) };
}

export function replaceEntry(text: string, parent: Collection, index: number, value: unknown): YamlSplice[] {
  const entry: unknown = parent.items[index];
  const node = isPair(entry) ? entry.value : entry;
  const refilled = isBlockScalar(node) && refillBlockScalar(text, node, value);
  if (refilled) return [refilled];
  const inline = parent.flow || fitsOneLine(value);
  const printed = printInline(value, Boolean(parent.flow), quoteOf(node));
  const wasBlock = isBlank(node) || (isCollection(node) && !node.flow);
  if (!isPair(entry) || (inline && !wasBlock)) return [{ start: startOf(node), end: endOf(text, node), text: printed }];
  const [colon, end] = [colonEnd(text, entry.key), endOf(text, entry)];
  // What stands on the key's line is replaced apart from the lines below, so that the comments between stay.
  const sameLine = end < lineEnd(text, colon);
  const column = columnOf(text, startOf(entry)) + indentOf(text);
  const below = inline ? '' : ' '.repeat(column) + hang(printYaml(value, indentOf(text)), column);
  const firstLine = isCollection(node) && !node.flow ? lineStart(text, entryStart(node, 0)) : 0;
  const beside = inline ? ` ${printed}` : '';
  if (!wasBlock && !sameLine) return [{ start: colon, end: lineEnd(text, end), text: `\n${below}` }];
  return [
    { start: colon, end: sameLine ? end : colon, text: beside },
    { start: Math.max(lineEnd(text, colon), firstLine), end: lineEnd(text, end), text: below },
  ];
}

function insertInFlow(text: string, parent: Collection, index: number, printed: string): YamlSplice {
  const first = parent.items[0];
  if (!first) return insertion(startOf(parent) + 1, printed);
  const onOwnLines = text.slice(lineStart(text, startOf(first)), startOf(first)).trim() === '';
  const separator = onOwnLines ? `,\n${' '.repeat(columnOf(text, startOf(first)))}` : ', ';
  const next = parent.items[index];
  return next
    ? insertion(startOf(next), printed + separator)
    : insertion(endOf(text, parent.items.at(-1)), separator + printed);
}

/** Whether blank lines part a list's items, or the two keys that a new one goes between. */
function isSpaced(text: string, parent: Collection, index: number): boolean {
  const [above, below] = parent.items.slice(isMap(parent) ? Math.max(0, index - 1) : 0);
  return below !== undefined && /^[ \t]*\r?\n/.test(text.slice(lineEnd(text, endOf(text, above))));
}

function insertInBlock(text: string, parent: Collection, index: number, printed: string): YamlSplice {
  const first = entryStart(parent, 0);
  const column = columnOf(text, first);
  const margin = ' '.repeat(column);
  const gap = isSpaced(text, parent, index) ? '\n' : '';
  if (index === 0) return insertion(first, hang(printed, column) + gap + margin);
  const end = lineEnd(text, endOf(text, parent.items[index - 1]));
  // A comment that is indented further is about the entry above, and stays with it.
  const [comments = ''] = new RegExp(`^(${margin} +#.*\\r?\\n)*`).exec(text.slice(end)) ?? [];
  return insertion(end + comments.length, gap + margin + hang(printed, column));
}

export function insertPair(text: string, parent: Collection, index: number, key: string, value: unknown): YamlSplice[] {
  if (parent.flow) return [insertInFlow(text, parent, index, `${printInline(key, true)}: ${printInline(value, true)}`)];
  return [insertInBlock(text, parent, index, printYaml({ [key]: value }, indentOf(text)))];
}

/** The new item is written like its neighbour: in flow or block style, with the same quotes. */
export function insertItem(text: string, parent: Collection, index: number, value: unknown): YamlSplice[] {
  const neighbour = parent.items[Math.max(0, index - 1)];
  const inline = printInline(value, Boolean(parent.flow), quoteOf(neighbour));
  if (parent.flow) return [insertInFlow(text, parent, index, inline)];
  const oneLine = fitsOneLine(value) || (isCollection(neighbour) && neighbour.flow);
  return [
    insertInBlock(text, parent, index, `- ${oneLine ? `${inline}\n` : hang(printYaml(value, indentOf(text)), 2)}`),
  ];
}

function removeFromFlow(text: string, parent: Collection, index: number): YamlSplice[] {
  const { items } = parent;
  const [start, end] = [startOf(items[index]), endOf(text, items[index])];
  const isLast = index === items.length - 1;
  const after = text.slice(end, isLast ? endOf(text, parent) - 1 : startOf(items[index + 1]));
  const previousEnd = index > 0 ? endOf(text, items[index - 1]) : start;
  if (!isLast && !after.includes('#')) return [removal(start, end + after.length)];
  if (isLast && index > 0 && !text.slice(previousEnd, start).includes('#')) return [removal(previousEnd, end)];
  const comma = after.replace(/#.*/g, (comment) => ' '.repeat(comment.length)).indexOf(',');
  return [removal(start, end), ...(comma < 0 ? [] : [removal(end + comma, end + comma + 1)])];
}

/** Comments above the entry stay, since they may head a whole group. A block must keep at least one entry. */
export function removeEntry(text: string, parent: Collection, index: number): YamlSplice[] {
  if (parent.flow) return removeFromFlow(text, parent, index);
  const start = entryStart(parent, index);
  const from = lineStart(text, start);
  const end = lineEnd(text, endOf(text, parent.items[index]));
  if (text.slice(from, start).trim() !== '') {
    // It shares its line with a dash, which the next entry takes over.
    return [removal(start, end + text.slice(end).search(/\S/))];
  }
  const blankBefore = /\n([ \t]*\r?\n)$/.exec(text.slice(Math.max(0, from - 200), from))?.[1] ?? '';
  const blankAfter = /^[ \t]*\r?\n|^$/.test(text.slice(end));
  return [removal(blankAfter ? from - blankBefore.length : from, end)];
}

/** Items trade places as written; what stands between them stays where it is. */
export function moveItem(text: string, parent: Collection, from: number, to: number): YamlSplice[] {
  const slots = parent.items.map((item, index) => {
    const end = endOf(text, item);
    return { start: entryStart(parent, index), end: parent.flow ? end : lineEnd(text, end) };
  });
  const written = slots.map(({ start, end }) => text.slice(start, end));
  written.splice(to, 0, ...written.splice(from, 1));
  return slots.map((slot, index) => ({ ...slot, text: written[index] ?? '' }));
}

export function renameKey(text: string, parent: Collection, index: number, name: string): YamlSplice[] {
  const entry = parent.items[index];
  const key = isPair(entry) ? entry.key : undefined;
  return [{ start: startOf(key), end: endOf(text, key), text: printInline(name, Boolean(parent.flow), quoteOf(key)) }];
}
