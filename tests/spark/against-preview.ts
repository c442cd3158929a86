import { isDeepStrictEqual } from 'node:util';
import { preview, readTables } from '../export/previewed';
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
    return [name, ...dependsOn].some(changed) || reads.some((source) => sources.has(source));
  });
}

/** Loads the design's samples on Spark, and expects the preview's rows after each batch. */
export async function expectSameAsPreview(context, files, { setUp, load } = BUNDLE) {
  const { batches, plans, sources, errors } = await preview(files);
  context.expect(errors).toEqual([]);
  context.expect(Object.values(batches.at(-1).tables).flat()).not.toEqual([]);
  const lakehouse = await new Lakehouse(context).deploy(files);
  await lakehouse.createSources(sources);
  await setUp(lakehouse);
  for (const [index, batch] of batches.entries()) {
    await lakehouse.receive(batch.sources);
    await load(lakehouse, { ...batch, loaded: worthLoading({ ...batch, plans }, batches[index - 1]) });
    context
      .expect(await readTables(lakehouse.model, lakehouse.rows), `after batch ${batch.number}`)
      .toEqual(batch.tables);
  }
  return lakehouse;
}
