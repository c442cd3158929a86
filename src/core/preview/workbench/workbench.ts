import type { SheetEdit } from '../../data/edit-sheet';
import { mainSource, pointingAt } from '../../data/generate/links';
import { readSamples, type SampleCache, samplesBySource } from '../../data/read-samples';
import type { Samples } from '../../data/samples';
import { toSpreadsheetCsv } from '../../data/write-rows';
import { sourceNeeds } from '../../load/source/needs';
import { relationsIn } from '../../load/source/tables';
import { findNamed, hasName, sameName } from '../../model/names';
import { hasErrors, InputError, type Problem } from '../../model/problem';
import { findTable } from '../../model/questions';
import type { Model, Table } from '../../model/types';
import { changesBetween } from '../../project/file-store';
import type { ProjectFiles } from '../../project/files';
import type { Rows, SparkSession } from '../../sql/session';
import type { TableOutcome } from '../outcome';
import { sourcesRead, withGeneratedSamples } from '../prepare-samples';
import { readTable } from '../read-table';
import type { BatchHooks, BatchOptions, Run } from '../run-batches';
import { tentatively } from '../run-plan';
import { recordScenario, runScenario } from '../scenarios/run-scenario';
import { BatchView, type Counts, type RowFilter, type Side } from './batch-view';
import { KeptLoads } from './kept-loads';
import { type CheckResult, checksOf, outcomesOf } from './outcomes';
import { type Loader, type Recording, record, unlessRefused } from './record';
import { type DroppedFile, editSample, keepGenerated, placeFiles, type SamplePlace, sheetAt } from './sample-editing';
import { type Referrer, referrersOf, timelineOf } from './timeline';
import { traceSteps } from './trace-steps';

export interface Subject {
  readonly table: string;
  /** By default, the last. */
  readonly batch?: number;
  readonly dryRun?: boolean;
}

export interface SourceSummary {
  readonly name: string;
  readonly generated: boolean;
  /** The table reads it itself, and not through a table that it needs. */
  readonly direct: boolean;
  /** Of its samples. */
  readonly columns: readonly string[];
}

export interface Overview {
  readonly table: string;
  readonly batches: readonly { readonly number: number; readonly loadTime: string; readonly failed: boolean }[];
  readonly batch: number;
  /** Undefined when the table cannot be loaded. */
  readonly counts?: Counts;
  readonly checks: readonly CheckResult[];
  /** The table's main source comes first. */
  readonly sources: readonly SourceSummary[];
  /** Why the table or this batch did not load. */
  readonly obstacles: readonly Problem[];
  /** Set when something else than Starsmith loads the table. */
  readonly external?: string;
  readonly outcomes: ReadonlyMap<string, TableOutcome>;
}

export interface QueryResult extends Rows {
  /** There are more rows than were asked for. */
  readonly truncated: boolean;
  /** The sources behind the result whose rows were made up. */
  readonly generated: readonly string[];
  /** The batches that are not in the result, because they failed. */
  readonly failedBatches: readonly number[];
}

const MOST_SHOWN = 10_000;

/** Answers the page's questions about one project. It keeps what it has worked out until the project changes. */
export class Workbench {
  private files: ProjectFiles = new Map();
  private known?: Model;
  private readonly sampleCache: SampleCache = new Map();
  private readonly keptLoads = new KeptLoads();
  private lastRecording?: { readonly signature: number; readonly recording: Recording };
  private readonly answers = new Map<string, unknown>();
  /** What the session holds now, if it is a whole run. */
  private loaded?: { readonly question: string; readonly samples: Samples; readonly run: Run };

  constructor(
    private readonly openSession: () => Promise<SparkSession>,
    private readonly report: (progress: string) => void = () => {},
  ) {}

  setProject(files: ProjectFiles, model: Model): void {
    const matters = ({ path }: { path: string }) => /^(samples|scenarios)\//.test(path);
    const isSame = model === this.known && !changesBetween(this.files, files).some(matters);
    [this.files, this.known] = [files, model];
    if (isSame) return;
    this.loaded = undefined;
    this.answers.clear();
  }

  private get model(): Model {
    if (!this.known) throw new Error('setProject has not been called.');
    return this.known;
  }

  private tableNamed(name: string): Table {
    const table = findTable(this.model, name);
    if (!table) throw new InputError(`There is no table ${name}.`);
    return table;
  }

  private async once<T>(question: readonly unknown[], work: () => Promise<T> | T): Promise<T> {
    const key = JSON.stringify(question);
    if (!this.answers.has(key)) this.answers.set(key, await work());
    return this.answers.get(key) as T;
  }

  /** The session, for work that replaces what it holds. */
  private scratch(): Promise<SparkSession> {
    this.loaded = undefined;
    return this.openSession();
  }

