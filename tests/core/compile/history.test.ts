import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileProject } from '../../../src/core/compile';
import { runPlan, setUpPlan } from '../../../src/core/preview/run-plan';
import { NO_MARKS } from '../../../src/core/preview/run-state';
import { AUDIT, HISTORY, modelOf, table } from '../../support/design';
import { rowsOf, session } from '../../support/loading';
import { expectedRows } from './history-model';

// One stream has many keys, each with a story of its own, so a few streams cover much.
const RUNS = { seed: Number(process.env.SEED ?? 1), numRuns: Number(process.env.RUNS ?? 2), endOnFailure: true };
const KEYS = 40;

const time = (at) => `2024-01-${String(at + 10)} 00:00:00`;
const text = (...values) => fc.constantFrom(null, ...values);
const values = { city: text('', 'a', 'B'), phone: text('p', 'q'), name: text('m', 'n') };
const id = fc.integer({ min: 0, max: KEYS }).map((n) => n || null);
const event = fc.record({ id, at: fc.nat(7), deleted: fc.nat(4).map((n) => n === 0), ...values });
const many = (item, min, max) => fc.array(item, { minLength: min, maxLength: max });
const batch = fc.record({
  at: fc.nat(5),
  events: many(event, KEYS, 2 * KEYS),
});

const COLUMNS = Object.entries({
  id: 'INT',
  at: 'TIMESTAMP',
  deleted: 'BOOLEAN',
  city: 'STRING',
  phone: 'STRING',
  name: 'STRING',
}).map(([name, type]) => ({ name, type }));

let writing = 'replace';

function write(events) {
  const cell = (event, name) => (name === 'at' ? time(event.at) : (event[name]?.toString() ?? null));
  const rows = events.map((event) => COLUMNS.map(({ name }) => cell(event, name)));
  return session.writeSource(['events'], { columns: COLUMNS, rows }, writing);
}

let marks = NO_MARKS;

async function setUp(scdType, keyType, options) {
  const columns = [
    `sk ${keyType}!, id INT, city STRING, phone STRING, name STRING`,
    AUDIT,
    ...(scdType === 2 ? [HISTORY] : []),
  ];
  const tracking = scdType === 2 && { track: ['city'], overwrite: ['name'] };
  // An SCD0 keeps no events, so it cannot tell what follows a row that a later delivery deletes at its very instant.
  const kind = scdType === 0 ? 'changes' : 'batch';
  writing = scdType === 0 ? 'append' : 'replace';
  const load = { source: 'events', delete_when: 'deleted', ...tracking, ...options };
  const design = table('dim_t', columns.join(', '), { key: 'sk', business: 'id', scd_type: scdType, load });
  const [plan] = compileProject(modelOf({ tables: [design], files: { 'sources/events.yaml': `kind: ${kind}` } }), {
    ddlProfile: 'oss',
  }).plans;
  marks = NO_MARKS;
  await session.reset();
  await write([]);
  await setUpPlan(session, plan, time(0));
  return plan;
}

async function load(plan, loadTime) {
  const {
    status,
    error,
    findings,
    marks: left,
  } = await runPlan(session, plan, { loadTime, marks, reading: 'changes' });
  marks = left;
  expect(status, error?.error.message ?? findings.at(-1)?.message).toBe('loaded');
}

async function expectRows(scdType, expected) {
  const window = scdType === 2 ? ', effective_from, effective_to, is_current' : '';
  const { rows } = await session.execute(`SELECT id, city, phone, name${window} FROM dim_t`);
  const cells = ({ id, city, phone, name, from, to }) => [
    id?.toString() ?? null,
    city,
    phone,
    name,
    ...(window ? [time(from), to === null ? null : time(to), String(to === null)] : []),
  ];
  const sorted = (all) => all.map((row) => JSON.stringify(row)).sort();
  expect(sorted(rows)).toEqual(sorted(expected.map(cells)));
}

