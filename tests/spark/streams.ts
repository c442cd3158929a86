import fc from 'fast-check';
import { csvLines } from '../../src/core/data/write-rows';
import { columns } from '../support/design';

const BATCHES = [1, 2, 3];
const oneOf = fc.constantFrom;

/** Few values for each, so that ties, repeats, returns and late rows are common. */
const KEY = { aisle: oneOf('a', 'a||b', 'A', '', null), slot: oneOf('b||c', 'c', 'c ', '-1', null) };
const ATTRIBUTES = {
  tier: oneOf('gold', 'Gold', 'gold ', '', null),
  select: oneOf('é', '😀', '～', "it's", null),
  balance: oneOf('0.000000000000000001', '99999999999999999999.999999999999999999', null),
};
const INSTANT = oneOf(...[1, 2, 3, 4, 5].map((day) => `2024-03-0${day} 12:00:00`), '2024-03-03 12:00:00.000001');

export const DATA = columns('aisle STRING', 'slot STRING', 'tier STRING', 'select STRING', 'balance DECIMAL(38,18)');

function source(name, kind, extra, rowsOf) {
  const declared = [...DATA, ...columns(...extra)];
  const header = declared.map((column) => column.name);
  const batchFile = (batch) => csvLines([header, ...rowsOf(batch).map((row) => header.map((column) => row[column]))]);
  return Object.fromEntries([
    [`sources/${name}.yaml`, { name, kind, columns: declared }],
    ...BATCHES.map((batch) => [`samples/${name}/0${batch}.csv`, batchFile(batch)]),
  ]);
}

const draw = (fields, seed, numRuns) =>
  fc.sample(fc.record({ ...KEY, ...ATTRIBUTES, ...fields }), { seed, numRuns, unbiased: true });

const oncePerKey = (rows) => [...new Map(rows.map((row) => [JSON.stringify([row.aisle, row.slot]), row])).values()];

/** Changes to 25 keys, out of order, with a part of each batch sent again in the next. */
export const EVENTS = source('events', 'changes', ['changed_at TIMESTAMP', 'op STRING', 'arrival INT'], (batch) => {
  const drawn = (seed, count) =>
    draw({ changed_at: INSTANT, op: oneOf('upsert', 'upsert', 'upsert', 'delete') }, seed, count);
  return [...drawn(batch, 70), ...drawn(batch - 1, 10)].map((row) => ({ ...row, arrival: String(batch) }));
});

/** Keys leave and return, and the last snapshot was taken between the first two. */
export const SNAPSHOTS = source('snapshots', 'state', ['taken_at TIMESTAMP'], (batch) =>
  oncePerKey(draw({ select: oneOf('x'), balance: oneOf(null) }, 10 + batch, 30)).map((row) => ({
    ...row,
    taken_at: `2024-03-0${[1, 5, 3][batch - 1]} 00:00:00`,
  })),
);

/** As Fabricks takes it: two sources, upserts and deletes, a reload in the second batch and late rows in the third. */
export const FEED = source(
  'feed',
  'state',
  ['__source STRING', '__timestamp TIMESTAMP', '__operation STRING'],
  (batch) =>
    [0, 1].flatMap((step) =>
      ['east', 'west'].flatMap((origin, index) => {
        const operation =
          batch === 2 && step === 1 && index === 0 ? oneOf('reload') : oneOf('upsert', 'upsert', 'delete');
        const day = [
          [1, 2],
          [4, 5],
          [3, 7],
        ][batch - 1][step];
        const rows = oncePerKey(
          draw({ __operation: operation, balance: oneOf(null) }, 100 * batch + 10 * step + index, 12),
        );
        return rows.map((row) => ({ ...row, __source: origin, __timestamp: `2024-03-0${day} 00:00:00` }));
      }),
    ),
);

const WINDOW = ['effective_from TIMESTAMP', 'effective_to TIMESTAMP', 'is_current BOOLEAN'];

export const dimension = (name, type, load, ...more) => ({
  table_name: name,
  scd_type: type,
  primary_key: { columns: ['member_key'] },
  business_key: { columns: ['aisle', 'slot'] },
  load,
  columns: [
    ...columns(`member_key ${load.surrogate_key === 'row_number' ? 'BIGINT' : 'STRING'}!`),
    ...DATA,
    ...columns(...(type === 2 ? WINDOW : []), 'record_updated_timestamp TIMESTAMP', ...more),
  ],
});

export const CHANGES = { source: 'events', sequence_by: 'changed_at', delete_when: "op = 'delete'" };
