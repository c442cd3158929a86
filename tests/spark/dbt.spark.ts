import { execFile } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { describe, test } from 'vitest';
import { exampleNames, loadExample } from '../../src/core/api/examples';
import { locateSource } from '../../src/core/model/source-place';
import { printYaml } from '../../src/core/project/print-yaml';
import { isReplaced } from '../../src/core/spec';
import { constant, id } from '../../src/core/sql';
import { openNodeSession } from '../../src/platform/node/session';
import { writeFiles } from '../../src/platform/node/write-files';
import { columns, design, table } from '../support/design';
import { exported, messages, projectOf, scratchFolder } from '../support/exporting';
import { asLines, comparableRows, equalTables } from '../support/targets/comparing';
import { afterEachBatch } from '../support/targets/dbt-at-work';
import { CACHE } from './environment.mjs';

const run = (command, args, options = {}) => promisify(execFile)(command, args, { maxBuffer: 2 ** 28, ...options });

const VENV = resolve('.cache/dbt/venv');
const PYTHON = join(VENV, process.platform === 'win32' ? 'Scripts/python.exe' : 'bin/python');
const REQUIREMENTS = 'tests/spark/python/dbt-requirements.txt';
/** Leaves out a parser that dbt does not need here, and whose build downloads from GitHub. */
const OVERRIDES = 'tests/spark/python/dbt-overrides.txt';

/** dbt has an environment of its own, so that the other tests need not install it. */
async function install() {
  const [pins, installed] = [readFileSync(REQUIREMENTS, 'utf8'), join(VENV, 'installed.txt')];
  if (existsSync(installed) && readFileSync(installed, 'utf8') === pins) return;
  await run(process.env.PYTHON ?? 'python3', ['-m', 'venv', '--clear', VENV]);
  await run(PYTHON, ['-m', 'pip', 'install', '--quiet', 'uv']);
  await run(PYTHON, ['-m', 'uv', 'pip', 'install', '-r', REQUIREMENTS, '--override', OVERRIDES]);
  writeFileSync(installed, pins);
}

const PROFILE = {
  target: 'local',
  outputs: { local: { type: 'spark', method: 'session', host: 'localhost', schema: 'mart' } },
};

function delivery(model, name, { columns, rows }) {
  const table = id(model.settings.schemas.silver, locateSource(model, name).table).text;
  const typed = (cell, { type }) =>
    /^(ARRAY|MAP|STRUCT)/.test(type)
      ? `from_json(${constant(cell, 'STRING').text}, '${type}')`
      : constant(cell, type).text;
  const values = rows.map((row) => `(${row.map((cell, at) => typed(cell, columns[at]))})`);
  const given = rows.length > 0 ? `VALUES ${values}` : `SELECT ${columns.map(() => 'NULL')} WHERE FALSE`;
  return `INSERT ${isReplaced(model, name) ? 'OVERWRITE' : 'INTO'} ${table} ${given}`;
}

const created = (schema, name, columns) =>
  `CREATE TABLE ${id(schema, name).text} (${columns.map((column) => `${id(column.name).text} ${column.type}`)}) USING DELTA`;

async function answersTo(folder, steps) {
  writeFileSync(join(folder, 'steps.json'), JSON.stringify(steps));
  await run(PYTHON, ['-B', resolve('tests/spark/python/dbt_runner.py'), join(CACHE, 'ivy'), folder], { cwd: folder });
  return JSON.parse(readFileSync(join(folder, 'answers.json'), 'utf8'));
}

