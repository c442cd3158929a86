export { entityKey } from './changes/diff-rows';
export { firstToPreview } from './first-table';
export {
  type Arrangement,
  arrangeMapping,
  MAPPING_WIDTH,
  type PlacedSource,
  wireCurve,
  wireEnd,
} from './mapping/arrange';
export { entityOf, mapByName } from './mapping/by-name';
export { mappingGraph } from './mapping/graph';
export type { JoinProposal } from './mapping/join-keys';
export type { Trial, WireCount, WireCounts } from './mapping/questions';
export type { MappingGraph, MappingSource, MappingStep, MappingTarget } from './mapping/types';
export { stepWire } from './mapping/wire-names';
export { describeOrigin } from './origins/holdings';
export type { TableOutcome } from './outcome';
export { attributeChoices, firstPivot, measureChoices, sameMeasure, stillValid } from './pivot/choices';
export { drillDown, drillUp, nextLevel } from './pivot/drill';
export { type PivotQuery, pivotQuery } from './pivot/query';
export type { Pivot } from './pivot/types';
export { sourcesRead, unsampled, withGeneratedSamples } from './prepare-samples';
export { tableQuery, tableRows } from './read-table';
export { type BatchOptions, previewParts, type Run, runBatches } from './run-batches';
export { type LoadResult, runPlan, setUpPlan } from './run-plan';
export { describeOffence, problemsOf } from './run-problems';
export type { Marks } from './run-state';
export { type Mismatch, runScenario, type ScenarioResult, scenarioSamples } from './scenarios/run-scenario';
export { readScenario } from './scenarios/scenario-file';
export { scenarioFile, scenarioFiles, scenarioName } from './scenarios/scenario-paths';
export { tablesBehind, withPreviewNames } from './tables-named';
export { tentatively } from './tentatively';
export type { Counts, MarkedRows, RowFilter } from './workbench/batch-view';
export { type Feed, feedsOf } from './workbench/feeds';
export { offencesIn } from './workbench/offences';
export type { CheckResult } from './workbench/outcomes';
export type { Overview, SourceSummary } from './workbench/overview';
export type { DroppedFile } from './workbench/place-files';
export type { Asking, PreviewService } from './workbench/preview-service';
export type { Subject } from './workbench/project-runs';
export type { QueryResult } from './workbench/run-query';
export type { SamplePlace } from './workbench/sample-editing';
export { editPage, PAGE_ROWS, rowNumberAt, type SampleCell, type SheetPage } from './workbench/sheet-page';
export type { Instant, Timeline, Version } from './workbench/timeline';
export type { TracedStep } from './workbench/trace-steps';
export { type Answer, type Request, Workbench, type WorkbenchQuestion } from './workbench/workbench';
