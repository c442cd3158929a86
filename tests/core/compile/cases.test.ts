import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { csvLines } from '../../../src/core/data/write-rows';
import { HISTORY, table } from '../../support/design';
import { runDesign, session } from '../../support/loading';

const CASES = join(import.meta.dirname, '../../fixtures/scd');

function designOf(folder, spec) {
  const attributes = Object.entries(spec.columns).map(([name, type]) => `${name} ${type}`);
  const columns = ['case_key STRING!', ...attributes, ...(spec.scd === 2 ? [HISTORY] : [])].join(', ');
  const load = {
    source: 'events',
    sequence_by: spec.sequence_by,
    snapshot: spec.snapshot,
    ...(spec.track && { track: spec.track }),
    ...(spec.operation && { delete_when: `${spec.operation} = 'delete'` }),
  };
  const batches = readdirSync(folder).filter((name) => name.startsWith('batch-'));
  return {
    tables: [table('dim_case', columns, { key: 'case_key', business: spec.keys.join(', '), scd_type: spec.scd, load })],
    files: Object.fromEntries(
      batches.map((name) => [name.replace('batch-', 'samples/events/'), readFileSync(join(folder, name), 'utf8')]),
    ),
  };
}

/** The cases leave out the zeros that fill a decimal to its scale, and quote only what they must. */
const comparable = (line) =>
  line
    .replace(/(\.\d*?)0+(?=,|$)/g, '$1')
    .replace(/\.(?=,|$)/g, '')
    .replace(/"([^",]+)"/g, '$1');

test.each(readdirSync(CASES))('%s', async (name) => {
  const folder = join(CASES, name);
  const spec = JSON.parse(readFileSync(join(folder, 'case.json'), 'utf8'));
  const design = designOf(folder, spec);
  async function afterBatch({ batch, failed }) {
    const file = join(folder, `expected-${String(batch.number).padStart(2, '0')}.csv`);
    const [header, ...expected] = readFileSync(file, 'utf8').split('\n').slice(0, -1);
    const { rows } = await session.execute(`SELECT ${header.replace(/\w+/g, '`$&`')} FROM dim_case`);
    const actual = rows.map((row) => csvLines([row]).slice(0, -1));
    expect(failed).toBe(spec.options.rejected_batches?.includes(batch.number) ?? false);
    expect(actual.map(comparable).sort(), `batch ${batch.number}`).toEqual(expected.map(comparable).sort());
  }
  const { batches } = await runDesign(design, { hooks: { afterBatch } });
  expect(batches).toHaveLength(Object.keys(design.files).length);
});
