import { expect, filesUnder, test } from './fixtures';

test('the example opens, is saved, and survives a reload', async ({ page, designer }) => {
  await designer.openExample();
  await page.reload();
  await designer.saved();
  expect(await designer.bytes()).toMatchObject(filesUnder('examples/retail'));
});
