import fc from 'fast-check';
import { describe, test } from 'vitest';
import { SCENARIOS } from '../core/compile/scenarios';
import { designs, projectOf } from '../law/designs';
import { filesOf, modelOf } from '../support/design';
import { previewedBatches } from '../support/previewed-batches';
import { expectAnalysable } from './analysable';

// The law is tried on DuckDB, which takes some SQL that Spark does not.
const DRAWN = fc.sample(designs, { seed: Number(process.env.SEED ?? 1), numRuns: 40, unbiased: true });

test.for([...DRAWN.keys()])('Spark can analyse the loads of drawn design %i', (at, context) => {
  const model = modelOf(projectOf(DRAWN[at]));
  return expectAnalysable(
    context,
    model,
    model.sources.map(({ name, columns }) => [name, columns]),
  );
});

describe.each(SCENARIOS)('Spark can analyse the scenarios of %s', (_, scenarios) => {
  for (const scenario of scenarios) {
    test(scenario.name, async (context) => {
      const { sources } = await previewedBatches(filesOf(scenario));
      const isElsewhere = [...sources.keys()].some((name) => name.includes('.'));
      context.skip(isElsewhere, 'an analysis has one schema, and scenarios.spark.ts runs this whole');
      await expectAnalysable(context, modelOf(scenario), sources);
    });
  }
});
