import { expect } from 'vitest';
import { definedColumns, tableSql } from '../../src/core/compile';
import { csvLines } from '../../src/core/data/write-rows';
import { runPlan } from '../../src/core/preview/run-plan';
import { tentatively } from '../../src/core/preview/tentatively';
import { resolveTable } from '../../src/core/spec';
import { filesOf, lines, modelOf } from './design';
import { errorsAmong, previewed } from './previewed';
import { session } from './session';

export { session };

/** The rows as sorted CSV lines. A time of midnight is left out. */
export async function rowsOf(name, columns = '*', schema = 'gold') {
  const { rows } = await session.execute(`SELECT ${columns} FROM ${schema}.${name}`);
  return rows.map((row) => csvLines([row]).slice(0, -1).replaceAll(' 00:00:00', '')).sort();
}

export async function runDesign(design, options) {
  const { run, misread } = await previewed(session, filesOf(design), options);
  expect(errorsAmong(misread)).toEqual([]);
  return run;
}

const quarantines = (plans) =>
  plans.flatMap(({ memory }) => memory).filter(({ name }) => name.endsWith('__quarantine'));

const contents = (plans) =>
  Promise.all([
    ...plans.map(({ table }) => rowsOf(table)),
    ...quarantines(plans).map(({ name }) => rowsOf(name, '*', 'work')),
  ]);

const undone = (work) => tentatively(session, work, () => false);

/** What a load gives when it reads only what has changed, and is finished by a second run after each of its writes. */
function otherWay(plan, { loadTime }, marks) {
  const writes = plan.steps.filter(({ kind }) => kind === 'publish');
  const again = writes.flatMap((_, index) => writes.slice(0, index + 1));
  const steps = [...plan.steps, ...again];
  return undone(async () => {
    const { status } = await runPlan(session, { ...plan, steps }, { loadTime, marks, reading: 'changes' });
    return { status, tables: status === 'failed' ? undefined : await contents([plan]) };
  });
}

async function expectRefreshChangesNothing(plans, marks) {
  const before = await contents(plans);
  await undone(async () => {
    for (const plan of plans) {
      const options = { loadTime: '2030-01-01 00:00:00', marks: marks.get(plan.table), fullRefresh: true };
      const { status, error, findings } = await runPlan(session, plan, options);
      expect(status, error?.error.message ?? findings.at(-1)?.message).not.toBe('failed');
    }
    expect(await contents(plans), 'a full refresh').toEqual(before);
  });
}

/** Each table must have its definition's rows. */
export async function expectDefinitions(model) {
  for (const table of model.tables) {
    const names = definedColumns(resolveTable(model, table).spec).map(({ name }) => `\`${name}\``);
    const { rows } = await session.execute(tableSql(model, table).definition);
    const stored = await session.execute(`SELECT ${names} FROM gold.${table.name}`);
    expect(rows.map(String).sort(), `the definition of ${table.name}`).toEqual(stored.rows.map(String).sort());
  }
}

async function expectBatch({ gold = {}, quarantine, fails, warns }, { batch, failed, loads }) {
  const label = `batch ${batch.number}`;
  const said = (wanted) =>
    loads.flatMap(({ findings }) =>
      findings
        .filter(({ action }) => action === wanted)
        .map(
          ({ message, rows }) =>
            `${message} ${rows.rows
              .map((row) => row.join(','))
              .sort()
              .join('; ')}`,
        ),
    );
  const failures = [
    ...said('fail'),
    ...loads.flatMap(({ error }) => (error ? `${error.error.message}\n${error.sql}` : [])),
  ];
  expect(failures, label).toEqual(fails ? [expect.stringMatching(fails)] : []);
  expect(failed, label).toBe(Boolean(fails));
  expect(said('warning'), label).toEqual([warns ?? []].flat().map((pattern) => expect.stringMatching(pattern)));
  for (const [name, text] of Object.entries(gold)) {
    const [header, ...rows] = lines(text);
    expect(await rowsOf(name, header), `${name} after ${label}`).toEqual(rows.sort());
  }
  if (quarantine === undefined) return;
  const [header, ...rows] = lines(quarantine);
  const held = await rowsOf(`${loads.at(-1).table}__quarantine`, header, 'work');
  expect(held, `the quarantine after ${label}`).toEqual(rows.sort());
}

/**
 * Loads a scenario, and after each batch compares the tables under its `gold`. Each load must give the same rows when
 * it goes by the changes alone and repeats its writes, and a full refresh must change nothing.
 */
export async function expectScenario(scenario) {
  const [seen, marks] = [[], new Map()];
  let [plans, other] = [[], undefined];
  const hooks = {
    beforeBatch: () => {
      plans = [];
    },
    async beforeLoad(plan, batch) {
      plans.push(plan);
      other = scenario.hasIdentity ? undefined : await otherWay(plan, batch, marks.get(plan.table));
    },
    async afterLoad({ status }, { number }) {
      const tables = status === 'failed' ? undefined : await contents(plans.slice(-1));
      if (other) expect(other, `batch ${number}, by its changes`).toEqual({ status, tables });
    },
    async afterBatch(result) {
      seen.push(result.batch.number);
      await expectBatch(scenario.batches[result.batch.number - 1], result);
      if (result.failed) return;
      for (const load of result.loads) marks.set(load.table, load.marks);
      await expectRefreshChangesNothing(plans, marks);
      if (scenario.equalsDefinition) await expectDefinitions(modelOf(scenario));
    },
  };
  const run = await runDesign(scenario, { hooks });
  expect(run.unloadable, run.problems.map(({ message }) => message).join('\n')).toEqual([]);
  expect(seen).toHaveLength(scenario.batches.length);
}
