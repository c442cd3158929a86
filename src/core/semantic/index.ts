export { type Attribute, attributeGroup, attributesOf, sameAttribute } from './attributes';
export { formatter } from './formats';
export { formulaSql, measuresIn, readFormula } from './formulas';
export { matchOf, stepsTo } from './join-paths';
export { additivityOf, measureColumns, rowCountName } from './measures';
export { rowsThatCount } from './row-conditions';
export { factsOf, semanticDimension, semanticFact, semanticModel } from './semantic-model';
export {
  AGGREGATIONS,
  type Aggregation,
  type CalculatedMeasure,
  type ColumnMeasure,
  type Formula,
  type Hierarchy,
  type JoinPath,
  type Measure,
  type Period,
  type RowCondition,
  type SemanticDimension,
  type SemanticFact,
  type SemanticModel,
} from './types';
