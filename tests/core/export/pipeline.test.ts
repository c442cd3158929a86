import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { exampleNames, loadExample } from '../../../src/core/api/examples';
import { readSamples } from '../../../src/core/data/read-samples';
import { runBatches } from '../../../src/core/preview/run-batches';
import { isReplaced } from '../../../src/core/spec';
import { columns, design } from '../../support/design';
import { exported, messages, projectOf } from '../../support/exporting';
import { session } from '../../support/session';
import { asLines, comparableRows, Differences, loadedTables } from '../../support/targets/comparing';
import { located, Pipeline } from '../../support/targets/pipeline-at-work';

const rowsOf = async (query) => asLines((await session.execute(query)).rows);

/** Runs the pipeline beside the preview, and calls back after each batch that the preview takes. */
async function play(files, afterRun) {
  const { model } = projectOf(files);
  const { files: written, problems } = await exported('pipeline', located(files, { gold: 'mart', work: 'mart_work' }));
  expect(messages({ problems }, 'error')).toEqual([]);
  const pipeline = new Pipeline(session, written);
  const seen = new Set();
  async function afterBatch({ batch, failed }) {
    if (failed) return;
    const changesOf = async (source) => {
      const [name, before] = [source.split('.').at(-1), `mart_work.${source.split('.').at(-1)}__seen`];
      const [now, old] = [source, `${before}_${pipeline.version - 1}`].map((table) => `SELECT * FROM ${table}`);
      await session.execute(`CREATE OR REPLACE TABLE ${before}_${pipeline.version} AS ${now}`);
      if (!seen.has(source) && seen.add(source)) return { insert: now };
      const isOverwritten = isReplaced(model, name) && batch.sources.has(name);
      return isOverwritten ? { delete: old, insert: now } : { insert: `${now} EXCEPT ALL ${old}` };
    };
    await pipeline.run(changesOf, batch.loadTime);
    await afterRun({ model, problems, batch });
  }
  await runBatches(session, model, await readSamples(files, model), { hooks: { afterBatch } });
  return { model, problems };
}

const expectSame = async ({ model, batch }, tables) => {
  for (const table of tables) {
    const [found, previewed] = ['mart', 'gold'].map((schema) => comparableRows(model, table, schema));
    expect.soft(await rowsOf(found), `${table.name}, batch ${batch.number}`).toEqual(await rowsOf(previewed));
  }
};

test.each(exampleNames)("a pipeline of %s gives the preview's rows, but for the known differences", async (name) => {
  const differences = new Differences();
  const { model, problems } = await play(await loadExample(name), async ({ model, batch }) => {
    for (const table of loadedTables(model)) {
      const read = (schema) => rowsOf(comparableRows(model, table, schema));
      differences.note(table.name, batch.number, await read('mart'), await read('gold'));
    }
  });
  differences.expectKnown('pipeline', name, model, problems);
});

const staff = (rules, ...batches) =>
  design(
    [
      {
        table_name: 'dim_person',
        scd_type: 1,
        primary_key: 'person_key',
        business_key: 'id',
        columns: columns('person_key STRING', 'id INT!', 'boss_key STRING', { name: 'grade', type: 'INT', rules }),
        foreign_keys: [{ columns: ['boss_key'], references: 'dim_person(person_key)' }],
        load: { source: 'staff', lookups: { boss_key: { match: { id: 'boss' } } } },
      },
    ],
    {
      'starsmith.yaml': { format: 2, catalog: 'main' },
      'sources/staff.yaml': { name: 'staff', kind: 'state', columns: columns('id INT', 'boss INT', 'grade INT') },
      ...Object.fromEntries(batches.map((rows, at) => [`samples/staff/0${at + 1}.csv`, `id,boss,grade\n${rows}\n`])),
    },
  );

test('a table that looks up its own rows finds them in the same run', async () => {
  let runs = 0;
  await play(staff(undefined, '1,,1\n2,1,2', '2,3,2\n3,,1'), (run) => {
    runs++;
    return expectSame(run, run.model.tables);
  });
  expect([runs, (await rowsOf("SELECT id FROM mart.dim_person WHERE boss_key = md5('3')")).join()]).toEqual([
    2,
    '["2"]',
  ]);
});

describe('a row rule', () => {
  const RULES = [{ accepted: [1, 2] }, { condition: 'grade < 2', action: 'warn' }];

  async function run(rows) {
    const { files } = await exported('pipeline', located(staff(RULES), { gold: 'mart' }));
    await session.reset();
    const insert = `SELECT * FROM VALUES ${rows} AS given(id, boss, grade)`;
    await new Pipeline(session, files).run(() => ({ insert }), '2025-01-01');
    return rowsOf("SELECT row_count FROM mart_work.dim_person__checks WHERE message LIKE '%break a rule%'");
  }

  test('is a check on Spark, which counts a warning and stops at a failure', async () => {
    expect(await run('(1, 1, 1), (2, 1, 2)')).toEqual(['["1"]']);
    await expect(run('(1, 1, 3)')).rejects.toThrow(/dim_person: Check the values/);
    await expect(run('(1, 1, 1), (1, 1, 2)')).rejects.toThrow(/share a key and differ/);
  });

  test('is an expectation on Databricks, which NULL meets', async () => {
    const text = (await exported('pipeline', staff(RULES))).files.get('transformations/gold/dim_person.sql');
    const found = [
      ...text.matchAll(/CONSTRAINT (valid_grade\w*) EXPECT (\(.*?IS NOT TRUE\))(\s+ON VIOLATION FAIL)?/gs),
    ];
    expect(found.map(([, name, , fails]) => [name, Boolean(fails)])).toEqual([
      ['valid_grade', true],
      ['valid_grade_2', false],
    ]);
    const met = `SELECT grade, ${found.map((each) => each[2])} FROM VALUES ('a', 2), ('a', 3), ('a', NULL) AS t(person_key, grade)`;
    expect(await rowsOf(met)).toEqual(['["2","true","false"]', '["3","false","false"]', '[null,"true","true"]']);
  });
});

test("the bundle's dev target writes schemas of its own, whatever the design calls the work schema", async () => {
  const files = staff().set(
    'starsmith.yaml',
    JSON.stringify({ format: 2, catalog: 'main', schemas: { work: 'kept' } }),
  );
  const { variables, targets } = parse((await exported('pipeline', files)).files.get('databricks.yml'));
  expect(variables.work_schema.default).toBe('kept');
  for (const name of ['gold_schema', 'work_schema']) expect(targets.dev.variables[name]).toMatch(/^dev_\$\{workspace/);
});

test('AUTO CDC takes the dimensions that it can, and the export names the others and the differences', async () => {
  const files = await loadExample('retail');
  const settings = `${files.get('starsmith.yaml')}pipeline: {auto_cdc: true}\n`;
  const result = await exported('pipeline', new Map([...files, ['starsmith.yaml', settings]]));
  const flows = [...result.files.values()].join().matchAll(/AUTO CDC INTO \$\{work\}\.(\w+).*?SCD TYPE (\d)/gs);
  expect([...flows].map(([, table, type]) => `${table} ${type}`)).toEqual([
    'dim_customer__cdc 2',
    'dim_product__cdc 1',
  ]);
  expect(messages(result, 'info')).toContain('dim_store does not go through AUTO CDC, because it has no sequence_by.');
  expect(messages(result, 'warning').filter((message) => /takes either/.test(message))).toEqual([
    expect.stringMatching(/^dim_customer/),
  ]);
});
