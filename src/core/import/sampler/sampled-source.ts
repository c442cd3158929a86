import { sampleFile, samplesOf, toCsv } from '../../data';
import type { Command } from '../../edit';
import type { LineageGraph } from '../../lineage';
import type { Model, Problem, Source } from '../../model';
import { counted, findNamed, hasName, listed, locateSource, normalType, sameName, statedCatalog } from '../../model';
import { type ProjectFiles, sourceFile, textOf } from '../../project';
import { sourceNeeds } from '../../spec';
import type { ImportedTable } from '../importer';
import { sourceAddition, sourceUpdate } from '../source-changes';
import type { TableChange } from '../table-commands';
import { replacedColumns, type SampledSource } from './sample-zip';

export interface Destination {
  readonly files: ProjectFiles;
  readonly model: Model;
  readonly graph: LineageGraph;
  report(severity: Problem['severity'], message: string): void;
}

/** A source that the design reads stays where the design has it, wherever it was sampled. */
function asImported({ model }: Destination, source: SampledSource, name: string): ImportedTable {
  const [catalog, schema] = source.place;
  const isNew = !findNamed(sourceNeeds(model), name);
  const isApart = isNew && !sameName(statedCatalog(model.settings, 'silver') ?? catalog, catalog);
  return {
    name,
    catalog: isApart ? catalog : undefined,
    schema: isApart || (isNew && !sameName(model.settings.schemas.silver, schema)) ? schema : undefined,
    at: { file: sourceFile(name) },
    description: source.comment ?? undefined,
    columns: source.columns.map(({ name, type, nullable, comment }) => ({
      name,
      type: normalType(type),
      nullable,
      description: comment ?? undefined,
    })),
    primaryKey: source.primaryKey,
    foreignKeys: [],
  };
}

/** A kind that the project states stays. */
function kindChange(
  { report }: Destination,
  { name, kind, kindReason }: SampledSource,
  file: string,
  declared?: Source,
) {
  if (declared?.kind && kind && kind !== declared.kind)
    report('warning', `${name} stays ${declared.kind}, but looks like ${kind}: ${kindReason}.`);
  if (!declared?.kind && !kind) report('warning', `${name} gets no kind: ${kindReason}. State it in ${file}.`);
  if (declared?.kind || !kind) return { details: [], commands: [] };
  const command: Command = { type: 'setValue', file, path: ['kind'], value: kind };
  return { details: [`kind ${kind} (${kindReason})`], commands: [command] };
}

/** An edit turns such a file into CSV with rows, which makes it the user's. */
const isSampled = (files: ProjectFiles, file: string) =>
  file.endsWith('-sampled.jsonl') ||
  (file.endsWith('-sampled.csv') &&
    !textOf(files.get(file) ?? '')
      .trim()
      .includes('\n'));

function sampleChange({ files, model, report }: Destination, source: SampledSource, name: string, declared?: Source) {
  const old = samplesOf(files, model, name).map(({ file }) => file);
  const own = old.find((file) => !isSampled(files, file));
  const kind = declared?.kind ?? source.kind;
  const isMisread = source.batches.length > 1 && (kind === 'changes') !== (source.batchedAs === 'changes');
  if (own)
    report(
      'warning',
      `${name} keeps its own samples, such as ${own}, whose keys may not join the new ones. Delete them and import again to take the sampled rows.`,
    );
  else if (isMisread)
    report(
      'error',
      `The rows of ${name} were sampled as ${source.batchedAs}, which is not its kind here. Export the sampler again.`,
    );
  if (own || isMisread) return { details: [], commands: [] };

  const columns = source.columns.map(({ name, type }) => ({ name, type }));
  const written = new Map(
    source.batches.map(({ number, rows }) => [
      sampleFile(name, number, rows ? '-sampled.jsonl' : '-sampled.csv'),
      // JSON has no header to say that a table is empty.
      rows || toCsv({ columns, rows: [] }),
    ]),
  );
  const commands = [...new Set([...old, ...written.keys()])]
    .filter((file) => files.get(file) !== written.get(file))
    .map((file): Command => ({ type: 'writeFile', file, content: written.get(file) }));
  const count = source.batches.reduce((sum, { rows }) => sum + rows.split('\n').length - 1, 0);
  const batches = written.size === 1 ? 'one batch' : `${written.size} batches`;
  return { details: commands.length > 0 ? [`${counted(count, 'row')} in ${batches}`] : [], commands };
}

function reportNotes({ model, report }: Destination, source: SampledSource, name: string, declared?: Source): void {
  const replaced = replacedColumns(source);
  if (replaced.length > 0) report('info', `${name}: the values of ${listed(replaced)} are made up.`);
  const compared = findNamed(sourceNeeds(model), name)?.columns.filter(({ values }) => values.length > 0) ?? [];
  const telling = [...(declared?.sequenceBy ?? []), ...compared.map((column) => column.name)];
  for (const column of replaced.filter((each) => hasName(telling, each)))
    report(
      'warning',
      `The design orders by ${name}.${column} or tests its value, so its made-up values load differently.`,
    );
  for (const { columns, parent } of source.foreignKeys)
    report(
      'info',
      `${name}: the foreign key from ${listed(columns)} to ${parent.join('.')} chose the rows, and is not kept.`,
    );
  for (const note of source.notes) report('info', `${name}: ${note}`);
}

/** The source's file and its samples. */
export function sampledChange(destination: Destination, source: SampledSource): TableChange | undefined {
  const { files, model, graph, report } = destination;
  const { name, declared } = locateSource(model, source.name);
  const file = declared?.file ?? sourceFile(name);
  if (declared ? declared.misread : files.has(file)) {
    report('error', `Skipped ${name}: mend or move ${file} first.`);
    return undefined;
  }
  const table = asImported(destination, source, name);
  const shape = declared ? sourceUpdate(declared, table, graph) : sourceAddition(name, table, graph);
  const parts = [
    shape,
    kindChange(destination, source, file, declared),
    sampleChange(destination, source, name, declared),
  ];
  reportNotes(destination, source, name, declared);
  const commands = parts.flatMap((part): readonly Command[] => part.commands);
  const action = shape.action === 'keep' && commands.length > 0 ? 'change' : shape.action;
  return { ...shape, action, details: parts.flatMap((part): readonly string[] => part.details), commands };
}
