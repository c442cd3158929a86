import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createInterface } from 'node:readline';
import { test as base, expect, filesUnder } from './fixtures';
import { SHOP, SMALL_PROJECT, TILL, tableText } from './small-project';

/** A project on disk, and `starsmith DIR` on it. */
class Folder {
  server;
  port = '0';

  constructor(readonly root: string) {}

  read = (path) => readFileSync(join(this.root, path), 'utf8');

  write(path, text) {
    mkdirSync(dirname(join(this.root, path)), { recursive: true });
    writeFileSync(join(this.root, path), text);
  }

  async serve() {
    this.server = spawn(process.execPath, ['dist/cli/main.js', this.root, '--no-open', '--port', this.port]);
    const [address] = await once(createInterface(this.server.stdout), 'line');
    this.port = new URL(address).port;
    return address;
  }

  async stop() {
    if (this.server?.kill()) await once(this.server, 'exit');
  }
}

const test = base.extend({
  folder: async ({ page, expectedErrors }, use, testInfo) => {
    const folder = new Folder(testInfo.outputPath('design'));
    for (const [path, text] of Object.entries(SMALL_PROJECT)) folder.write(path, text);
    await use(folder);
    expectedErrors.push(/net::ERR_(CONNECTION|EMPTY_RESPONSE)/);
    await page.close();
    await folder.stop();
  },
});

test('an edit reaches its file alone, and changes on disk reach the page', async ({ page, designer, folder }) => {
  await page.goto(await folder.serve());
  await expect(designer.saveState).toHaveText('Saved to disk');
  const untouched = statSync(join(folder.root, TILL));
  await designer.setGrain('dim_shop', 'from the page');
  await expect.poll(() => folder.read(SHOP)).toBe(tableText('dim_shop', 'from the page'));
  expect(statSync(join(folder.root, TILL))).toMatchObject({ ino: untouched.ino, mtimeMs: untouched.mtimeMs });
  expect(Object.keys(filesUnder(folder.root)).sort()).toEqual(Object.keys(SMALL_PROJECT).sort());

  folder.write(SHOP, tableText('dim_shop', 'from an editor'));
  folder.write('yaml/stock/dim_bin.yaml', tableText('dim_bin'));
  rmSync(join(folder.root, TILL));
  await expect(page.getByLabel('Grain', { exact: true })).toHaveValue('from an editor');
  await expect(designer.table('dim_bin')).toBeVisible();
  await expect(designer.table('dim_till')).toHaveCount(0);

  folder.write(SHOP, 'table_name: dim_shop\ncolumns: [\n');
  await expect(page.getByRole('tab', { name: /^Problems/ }).getByRole('img', { name: 'errors' })).toBeVisible();
  await designer.setGrain('dim_bin', 'beside a broken file');
  await expect.poll(() => folder.read('yaml/stock/dim_bin.yaml')).toContain('beside a broken file');
});

test('a change on disk to the field that is being typed in is asked about', async ({ page, designer, folder }) => {
  await page.goto(await folder.serve());
  await (await designer.grainOf('dim_shop')).fill('mine');
  folder.write(SHOP, tableText('dim_shop', 'theirs'));
  await expect(page.getByRole('alert')).toContainText('changed to “theirs” while you were typing');
  await page.keyboard.press('Enter');
  await page.getByRole('button', { name: 'Take theirs' }).click();
  await expect(page.getByLabel('Grain', { exact: true })).toHaveValue('theirs');

  const card = page.getByRole('group', { name: 'dim_shop', exact: true });
  await card.getByText('theirs').dblclick();
  await page.keyboard.type('mine, on the card');
  folder.write(SHOP, tableText('dim_shop', 'theirs again'));
  await page.getByRole('button', { name: 'Keep mine' }).click();
  await expect.poll(() => folder.read(SHOP)).toBe(tableText('dim_shop', 'mine, on the card'));
});

