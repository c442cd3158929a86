import type { LoadSpec, Tracking } from '../../spec';
import { isCurrentVersion, isRealMember } from '../../spec';
import type { Field, Sql } from '../../sql';
import { comparable, comparables, gold, groupedBy, lines, NOTHING, named, selectPacked, sql, where } from '../../sql';
import type { Step } from '../plan';
import { assert } from '../plan';

// A load never stores two rows that its MERGE cannot tell apart, but a table that it takes over may hold them.

const ADVICE = 'Nothing says which is right. Delete or mend the others, and run again.';

const repeated = ({ table }: LoadSpec, fields: readonly Field[], condition: Sql = NOTHING) =>
  lines(
    selectPacked([...fields.map((field) => named(comparable(field, 't'), field)), sql`count(*) AS stored_rows`]),
    sql`FROM ${gold(table.name)} AS t`,
    where(isRealMember(table, 't'), condition),
    sql`${groupedBy(comparables(fields, 't'))} HAVING count(*) > 1`,
  );

function checkStarts(spec: LoadSpec, { from }: Tracking): Step {
  const message = `${spec.table.name} holds several versions of these keys with one start. ${ADVICE}`;
  return assert(
    'fail',
    'Check that no two stored versions share a start',
    message,
    repeated(spec, [...spec.key, from]),
  );
}

function checkCurrent(spec: LoadSpec): Step {
  const message = `${spec.table.name} holds several current versions of these keys. ${ADVICE}`;
  const query = repeated(spec, spec.key, isCurrentVersion(spec.table, 't'));
  return assert('fail', 'Check that no key has two current versions', message, query);
}

/** What must hold of rows that the load did not write. */
export function storedKeyChecks(spec: LoadSpec): Step[] {
  const { write, key, lookups, isView, table } = spec;
  if (isView) return [];
  // A history with events is rebuilt from its starts, which closes every version but the last.
  if (write.kind === 'history')
    return [checkStarts(spec, write.tracking), ...(write.memory === 'versions' ? [checkCurrent(spec)] : [])];
  // Rows whose lookups miss may share a key, and a table that is only inserted into matches none.
  if (write.kind !== 'keyed' || write.keeps === 'first' || lookups.some(({ column }) => key.includes(column)))
    return [];
  const message = `${table.name} holds several rows of these keys. ${ADVICE}`;
  return [assert('fail', 'Check that no two stored rows share a key', message, repeated(spec, key))];
}
