import type { Flag, Plan, PlanLogic, Step } from '../compile';
import { changeOfLogic, fillPlaceholders, INPUT_VIEWS, inPreview, isNeeded, placeholdersIn } from '../compile';
import type { Cell, SparkSession } from '../emulator';
import { id, literal, sql } from '../sql';
import type { Pin, ReadingMode } from './input-changes';
import { PinnedInput } from './input-changes';

/** What a table's last run leaves for the next. A job keeps the same in its work schema. */
export interface Marks {
  /** There is none until a run has succeeded. */
  readonly logic?: PlanLogic;
  /** By input name. An input with no versions has a pin that nothing equals. */
  readonly inputs: Readonly<Record<string, Pin>>;
  /** The inputs as each run since then saw them. */
  readonly failed: readonly Readonly<Record<string, Pin>>[];
}

export const NO_MARKS: Marks = { inputs: {}, failed: [] };
const UNVERSIONED: Pin = { id: '', version: -1 };

export interface RunRequest {
  readonly loadTime: string;
  /** Without them, this is the table's first run. */
  readonly marks?: Marks;
  /** Samples are small, so by default a run recomputes every key. */
  readonly reading?: ReadingMode;
  readonly fullRefresh?: boolean;
  readonly allowRemoval?: boolean;
}

/** The values of a run's placeholders: its flags, its inputs, and what its steps have bound so far. */
export class RunState {
  readonly newColumns: readonly string[];
  readonly hasNothingNew: boolean;
  readonly marks: Marks;
  private readonly inputs: readonly PinnedInput[];
  /** As SQL. */
  private readonly placed = new Map<string, string>();
  /** As text, for the steps' conditions. */
  private readonly values = new Map<string, Cell>();

  constructor(
    private readonly session: SparkSession,
    private readonly plan: Plan,
    { loadTime, marks = NO_MARKS, reading = 'whole', fullRefresh = false, allowRemoval = false }: RunRequest,
  ) {
    this.marks = marks;
    this.inputs = plan.inputs.map((input) => {
      const failed = marks.failed.flatMap((pins) => pins[input.name] ?? []);
      const isBlind = reading === 'blind' && input.source !== undefined;
      return new PinnedInput(session, input, marks.inputs[input.name], failed, isBlind);
    });
    const change = changeOfLogic(marks.logic, plan.logic);
    const recompute = change.recompute || fullRefresh;
    const unknown = this.inputs.filter(({ isKnown }) => !isKnown);
    const flags: Record<Flag, boolean> = {
      whole: recompute || plan.volatile || reading !== 'changes' || unknown.length > 0,
      blind: unknown.some(({ input }) => input.source !== undefined),
      recompute,
      new_logic: change.newLogic,
      full_refresh: fullRefresh,
      allow_removal: allowRemoval,
    };
    for (const [name, value] of Object.entries(flags)) this.setFlag(name, value);
    this.placed.set('load_time', literal(loadTime).text);
    for (const { name, table } of plan.inputs) this.placed.set(`pinned.${name}`, table);
    this.newColumns = change.newColumns;
    this.hasNothingNew = !recompute && !plan.volatile && this.inputs.every(({ hasMoved }) => !hasMoved);
  }

  private setFlag(name: string, value: boolean): void {
    this.placed.set(name, literal(value).text);
    this.values.set(name, String(value));
  }

  bind(name: string, value: Cell): void {
    this.placed.set(name, literal(value).text);
    this.values.set(name, value);
  }

  valueFor(name: string): Cell | undefined {
    return this.values.get(name);
  }

  /** Defines the views of an input's changes that are among the names, the first time that each is asked for. */
  private async provide(names: readonly string[]): Promise<void> {
    for (const name of names) {
      const view = INPUT_VIEWS.find((each) => name.startsWith(`${each}.`));
      const pinned = this.inputs.find(({ input }) => name === `${view}.${input.name}`);
      if (!view || !pinned || view === 'pinned' || this.placed.has(name)) continue;
      if (view === 'lost') this.setFlag(name, await pinned.hasLost(this.session));
      else if (view === 'remapped')
        this.setFlag(name, this.valueFor('new_logic') === 'true' && !(await pinned.hasLost(this.session)));
      else {
        const own = id(`${this.plan.table}__${pinned.input.name}_${view}`);
        await this.session.execute(sql`CREATE OR REPLACE TEMPORARY VIEW ${own} AS ${pinned.view(view)}`.text);
        this.placed.set(name, own.text);
      }
    }
  }

  async needs(step: Step): Promise<boolean> {
    await this.provide(step.when ?? []);
    return isNeeded(step, (name) => this.valueFor(name));
  }

  async fill(text: string): Promise<string> {
    await this.provide(placeholdersIn(text));
    return inPreview(fillPlaceholders(text, (name) => this.placed.get(name)));
  }

  /** What to leave for the next run, once this one has loaded or failed. */
  marksAfter(hasLoaded: boolean): Marks {
    const pins = Object.fromEntries(this.inputs.map(({ input, pin }) => [input.name, pin ?? UNVERSIONED]));
    if (hasLoaded) return { logic: this.plan.logic, inputs: pins, failed: [] };
    return { ...this.marks, failed: [...this.marks.failed, pins] };
  }
}