test('a stopped server is said, and when both sides changed meanwhile neither is lost', async ({
  page,
  context,
  designer,
  folder,
  expectedErrors,
}) => {
  expectedErrors.push(/status of 401/);
  await page.goto(await folder.serve());
  await designer.setGrain('dim_till', 'before the stop');
  await designer.saved();
  await folder.stop();
  const banner = page.getByRole('alert').filter({ hasText: 'server has stopped' });
  await expect(banner).toBeVisible();
  await designer.setGrain('dim_shop', 'in the page');
  await expect(designer.saveState).toHaveText('Not saved');
  const rescued = await designer.bytes(() => banner.getByRole('button', { name: 'Download as zip' }).click());
  expect(rescued[SHOP].toString()).toBe(tableText('dim_shop', 'in the page'));

  const added = '  - name: town\n    type: STRING\n';
  folder.write(SHOP, tableText('dim_shop') + added);
  await page.close({ runBeforeUnload: false });
  const again = await context.newPage();
  await again.goto(await folder.serve());
  await again.getByRole('button', { name: 'Compare and choose' }).click();
  await expect(again.getByRole('region', { name: /^Mine/ })).toContainText('in the page');
  await expect(again.getByRole('region', { name: /^Theirs/ })).toContainText('town');
  expect(folder.read(SHOP)).toBe(tableText('dim_shop') + added);
  await again.getByRole('button', { name: 'Combine both' }).click();
  await expect.poll(() => folder.read(SHOP)).toBe(tableText('dim_shop', 'in the page') + added);
});

test('a page that outlives its server goes on saving to the next one', async ({
  page,
  context,
  designer,
  folder,
  expectedErrors,
}) => {
  expectedErrors.push(/status of 401/);
  await page.goto(await folder.serve());
  await designer.setGrain('dim_shop', 'before');
  await designer.saved();
  await folder.stop();
  await (await context.newPage()).goto(await folder.serve());
  await designer.setGrain('dim_shop', 'after');
  await expect.poll(() => folder.read(SHOP)).toBe(tableText('dim_shop', 'after'));
  // The address takes the new secret when the page hears of the save, which is after the disk has it.
  await designer.saved();
  await page.reload();
  await expect(designer.saveState).toHaveText('Saved to disk');
});

test('a read-only folder is said at once, and the work goes to the browser', async ({
  page,
  designer,
  folder,
  expectedErrors,
}) => {
  test.skip(process.platform === 'win32', 'Windows has no read-only folders');
  expectedErrors.push(/status of 400/);
  const folders = [folder.root, join(folder.root, 'yaml/sales')];
  for (const path of folders) chmodSync(path, 0o555);
  try {
    await page.goto(await folder.serve());
    await expect(page.getByRole('alert')).toContainText('is read-only');
    await designer.setGrain('dim_shop', 'cannot be written');
    await expect(designer.saveState).toHaveText('Not saved');
    await page.getByRole('button', { name: 'Save a copy in the browser' }).click();
    await expect(designer.saveState).toHaveText('Saved in this browser');
    expect((await designer.files())[SHOP]).toContain('cannot be written');
    expect(folder.read(SHOP)).toBe(SMALL_PROJECT[SHOP]);
  } finally {
    for (const path of folders) chmodSync(path, 0o755);
  }
});

test('without the secret the page gets no file, and a folder that turns newer is not written', async ({
  page,
  designer,
  folder,
  expectedErrors,
}) => {
  expectedErrors.push(/status of 401/);
  const address = await folder.serve();
  await page.goto(address.replace(/secret=.*/, 'secret=wrong'));
  await expect(page.getByRole('alert')).toContainText('Open the address that it printed');
  await page.goto(address);
  await designer.saved();
  folder.write('starsmith.yaml', 'format: 3\n');
  await expect(designer.saveState).toHaveText('Cannot save');
  await designer.setGrain('dim_shop', 'too old');
  await expect(designer.saveState).toHaveText('Not saved');
  expect(folder.read(SHOP)).toBe(SMALL_PROJECT[SHOP]);
});

