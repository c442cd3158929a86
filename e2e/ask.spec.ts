import { Editor, rowsOf } from './editing';
import { expect, test } from './fixtures';

async function open(designer, tab) {
  await designer.openExample();
  const pane = await designer.show('Preview');
  await pane.getByRole('tab', { name: tab }).click();
  return pane;
}

async function run(pane, sql) {
  await new Editor(pane).focus();
  await pane.page().keyboard.press('ControlOrMeta+A');
  await pane.page().keyboard.insertText(sql);
  await pane.page().keyboard.press('ControlOrMeta+Enter');
}

test('the console runs Spark SQL on the batch in view, and survives a runaway query', async ({ page, designer }) => {
  const pane = await open(designer, 'Console');
  const grid = pane.getByRole('grid', { name: 'Query result' });
  const totals = "SELECT count(*) AS lines, sum(quantity) AS units, '=1+1' AS note, 1 AS month FROM fact_sales";
  await run(pane, totals);
  await expect.poll(() => rowsOf(grid, 'lines', 'units')).toEqual(['13 | 26']);
  const spare = await grid.getByRole('columnheader', { name: 'month' }).evaluate((title) => {
    const text = document.createRange();
    text.selectNodeContents(title);
    const padding = 2 * Number.parseFloat(getComputedStyle(title).paddingLeft);
    return title.clientWidth - padding - text.getBoundingClientRect().width;
  });
  expect(spare).toBeGreaterThan(0);
  await pane.getByRole('button', { name: 'Batch 1' }).click();
  await expect.poll(() => rowsOf(grid, 'lines', 'units')).toEqual(['5 | 12']);
  await designer.expectAccessible();
  const { bytes } = await designer.download(() => pane.getByRole('button', { name: 'Download as CSV' }).click());
  expect(bytes.toString()).toContain("5,12,'=1+1");

  await run(pane, 'SELECT order_id,\n  quantty\nFROM fact_sales');
  await expect(pane).toContainText(/Line 2: .*UNRESOLVED_COLUMN/);
  await run(pane, 'DELETE FROM fact_sales');
  await expect.poll(() => rowsOf(grid, 'num_affected_rows')).toEqual(['5']);
  await run(pane, totals);
  await expect.poll(() => rowsOf(grid, 'lines')).toEqual(['5']);

  const joined = Array.from({ length: 5 }, (_, n) => `dim_date d${n}`).join(' CROSS JOIN ');
  await run(pane, `SELECT max(d0.month + d1.month + d2.month + d3.month + d4.month) FROM ${joined}`);
  await expect(pane.getByText('Running the query')).toBeVisible();
  await pane.getByRole('button', { name: 'Cancel' }).click();
  await expect(pane).toContainText('The query was stopped');
  await run(pane, totals);
  await expect.poll(() => rowsOf(grid, 'lines', 'units')).toEqual(['5 | 12']);

  await new Editor(pane).focus();
  await page.keyboard.press('ControlOrMeta+End');
  await page.keyboard.type(' WHERE net_am');
  await expect(new Editor(pane).suggestion('net_amount')).toBeVisible();

  await page.reload();
  await designer.show('Preview');
  await pane.getByRole('tab', { name: 'Console' }).click();
  await expect(new Editor(pane).lines).toContainText('net_am');
});

test('the pivot sums two facts apart, takes a level at its last period, and shows its query', async ({ designer }) => {
  const pane = await open(designer, 'Pivot');
  const grid = pane.getByRole('grid', { name: 'Pivot' });
  const field = (group, name) =>
    pane.getByRole('group', { name: group, exact: true }).getByLabel(name, { exact: true });
  const unfold = (group) => pane.getByRole('button', { name: group, exact: true }).click();
  await expect(field('fact_sales', 'quantity')).toBeChecked();
  await expect(pane.getByRole('figure').getByRole('img').first()).toHaveAccessibleName(/^Business, quantity: \d+$/);

  await field('fact_inventory', 'units_on_hand').check();
  await expect(pane).toContainText('fact_inventory cannot be split by dim_customer.segment');
  await field('customer', 'segment').uncheck();
  await expect(field('customer', 'segment')).toBeDisabled();
  await unfold('product');
  await field('product', 'category').check();
  await expect
    .poll(() => rowsOf(grid, 'category', 'quantity', 'units_on_hand'))
    .toEqual(['Camping | 13 | 17', 'Clothing | 11 | 37', 'Footwear | 2 | 8']);
  await expect(pane).toContainText('only the last period counts');
  await designer.expectAccessible();

  await pane.getByLabel('Aggregation of units_on_hand').selectOption('Maximum');
  await expect.poll(() => rowsOf(grid, 'max_units_on_hand')).toEqual(['18', '40', '11']);
  await expect(pane).not.toContainText('last period');
  await pane.getByRole('button', { name: 'SQL' }).click();
  await expect(new Editor(pane).lines).toContainText('fact_sales_totals');
  await expect.poll(() => rowsOf(pane.getByRole('grid'), 'quantity')).toEqual(['13', '11', '2']);
});

test('a measure made in the inspector is drilled into and drawn in the pivot', async ({ designer }) => {
  await designer.openExample();
  await designer.table('fact_inventory').click();
  const inspector = await designer.show('Inspector');
  await inspector.getByRole('button', { name: /^Measures/ }).click();
  await inspector.getByRole('button', { name: 'Add a calculated measure' }).click();
  await expect(inspector.getByLabel('Measure name')).toBeFocused();
  await inspector.getByLabel('Measure name').fill('unit_cost');
  await inspector.getByLabel('Measure name').press('Enter');
  const card = inspector.getByRole('group', { name: 'Measure unit_cost' });
  await card.getByLabel('Expression').fill('stock_value / units_on_hand');
  await card.getByLabel('Expression').blur();
  await card.getByLabel('Format').selectOption('Currency');
  await card.getByPlaceholder('Three letters').fill('usd');
  await card.getByPlaceholder('Three letters').press('Enter');
  await expect(card.getByLabel('Decimals')).toHaveValue('2');

  const pane = await designer.show('Preview');
  await pane.getByRole('tab', { name: 'Pivot' }).click();
  const grid = pane.getByRole('grid', { name: 'Pivot' });
  await pane.getByRole('button', { name: /^Remove \w+\./ }).click();
  await pane.getByLabel('unit_cost', { exact: true }).check();
  await pane.getByLabel('category', { exact: true }).check();
  await pane.getByRole('button', { name: 'Show Footwear by product_name' }).click();
  await expect.poll(() => rowsOf(grid, 'units_on_hand', 'unit_cost')).toEqual(['8 | $72.50']);
  await pane.getByRole('button', { name: 'Remove product.product_name' }).click();
  await pane.getByLabel('date', { exact: true }).and(pane.getByRole('checkbox')).check();
  await expect(pane.getByRole('img', { name: 'units_on_hand from 2025-01-01 to 2025-01-15' })).toBeVisible();
  await pane.getByRole('button', { name: 'Back to every category' }).click();
  await expect.poll(() => rowsOf(grid, 'units_on_hand')).toEqual(['66', '71', '62']);
  await designer.expectAccessible();
});
