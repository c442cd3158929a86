// Retakes the pictures in docs/images from the built designer.
import { execSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chromium } from '@playwright/test';
import { findChromium } from './find-browser.mjs';

const button = (page, name) => page.getByRole('button', { name, exact: true });
const tab = (page, name) => page.getByRole('tab', { name }).first();

async function previewed(page) {
  await page.locator('[data-testid=workbench][aria-busy=false]').waitFor();
  await page.locator('.progress').first().waitFor({ state: 'detached' });
}

async function openCustomers(page, address) {
  await page.goto(address);
  await button(page, 'retail').click();
  await page.getByRole('treeitem', { name: /^dim_customer/ }).click();
  await tab(page, 'Preview').click();
  await previewed(page);
}

async function takeDesigner(page) {
  await tab(page, 'YAML').click();
  await page.getByText('sequence_by', { exact: true }).waitFor();
  await button(page, 'Batch 2').click();
  await previewed(page);
  await page.locator('[role=row][data-mark=closed] [data-column=effective_to]').first().click();
  await page.getByText(/^Closed because/).waitFor();
  await page.screenshot({ path: 'docs/images/designer.png' });
}

async function takeTimeline(page) {
  await page.emulateMedia({ colorScheme: 'dark' });
  await button(page, 'Toggle the details').click();
  const splitter = page.getByRole('separator', { name: 'Resize the preview' });
  for (let step = 0; step < 2; step++) await splitter.press('ArrowUp');
  await button(page, 'Batch 3').click();
  await tab(page, 'Timeline').click();
  await page.getByRole('slider').waitFor();
  await previewed(page);
  await page.getByTestId('workbench').screenshot({ path: 'docs/images/timeline.png' });
}

if (!process.env.STARSMITH_SKIP_BUILD) execSync('npm run build', { stdio: ['ignore', 'ignore', 'inherit'] });

const browser = await chromium.launch({
  executablePath: findChromium(),
  args: ['--disable-gpu', '--disable-quic', '--disable-background-networking'],
});
const server = spawn(process.execPath, ['dist/cli/main.js', '--no-open', '--port', '0']);
try {
  const [address] = await once(server.stdout, 'data', { signal: AbortSignal.timeout(60_000) });
  const page = await browser.newPage({
    viewport: { width: 1440, height: 900 },
    deviceScaleFactor: 2,
    reducedMotion: 'reduce',
    serviceWorkers: 'block',
  });
  page.setDefaultTimeout(120_000);
  await openCustomers(page, String(address).trim());
  await takeDesigner(page);
  await takeTimeline(page);
} finally {
  server.kill();
  await browser.close();
}
