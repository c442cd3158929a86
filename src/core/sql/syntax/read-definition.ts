import type { Statement } from './ast';
import type { Cursor } from './cursor';
import { fail, refuse } from './errors';
import type { QueryParser } from './queries';
import { readElements, readKey, readOptions, readProperties, readPropertyName } from './read-table';

export function readCreate(cursor: Cursor, parser: QueryParser): Statement {
  if (cursor.accept('SCHEMA IF NOT EXISTS', 'DATABASE IF NOT EXISTS')) {
    cursor.name();
    readOptions(cursor);
    return { kind: 'housekeeping' };
  }
  const replace = cursor.accept('OR REPLACE');
  const temporary = cursor.accept('TEMPORARY', 'TEMP');
  const view = cursor.accept('VIEW');
  if (!view && (temporary || !cursor.accept('TABLE'))) refuse(`CREATE ${cursor.peek()?.key ?? ''}`, cursor.at);
  const creation = { replace, ifMissing: cursor.accept('IF NOT EXISTS'), name: cursor.name() };
  const readQuery = () => (cursor.accept('AS') ? parser.query() : undefined);
  if (view) {
    const readName = () => [cursor.identifier(), cursor.accept('COMMENT') && cursor.string()] as const;
    const columns = cursor.sees('(') ? cursor.bracketed(readName).map(([name]) => name) : [];
    readOptions(cursor);
    return { kind: 'create view', ...creation, temporary, columns, query: readQuery() ?? cursor.unexpected() };
  }
  const [elements, options, query] = [readElements(cursor), readOptions(cursor), readQuery()];
  if (elements.columns.length > 0 === (query !== undefined)) {
    fail('PARSE_SYNTAX_ERROR', 'A new table needs either columns or a query.', creation.name.at);
  }
  return { kind: 'create table', ...creation, ...elements, ...options, query };
}

export function readAlter(cursor: Cursor): Statement {
  const table = cursor.name();
  if (cursor.accept('SET TBLPROPERTIES')) return { kind: 'housekeeping', table, properties: readProperties(cursor) };
  if (cursor.accept('UNSET TBLPROPERTIES IF EXISTS', 'UNSET TBLPROPERTIES')) {
    const properties = new Map(cursor.bracketed(() => [readPropertyName(cursor), ''] as const));
    return { kind: 'housekeeping', table, properties };
  }
  if (cursor.accept('ADD CONSTRAINT') && cursor.identifier()) readKey(cursor);
  else if (cursor.accept('DROP CONSTRAINT', 'CLUSTER BY', 'SET TAGS', 'SET ROW FILTER', 'OWNER TO')) cursor.skipRest();
  else if (cursor.accept('ALTER COLUMN') && cursor.name() && cursor.accept('COMMENT', 'SET TAGS', 'SET MASK'))
    cursor.skipRest();
  else refuse('this kind of ALTER TABLE', cursor.at);
  return { kind: 'housekeeping', table };
}
