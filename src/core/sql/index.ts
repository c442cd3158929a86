export { replaceClock } from './analyse/clock';
export {
  castParts,
  castType,
  certainType,
  equatedIn,
  fingerprint,
  printTree,
  type Reference,
  rewrite,
  scan,
  soleReference,
} from './analyse/expression';
export { readLogic } from './analyse/logic';
export { namesIn, renameIdentifier } from './analyse/names';
export { guessedNames, outputColumns, passesRowsOn, queryFacts, queryReads, unknownNames } from './analyse/query';
export { nestsAggregates, queryFaults, unknownInSubqueries } from './analyse/query-faults';
export { type Rename, renameColumnIn, renameTableIn } from './analyse/rename';
export { closingQuery, renameColumnInStatement } from './analyse/rename-in-writes';
export type { ColumnsOf } from './analyse/resolve';
export { renameResultColumn } from './analyse/result-names';
export { type Splice, spliced, splitStatements } from './analyse/script';
export { outlineOf, selectItems, soleDefinition, withTableColumn } from './analyse/select-list';
export { syntaxFault } from './analyse/syntax-fault';
export { longQualifiers, statementFacts, tableReferences } from './analyse/tables';
export { usageOf } from './analyse/usage';
export { gold, id, join, literal, NOTHING, parameter, type Sql, silver, sql, userSql } from './build/builder';
export {
  allOf,
  anyOf,
  asOperand,
  type Branch,
  bracket,
  caseOf,
  cast,
  charLength,
  clause,
  comparable,
  comparables,
  comparableValue,
  constant,
  descending,
  differs,
  distinct,
  either,
  existsIn,
  type Field,
  flowed,
  groupedBy,
  hanging,
  indented,
  inline,
  isComparable,
  joinClause,
  lines,
  list,
  loadTime,
  named,
  not,
  on,
  packed,
  padded,
  ref,
  refs,
  rowHash,
  rowText,
  same,
  select,
  selectPacked,
  typeSql,
  unionAll,
  valueType,
  when,
  where,
  windowSpec,
  without,
  withQueries,
} from './build/layout';
export { reflow, wrapLines } from './build/reflow';
export {
  type Alias,
  type Assignment,
  type Call,
  type ColumnDefinition,
  call,
  type Expr,
  type FrameBound,
  type From,
  type Grouping,
  type Join,
  type KeyDefinition,
  type MergeClause,
  type Name,
  type PivotClause,
  type Query,
  type Select,
  type SetOperation,
  type SortKey,
  type Star,
  type Statement,
  type StatementOf,
  type Unpivot,
  unaliased,
  type WindowClause,
} from './syntax/ast';
export { Cursor } from './syntax/cursor';
export { Fault, fail, locating, refusal, refuse, reporting, UNSUPPORTED } from './syntax/errors';
export { asCall, CLOCKS, isAggregate, isAggregateName, isGenerator, isVolatileName } from './syntax/functions';
export { formatInterval, microsOfFraction, parseInterval, UNIT_SIZES, unitsOf } from './syntax/intervals';
export { words } from './syntax/keywords';
export { parseExpression, parseQuery, parseStatement, readStatement } from './syntax/parse';
export { SqlError } from './syntax/sql-error';
export { isName, positionAt, type Token, tokenize } from './syntax/tokenize';
export {
  arrayOf,
  asDecimal,
  BIGINT,
  BINARY,
  BOOLEAN,
  CALENDAR_INTERVAL,
  countsMonths,
  DATE,
  type Decimal,
  DOUBLE,
  decimal,
  FLOAT,
  fromDeclared,
  holdsType,
  INT,
  INTERVAL_UNITS,
  type Interval,
  interval,
  isApproximate,
  isDateTime,
  isIntegral,
  isNested,
  isNumber,
  isTimestamp,
  mapOf,
  SMALLINT,
  STRING,
  sameType,
  structOf,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  TINYINT,
  type Type,
  type TypedName,
  typeName,
  VARIANT,
  VOID,
  widestInterval,
} from './syntax/types';
export { childrenOf, contains, type Node, walk } from './syntax/walk';
