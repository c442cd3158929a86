import type { Pattern } from '../model/load-options';
import { patternOf } from '../model/questions';
import type { Table } from '../model/types';

export type Mode = NonNullable<Table['load']['mode']>;

/** These patterns show what their source holds now, and keep nothing that it has lost. */
const DEFAULT_MODES: Partial<Record<Pattern, Mode>> = {
  aggregate_view: 'memory',
  one_big_table: 'complete',
  current_view: 'complete',
};

export const modeOf = (table: Table): Mode => table.load.mode ?? DEFAULT_MODES[patternOf(table)] ?? 'update';

export const isView = (table: Table) => modeOf(table) === 'memory';
