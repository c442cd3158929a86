import { auditColumns } from '../../model/questions';
import type { LoadContext } from '../context';
import type { Step } from '../plan';
import { countChecks } from './counts';
import { fanOutChecks } from './joins';
import { grainChecks, historyChecks } from './keys';
import { orphanChecks } from './orphans';
import { skipCheck, userCheck } from './users';
import { nullChecks, rangeChecks } from './values';

/** These follow from the design alone, and so can raise no problem. */
const IMPLIED_CHECKS = [grainChecks, historyChecks, nullChecks];
const TABLE_CHECKS = [orphanChecks, rangeChecks, countChecks];

export const checksBefore = (context: LoadContext): Step[] => [
  ...skipCheck(context),
  ...userCheck(context, 'pre_run'),
  ...fanOutChecks(context),
];

/** These only read the table and its parents, so they also validate a deployed one. */
export function checksAfter(context: LoadContext): Step[] {
  const { table, load, report } = context;
  if (load.checks?.freshness_minutes && !Object.values(auditColumns(table)).some(Boolean)) {
    const message = `freshness_minutes has no effect: ${table.name} has no record_updated_timestamp to tell its age by.`;
    report('warning', 'load-option-ignored', message, ['load', 'checks', 'freshness_minutes']);
  }
  const all = [...(context.needsSql ? IMPLIED_CHECKS : []), ...TABLE_CHECKS];
  return [...all.flatMap((checks) => checks(context)), ...userCheck(context, 'post_run')];
}
