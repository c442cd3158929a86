import { fold, sameName } from '../../model';
import {
  type Alias,
  type Expr,
  fail,
  locating,
  type Query,
  refuse,
  type SetOperation,
  sameType,
  type Type,
  VOID,
  walk,
} from '../../sql';
import { storedNames } from '../duck-types';
import { checkDistinguishable } from '../functions/maps';
import { cast } from './cast';
import { commonType, strictlyCommonType } from './coerce';
import { readOf } from './common-tables';
import { Context, type Translated, type TranslationSettings } from './context';
import { translateExpression } from './expression';
import { orderClause } from './order';
import { type BindingScope, named, rootScope, within } from './scope';
import { translateSelect } from './select';
import { bracketed, noRows, projection, sourceOf } from './source';
import { raise, when } from './value';

const MAX_RECURSION = 100;

function retyped(query: Translated, types: readonly Type[], { context }: BindingScope): string {
  if (query.columns.every(({ type }, index) => sameType(type, types[index] ?? type))) return query.sql;
  const source = sourceOf(context, bracketed(query));
  return projection(
    source.columns.map((column, index) => named(column.name, cast(column, types[index] ?? VOID))),
    source.sql,
  ).sql;
}

function translateSet({ operator, left, right }: SetOperation, scope: BindingScope): Translated {
  const [a, b] = [translateQuery(left, scope), translateQuery(right, scope)];
  if (a.columns.length !== b.columns.length) {
    fail(
      'NUM_COLUMNS_MISMATCH',
      `${operator} has ${a.columns.length} columns on its left and ${b.columns.length} on its right.`,
      right.at,
    );
  }
  const columns = a.columns.map(({ name, type }, index) => ({
    name,
    type: commonType([type, b.columns[index]?.type ?? VOID], 'INCOMPATIBLE_COLUMN_TYPE'),
  }));
  const types = columns.map(({ type }) => type);
  if (operator !== 'UNION ALL') checkDistinguishable(operator, columns);
  const unites = operator.startsWith('UNION');
  if (unites ? a.isEmpty && b.isEmpty : a.isEmpty || (b.isEmpty && operator.startsWith('INTERSECT')))
    return noRows(columns);
  if (operator === 'UNION ALL' && b.isEmpty) return { sql: retyped(a, types, scope), columns };
  if (operator === 'UNION ALL' && a.isEmpty) {
    const source = sourceOf(scope.context, bracketed(b));
    return projection(
      source.columns.map((column, index) => named(columns[index]?.name ?? '', cast(column, types[index] ?? VOID))),
      source.sql,
    );
  }
  return { sql: `(${retyped(a, types, scope)}) ${operator} (${retyped(b, types, scope)})`, columns };
}

function translateValues(rows: readonly (readonly Expr[])[], scope: BindingScope): Translated {
  const values = rows.map((row) => row.map((expr) => translateExpression(expr, scope)));
  const first = rows[0] ?? [];
  const ragged = rows.find((row) => row.length !== first.length);
  if (ragged)
    fail(
      'INVALID_INLINE_TABLE.NUM_COLUMNS_MISMATCH',
      `Each row of VALUES must have ${first.length} values.`,
      ragged[0]?.at,
    );
  const columns = first.map((expr, index) => {
    const types = values.map((row) => row[index]?.type ?? VOID);
    const type = strictlyCommonType(types, 'INVALID_INLINE_TABLE.INCOMPATIBLE_TYPES_IN_INLINE_TABLE');
    return { name: (expr.kind === 'alias' && expr.names[0]) || `col${index + 1}`, type };
  });
  const tuples = values.map(
    (row) => `(${row.map((value, index) => cast(value, columns[index]?.type ?? VOID).sql).join(', ')})`,
  );
  return { sql: `FROM (VALUES ${tuples.join(', ')}) AS v(${storedNames(columns).join(', ')})`, columns };
}

function renamed({ columns }: Translated, alias: Alias): Translated['columns'] {
  if (alias.columns.length > 0 && alias.columns.length !== columns.length) {
    fail(
      'ASSIGNMENT_ARITY_MISMATCH',
      `${alias.name} names ${alias.columns.length} columns, but has ${columns.length}.`,
    );
  }
  return columns.map((column, index) => ({ ...column, name: alias.columns[index] ?? column.name }));
}

