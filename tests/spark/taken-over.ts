import { migrate } from '../../src/core/migrate';
import { previewedBatches, readTables } from '../support/previewed-batches';
import { releasedFiles, releasedRows, releasedTables } from '../support/released';
import { Lakehouse } from './lakehouse';

/** A lakehouse as the released bundle left it after batch 2, with today's bundle deployed and the batches to come. */
export async function releasedLakehouse(context, name) {
  const files = migrate(await releasedFiles(name)).files;
  const { batches, sources } = await previewedBatches(files);
  const lakehouse = await new Lakehouse(context).deploy(files);
  await lakehouse.createSources(sources);
  for (const { sources } of batches.slice(0, 2)) await lakehouse.receive(sources);
  await lakehouse.rows('CREATE SCHEMA ${gold}', ...releasedTables(name));
  return { lakehouse, batches };
}

/** The job goes on from there, and gives the rows that the release would have given. */
export async function expectTakeover(context, name) {
  const { expect } = context;
  const { lakehouse, batches } = await releasedLakehouse(context, name);
  await lakehouse.run('setup_tables');
  expect((await lakehouse.rows("SHOW TABLES IN ${gold} LIKE '*__*'")).flat()).toEqual([]);
  for (const { number, sources, loadTime, loaded } of batches.slice(2)) {
    await lakehouse.receive(sources);
    const parameters = { load_time: loadTime, tables: loaded.join() };
    const { error } = await lakehouse.attempt('merge_gold_tables', parameters);
    if (error) {
      const causes = error.match(/\w+ failed: .*/g).filter((cause) => !cause.includes('Not loaded, because'));
      for (const cause of causes) expect(cause, error).toContain('The table was taken over');
      await lakehouse.load({ ...parameters, allow_removal: loaded.join() });
    }
    expect(await readTables(lakehouse.model, lakehouse.rows), `after batch ${number}`).toEqual(
      releasedRows(name, number),
    );
  }
}
