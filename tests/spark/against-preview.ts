import { isDeepStrictEqual } from 'node:util';
import { previewedBatches, readTables } from '../support/previewed-batches';
import { Lakehouse } from './lakehouse';

export const BUNDLE = {
  setUp: (lakehouse) => lakehouse.run('setup_tables'),
  load: (lakehouse, { loadTime, loaded }) =>
    lakehouse.run('merge_gold_tables', { load_time: loadTime, tables: loaded.join() }),
};

/** Spark is slow, so a load is left out when nothing that it reads has changed, and it changed nothing in the preview. */
function worthLoading({ loaded, sources, tables, plans }, previous) {
  const changed = (name) => !isDeepStrictEqual(tables[name], previous?.tables[name]);
  return loaded.filter((name) => {
    const { reads, dependsOn } = plans.find(({ table }) => table === name);
    return !previous || [name, ...dependsOn].some(changed) || reads.some((source) => sources.has(source));
  });
}

/** The preview takes a failed batch back whole, from Silver too. So the job only rehearses one that others follow. */
async function expectFailure(lakehouse, { sources, loadTime, loaded, tables }, isLast) {
  const { expect } = lakehouse.context;
  const versions = await Promise.all([...sources.keys()].map((name) => lakehouse.version(lakehouse.silver(name))));
  await lakehouse.receive(sources);
  const parameters = { load_time: loadTime, tables: loaded.join(), dry_run: String(!isLast) };
  const { error, log } = await lakehouse.attempt('merge_gold_tables', parameters);
  const failed = loaded.at(-1);
  expect(error, log).toContain(`${failed} failed: `);
  if (!lakehouse.model.tables.some(({ name, load }) => name === failed && load.mode === 'memory'))
    expect((await readTables(lakehouse.model, lakehouse.rows))[failed]).toEqual(tables[failed]);
  for (const [index, name] of [...sources.keys()].entries())
    await lakehouse.rows(`RESTORE TABLE ${lakehouse.silver(name)} TO VERSION AS OF ${versions[index]}`);
}

/** Loads the design's samples on Spark, and expects the preview's rows after each batch. */
export async function expectSameAsPreview(context, files, { setUp, load, storage, runner } = BUNDLE) {
  const { batches, plans, sources, errors } = await previewedBatches(files);
  if (!batches.some(({ failed }) => failed)) context.expect(errors).toEqual([]);
  context.expect(plans).not.toEqual([]);
  const lakehouse = await new Lakehouse(context, runner).deploy(files);
  await lakehouse.createSources(sources, storage);
  await setUp(lakehouse);
  for (const batch of batches) {
    if (batch.failed) {
      await expectFailure(lakehouse, batch, batch === batches.at(-1));
      continue;
    }
    const previous = batches.findLast(({ number, failed }) => number < batch.number && !failed);
    await lakehouse.receive(batch.sources);
    await load(lakehouse, { ...batch, loaded: worthLoading({ ...batch, plans }, previous) });
    context
      .expect(await readTables(lakehouse.model, lakehouse.rows), `after batch ${batch.number}`)
      .toEqual(batch.tables);
  }
  return lakehouse;
}
