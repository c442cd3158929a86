import { readSheet, typeSheets } from '../../data';
import { driftOf } from '../../deploy';
import { lineageGraph } from '../../lineage';
import { counted, type Model, type Problem } from '../../model';
import type { ProjectFiles } from '../../project';
import type { DroppedSource } from '../star/dropped';
import { type StarOptions, starOf } from '../star/plan-star';
import { replacedColumns, type SampledSource, type SampleZip } from './sample-zip';
import { type Destination, sampledChange } from './sampled-source';

/** What Silver holds after the last batch. */
async function presentRows(source: SampledSource): Promise<DroppedSource[]> {
  const { name, columns, batches, batchedAs } = source;
  const text = (batchedAs === 'changes' ? batches : batches.slice(-1)).map(({ rows }) => rows).join('');
  if (!text) return [];
  const { files } = typeSheets([await readSheet(`${name}.jsonl`, text)], { source: name, declared: columns });
  return files.map(({ columns, rows }) => ({ name, columns, rows, files: [], personal: replacedColumns(source) }));
}

/** Brings the project's sources and samples up to date. A project with no tables is also offered a star. */
export async function planSampled(
  zip: SampleZip,
  project: { readonly files: ProjectFiles; readonly model: Model },
  { declined = [], as }: StarOptions & { readonly as?: string },
) {
  const { model } = project;
  const problems: Problem[] = [];
  const report: Destination['report'] = (severity, message) =>
    problems.push({ rule: 'import', severity, message, at: { file: zip.file } });
  for (const { name, error } of zip.unread) report('error', `The sampler could not read ${name} (${error}).`);
  const destination = { ...project, graph: lineageGraph(model), report };
  const changes = zip.sources.flatMap((source) => sampledChange(destination, source) ?? []);
  const drift = model.tables.length > 0 && zip.gold.tables.length > 0 ? driftOf(zip.gold, model).changes.length : 0;
  if (drift > 0)
    report(
      'info',
      `The deployed Gold tables show ${counted(drift, 'difference')} from the design. Give this zip to Compare or starsmith diff.`,
    );
  const plan = { formats: ["the sampler's zip"], changes, suggestions: [], problems };
  const wantsStar = model.tables.length === 0 && as !== 'sources';
  const present = wantsStar ? (await Promise.all(zip.sources.map(presentRows))).flat() : [];
  if (present.length === 0) return { ...plan, as: 'sources' as const };
  for (const { name, kind, kindReason } of zip.sources)
    if (kind) report('info', `${name} is a ${kind} source: ${kindReason}.`);
  return { ...plan, ...starOf(present, model, declined), keepSources: changes.flatMap(({ commands }) => commands) };
}
