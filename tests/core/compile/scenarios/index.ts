import { BRIDGES } from './bridges';
import { COLUMN_CHANGES } from './column-changes';
import { COMBINATIONS } from './combinations';
import { CONSUMED } from './consumed';
import { DIMENSIONS } from './dimensions';
import { FACTS, INCREMENTS } from './facts';
import { FROZEN_TOTALS } from './frozen-totals';
import { GENERATED } from './generated';
import { HISTORIES } from './history';
import { JOINS } from './joins';
import { KEYS } from './keys';
import { KINDS } from './kinds';
import { LOOKUPS } from './lookups';
import { MOVING_INPUTS } from './moving-inputs';
import { QUERIED_BATCHES } from './queried-batches';
import { ROW_RULES } from './row-rules';
import { SNAPSHOT_JOINS } from './snapshot-joins';
import { TOGETHER } from './together';
import { UNIONS } from './unions';

/** By topic. The unit tests load them on DuckDB, and `npm run test:full` on Spark. */
export const SCENARIOS = [
  ['dimensions', DIMENSIONS],
  ['history', HISTORIES],
  ['surrogate keys', KEYS],
  ['facts', FACTS],
  ['incremental reads', INCREMENTS],
  ['lookups', LOOKUPS],
  ['bridges', BRIDGES],
  ['generated tables', GENERATED],
  ['combinations', COMBINATIONS],
  ['kinds of source', KINDS],
  ['inputs that move', MOVING_INPUTS],
  ['rows that were consumed', CONSUMED],
  ['changes to columns', COLUMN_CHANGES],
  ['joins', JOINS],
  ['unions', UNIONS],
  ['row rules', ROW_RULES],
  ['options together', TOGETHER],
  ['joins of snapshots', SNAPSHOT_JOINS],
  ['queries that join a batch', QUERIED_BATCHES],
  ['totals whose rows move', FROZEN_TOTALS],
];