  private async loaderOf(tables: readonly string[]): Promise<Loader> {
    const samples = await this.samplesFor(tables);
    const session = await this.scratch();
    const run = ({ hooks, ...options }: BatchOptions) => {
      const beforeLoad: BatchHooks['beforeLoad'] = (plan, batch) => {
        this.report(`Batch ${batch.number}: loading ${plan.table}`);
        return hooks?.beforeLoad?.(plan, batch);
      };
      return this.keptLoads.run(session, this.model, samples, { ...options, tables, hooks: { ...hooks, beforeLoad } });
    };
    return { session, run };
  }

  private sourcesOf(tables: readonly string[]): string[] {
    const direct = sourceNeeds(this.model).filter(({ readers }) => readers.some((reader) => hasName(tables, reader)));
    const needed = sourcesRead(this.model, tables).filter((name) => !findNamed(direct, name));
    return [...direct.map(({ name }) => name), ...needed];
  }

  private samplesFor(tables: readonly string[]): Promise<Samples> {
    return this.once(['samples', tables], async () => {
      this.report('Reading the samples');
      const needed = this.sourcesOf(tables);
      const sampled = [...samplesBySource(this.files, this.model).keys()];
      // Generated rows take the keys that the user's own rows look for, whichever table is shown.
      const only = [
        ...needed,
        ...pointingAt(
          this.model,
          needed.filter((name) => !hasName(sampled, name)),
          sampled,
        ),
      ];
      const own = await readSamples(this.files, this.model, { only, cache: this.sampleCache });
      return withGeneratedSamples(await this.scratch(), this.model, own, tables);
    });
  }

  private async sampled(table: string) {
    return { files: this.files, model: this.model, samples: await this.samplesFor([table]) };
  }

  private async batchOf({ table, batch }: Subject): Promise<number> {
    const numbers = (await this.samplesFor([table])).batches.map(({ number }) => number);
    return numbers.findLast((number) => number <= (batch ?? number)) ?? numbers[0] ?? 1;
  }

  private recording(table: string, dryRun?: number): Promise<Recording> {
    return this.once(['recording', table, dryRun], async () => {
      const signature = this.keptLoads.signatures(this.model, await this.samplesFor([table]), [table]).get(table);
      const last = dryRun === undefined ? this.lastRecording : undefined;
      if (last && last.signature === signature) return last.recording;
      const recording = await record(await this.loaderOf([table]), this.tableNamed(table), dryRun);
      // An error has a place in a file, which can move though the plan stays the same.
      if (signature && dryRun === undefined && !hasErrors(recording.run.problems))
        this.lastRecording = { signature, recording };
      return recording;
    });
  }

  private async look(subject: Subject) {
    const batch = await this.batchOf(subject);
    const recording = await this.recording(subject.table, subject.dryRun ? batch : undefined);
    const index = recording.batches.findIndex((each) => each.batch.number === batch);
    const view = await this.once(['view', subject.table, batch, subject.dryRun], () => {
      this.report('Comparing the rows');
      return new BatchView(this.model, this.tableNamed(subject.table), recording, index);
    });
    return { batch, view, record: recording.batches[index], run: recording.run };
  }

  async overview(subject: Subject): Promise<Overview> {
    const table = this.tableNamed(subject.table);
    const samples = await this.samplesFor([table.name]);
    const whole = await this.recording(table.name);
    const { batch, view, record, run } = await this.look(subject);
    const failed = (number: number) => whole.batches.some((each) => each.failed && each.batch.number === number);
    const main = mainSource(this.model, table);
    const sources = this.sourcesOf([table.name]).map((name): SourceSummary => {
      const file = samples.batches.flatMap((each) => [...each.sources]).find(([source]) => sameName(source, name))?.[1];
      return {
        name,
        generated: hasName(samples.generated, name),
        direct: hasName(findNamed(sourceNeeds(this.model), name)?.readers ?? [], table.name),
        columns: file?.columns.map((column) => column.name) ?? [],
      };
    });
    const errors = run.problems.filter(({ severity, rule }) => severity === 'error' || rule === 'load-blocked');
    return {
      table: table.name,
      batches: (record ? whole.batches.map((each) => each.batch) : samples.batches).map(({ number, loadTime }) => ({
        number,
        loadTime,
        failed: failed(number),
      })),
      batch,
      counts: record && view.counts,
      checks: record ? checksOf(record, table.name) : [],
      sources: sources.toSorted((a, b) => Number(sameName(b.name, main)) - Number(sameName(a.name, main))),
      obstacles: record
        ? errors.filter(({ message }) => record.failed && message.includes(`, batch ${batch}: `))
        : errors,
      external: run.plans.find((plan) => plan.table === table.name)?.external,
      outcomes: outcomesOf(this.model, whole.run),
    };
  }

  async rows(request: Subject & RowFilter) {
    return (await this.look(request)).view.marked(request, MOST_SHOWN);
  }

  /** All rows, as CSV that is safe to open in a spreadsheet. */
  async csv(request: Subject & { readonly side: Side }) {
    return toSpreadsheetCsv((await this.look(request)).view.plain(request.side));
  }

