import type { InputView, PlanInput } from '../compile';
import { inPreview } from '../compile';
import type { SparkSession } from '../emulator';
import { nameParts } from '../model';
import type { Sql } from '../sql';
import { bracket, comparables, id, join, literal, refs, sql, when } from '../sql';

/** The Delta table and the version of it that a run read. */
export interface Pin {
  readonly id: string;
  readonly version: number;
}

/** How a run reads: all keys, only those that changed, or all keys as if Silver kept no versions. */
export type ReadingMode = 'whole' | 'changes' | 'blind';

const SIGN = sql`if(_change_type IN ('insert', 'update_postimage'), 1, -1)`;

/** One input of a run, with what has changed in it since the last. */
export class PinnedInput {
  readonly pin?: Pin;
  /** Whether the changes can be told. On a first run they can: every row is new. */
  readonly isKnown: boolean;
  readonly hasMoved: boolean;
  private readonly table: Sql;
  private readonly feed: Sql;
  private readonly columns: Sql;
  private readonly compared: Sql;
  private readonly hasLostRows: boolean;
  /** The versions that failed runs saw, each of which ends a wave of arrivals. */
  private readonly waves: readonly number[];

  constructor(
    session: SparkSession,
    readonly input: PlanInput,
    private readonly last: Pin | undefined,
    failed: readonly Pin[],
    isBlind: boolean,
  ) {
    const parts = nameParts(inPreview(input.table));
    const state = session.describeTable(parts);
    this.table = id(...parts);
    this.feed = sql`table_changes(${literal(this.table.text)}, ${literal((last?.version ?? -1) + 1)})`;
    this.columns = state ? join(refs(state.columns)) : sql`*`;
    this.compared = join(comparables(state?.columns ?? []));
    this.pin = state?.version === undefined || isBlind ? undefined : { id: state.id, version: state.version };
    this.hasMoved = !this.pin || this.pin.id !== last?.id || this.pin.version !== last.version;
    const hasFeed = this.pin !== undefined && (state?.feedSince ?? Infinity) <= (last?.version ?? -1) + 1;
    this.isKnown = !this.hasMoved || (last ? hasFeed && last.id === this.pin?.id : true);
    this.hasLostRows = this.hasMoved && (state?.lastRemoval ?? -1) > (last?.version ?? -1);
    this.waves = hasFeed ? failed.flatMap((pin) => (pin.id === this.pin?.id ? pin.version : [])) : [];
  }

  /** The query behind a placeholder such as `${added.orders}`. */
  view(view: Exclude<InputView, 'lost' | 'remapped' | 'pinned'>): Sql {
    const rows = (from: Sql, wave = sql`1`) =>
      sql`SELECT ${this.columns}${when(view === 'arrived', sql`, struct(${this.columns}) AS __row, ${wave} AS __wave`)} FROM ${from}`;
    const isGain = view === 'added' || view === 'arrived' || view === 'changed';
    const hasNone = !this.isKnown || !this.hasMoved || !(isGain || (this.last && this.hasLostRows));
    if (hasNone) return rows(sql`${this.table} WHERE FALSE`);
    if (!this.last && (view !== 'arrived' || this.waves.length === 0)) return rows(this.table);

    const { feed } = this;
    const wave = join([sql`1`, ...this.waves.map((end) => sql`if(_commit_version > ${literal(end)}, 1, 0)`)], ' + ');
    if (view === 'changed' || !this.hasLostRows) return rows(feed, wave);
    // Copy for copy, a row that came and went cancels out.
    const row = this.compared;
    const netted = sql`
      SELECT *, ${SIGN} AS __sign, sum(${SIGN}) OVER (PARTITION BY ${row}) AS __net,
        row_number() OVER (PARTITION BY ${row}, ${SIGN} ORDER BY _commit_version DESC) AS __copy
      FROM ${feed}`;
    const kinds = {
      added: sql`__sign = 1`,
      arrived: sql`__sign = 1`,
      removed: sql`__sign = -1`,
      corrected: sql`_change_type = 'update_preimage'`,
      purged: sql`_change_type = 'delete'`,
    };
    return rows(sql`${bracket(netted)} AS netted WHERE ${kinds[view]} AND __copy <= __net * __sign`, wave);
  }

  /** False only when no row is known to have left. */
  async hasLost(session: SparkSession): Promise<boolean> {
    if (!this.isKnown) return true;
    if (!this.last || !this.hasLostRows) return false;
    const lost = sql`SELECT 1 FROM ${this.feed} GROUP BY ${this.compared} HAVING sum(${SIGN}) < 0 LIMIT 1`;
    return (await session.execute(lost.text)).rows.length > 0;
  }
}
