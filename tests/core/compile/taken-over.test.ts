import { expect, test } from 'vitest';
import { compileProject, inPreview } from '../../../src/core/compile';
import { runPlan, setUpPlan } from '../../../src/core/preview/run-plan';
import { modelOf } from '../../support/design';
import { rowsOf, session } from '../../support/loading';
import { REPEATED_KEYS, TAKEN_OVER_COLUMNS } from './scenarios/taken-over';

test.each(REPEATED_KEYS)('$name', async ({ design, source, stored, fails, mend, rows }) => {
  await session.reset();
  await session.execute(`CREATE TABLE silver.s (${TAKEN_OVER_COLUMNS})`);
  const [plan] = compileProject(modelOf(design), { ddlProfile: 'oss' }).plans;
  await setUpPlan(session, plan, '2025-01-01');
  for (const statement of [source, stored]) await session.execute(inPreview(statement));
  const { findings, error } = await runPlan(session, plan, { loadTime: '2025-01-01' });
  expect(error).toBeUndefined();
  expect(findings.map((each) => [each.message, each.rows.rows.map(([id]) => id)])).toEqual([
    [expect.stringMatching(fails), ['7']],
  ]);
  await session.execute(inPreview(mend));
  expect((await runPlan(session, plan, { loadTime: '2025-01-01' })).status).toBe('loaded');
  expect(await rowsOf('dim_t', 'id, city')).toEqual(rows);
});
