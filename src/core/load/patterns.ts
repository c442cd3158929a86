import type { Pattern } from '../model/load-options';
import { patternOf } from '../model/questions';
import type { Table } from '../model/types';
import type { LoadPattern } from './context';
import { loadScd0, loadScd1 } from './dimensions';
import { followsFabricks, loadFabricks } from './fabricks/load';
import { loadAccumulating } from './facts/accumulating';
import { loadAggregated, loadFactless, loadTransactions } from './facts/facts';
import { loadPeriodic } from './facts/periodic';
import { loadScd2 } from './history/scd2';
import { loadKeyed } from './keyed';

const LOAD_PATTERNS: Record<Pattern, LoadPattern> = {
  scd0: loadScd0,
  scd1: loadScd1,
  scd2: loadScd2,
  current_view: loadKeyed,
  junk: (context) => loadKeyed(context, { insertOnly: true }),
  date: loadKeyed,
  bridge: loadTransactions,
  transaction: loadTransactions,
  aggregated: loadAggregated,
  periodic_snapshot: loadPeriodic,
  accumulating_snapshot: loadAccumulating,
  factless: loadFactless,
  aggregate_view: loadAggregated,
  one_big_table: loadKeyed,
};

export const loaderOf = (table: Table): LoadPattern =>
  followsFabricks(table) ? loadFabricks : LOAD_PATTERNS[patternOf(table)];
