import type { Expr, Query, Statement } from './ast';
import { Cursor } from './cursor';
import { Fault, fail, refuse, UNSUPPORTED } from './errors';
import { QueryParser } from './queries';
import { readAny } from './read-statement';
import { type Token, tokenize } from './tokenize';

export interface Parsed<Tree> {
  /** Absent when the text could not be read to its end. */
  readonly tree?: Tree;
  /** What stopped the reading. */
  readonly fault?: Fault;
  /** The first thing that is valid, but that the preview does not run. */
  readonly refused?: Fault;
  readonly tokens: readonly Token[];
  /** The tokens of a tree that name a column, a table or an alias, in order. */
  readonly names: readonly Token[];
}

const MOST_CACHED_CHARACTERS = 1_000_000;

/** For a pure function of SQL. A load repeats its statements for each batch, and a model its expressions. */
export function cached<T>(compute: (text: string) => T): (text: string) => T {
  const known = new Map<string, { readonly result: T }>();
  let characters = 0;
  return (text) => {
    const found = known.get(text);
    if (found) return found.result;
    const result = compute(text);
    characters += text.length;
    if (characters > MOST_CACHED_CHARACTERS) {
      known.clear();
      characters = text.length;
    }
    known.set(text, { result });
    return result;
  };
}

function parser<Tree>(read: (cursor: Cursor, parser: QueryParser) => Tree) {
  return cached((text): Parsed<Tree> => {
    const tokens = tokenize(text);
    while (tokens.at(-1)?.key === ';') tokens.pop();
    const cursor = new Cursor(tokens);
    try {
      if (cursor.done) fail('PARSE_EMPTY_STATEMENT', 'Syntax error, unexpected empty statement.', 0);
      const tree = read(cursor, new QueryParser(cursor));
      if (!cursor.done) cursor.unexpected(cursor.sees(';') ? 'nothing after the statement' : undefined);
      return { tree, refused: cursor.refused, tokens, names: tokens.filter((token) => cursor.named.has(token)) };
    } catch (error) {
      const fault =
        error instanceof RangeError
          ? new Fault(UNSUPPORTED, 'The statement is too large or too deeply nested.')
          : error;
      if (!(fault instanceof Fault)) throw error;
      return { fault, refused: cursor.refused, tokens, names: [] };
    }
  });
}

export const parseExpression = parser<Expr>((_, parser) => parser.expression());

export const parseStatement = parser<Statement>(readAny);

export function parseQuery(text: string): Query | undefined {
  const { tree } = parseStatement(text);
  return tree?.kind === 'query' ? tree : undefined;
}

const expandsVariable = (sql: string) =>
  parseStatement(sql).tokens.find(
    ({ kind, start, end }) => kind === 'string' && /\$\{[^\s}]+\}/.test(sql.slice(start, end)),
  );

/** A statement for the preview to run. Throws a `Fault` for any other text. */
export function readStatement(sql: string): Statement {
  // Spark would replace it before it reads the string.
  const expanded = sql.includes('${') && expandsVariable(sql);
  if (expanded) refuse('a ${variable} inside a string', expanded.start);
  const { tree, fault, refused } = parseStatement(sql);
  if (!tree || refused) throw refused ?? fault;
  return tree;
}
