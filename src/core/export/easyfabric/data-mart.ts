import type { Report } from '../../deploy';
import type { Model } from '../../model';
import { printYaml } from '../../project';
import type { LoadSpec } from '../../spec';
import { gold } from '../../sql';
import { givesEveryRow, losesRowsInPlace } from '../frameworks/coverage';
import { type FrameworkGap, sharedDifferences, warnOf } from '../frameworks/differences';
import { stopsOf } from '../frameworks/stops';
import { readingOf, withNames } from '../frameworks/table-query';
import { type FrameworkTable, frameworkTables, schemaProblems } from '../frameworks/tables';
import { type Exporter, openReport } from '../target';
import { modelItem } from './model-file';
import { objectNames } from './names';
import { MODEL_PATH, type NotebookCell, notebookOf } from './notebook';
import { queryOf } from './query';

const JOB_OPTIONS = [
  'checks',
  'table_options',
  'spark_options',
  'invoker_options',
  'udfs',
  'requirements',
  'timeout',
] as const;

/** `full` wherever it is the only way to the preview's rows, because a merge can neither delete nor close a version. */
function loadTypeOf(spec: LoadSpec): NotebookCell['loadType'] {
  const { write, leaving, key } = spec;
  if (spec.isComplete || spec.history.to || spec.pattern === 'date') return 'full';
  if (spec.lags.some(({ group }) => group) && givesEveryRow(spec)) return 'full';
  if (leaving.policy === 'periods') return 'appendwithdelete';
  const insertsOnly =
    key.length === 0 || (write.kind === 'keyed' && write.keeps === 'first' && spec.table.kind !== 'dimension');
  if (leaving.policy === 'remove') return 'full';
  if (!givesEveryRow(spec)) return insertsOnly ? 'append' : 'merge';
  return key.length === 0 || spec.deletes || losesRowsInPlace(spec) ? 'full' : 'merge';
}

function differencesOf(spec: LoadSpec, loadType: NotebookCell['loadType']): FrameworkGap[] {
  const { table, write, lookups, leaving, main, key } = spec;
  const forgets = !givesEveryRow(spec) && loadType !== 'full';
  const unused = JOB_OPTIONS.filter((option) => table.load[option] !== undefined);
  const strict = lookups.filter(({ onMiss }) => onMiss === 'fail');
  const own = lookups.find(({ input }) => input === undefined);
  const softDeletes = write.kind === 'keyed' && write.softDeletes;
  const hasOrder =
    spec.deletes ||
    spec.order.sequence.length > 0 ||
    write.kind !== 'keyed' ||
    write.keeps !== 'latest' ||
    write.milestones;
  return [
    [
      loadType === 'merge' && forgets && hasOrder,
      'Silver keeps no earlier rows, so a merge replaces a stored row whole: it deletes nothing, and heeds no sequence.',
      ['load'],
    ],
    [
      softDeletes && leaving.policy === 'remove',
      'a key that goes missing is removed, not marked.',
      ['load', 'soft_delete'],
    ],
    [loadType === 'append', 'a row is appended each time that it is read.', ['load']],
    [
      loadType === 'appendwithdelete',
      'check that the Gold table is partitioned by period, since appendwithdelete overwrites partitions.',
      ['load'],
    ],
    [write.kind === 'carried' && forgets, 'no stored row is carried forward.', ['load']],
    [
      loadType === 'merge' && table.kind !== 'dimension',
      `check that the merge matches on ${key.map(({ name }) => name).join(', ')}; EasyFabric does not document it.`,
      ['primary_key'],
    ],
    [
      loadType === 'merge' && main?.kind === 'undeclared' && leaving.policy === 'purged',
      `${main?.relation.name} has no kind, so a row that is deleted there stays.`,
      ['load', 'source'],
    ],
    [
      forgets && main?.kind !== 'state' && lookups.length > 0,
      'a stored row keeps its dimension keys when they should change.',
      ['load', 'lookups'],
    ],
    [
      strict.length > 0,
      `a miss of ${strict.map(({ column }) => column.name).join(' or ')} gives NULL, where the preview fails.`,
      strict[0]?.path,
    ],
    [own, `${own?.column.name} is looked up in the table as the last run left it, so it comes a run late.`, own?.path],
    [spec.order.ignoresLate && !forgets, 'the query takes late rows too.', ['load', 'late']],
    [spec.isView, 'EasyFabric has no views, so it is a table that each run refills.', ['load', 'mode']],
    [
      write.kind === 'fabricks',
      'each run is like a first load in Fabricks, which takes late rows too.',
      ['load', 'style'],
    ],
    [spec.isManual, 'the notebook loads it, although it is manual.', ['load', 'type']],
    [unused.length > 0, `EasyFabric has no place for ${unused.join(', ')}.`, ['load', unused[0] ?? '']],
    ...sharedDifferences(spec, 'EasyFabric', loadType === 'full' && !spec.snapshot),
  ];
}

function cellOf({ settings }: Model, { spec, fault }: FrameworkTable, name: string, report: Report): NotebookCell[] {
  const { table, write } = spec;
  if (fault) report('error', table, `${table.name} cannot load, so the notebook leaves it out. ${fault}`, ['load']);
  // Loading a history all the same would put the latest rows in its place.
  const lacksPast = spec.history.to && !givesEveryRow(spec);
  const reason =
    write.kind === 'external'
      ? write.reason
      : lacksPast && 'EasyFabric keeps no history, and its Silver table keeps none to work it out from.';
  warnOf(report, table, [[reason && !fault, `the notebook does not load it. ${reason}`, ['load']]]);
  if (fault || reason) return [];
  const loadType = loadTypeOf(spec);
  warnOf(report, table, differencesOf(spec, loadType));
  const isMerged = loadType === 'merge' && givesEveryRow(spec);
  const stored = loadType === 'full' || isMerged ? { rows: gold(table.name), isMerged } : undefined;
  const stops = stopsOf(spec, readingOf(spec), stored);
  return [
    {
      name,
      loadType,
      autoNullColumn: table.load.auto_null_column === true,
      query: withNames(queryOf(spec, name), settings),
      stops: stops.map(({ query, message }) => ({ query: withNames(query, settings), message })),
    },
  ];
}

export const exportEasyFabric: Exporter = ({ model }) => {
  const refusals = schemaProblems(model, 'easyfabric');
  if (refusals.length > 0) return { files: new Map(), problems: refusals };
  const { report, problems } = openReport('easyfabric');
  const tables = frameworkTables(model, report);
  const exported = { ...model, tables: tables.map(({ spec }) => spec.table) };
  const names = objectNames(model);
  const items = tables.map(({ spec }) => modelItem(exported, spec, names, report));
  const cells = tables.flatMap((each) => cellOf(model, each, names.get(each.spec.table.name) ?? '', report));
  const [first] = model.tables;
  if (first) {
    const message = `This export is experimental, and EasyFabric runs none of the preview's checks. Put model.yaml at ${MODEL_PATH}.`;
    report('info', first, message);
  }
  const files = new Map([
    ['model.yaml', printYaml(items)],
    ['load_gold.py', notebookOf(cells)],
  ]);
  return { files, problems };
};
