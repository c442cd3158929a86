import type { Sql } from '../../sql/builder';
import type { LoadContext } from '../context';
import { lineageQuery } from './lineage-query';
import type { SourceRequest } from './request';
import { Scope } from './scope';
import { readRelation } from './tables';
import { writtenQuery } from './written-query';

/** The rows that feed a table, from `sql/<table>.sql` or else from its lineage. */
export function sourceQuery(context: LoadContext, request: SourceRequest): Sql {
  const { sourceSql } = context.table;
  if (sourceSql !== undefined) return writtenQuery(context, sourceSql, request);
  return lineageQuery(new Scope(context), request, (relation) => readRelation(context, relation));
}