  async steps(subject: Subject) {
    const batch = await this.batchOf(subject);
    return this.once(['steps', subject.table, batch], async () =>
      traceSteps(await this.loaderOf([subject.table]), this.tableNamed(subject.table), batch),
    );
  }

  /** Leaves the tables in the session as they are after the batch. */
  private async load(tables: readonly string[], batch?: number) {
    const question = JSON.stringify([tables, batch]);
    if (this.loaded?.question !== question) {
      const samples = await this.samplesFor(tables);
      const run = await (await this.loaderOf(tables)).run({ upTo: batch });
      this.loaded = { question, samples, run };
    }
    return { ...this.loaded, session: await this.openSession() };
  }

  async timeline(request: Subject & { readonly search?: string }) {
    const table = this.tableNamed(request.table);
    const batch = await this.batchOf(request);
    const own = (await this.recording(table.name)).batches.find((each) => each.batch.number === batch)?.after;
    const pointing = await this.once(['pointing', table.name, batch], async () => {
      const found = new Map<Referrer, Rows>();
      const referrers = referrersOf(this.model, table);
      if (referrers.length === 0) return found;
      const { session } = await this.load(
        referrers.map(({ child }) => child.name),
        batch,
      );
      for (const referrer of referrers) {
        const rows = await unlessRefused(readTable(session, referrer.child));
        if (rows) found.set(referrer, rows);
      }
      return found;
    });
    return timelineOf(table, own ?? { columns: [], rows: [] }, pointing, request.search);
  }

  /** Runs Spark SQL on the tables that it names, loaded up to the batch. Whatever it writes is undone. */
  async query({
    sql,
    batch,
    limit = MOST_SHOWN,
  }: {
    sql: string;
    batch?: number;
    limit?: number;
  }): Promise<QueryResult> {
    const { model } = this;
    const [any] = model.tables;
    const relations = any
      ? relationsIn({ model, table: { ...any, name: '' } }, sql).map(({ relation }) => relation)
      : [];
    const named = relations.flatMap(({ name, layer, owner }) => {
      const table = owner ?? findTable(model, name);
      return (
        table?.name ?? (layer === 'silver' ? findNamed(sourceNeeds(model), name)?.readers.slice(0, 1) : undefined) ?? []
      );
    });
    const { session, samples, run } = await this.load([...new Set(named)].sort(), batch);
    const blocked = relations.find(
      ({ layer, owner }) => layer === 'gold' && hasName(run.unloadable, owner?.name ?? ''),
    );
    if (blocked)
      throw new InputError(
        `${blocked.name} cannot be loaded. ${run.problems.find(({ severity }) => severity === 'error')?.message ?? ''}`,
      );
    this.report('Running the query');
    const { columns, rows } = await tentatively(
      session,
      () => session.execute(sql),
      () => false,
    );
    const failedBatches = run.batches.flatMap(({ failed, batch: { number } }) => (failed ? number : []));
    return {
      columns,
      rows: rows.slice(0, limit),
      truncated: rows.length > limit,
      generated: samples.generated,
      failedBatches,
    };
  }

  async sample({ table, ...place }: Subject & SamplePlace) {
    const sheet = await sheetAt(await this.sampled(table), place);
    return { ...sheet, rows: sheet.rows.slice(0, MOST_SHOWN), rowNumbers: sheet.rowNumbers.slice(0, MOST_SHOWN) };
  }

  async editSample({ table, edit, ...place }: Subject & SamplePlace & { readonly edit: SheetEdit }) {
    return editSample(await this.sampled(table), place, edit);
  }

  async keepGenerated({ table }: Subject) {
    return keepGenerated(await this.sampled(table));
  }

  /** With no source, each file goes to the one that it fits best; with no batch, it comes after that source's last. */
  async placeFiles({ table, dropped, source, batch }: Subject & { dropped: readonly DroppedFile[]; source?: string }) {
    const { files, model } = this;
    const main = mainSource(model, this.tableNamed(table));
    const sources = source
      ? [source]
      : [main, ...this.sourcesOf([table]).filter((name) => !sameName(name, main))].filter(Boolean);
    return placeFiles({ files, model }, dropped, sources, batch);
  }

  async recordScenario({ table, file }: Subject & { readonly file: string }) {
    const samples = await this.samplesFor([table]);
    return recordScenario(await this.scratch(), this.model, samples, table, file);
  }

  runScenario({ file }: { readonly file: string }) {
    return this.once(['scenario', file], async () => {
      this.report(`Running ${file}`);
      return runScenario(await this.scratch(), this.model, this.files, file);
    });
  }
}

export type Question = Exclude<keyof Workbench, 'setProject'>;
export type Request<Q extends Question> = Parameters<Workbench[Q]>[0];
export type Answer<Q extends Question> = Awaited<ReturnType<Workbench[Q]>>;
