import { preview, readTables } from '../export/previewed';
import { Lakehouse } from './lakehouse';

export const BUNDLE = {
  setUp: (lakehouse) => lakehouse.run('setup_tables'),
  load: (lakehouse, { loadTime, loaded }) =>
    lakehouse.run('merge_gold_tables', { load_time: loadTime, tables: loaded.join() }),
};

/** Loads the design's samples on Spark, and expects the preview's rows after each batch. */
export async function expectSameAsPreview(context, files, { setUp, load } = BUNDLE) {
  const { batches, sources, errors } = await preview(files);
  context.expect(errors).toEqual([]);
  context.expect(Object.values(batches.at(-1).tables).flat()).not.toEqual([]);
  const lakehouse = await new Lakehouse(context).deploy(files);
  await lakehouse.createSources(sources);
  await setUp(lakehouse);
  for (const batch of batches) {
    await lakehouse.receive(batch.sources);
    await load(lakehouse, batch);
    context
      .expect(await readTables(lakehouse.model, lakehouse.rows), `after batch ${batch.number}`)
      .toEqual(batch.tables);
  }
  return lakehouse;
}
