import { isReservedWord } from '../model/reserved-words';

/** Spark SQL text that only this module makes, so that a bare string in a statement is a type error. */
export interface Sql {
  readonly text: string;
}

export const NOTHING: Sql = { text: '' };

/**
 * Removes the template's indentation, indents a hole of several lines to the line that it starts on, and drops a line
 * that holds nothing but an empty hole.
 */
export function sql(chunks: TemplateStringsArray, ...holes: Sql[]): Sql {
  const lines = chunks.join('\0').split('\n');
  const margins = lines.slice(1).flatMap((line) => (line.trim() ? [line.search(/\S/)] : []));
  const margin = Math.min(...margins);
  let next = 0;
  const filled = lines.flatMap((source, index) => {
    const line = index === 0 ? source : source.slice(margin);
    const indent = /^ */.exec(line)?.[0] ?? '';
    const text = line.replaceAll('\0', () => holes[next++]?.text.replaceAll('\n', `\n${indent}`) ?? '');
    if (lines.length === 1) return [text];
    return text.trim() ? [text.trimEnd()] : [];
  });
  return { text: filled.join('\n') };
}

const quoted = (name: string) =>
  /^[a-z_][a-z0-9_]*$/i.test(name) && !isReservedWord(name) ? name : `\`${name.replaceAll('`', '``')}\``;

/** A name or a path of names, in backticks only where they are needed. */
export const id = (...parts: string[]): Sql => ({ text: parts.map(quoted).join('.') });

const ESCAPES: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t', '\0': '\\u0000', '${': '$\\{' };

/** Spark expands `${name}` before it parses, even inside a string; `$\{` keeps the text. */
export function literal(value: string | number | boolean | null): Sql {
  if (typeof value !== 'string') return { text: String(value).toUpperCase() };
  return { text: `'${value.replace(/[\\'\n\r\t\0]|\$\{/g, (found) => ESCAPES[found] ?? `\\${found}`)}'` };
}

/** A placeholder that the runner fills; see `Step`. */
export const parameter = (name: string): Sql => ({ text: `\${${name}}` });

export const gold = (table: string): Sql => sql`${parameter('gold')}.${id(table)}`;
export const silver = (table: string): Sql => sql`${parameter('silver')}.${id(table)}`;

/** Empty items are left out. */
export const join = (items: readonly Sql[], separator = ', '): Sql => ({
  text: items.flatMap((item) => item.text || []).join(separator),
});

const STRING_OR_COMMENT =
  /\b[rR]('[^']*'|"[^"]*")|'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|`[^`]*`|--.*?(?=\n|$)|\/\*.*?\*\//gs;

/**
 * SQL that the user wrote (or a type that `printType` spelled), made fit to embed: its strings survive indentation
 * and `${...}` expansion, and a closing comment or semicolon cannot swallow what follows.
 */
export function userSql(text: string): Sql {
  const source = text
    .replace(/\r\n?/g, '\n')
    .replace(/^\uFEFF/, '')
    .trim();
  let end = 0;
  let scanned = 0;
  const noteCode = (to: number) => {
    const code = source.slice(scanned, to).replace(/[\s;]+$/, '');
    if (code) end = scanned + code.length;
  };
  for (const { 0: token, index } of source.matchAll(STRING_OR_COMMENT)) {
    noteCode(index);
    scanned = index + token.length;
    if (!isComment(token)) end = scanned;
  }
  noteCode(source.length);
  return { text: source.slice(0, end).replace(STRING_OR_COMMENT, embeddable) };
}

const isComment = (token: string) => token.startsWith('--') || token.startsWith('/*');

function embeddable(token: string, raw: string | undefined): string {
  if (isComment(token)) return token.replaceAll('${', '$ {');
  if (token.startsWith('`') || !/\n|\$\{/.test(token)) return token;
  if (raw) return literal(raw.slice(1, -1)).text;
  return token.replace(/\\?\n|\\?\$\{|\\./gs, (found) => ESCAPES[found.replace(/^\\(?=\n|\$\{)/, '')] ?? found);
}
