import { test } from 'vitest';
import { columns, design } from '../support/design';
import { expectSameAsPreview } from './against-preview';
import { CHANGES, DATA, dimension, EVENTS, FEED, SNAPSHOTS } from './streams';

test('SCD0, SCD1 and SCD2 agree on late rows, ties, NULLs, deletes, returns and replays', async (context) => {
  const tables = [
    dimension('dim_first', 0, CHANGES),
    dimension('dim_latest', 1, { ...CHANGES, surrogate_key: 'sha256' }),
    dimension('dim_history', 2, { ...CHANGES, track: ['tier'], overwrite: ['balance'], open_valid_to: '9999-12-31' }),
    dimension('dim_timely', 2, { ...CHANGES, late: 'ignore', surrogate_key: 'row_number' }),
  ];
  await expectSameAsPreview(context, design(tables, EVENTS));
});

test('snapshots agree on keys that leave and return, and on a late snapshot', async (context) => {
  const load = { source: 'snapshots', snapshot: true };
  const tables = [
    dimension('dim_placed', 2, { ...load, sequence_by: 'taken_at' }),
    dimension('dim_as_loaded', 2, load),
    dimension('dim_flagged', 1, { ...load, soft_delete: true }, 'is_deleted BOOLEAN'),
  ];
  await expectSameAsPreview(context, design(tables, SNAPSHOTS));
});

test('the Fabricks style agrees in each mode, with reloads and two sources', async (context) => {
  const job = (name, type, options, ...outputs) => ({
    table_name: name,
    scd_type: type,
    business_key: { columns: ['aisle', 'slot'] },
    load: { style: 'fabricks', source: 'feed', ...options },
    columns: [...DATA, ...columns(...outputs)],
  });
  const flags = ['__source STRING', '__is_current BOOLEAN', '__is_deleted BOOLEAN'];
  const window = ['__key STRING', '__valid_from TIMESTAMP', '__valid_to TIMESTAMP', ...flags];
  const tidy = { deduplicate: true, rectify_as_upserts: true };
  const tables = [
    job('dim_kept', 0, { source: 'snapshots', deduplicate: true }),
    job('dim_merged', 1, tidy, ...flags),
    job('dim_shown', 1, { ...tidy, mode: 'memory' }, ...flags),
    job('dim_versioned', 2, tidy, ...window),
    job('dim_rebuilt', 2, { ...tidy, mode: 'complete' }, ...window),
  ];
  await expectSameAsPreview(context, design(tables, { ...FEED, ...SNAPSHOTS }));
});
