import { expect, test } from './fixtures';
import { TOURS } from './tour';

/** Only colours differ between the themes, so the dark one is held to the rule on contrast alone. */
async function expectAccessibleInBothThemes(designer, name, within = undefined) {
  for (const [colorScheme, rules] of [['light'], ['dark', ['color-contrast']]]) {
    await designer.page.emulateMedia({ colorScheme, reducedMotion: 'reduce' });
    await expect(designer.page.locator('html')).toHaveAttribute('data-theme', colorScheme);
    expect.soft(await designer.seriousFaults({ rules, within }), `${name}, ${colorScheme}`).toEqual([]);
  }
}

test('axe finds no serious fault on the welcome page or in a menu', async ({ page, designer }) => {
  await page.goto('./');
  await expect(page.getByRole('button', { name: 'retail', exact: true })).toContainText('outdoor shop');
  await expectAccessibleInBothThemes(designer, 'welcome');
  await designer.openBlank();
  await page.getByTitle('Project menu').click();
  await expect(page.getByRole('menu')).toBeVisible();
  await expectAccessibleInBothThemes(designer, 'a blank project and its menu');
});

for (const [name, tour] of Object.entries(TOURS)) {
  test(`axe finds no serious fault in the ${name}`, async ({ designer }) => {
    await designer.openExample();
    await tour(designer, (stop, within) => expectAccessibleInBothThemes(designer, stop, within));
  });
}
