import { defineConfig } from 'vitest/config';

/** Ends the output with the line that `.ci/run` adds up. */
const tally = {
  onTestRunEnd(modules) {
    const count = (state) => modules.flatMap((module) => [...module.children.allTests(state)]).length;
    const line = `${count('passed')} passed, ${count('failed')} failed, ${count('skipped')} skipped`;
    process.once('exit', () => console.log(line));
  },
};

// One file, so that every test shares one JVM. Several run at a time, since one Spark query cannot fill two cores.
export default defineConfig(({ mode }) => ({
  test: {
    include: [mode === 'full' ? 'tests/spark/full.spark.ts' : 'tests/spark/all.spark.ts'],
    env: mode === 'full' ? { STARSMITH_LONG_RUN: '1' } : {},
    globalSetup: 'tests/spark/environment.mjs',
    sequence: { concurrent: true },
    maxConcurrency: 6,
    testTimeout: mode === 'full' ? 0 : 3_600_000,
    hookTimeout: 600_000,
    reporters: ['verbose', ['json', { outputFile: 'test-results/spark.json' }], tally],
  },
}));
