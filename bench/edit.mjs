import { setTimeout as pause } from 'node:timers/promises';
import { projectFiles } from './model.mjs';
import { checked, goToTable, median, openProject, RUNS, repeat, timeUntilShown } from './tools.mjs';

/** A person's pace. The checks of one edit may still be running when the next comes. */
const BETWEEN_EDITS_MS = 500;

export async function* edit(site) {
  const files = projectFiles(1000);
  const [name] = Object.keys(JSON.parse(files['layout.json']).tables);
  const page = await openProject(site, files);
  await checked(page);
  const card = await goToTable(page, name);
  await page.getByRole('tab', { name: 'YAML' }).click();
  const grainLine = page.locator('.view-line', { hasText: 'grain:' });
  await grainLine.waitFor();
  const row = (what, times) => ({ what: `${what}, 1,000 tables`, value: median(times), unit: 'ms', limit: 100 });

  const drawn = await repeat(async (run) => {
    await card.locator('[data-part=grain]').dblclick();
    await page.getByRole('textbox', { name: 'Grain' }).fill(`drawn${run}_`);
    await pause(BETWEEN_EDITS_MS);
    return timeUntilShown(page, { selector: '.view-line', text: `drawn${run}_` }, () => page.keyboard.press('Enter'));
  }, 3 * RUNS);
  yield row('An edit on the canvas shown in the YAML', drawn);

  await grainLine.click();
  await page.keyboard.press('End');
  const typed = await repeat(async (run) => {
    await pause(BETWEEN_EDITS_MS);
    const shown = { selector: '[data-part=grain]', text: `_${'x'.repeat(run + 1)}` };
    return timeUntilShown(page, shown, () => page.keyboard.press('x'));
  }, 3 * RUNS);
  yield row('A key typed in the YAML shown on the canvas', typed);
  await page.context().close();
}
