import { Editor, openTable } from './editing';
import { expect, test } from './fixtures';

const SHOP = 'yaml/sales/dim_shop.yaml';
const VISIT = 'yaml/sales/fact_visit.yaml';
const SHOP_TEXT = `\uFEFFtable_name: dim_shop
domain: sales
primary_key: {columns: [shop_id]}
columns:
  - name: shop_id # from the till
    type: BIGINT
  - name: town
    type: STRING
`.replaceAll('\n', '\r\n');
const PROJECT = {
  [SHOP]: SHOP_TEXT,
  [VISIT]: `table_name: fact_visit
foreign_keys:
  - columns: [shop_id]
    references: dim_shop(shop_id)
columns:
  - {name: shop_id, type: BIGINT}
`,
  'yaml/sales/dim_broken.yaml': 'table_name: dim_broken\ncolumns: [\n',
};

test.beforeEach(({ designer }) => designer.openFiles(PROJECT));

test('typing and the inspector share one text, one history, and the file keeps its line ends', async ({
  page,
  designer,
}) => {
  const editor = new Editor(await openTable(designer, SHOP, 'YAML'));
  await editor.typeAfter('type: STRING', '\ndescription: Where it is');
  await expect(page.getByRole('button', { name: /^Undo edit dim_shop/ })).toBeEnabled();
  await designer.expectAccessible();
  const inspector = await designer.show('Inspector');
  await inspector.getByLabel('Name of column 2').click();
  await expect(inspector.getByRole('group', { name: 'Column town' }).getByLabel('Description')).toHaveValue(
    'Where it is',
  );
  await inspector.getByRole('button', { name: 'Allow NULL: town' }).click();
  await designer.show('YAML');
  await expect(editor.lines).toContainText('nullable: false');

  await editor.focus();
  await page.keyboard.press('ControlOrMeta+Z');
  await expect(editor.lines).not.toContainText('nullable: false');
  await page.keyboard.press('ControlOrMeta+Shift+Z');
  await expect(editor.lines).toContainText('nullable: false');
  await page.keyboard.press('ControlOrMeta+Z');
  await expect(editor.lines).not.toContainText('nullable: false');
  expect((await designer.files())[SHOP]).toBe(`${SHOP_TEXT}    description: Where it is\r\n`);
});

test('a column and its line select each other, and an edit from outside leaves the cursor', async ({
  page,
  designer,
}) => {
  const inspector = await openTable(designer, SHOP, 'Inspector');
  await inspector.getByLabel('Name of column 2').click();
  const editor = new Editor(await designer.show('YAML'));
  await expect(editor.cursorLine).toHaveText('7');
  await editor.lines.getByText('BIGINT').click();
  await designer.show('Inspector');
  await expect(inspector.getByRole('group', { name: 'Column shop_id' })).toBeVisible();

  await inspector.getByLabel('Grain').fill('One row per shop');
  await designer.show('YAML');
  await expect(editor.lines).toContainText('grain: One row per shop');
  await editor.lines.getByText('STRING').click();
  await expect(editor.cursorLine).toHaveText('9');
  await page.getByRole('button', { name: /^Undo/ }).click();
  await expect(editor.cursorLine).toHaveText('8');
});

test('the schema and the model complete, explain and check what is typed', async ({ page, designer }) => {
  const editor = new Editor(await openTable(designer, VISIT, 'YAML'));
  await editor.typeAfter('table_name: fact_visit', '\nscd_');
  await expect(editor.suggestion('scd_type')).toBeVisible();
  await page.keyboard.type('type: 987');
  await page.keyboard.press('Escape');
  await editor.lines.getByText('987').hover();
  await expect(async () => {
    await page.mouse.move(0, 0);
    await editor.lines.getByText('987').hover();
    await expect(page.locator('.monaco-hover').first()).toContainText(/not accepted|does not match|Incorrect type/, {
      timeout: 2000,
    });
  }).toPass({ timeout: 60_000 });
  await editor.replace('dim_shop(shop_id)', 'dim_s');
  await editor.suggestion('dim_shop(shop_id)').click();
  await expect(editor.lines).toContainText('references: dim_shop(shop_id)');
});

test('a lint problem has its quick fix on its line', async ({ page, designer }) => {
  const editor = new Editor(await openTable(designer, SHOP, 'YAML'));
  const problems = await designer.show('Problems');
  await problems
    .getByRole('button', { name: /nullable-key/ })
    .first()
    .click();
  const fix = await problems
    .getByRole('listitem')
    .filter({ hasText: 'nullable-key' })
    .getByRole('button')
    .nth(1)
    .innerText();
  await page.keyboard.press('ControlOrMeta+.');
  await expect(page.locator('.action-widget').first()).toContainText(fix);
  await page.keyboard.press('Enter');
  await expect(editor.lines).toContainText('nullable: false');
});

test('a name retyped in the text can be followed everywhere', async ({ designer }) => {
  const editor = new Editor(await openTable(designer, SHOP, 'YAML'));
  await editor.replace('shop_id #', 'shop_no #');
  await editor.pane.getByRole('button', { name: 'Rename everywhere' }).click();
  await expect(editor.lines).toContainText('[shop_no]');
  expect((await designer.files())[VISIT]).toContain('references: dim_shop(shop_no)');
});

test('a file that does not parse opens, says where, and can be mended', async ({ page, designer }) => {
  const editor = new Editor(await openTable(designer, 'yaml/sales/dim_broken.yaml', 'YAML'));
  await expect(editor.pane.getByRole('status').filter({ hasText: /Line \d: Invalid YAML/ })).toBeVisible();
  await editor.typeAfter('columns: [', ']');
  await expect(editor.pane.getByRole('status')).toHaveCount(0);

  await openTable(designer, SHOP, 'YAML');
  await editor.typeAfter('domain: sales', ': x');
  await page.keyboard.press('Escape');
  await page.keyboard.press('Tab');
  await expect(editor.pane.getByRole('textbox').first()).not.toBeFocused();
  await expect(await designer.show('Inspector')).toContainText('last good state');
});
