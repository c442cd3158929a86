import { expect, test } from 'vitest';
import { compileProject, inPreview } from '../../../src/core/compile';
import { runPlan, setUpPlan } from '../../../src/core/preview/run-plan';
import { NO_MARKS } from '../../../src/core/preview/run-state';
import { modelOf } from '../../support/design';
import { rowsOf, session } from '../../support/loading';
import { LAPSE_COLUMNS, LAPSES } from './scenarios/lapses';

test.each(LAPSES)('$name', async ({ kind, design, steps }) => {
  await session.reset();
  await session.execute(`CREATE TABLE silver.s (${LAPSE_COLUMNS}) TBLPROPERTIES (delta.enableChangeDataFeed = true)`);
  let marks = NO_MARKS;
  for (const [index, [load, statements, rows, files]] of steps.entries()) {
    for (const statement of statements) await session.execute(inPreview(statement));
    const model = modelOf({ tables: [design(load)], files: { 'sources/s.yaml': `kind: ${kind}`, ...files } });
    const [plan] = compileProject(model, { ddlProfile: 'oss' }).plans;
    await setUpPlan(session, plan, '2025-01-01');
    // A preview loads each design from nothing, so only the job runs these.
    const resumed = marks.logic?.keepsEvents === false ? [...plan.resumption, ...plan.adoption] : [];
    const options = { loadTime: '2025-01-01', marks, reading: 'changes' };
    const result = await runPlan(session, { ...plan, steps: [...resumed, ...plan.steps] }, options);
    expect(result.status, result.error?.error.message ?? result.findings.at(-1)?.message).toBe('loaded');
    expect((await rowsOf('dim_t', 'id, tier, city')).join(' / '), `step ${index + 1}`).toBe(rows);
    marks = result.marks;
  }
});
