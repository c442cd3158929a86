import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { findChromium } from './find-browser.mjs';
import { readJson, setUp } from './set-up.mjs';

const PLAYWRIGHT = 'node_modules/@playwright/test/cli.js';

const SUITES = [
  {
    name: 'Unit tests',
    report: 'test-results/unit.json',
    args: [
      'node_modules/vitest/vitest.mjs',
      'run',
      '--reporter=default',
      '--reporter=json',
      '--outputFile.json=test-results/unit.json',
    ],
    count: (report) => ({
      passed: report.numPassedTests,
      failed: report.numFailedTests,
      skipped: report.numPendingTests,
    }),
  },
  {
    name: 'Browser tests',
    report: 'test-results/e2e.json',
    args: [PLAYWRIGHT, 'test'],
    count: ({ stats }) => ({ passed: stats.expected, failed: stats.unexpected + stats.flaky, skipped: stats.skipped }),
  },
];

const succeeds = (args) => spawnSync(process.execPath, args, { stdio: 'inherit' }).status === 0;

function run({ name, report, args, count }) {
  rmSync(report, { force: true });
  const ok = succeeds(args);
  const written = readJson(report);
  const counts = written ? count(written) : { passed: 0, failed: 1, skipped: 0 };
  // A suite can fail with no test failing, as when a file does not load.
  return { name, ...counts, failed: ok ? counts.failed : Math.max(counts.failed, 1) };
}

setUp();
if (!findChromium() && !succeeds([PLAYWRIGHT, 'install', 'chromium'])) {
  console.error('Chromium could not be installed. Put it on PATH, or name it in CHROMIUM_PATH.');
}

const results = SUITES.map(run);
const total = (key) => results.reduce((sum, result) => sum + result[key], 0);
console.log();
for (const { name, passed, failed, skipped } of results) {
  console.log(`${name}: passed ${passed}, failed ${failed}, skipped ${skipped}`);
}
console.log(`${total('passed')} passed, ${total('failed')} failed, ${total('skipped')} skipped`);
process.exitCode = total('failed') > 0 ? 1 : 0;
