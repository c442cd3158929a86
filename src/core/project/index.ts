export { assembleProject, type Project } from './assemble-project';
export { type Conflict, type FileVersion, pathsOf, sortOut } from './conflicts';
export {
  changesBetween,
  type FieldDraft,
  type FieldPlace,
  type FileStore,
  type Home,
  type Journal,
  type Library,
  type ProjectEntry,
  type Repository,
  type Revision,
  type Snapshot,
  type SnapshotStore,
  withChanges,
} from './file-store';
export {
  DEFAULT_DOMAIN,
  DESIGN_FOLDER,
  designRoot,
  ERD_FILE,
  type FileContent,
  FORMAT_VERSION,
  fileStem,
  LAYOUT_FILE,
  LINEAGE_FILE,
  loadBaseFile,
  loadSqlFile,
  type ProjectFiles,
  SETTINGS_FILE,
  sourceFile,
  sourceSqlFile,
  sourceStem,
  startingText,
  tableFile,
  toBytes,
  toContent,
} from './files';
export { settingsJsonSchema, tableJsonSchema, viewJsonSchema } from './json-schema';
export { DETAILS, type Detail, type Note, parseLayout, type SavedLayout, writeLayout } from './layout-file';
export { LIMITS, megabytes } from './limits';
export { guardFormula, IMPLIED_LOGIC, LINEAGE_HEADER, type LineageRow, readLineageFile } from './lineage-file';
export { locate, locateAll, pathAt } from './locate';
export { checkFileCount, checkSizes, isIgnored, isProjectPath, selectDesign } from './paths';
export { printInline, printYaml } from './print-yaml';
export { type Answers, type Question, Unanswered } from './question';
export { quickParser, type YamlParser } from './quick-yaml';
export { typeRemainder } from './read-columns';
export { type FileTools, NEWER_FORMAT, readFile, UNREADABLE } from './read-file';
export { readProject } from './read-project';
export { kindFromName, readTable } from './read-table';
export { isDesignFile, packLink } from './share-link';
export { requireSoundSettings } from './sound-settings';
export { misreadSourceOf, silverMentions, sourcesInUse, sourcesWithoutKind } from './sources-read';
export { COLUMN_SPELLINGS, spellingIn, TABLE_SPELLINGS } from './spellings';
export { type Dialect, splitCells } from './split-cells';
export { stampOf } from './stamp';
export { encodingDoubts, encodingNamed, readText, textOf } from './text';
export { applyTransaction, type FileChange, invert, sameContent, type Transaction } from './transaction';
export { flagValue, isMapping, mappingOf, nameList, textValue, valueAt, type YamlMapping } from './values';
export {
  detailOfView,
  isViewFile,
  positionInView,
  positionsInView,
  readViews,
  type SavedView,
  tablesOfView,
  viewFile,
  withoutTables,
  withTablesAt,
  writeView,
} from './view-file';
export { decodeChanges, decodeContent, decodeList, decodePath, encodeChanges, encodeContent } from './wire';
export { sameValue, withValue } from './yaml/plain-values';
export { YamlEditor } from './yaml/yaml-editor';
export { parseYaml, parseYamlDocument } from './yaml-text';
export { unzipProject, zipFiles, zipHas } from './zip';
