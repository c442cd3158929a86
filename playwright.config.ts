import { defineConfig } from '@playwright/test';
import { findChromium } from './scripts/find-browser.mjs';

const port = Number(process.env.STARSMITH_TEST_PORT ?? 4790);
const serve = `node dist/cli/main.js --no-open --port ${port}`;

export default defineConfig({
  testDir: 'e2e',
  outputDir: 'test-results/e2e',
  reporter: [['list'], ['json', { outputFile: 'test-results/e2e.json' }]],
  fullyParallel: true,
  workers: 2,
  forbidOnly: Boolean(process.env.CI),
  timeout: 300_000,
  expect: { timeout: 60_000 },
  use: {
    baseURL: `http://127.0.0.1:${port}/`,
    viewport: { width: 1440, height: 900 },
    actionTimeout: 60_000,
    screenshot: 'only-on-failure',
    launchOptions: { executablePath: findChromium(), args: ['--disable-gpu', '--disable-quic'] },
  },
  webServer: {
    command: process.env.STARSMITH_SKIP_BUILD ? serve : `node scripts/prepare.mjs && ${serve}`,
    port,
    timeout: 900_000,
  },
});
