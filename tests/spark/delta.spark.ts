import { expect, test } from 'vitest';
import { spark } from './bridge';

test('Delta stops a MERGE that has two source rows for one target row', async () => {
  await spark('CREATE TABLE twice USING DELTA AS SELECT 1 AS id, 0 AS n');
  const merge =
    'MERGE INTO twice t USING (SELECT 1 AS id, explode(array(1, 2)) AS n) s ON t.id = s.id WHEN MATCHED THEN UPDATE SET *';
  await expect(spark(merge)).rejects.toThrow('DELTA_MULTIPLE_SOURCE_ROW_MATCHING_TARGET_ROW_IN_MERGE');
});
