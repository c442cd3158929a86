import { describe, expect, test } from 'vitest';
import { exampleNames, loadExample } from '../../../src/core/api/examples';
import { checkProject } from '../../../src/core/lint/check-project';
import { migrate, readMigrated } from '../../../src/core/migrate';
import { previewedBatches } from '../../support/previewed-batches';
import { releasedFiles, releasedNames, releasedPlans, releasedRows, releasedTables } from '../../support/released';

/** The tables that an example has gained since. */
const ADDED = { clinic: ['dim_room', 'dim_time', 'fact_reminder_hour'] };

async function expectReleasedRows(name, files, added = []) {
  const { batches, errors } = await previewedBatches(files);
  expect(errors).toEqual([]);
  const released = ({ tables }) => Object.fromEntries(Object.entries(tables).filter(([each]) => !added.includes(each)));
  expect(batches.map(released)).toEqual([1, 2, 3].map((batch) => releasedRows(name, batch)));
}

/** A load as the SQL tab showed it, and as it was saved at the first keystroke. */
function scriptOf({ steps }) {
  const directive = ({ kind, name, action, rejects, message }) =>
    ({
      bind: `-- @bind ${name}\n`,
      skip_if: '-- @skip\n',
      assert: `-- @${rejects ? 'reject' : action === 'fail' ? 'fail' : 'warn'} ${message}\n`,
    })[kind] ?? '';
  return steps.map((step) => `-- ${step.title}\n${directive(step)}${step.sql};\n`).join('\n');
}

describe.each(releasedNames)('%s, as it was released', (name) => {
  test('migrates with no error, and loads the same rows after each batch', async () => {
    const files = await releasedFiles(name);
    const { model, problems, migration } = readMigrated(files);
    expect([...problems, ...checkProject(model, files)].filter(({ severity }) => severity === 'error')).toEqual([]);
    await expectReleasedRows(name, migration.files);
  });

  const keeping = releasedPlans(name).plans.filter(({ sideTables }) => sideTables.length > 0);

  test.runIf(keeping.length > 0)('loads them too once each load that keeps side tables has been edited', async () => {
    const edited = keeping.map((plan) => [`sql/${plan.table}.load.sql`, scriptOf(plan)]);
    const { files } = migrate(new Map([...(await releasedFiles(name)), ...edited]));
    for (const { table, sideTables } of keeping) {
      for (const side of sideTables) {
        const creation = `CREATE TABLE IF NOT EXISTS \${gold}.${side.name}`;
        const statement = files
          .get(`sql/${table}.load.sql`)
          .split(';\n')
          .find((each) => each.includes(creation));
        expect(statement).toMatch(new RegExp(side.columns.map((column) => `\\b${column.name}\\b`).join('[^]*')));
        expect(releasedTables(name).some((each) => each.startsWith(creation))).toBe(true);
      }
    }
    await expectReleasedRows(name, files);
  });

  test.runIf(exampleNames.includes(name))("has the rows of today's example", async () => {
    await expectReleasedRows(name, await loadExample(name), ADDED[name]);
  });
});