/** Keys are unique, and one that was given to an entity is never given to another. */
async function expectSoundKeys(owners) {
  const { rows } = await session.execute('SELECT sk, id FROM dim_t');
  expect(new Set(rows.map(([key]) => key)).size).toBe(rows.length);
  expect(rows.filter(([key, id]) => owners.has(key) && owners.get(key) !== id)).toEqual([]);
  for (const [key, id] of rows) owners.set(key, id);
}

const SEQUENCED = { sequence_by: 'at' };
const SNAPSHOTS = { sequence_by: 'at', snapshot: true };

test.each([
  [0, 'STRING', SEQUENCED],
  [1, 'STRING', SEQUENCED],
  [1, 'INT', SNAPSHOTS],
  [2, 'STRING', SEQUENCED],
  [2, 'INT', SEQUENCED],
  [2, 'STRING', SNAPSHOTS],
])('SCD%i with a %s key and %j is a function of the events so far', (scdType, keyType, options) =>
  fc.assert(
    fc.asyncProperty(many(batch, 5, 6), async (batches) => {
      const plan = await setUp(scdType, keyType, options);
      const [all, snapshots, owners] = [[], [], new Map()];
      for (const [index, { at, events: drawn }] of batches.entries()) {
        // An SCD0 keeps a member once it has one, even if a later delete ties with its only row.
        const told = drawn.filter(({ deleted }) => scdType !== 0 || index === 0 || !deleted);
        const events = told.map((event) => ({ ...event, batch: index, ...(options.snapshot && { at }) }));
        all.push(...events);
        if (options.snapshot) snapshots.push(at);
        await write(events);
        await load(plan, time(index));
        await expectRows(scdType, expectedRows(scdType, all, snapshots));
        await expectSoundKeys(owners);
      }
    }),
    RUNS,
  ),
);

test.each([
  [1, 'INT', {}],
  [2, 'INT', { overwrite: [], track: ['city'] }],
  [2, 'STRING', { overwrite: [], track: ['city'], snapshot: true }],
  [2, 'INT', { snapshot: true }],
  [2, 'STRING', { sequence_by: 'at', late: 'ignore' }],
])('SCD%i with a %s key and %j follows batches that come in order', (scdType, keyType, options) =>
  fc.assert(
    fc.asyncProperty(many(batch, 4, 5), async (batches) => {
      const plan = await setUp(scdType, keyType, options);
      const [all, snapshots, owners] = [[], [], new Map()];
      for (const [index, { events: drawn }] of batches.entries()) {
        const at = (event) => (options.sequence_by ? 3 * index + (event.at % 3) : index);
        // With no sequence, nothing would order two rows of one key.
        const ordered = options.sequence_by ? drawn : [...new Map(drawn.map((event) => [event.id, event])).values()];
        const events = ordered.map((event) => ({ ...event, at: at(event), ...(options.overwrite && { name: null }) }));
        all.push(...events);
        if (options.snapshot) snapshots.push(index);
        await write(events);
        await load(plan, time(index));
        await expectRows(scdType, expectedRows(scdType, all, snapshots));
        await expectSoundKeys(owners);
      }
    }),
    RUNS,
  ),
);

test('a table that was loaded before it had events places late rows among its versions', async () => {
  const stay = { id: 1, deleted: false, phone: null, name: null };
  const early = [
    { ...stay, at: 1, city: 'a' },
    { ...stay, at: 3, deleted: true, city: null },
    { ...stay, at: 5, city: 'a' },
  ];
  const late = [{ ...stay, at: 2, city: 'b' }];
  const plan = await setUp(2, 'STRING', SEQUENCED);
  await write(early);
  await load(plan, time(8));
  await session.execute('DELETE FROM work.dim_t__events');
  marks = NO_MARKS;
  await write(late);
  await load(plan, time(9));
  expect(await rowsOf('dim_t', 'city, effective_from, effective_to')).toEqual([
    'a,2024-01-11,2024-01-12',
    'a,2024-01-15,',
    'b,2024-01-12,2024-01-13',
  ]);
});
