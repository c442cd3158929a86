import { defineConfig } from 'vitest/config';

// One file, so that every test shares one JVM. Two run at a time, since a Spark query keeps one core busy.
export default defineConfig({
  test: {
    include: ['tests/spark/all.spark.ts'],
    globalSetup: 'tests/spark/environment.ts',
    sequence: { concurrent: true },
    maxConcurrency: 2,
    testTimeout: 3_600_000,
    hookTimeout: 180_000,
    reporters: ['verbose', ['json', { outputFile: 'test-results/spark.json' }]],
  },
});
