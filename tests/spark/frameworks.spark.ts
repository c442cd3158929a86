import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { runExport } from '../../src/core/export/targets';
import { exampleNames, loadExample } from '../../src/core/project/examples';
import { readProject } from '../../src/core/project/read-project';
import { writeFiles } from '../../src/platform/node/write-files';
import { corpusPath, hasCorpus } from '../corpus';
import { python } from './bridge';

const scratch = mkdtempSync(join(tmpdir(), 'starsmith-frameworks-'));
afterAll(() => rmSync(scratch, { recursive: true }));

/** Exports every example, and gives the paths of the files with that ending. */
async function exported(target, ending) {
  const paths = [];
  for (const name of exampleNames) {
    const files = await loadExample(name);
    const written = (await runExport(target, { model: readProject(files).model, files })).files;
    writeFiles(join(scratch, target, name), written);
    paths.push(...[...written.keys()].map((path) => join(scratch, target, name, path)));
  }
  const wanted = paths.filter((path) => path.endsWith(ending));
  expect(wanted.length).toBeGreaterThanOrEqual(exampleNames.length);
  return wanted;
}

test.skipIf(!hasCorpus)("the Fabricks jobs pass Fabricks' schema, with unknown keys forbidden", async () => {
  const schema = corpusPath('fabricks-gold', 'job-schema-gold.json');
  expect(await python('fabricks_faults', { paths: await exported('fabricks', '.yml'), schema })).toEqual([]);
});

test('the EasyFabric notebooks pass ruff', async () => {
  expect(await python('ruff_faults', { paths: await exported('easyfabric', '.py') })).toEqual([]);
});
