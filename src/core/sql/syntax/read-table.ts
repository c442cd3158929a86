import type { ColumnDefinition, KeyDefinition, TableOptions } from './ast';
import type { Cursor } from './cursor';
import { fail, refuse } from './errors';

// The body of a CREATE TABLE, for the preview and for the editor of a table's DDL.

const KEYS = ['PRIMARY KEY', 'FOREIGN KEY'];
const KEY_OPTIONS = ['RELY', 'NORELY', 'DEFERRABLE', 'INITIALLY DEFERRED'];
const COLUMN_OPTIONS = ['NOT', 'NULL', 'COMMENT', 'GENERATED', 'DEFAULT', 'CONSTRAINT', 'CHECK', 'REFERENCES', ...KEYS];

const readNames = (cursor: Cursor) => cursor.bracketed(() => cursor.name().parts.join('.'));

/** `own` is the column that the key is written on. */
export function readKey(cursor: Cursor, own?: string): KeyDefinition {
  const { at } = cursor;
  if (cursor.accept('CONSTRAINT')) cursor.identifier();
  if (cursor.sees('CHECK')) refuse('a CHECK constraint', cursor.at);
  const isPrimary = cursor.accept('PRIMARY KEY');
  if (!isPrimary && !cursor.accept('FOREIGN KEY') && !cursor.sees('REFERENCES'))
    cursor.unexpected(own === undefined ? 'PRIMARY KEY or FOREIGN KEY' : 'a comma, NOT NULL, COMMENT or a key');
  const columns = own === undefined ? readNames(cursor) : [own];
  if (!isPrimary) cursor.expect('REFERENCES');
  const parent = isPrimary
    ? undefined
    : { table: cursor.name().parts.at(-1) ?? '', columns: cursor.sees('(') ? readNames(cursor) : [] };
  let isPlain = true;
  while (cursor.sees('NOT ENFORCED', ...KEY_OPTIONS)) {
    isPlain &&= cursor.sees('NOT ENFORCED');
    cursor.accept('NOT ENFORCED', ...KEY_OPTIONS);
  }
  return { at, columns, parent, isPlain };
}

function readIdentity(cursor: Cursor): ColumnDefinition['identity'] {
  const always = cursor.accept('ALWAYS');
  if (!always) cursor.expect('BY DEFAULT');
  if (!cursor.accept('AS IDENTITY')) refuse('a generated column', cursor.at);
  const integer = () => {
    const sign = cursor.accept('-') ? '-' : '';
    return /^\d+$/.test(cursor.peek()?.value ?? '') ? sign + cursor.next().value : cursor.unexpected('a whole number');
  };
  const options = cursor.accept('(');
  const start = cursor.accept('START WITH') ? integer() : '1';
  const step = cursor.accept('INCREMENT BY') ? integer() : '1';
  if (options) cursor.expect(')');
  return { always, start, step };
}

function readColumn(cursor: Cursor, keys: KeyDefinition[]): ColumnDefinition {
  const [at, name, typeAt] = [cursor.at, cursor.identifier(), cursor.at];
  if (cursor.sees(',', ')', ...COLUMN_OPTIONS)) cursor.unexpected('a type');
  const declared = cursor.typeIfKnown();
  let column: ColumnDefinition = { at, name, declared, typeSpan: cursor.spanFrom(typeAt), notNull: false };
  while (!cursor.sees(',', ')')) {
    if (cursor.accept('NOT NULL')) column = { ...column, notNull: true };
    else if (cursor.accept('GENERATED')) column = { ...column, identity: readIdentity(cursor) };
    else if (cursor.accept('COMMENT')) column = { ...column, comment: cursor.string() };
    else if (cursor.sees('DEFAULT')) refuse("a column's DEFAULT", cursor.at);
    else if (cursor.accept('NULL')) cursor.refuse('NULL after a type', cursor.peek(-1)?.start);
    else keys.push(readKey(cursor, name));
  }
  return column;
}

export function readElements(cursor: Cursor) {
  const [columns, keys]: [ColumnDefinition[], KeyDefinition[]] = [[], []];
  const isKey = () =>
    cursor.sees(...KEYS, 'CHECK (') ||
    (cursor.sees('CONSTRAINT') && ['PRIMARY', 'FOREIGN', 'CHECK'].includes(cursor.peek(2)?.key ?? ''));
  if (cursor.sees('('))
    cursor.bracketed(() => (isKey() ? keys.push(readKey(cursor)) : columns.push(readColumn(cursor, keys))));
  return { columns, keys };
}

export const readPropertyName = (cursor: Cursor) =>
  cursor.peek()?.kind === 'string' ? cursor.string() : cursor.name().parts.join('.');

export function readProperties(cursor: Cursor): Map<string, string> {
  const property = (): [string, string] => {
    const name = readPropertyName(cursor);
    cursor.accept('=');
    const isBare = cursor.sees('TRUE', 'FALSE') || ['number', 'variable'].includes(cursor.peek()?.kind ?? '');
    return [name, isBare ? cursor.next().value : cursor.string()];
  };
  return new Map(cursor.bracketed(property));
}

function readLayout(cursor: Cursor): TableOptions['layout'] {
  const { at } = cursor;
  if (cursor.accept('CLUSTER BY AUTO')) return { at, kind: 'auto' };
  if (cursor.accept('CLUSTER BY NONE')) return { at, kind: 'none' };
  const kind = cursor.sees('CLUSTER') ? 'clustered' : 'partitioned';
  cursor.accept('CLUSTER BY', 'PARTITIONED BY');
  return { at, kind, columns: readNames(cursor) };
}

export function readOptions(cursor: Cursor): TableOptions {
  let options: TableOptions = { properties: new Map() };
  while (!cursor.done && !cursor.sees('AS', ';')) {
    if (cursor.accept('COMMENT')) options = { ...options, comment: cursor.string() };
    else if (cursor.accept('TBLPROPERTIES', 'OPTIONS'))
      options = { ...options, properties: new Map([...options.properties, ...readProperties(cursor)]) };
    else if (cursor.sees('CLUSTER BY', 'PARTITIONED BY')) {
      if (options.layout) fail('PARSE_SYNTAX_ERROR', 'Delta allows clustering or partitions, and only one.', cursor.at);
      options = { ...options, layout: readLayout(cursor) };
    } else if (cursor.sees('USING', 'LOCATION', 'LIKE', 'SHALLOW', 'DEEP', 'CLONE')) {
      if (!cursor.accept('USING DELTA')) refuse('a table that is not a new, managed Delta table', cursor.at);
    } else cursor.unexpected('USING DELTA, CLUSTER BY, PARTITIONED BY, COMMENT or TBLPROPERTIES');
  }
  return options;
}
