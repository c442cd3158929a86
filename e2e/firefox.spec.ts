import { expect, test } from '@playwright/test';
import { launch } from 'puppeteer-core';
import { findFirefox } from '../scripts/find-browser.mjs';

// Playwright drives only its own build of Firefox, and Puppeteer the one that people have.
const executablePath = findFirefox();
test.skip(!executablePath, 'Firefox is not on PATH.');

const CARD = '.react-flow__node-table';

/** Runs in the page. */
function dropOnPreview(text) {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([text], 'customers.csv'));
  const drop = new DragEvent('drop', { dataTransfer, bubbles: true, cancelable: true });
  document.querySelector('[data-testid=workbench]').dispatchEvent(drop);
}

test('in Firefox, a dimension is drawn, loaded, kept and exported', async ({ baseURL }, testInfo) => {
  const browser = await launch({ browser: 'firefox', executablePath, defaultViewport: { width: 1440, height: 900 } });
  const page = await browser.newPage();
  try {
    const faults = [];
    page.on('pageerror', (error) => faults.push(String(error)));
    page.setDefaultTimeout(150_000);
    const click = (role, text) => page.locator(`${role}::-p-text(${text})`).click();
    const shown = (selector) => page.waitForSelector(selector);
    const enter = async (text) => {
      await shown('.react-flow input:focus');
      await page.keyboard.type(`${text}\n`);
    };

    await page.goto(baseURL);
    await click('button', 'Blank project');
    await page.locator('.react-flow__pane').click({ count: 2, offset: { x: 200, y: 120 } });
    await enter('dim_customer');
    await shown(`${CARD} [data-column=customer_id]`);
    await enter('segment');
    await shown(`${CARD} [data-column=segment]`);
    await page.keyboard.press('Escape');
    await page.locator(`${CARD} [data-part=name]`).click({ button: 'right' });
    await click('[role=menu] ', 'SCD2: keep history');
    await shown(`${CARD} [data-column=customer_key]`);

    await click('[role=tab]', 'Preview');
    for (const [index, segment] of ['Guest', 'Member'].entries()) {
      await shown('[data-testid=workbench][aria-busy=false]');
      await page.evaluate(dropOnPreview, `customer_id,segment\n1,${segment}\n`);
      await shown(`::-p-text(Added batch ${index + 1})`);
    }
    await shown('[data-mark=closed] [data-column=segment]::-p-text(Guest)');
    await shown('[data-mark=inserted] [data-column=segment]::-p-text(Member)');

    await shown('[data-testid=save-state] ::-p-text(Saved)');
    await page.reload();
    await page.locator(`${CARD} [data-part=name]`).click();
    await click('[role=tab]', 'YAML');
    await shown('.monaco-editor ::-p-text(scd_type)');
    await click('header button', 'Export');
    await shown('[role=dialog] ::-p-text(dim_customer.sql)');
    expect(faults).toEqual([]);
  } finally {
    await page.screenshot({ path: testInfo.outputPath('last.png') });
    await browser.close();
  }
});
