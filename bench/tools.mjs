import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { strToU8, zipSync } from 'fflate';

export const RUNS = Number(process.env.STARSMITH_BENCH_RUNS ?? 3);

const MAP = 'section[aria-label="Map of domains"]';

export const CARDS = `.react-flow__node-table, canvas[aria-label^=Overview], ${MAP}`;

export const percentile = (values, share) => values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1];

export const median = (values) => percentile(values, 0.5);

export const tables = (count) => `${count.toLocaleString('en')} tables`;

export async function repeat(measure, runs = RUNS) {
  const results = [];
  for (let run = 0; run < runs; run++) results.push(await measure(run));
  return results;
}

/** Serves the designer of that build on loopback. */
export async function serve(cli) {
  const server = spawn(process.execPath, [cli, '--no-open', '--port', '0']);
  const [printed] = await once(server.stdout, 'data', { signal: AbortSignal.timeout(60_000) });
  return { address: String(printed).trim(), stop: () => server.kill() };
}

/** A page of its own on the example, or on these files, stored in the browser. Close its context when done. */
export async function openProject({ browser, address }, files) {
  const context = await browser.newContext({ viewport: { width: 1440, height: 900 } });
  const page = await context.newPage();
  page.setDefaultTimeout(60_000);
  await page.goto(address);
  const press = (name) => page.getByRole('button', { name, exact: true }).click();
  if (files) {
    const [chooser] = await Promise.all([page.waitForEvent('filechooser'), press('Open a zip')]);
    const entries = Object.entries(files).map(([path, text]) => [path, strToU8(text)]);
    const buffer = Buffer.from(zipSync(Object.fromEntries(entries)));
    await chooser.setFiles({ name: 'bench.zip', mimeType: 'application/zip', buffer });
  } else await press('retail');
  await page.locator(CARDS).first().waitFor();
  await page
    .getByTestId('save-state')
    .getByText(/^Saved/)
    .waitFor();
  return page;
}

/** Until the problem count shows, a worker is still linting. */
export const checked = (page) => page.getByRole('tab', { name: 'Problems' }).locator('svg').first().waitFor();

/** Selects a table and zooms to it among all the others, through the table list. */
export async function goToTable(page, name) {
  if (await page.locator(MAP).isVisible()) {
    await page.getByTitle(/^Show a domain/).click();
    await page.getByRole('menuitemradio', { name: 'All tables' }).click();
  }
  await page.getByRole('searchbox', { name: 'Find a table or column' }).fill(name);
  await page.keyboard.press('Enter');
  const card = page.locator(`.react-flow__node[aria-label=${name}]`);
  await card.waitFor();
  return card;
}

/** Milliseconds from the key that `act` presses last to the frame after the one in which `selector` holds `text`. */
export async function timeUntilShown(page, { selector, text }, act) {
  const timer = await page.evaluateHandle(
    ([selector, text]) => {
      let pressed;
      addEventListener('keydown', ({ timeStamp }) => (pressed = timeStamp), { capture: true, once: true });
      const done = new Promise((resolve, reject) => {
        const look = () => {
          const shown = [...document.querySelectorAll(selector)].some((each) => each.textContent.includes(text));
          if (shown) setTimeout(() => resolve(performance.now() - pressed));
          else if (performance.now() - pressed > 60_000) reject(new Error(`${text} never showed in ${selector}.`));
          else requestAnimationFrame(look);
        };
        look();
      });
      return { done };
    },
    [selector, text],
  );
  await act();
  return timer.evaluate(({ done }) => done);
}
