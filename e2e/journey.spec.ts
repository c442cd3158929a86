import { parse } from 'yaml';
import { Canvas } from './drawing';
import { Editor, rowsOf } from './editing';
import { expect, test } from './fixtures';
import { Workbench } from './workbench';

const CUSTOMERS = [
  'Customer ID,Segment,Updated At\n1,guest,2025-01-01 09:00:00\n2,member,2025-01-01 10:00:00\n',
  'Customer ID,Segment,Updated At\n1,member,2025-02-01 09:00:00\n',
];
const PRODUCTS = ['product_id,title\n7,Tent\n'];
const SALES = [
  'sale_id,customer_id,product_id,sold_at,amount\n10,1,7,2025-01-15 12:00:00,20.00\n11,2,7,2025-01-16 12:00:00,5.50\n',
  // Sale 13 arrives late: it was made before its customer became a member.
  'sale_id,customer_id,product_id,sold_at,amount\n12,1,7,2025-02-10 12:00:00,31.25\n13,1,7,2025-01-20 12:00:00,8.00\n',
];

test('from a blank project to a loaded, exported star', async ({ page, designer }) => {
  test.slow();
  const canvas = new Canvas(page);
  const select = (table) => page.getByRole('tabpanel', { name: 'Tables' }).getByText(table, { exact: true }).click();
  await designer.openBlank();

  await test.step('draw a fact and two dimensions', async () => {
    const measured = ['sold_at timestamp', 'amount decimal(18,2)'];
    await canvas.addTable('fact_sales', { x: 0.4, y: 0.15 }, { key: 'sale_id', columns: measured });
    await canvas.addTable('dim_customer', { x: 0.08, y: 0.6 }, { key: 'customer_id', columns: ['segment'] });
    await canvas.addTable('dim_product', { x: 0.68, y: 0.6 }, { key: 'product_id' });
    await canvas.join('fact_sales', 'dim_customer');
    await canvas.join('fact_sales', 'dim_product');
    await canvas.choose(canvas.header('dim_customer'), 'SCD2: keep history');
    await expect(canvas.row('fact_sales', 'customer_key')).toBeVisible();
  });

  await test.step('type YAML', async () => {
    await select('dim_product');
    const editor = new Editor(await designer.show('YAML'));
    await editor.typeAfter('nullable: false', '\n');
    await page.keyboard.press('Shift+Tab');
    await page.keyboard.type('- {name: title, type: STRING}');
    await expect(canvas.row('dim_product', 'title')).toBeVisible();
    await select('dim_customer');
    await editor.typeAfter('unknown_member: true', '\nsequence_by: updated_at');
  });

  await test.step('type SQL', async () => {
    const pane = await designer.show('SQL');
    await pane.getByRole('tab', { name: 'Source query' }).click();
    await expect(pane).toContainText('updated_at');
    await new Editor(pane).replace('CAST(segment AS STRING)', 'upper(segment)');
    await expect(pane).toContainText('Your query runs in place of the lineage');
  });

  const preview = await designer.show('Preview');
  const workbench = new Workbench(page);
  const grid = preview.getByRole('grid');

  await test.step('load two batches of CSV', async () => {
    for (const [table, batches] of Object.entries({
      dim_product: PRODUCTS,
      dim_customer: CUSTOMERS,
      fact_sales: SALES,
    })) {
      await select(table);
      for (const [index, text] of batches.entries()) {
        await workbench.settled();
        const chooser = page.waitForEvent('filechooser');
        await preview.getByRole('button', { name: 'Add a sample file' }).click();
        await (await chooser).setFiles({
          name: `export_${index}.csv`,
          mimeType: 'text/csv',
          buffer: Buffer.from(text),
        });
        await expect(page.getByText(new RegExp(`^Added batch ${index + 1} of .*${table.split('_')[1]}`))).toBeVisible();
      }
    }
  });

  await test.step('see a version closed and another opened', async () => {
    await select('dim_customer');
    await workbench.settled();
    await expect
      .poll(async () => (await rowsOf(grid, 'mark', 'customer_id', 'segment', 'effective_from')).sort())
      .toEqual(
        expect.arrayContaining([
          'closed | 1 | GUEST | 1900-01-01 00:00:00',
          'inserted | 1 | MEMBER | 2025-02-01 09:00:00',
        ]),
      );
    await expect(grid.locator('[data-mark=closed], [data-mark=inserted]')).toHaveCount(2);
  });

  await test.step('see each sale point at the version that held then', async () => {
    await preview.getByRole('tab', { name: 'Console' }).click();
    await new Editor(preview).focus();
    await page.keyboard.press('ControlOrMeta+A');
    await page.keyboard.insertText(`SELECT sale_id, c.customer_id, segment, is_current, title FROM fact_sales
      JOIN dim_customer c USING (customer_key) JOIN dim_product USING (product_id) ORDER BY sale_id`);
    await preview.getByRole('button', { name: 'Run', exact: true }).click();
    await expect
      .poll(() => rowsOf(grid, 'sale_id', 'customer_id', 'segment', 'is_current', 'title'))
      .toEqual([
        '10 | 1 | GUEST | false | Tent',
        '11 | 2 | MEMBER | true | Tent',
        '12 | 1 | MEMBER | true | Tent',
        '13 | 1 | GUEST | false | Tent',
      ]);
  });

  await test.step('export the YAML and the ERD', async () => {
    const files = await designer.files();
    const table = (name) => parse(Object.entries(files).find(([path]) => path.endsWith(`/${name}.yaml`))[1]);
    expect(table('dim_customer')).toMatchObject({ scd_type: 2, load: { sequence_by: 'updated_at' } });
    expect(table('fact_sales').load.lookups.customer_key).toMatchObject({ as_of: 'sold_at' });
    expect(files['sql/dim_customer.sql']).toContain('upper(segment) AS segment');

    const erd = await designer.show('ERD');
    await expect(erd.locator('svg .relationshipLine')).toHaveCount(2);
    await erd.getByRole('button', { name: 'Download' }).click();
    const { bytes } = await designer.download(() => page.getByRole('menuitem', { name: 'Markdown' }).click());
    expect(bytes.toString()).toContain('dim_customer ||--o{ fact_sales : by_customer_key');
    expect(bytes.toString()).toContain('dim_product ||--o{ fact_sales : by_product_id');
  });
});
