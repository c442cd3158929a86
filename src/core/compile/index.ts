export { Chain } from './chain';
export { freshnessCheck } from './checks/freshness';
export { definitionChecks, tableChecks } from './checks/table-checks';
export {
  blockedProblem,
  compileProject,
  compileTable,
  outlineProject,
  outlineTable,
  type ProjectOptions,
} from './compile';
export { exclusiveGrants, type Policy, policiesOf, policyText } from './ddl/governance';
export { roleViews } from './ddl/role-views';
export { createStep, layoutClause, primaryKeyName } from './ddl/tables';
export { readInputs } from './defining/source';
export {
  changedRows,
  columnValue,
  definedColumns,
  definedRows,
  definitionOf,
  type KeptRows,
  sourceRows,
} from './definition';
export { viewHead } from './draft';
export { inLoadOrder } from './load-order';
export { changeOfLogic, logicOfPlan } from './logic';
export {
  type Flag,
  fillPlaceholders,
  INPUT_VIEWS,
  type InputView,
  isNeeded,
  placeholdersIn,
  type SchemaPlaceholder,
} from './placeholders';
export { type MemoryTable, PLAN_VERSION, type Plan, type PlanInput, type PlanLogic, run, type Step } from './plan';
export { incrementalCompiler } from './recompile';
export { type Directive, oneLine, parseInputs, parseSteps, printSteps } from './script';
export { isMiss, withKeys } from './stages/lookups';
export { fieldsOf, isOwn, mappedRows, ownFields } from './stages/mapping';
export { memberValue } from './stages/publish';
export { mappedInputs, type Reading, reading, unpinned } from './stages/reading';
export { SEQUENCE } from './stages/remembered-events';
export { lookupsBeforeGrouping } from './stages/source';
export { givesMinusOne, identifying, keyText } from './stages/surrogate-keys';
export { versionsOfSpans } from './stages/versions';
export { generatedLoad, inPreview, mappedSource, runnableSql, SQL_PARTS, type TableSql, tableSql } from './table-sql';
export { RELEASED_SUFFIXES, resetOf, takeoversOf } from './takeover';
