import type { LoadSpec } from '../../spec';
import type { Sql } from '../../sql';
import { id, parameter, sql, when } from '../../sql';
import type { LoadDraft } from '../draft';
import { bound } from '../placeholders';

// In a source that is appended to, the latest snapshot is what has arrived since the last.

/** Whether a run with no new snapshot reads the last one again, because another input may have changed its values. */
const rereads = ({ snapshot, order, write, inputs, main }: LoadSpec) =>
  snapshot?.arrivalColumn !== undefined &&
  !order.ignoresLate &&
  (write.kind === 'keyed' || write.kind === 'history') &&
  inputs.some(({ name }) => name !== main?.name);

/** False in such a run. What the last snapshot lacks by then was purged. */
export const isDelivered = (spec: LoadSpec) => when(rereads(spec), bound('is_delivered', 'BOOLEAN'));

export function latestDelivery(draft: LoadDraft, rows: Sql): Sql {
  const name = draft.spec.snapshot?.arrivalColumn;
  if (name === undefined) return rows;
  const [lastMark, firstMark] = [`last ${name}`, `first ${name} of the last snapshot`];
  const [arrival, last, first] = [id(name), parameter('last_delivery'), parameter('first_delivery')];
  const isNew = sql`${last} IS NULL OR ${arrival} > ${last}`;
  const delivered = isDelivered(draft.spec);
  draft.bind(['last_delivery'], 'Recall when the last snapshot arrived', sql`SELECT ${draft.recall(lastMark)}`);
  if (delivered.text) {
    const query = sql`SELECT (SELECT count(*) FROM ${rows} AS delivered WHERE ${isNew}) > 0, ${draft.recall(firstMark)}`;
    draft.bind(['is_delivered', 'first_delivery'], 'Find out whether another has arrived', query);
  }
  const taken = delivered.text ? sql`if(${delivered}, ${isNew}, ${arrival} BETWEEN ${first} AND ${last})` : isNew;
  const view = draft.view(
    'delivery',
    `Take the rows that have arrived since${delivered.text ? ', or else the last snapshot again' : ''}`,
    sql`SELECT * FROM ${rows} AS delivered WHERE ${taken}`,
  );
  draft.skipIf(
    'Stop if no new snapshot has arrived',
    sql`SELECT count(*) AS row_count FROM ${view} HAVING count(*) = 0`,
  );
  if (delivered.text) {
    const end = (bounding: Sql, before: Sql) =>
      sql`if(${delivered}, (SELECT CAST(${bounding}(${arrival}) AS STRING) FROM ${view}), ${before})`;
    draft.mark(firstMark, end(sql`min`, first));
    draft.mark(lastMark, end(sql`max`, last));
  } else draft.mark(lastMark, sql`(SELECT max(${arrival}) FROM ${view})`);
  return view;
}