/** The body of a recursive table, which counts its levels in one more column. Undefined when it does not read itself. */
function translateRecursion(name: string, alias: Alias, { body }: Query, scope: BindingScope): Translated | undefined {
  if (body.kind !== 'set' || body.operator !== 'UNION ALL') return undefined;
  const readsItself = walk(body.right).some(
    ({ node }) => node.kind === 'table' && node.isCommon && sameName(node.parts.join('.'), alias.name ?? ''),
  );
  if (!readsItself) return undefined;
  const anchor = translateQuery(body.left, scope);
  const columns = renamed(anchor, alias);
  const step = translateQuery(body.right, {
    ...scope,
    tables: new Map(scope.tables).set(fold(alias.name ?? ''), { sql: name, columns }),
  });
  const types = columns.map(({ type }) => type);
  if (
    step.columns.length !== types.length ||
    step.columns.some(({ type }, index) => !sameType(commonType([type, types[index] ?? VOID]), types[index] ?? VOID))
  ) {
    fail(
      'CANNOT_MERGE_INCOMPATIBLE_DATA_TYPE',
      `The recursive part of ${alias.name} must have the types of its first part.`,
    );
  }
  const level = `(SELECT max("(level)") FROM ${name})`;
  const tooDeep = raise('RECURSION_LEVEL_LIMIT_EXCEEDED', `The recursion went past ${MAX_RECURSION} levels.`);
  const next = `SELECT *, ${when(`${level} >= ${MAX_RECURSION}`, tooDeep, `${level} + 1`)} FROM (${retyped(step, types, scope)})`;
  const recursive = `${name}(${storedNames(columns).join(', ')}, "(level)") AS (SELECT *, 1 FROM (${anchor.sql}) UNION ALL ${next})`;
  return { sql: `WITH RECURSIVE ${recursive} SELECT * EXCLUDE ("(level)") FROM ${name} WHERE "(level)" > 0`, columns };
}

function countClause(word: string, expr: Expr | undefined, { context }: BindingScope): string {
  if (!expr) return '';
  const { sql, type, constant } = translateExpression(expr, rootScope(context));
  if (type.kind !== 'INT') fail('INVALID_LIMIT_LIKE_EXPRESSION.DATA_TYPE', `${word} takes an INT.`, expr.at);
  if (constant?.startsWith('-'))
    fail('INVALID_LIMIT_LIKE_EXPRESSION.IS_NEGATIVE', `${word} cannot be negative.`, expr.at);
  return constant === null ? refuse(`${word} NULL`, expr.at) : ` ${word} ${sql}`;
}

function translateBody({ body, orderBy = [], limit, offset }: Query, scope: BindingScope): Translated {
  if (body.kind === 'select') return translateSelect(body, orderBy, scope);
  const inner =
    body.kind === 'set'
      ? translateSet(body, scope)
      : body.kind === 'values'
        ? translateValues(body.rows, scope)
        : translateQuery(body.query, scope);
  if (orderBy.length === 0 && !limit && !offset) return inner;
  const source = sourceOf(scope.context, bracketed(inner));
  return projection(source.columns, source.sql + orderClause(orderBy, source.columns, within(scope, source.columns)));
}

function translateQuery(query: Query, outer: BindingScope): Translated {
  return locating(query.at, () => {
    let scope = outer;
    const definitions = (query.with ?? []).map(({ alias, query: inner }) => {
      const name = scope.context.unique(alias.name ?? '');
      const table =
        (query.recursive && translateRecursion(`"${name.slice(1, -1)} so far"`, alias, inner, scope)) ||
        translateQuery(inner, scope);
      const columns = renamed(table, alias);
      scope = {
        ...scope,
        tables: new Map(scope.tables).set(fold(alias.name ?? ''), {
          sql: readOf(name),
          columns,
          isEmpty: table.isEmpty,
        }),
      };
      return { name, columns: alias.columns.length > 0 ? storedNames(columns) : undefined, query: table.sql };
    });
    const body = translateBody(query, scope);
    const [limit, offset] = [countClause('LIMIT', query.limit, scope), countClause('OFFSET', query.offset, scope)];
    if (body.isEmpty || limit === ' LIMIT 0') return noRows(body.columns);
    return {
      columns: body.columns,
      sql: scope.context.located(scope.context.defining(definitions, body.sql + limit + offset), query.at),
    };
  });
}

/** The scope of a new statement. */
export const statementScope = (settings: TranslationSettings): BindingScope =>
  rootScope(new Context(settings, translateQuery, translateExpression));