// Each starts a JVM.
describe.sequential('dbt build', () => {
  test('stops before a purge of Silver reaches Gold, and lets a correction pass', async (context) => {
    const { expect } = context;
    await install();
    const sales = table('fact_sales', 'id INT!, amount INT', { key: 'id', load: { source: 'sales' } });
    const settings = { format: 2, name: 'shop' };
    const source = { name: 'sales', kind: 'changes', columns: columns('id INT', 'amount INT') };
    const project = await exported(
      'dbt',
      design([sales], { 'starsmith.yaml': settings, 'sources/sales.yaml': source }),
      'oss',
    );
    const folder = scratchFolder(context);
    writeFiles(folder, new Map([...project.files, ['profiles.yml', printYaml({ shop: PROFILE })]]));
    const after = (statement, ...options) => [
      ['sql', statement],
      ['dbt', folder, ['run', ...options]],
      ['sql', 'SELECT * FROM mart.fact_sales ORDER BY id'],
    ];
    const answers = await answersTo(folder, [
      ['sql', 'CREATE SCHEMA silver'],
      ['sql', created('silver', 'sales', source.columns)],
      ...after('INSERT INTO silver.sales VALUES (1, 10), (2, 20)'),
      ...after('UPDATE silver.sales SET amount = 30 WHERE id = 2'),
      ...after('DELETE FROM silver.sales WHERE id = 1'),
      ...after('INSERT INTO silver.sales VALUES (3, 5)', '--vars', 'allow_removal: true'),
      ...after('INSERT INTO silver.sales VALUES (4, 5)'),
      ...after('INSERT OVERWRITE silver.sales VALUES (5, 5)'),
    ]);
    const outcomes = [0, 1, 2, 3, 4, 5].map((at) => [answers[3 + 3 * at].faults, answers[4 + 3 * at].join(' ')]);
    const stop = (operation) => [expect.stringMatching(`has lost rows since .* \\(${operation}, version`)];
    expect(outcomes).toEqual([
      [[], '1,10 2,20'],
      [[], '1,10 2,30'],
      [stop('DELETE'), '1,10 2,30'],
      [[], '2,30 3,5'],
      [[], '2,30 3,5 4,5'],
      [stop('WRITE'), '2,30 3,5 4,5'],
    ]);
  });

  test.for(exampleNames)("gives the preview's rows of %s, and passes its own tests", async (name, context) => {
    const { expect } = context;
    await install();
    const files = await loadExample(name);
    const { model } = projectOf(files);
    const project = await exported('dbt', files, 'oss');
    expect(messages(project, 'error')).toEqual([]);
    const folder = scratchFolder(context);
    writeFiles(folder, new Map([...project.files, ['profiles.yml', printYaml({ [model.settings.name]: PROFILE })]]));

    const steps = [];
    const add = (step, check = (answer) => expect.soft(answer.faults ?? [], String(step)).toEqual([])) =>
      steps.push({ step, check });
    const { silver, gold } = model.settings.schemas;
    const isBuilt = (table) => [...project.files.keys()].some((path) => path.endsWith(`/${table.name}.sql`));
    for (const schema of [silver, gold]) add(['sql', `CREATE SCHEMA ${schema}`]);
    for (const source of model.sources) add(['sql', created(silver, source.name, source.columns)]);
    for (const table of model.tables.filter((each) => !isBuilt(each)))
      add(['sql', created(gold, table.name, table.columns)]);

    const compared = equalTables('dbt', name, model);
    const batches = [];
    await afterEachBatch(await openNodeSession(), files, async (batch, read) => {
      const tables = [];
      for (const table of compared) tables.push(await read(table, 'gold'));
      batches.push({ ...batch, tables });
    });
    for (const { number, loadTime, sources, tables } of batches) {
      for (const [source, rows] of sources) add(['sql', delivery(model, source, rows)]);
      const skipped = number === batches.at(-1).number ? [] : ['--exclude-resource-type', 'unit_test'];
      add(
        ['dbt', folder, ['build', '--vars', JSON.stringify({ load_time: loadTime }), ...skipped]],
        ({ passed, faults }) => {
          console.log(
            `${name}, batch ${number}:`,
            passed,
            `${compared.length} of ${model.tables.length} tables compared`,
          );
          expect.soft(faults, `dbt build of batch ${number}`).toEqual([]);
          expect.soft(passed.test).toBeGreaterThan(0);
        },
      );
      for (const [at, table] of compared.entries()) {
        add(['sql', comparableRows(model, table, 'mart')], (rows) =>
          expect.soft(rows.faults ?? asLines(rows), `${table.name} after batch ${number}`).toEqual(tables[at]),
        );
      }
    }
    add(['metricflow', folder]);

    const answers = await answersTo(
      folder,
      steps.map(({ step }) => step),
    );
    for (const [at, { check }] of steps.entries()) check(answers[at]);
  });
});