// No test can answer the browser's own folder dialog, so it is given a real folder of the page's private file system.
base('the hosted page edits a picked folder in place', async ({ page, designer }) => {
  await page.addInitScript(() => {
    const root = async () => (await navigator.storage.getDirectory()).getDirectoryHandle('picked', { create: true });
    async function file(path) {
      const parts = path.split('/');
      let folder = await root();
      for (const part of parts.slice(0, -1)) folder = await folder.getDirectoryHandle(part, { create: true });
      return folder.getFileHandle(parts.at(-1), { create: true });
    }
    Object.assign(window, {
      showDirectoryPicker: root,
      readPicked: async (path) => (await (await file(path)).getFile()).text(),
      writePicked: async (path, text) => new Blob([text]).stream().pipeTo(await (await file(path)).createWritable()),
    });
  });
  const write = (path, text) => page.evaluate((given) => writePicked(...given), [`gold_layer_design/${path}`, text]);
  await page.goto('./');
  for (const [path, text] of Object.entries(SMALL_PROJECT)) await write(path, text);
  await page.getByRole('button', { name: 'Open a folder' }).click();
  await designer.setGrain('dim_shop', 'in place');
  await expect(designer.saveState).toHaveText('Saved to disk');
  expect(await page.evaluate((path) => readPicked(path), `gold_layer_design/${SHOP}`)).toBe(
    tableText('dim_shop', 'in place'),
  );
  await write(SHOP, tableText('dim_shop', 'changed underneath'));
  await expect(page.getByLabel('Grain', { exact: true })).toHaveValue('changed underneath');
});

test('a change of logic is reviewed against a git revision', async ({ page, designer, folder, expectedErrors }) => {
  const git = (...words) =>
    execFileSync('git', ['-c', 'user.name=A', '-c', 'user.email=a@example.com', ...words], { cwd: folder.root });
  folder.write('samples/sales/01.csv', 'id,units,price\n1,2,1.50\n2,1,4.00\n');
  folder.write(
    'yaml/sales/fact_sale.yaml',
    `table_name: fact_sale
domain: sales
primary_key: {columns: [id]}
load: {source: sales}
columns:
  - {name: id, type: INT, nullable: false}
  - {name: amount, type: 'DECIMAL(9,2)', aggregation: SUM, lineage: {transformation_logic: units * price}}
`,
  );
  git('init', '-q', '-b', 'main');
  git('add', '.');
  git('commit', '-qm', 'Add the design');
  rmSync(join(folder.root, TILL));
  await page.goto(await folder.serve());
  const card = page.getByRole('group', { name: 'fact_sale', exact: true });
  await card.locator('[data-column=amount]').click();
  await page.getByLabel('Logic', { exact: true }).fill('units * least(price, 3)');
  await page.keyboard.press('Tab');
  await expect.poll(() => folder.read('yaml/sales/fact_sale.yaml')).toContain('least');

  await designer.projectMenu('Compare versions');
  const dialog = page.getByRole('dialog', { name: 'Compare versions' });
  expectedErrors.push(/status of 400/);
  await dialog.getByLabel('Git revision').fill('mian');
  await page.keyboard.press('Enter');
  await expect(dialog).toContainText('has no revision mian.');
  await dialog.getByLabel('Changes since').selectOption('main: Add the design');
  await dialog.getByRole('tab', { name: 'Definitions' }).click();
  await expect(dialog.getByRole('insertion')).toContainText(['least(price, 3)']);
  await dialog.getByRole('tab', { name: 'Rows and totals' }).click();
  await expect(dialog.getByRole('region', { name: 'Rows of fact_sale' }).getByRole('cell')).toHaveText([
    'changed',
    '2',
    '4.00 → 3.00',
  ]);
  await expect(dialog.getByRole('row', { name: /^fact_sale.amount/ }).getByRole('cell')).toHaveText([
    'fact_sale.amount',
    '7',
    '6',
    '-1 (-14.3%)',
  ]);
  await expect(dialog).toContainText('The deployment ends as a fresh load would.');

  await dialog.getByRole('button', { name: 'Show on the canvas' }).click();
  await expect(card.getByText('changed', { exact: true })).toBeVisible();
  await expect(card.locator('[data-part=column][data-change=changed]')).toContainText('amount');
  await expect(page.getByRole('region', { name: 'Comparison' })).toContainText('dim_till removed');
  await page.getByRole('button', { name: 'Stop comparing' }).click();
  await expect(card.getByText('changed', { exact: true })).toHaveCount(0);
});
