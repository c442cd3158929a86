import { CARDS, median, repeat, serve } from './tools.mjs';

const PAUSES = [
  [2000, 'after two seconds on the welcome page'],
  [1000, 'after one second'],
  [0, 'the instant that the page shows'],
];

/** Runs in the page: clicks as soon as each thing is there, so that no time is the driver's. */
async function timeToRows({ cards, pause }) {
  const shown = async (find) => {
    while (!find()) await new Promise(requestAnimationFrame);
    return find();
  };
  const named = (selector, name) => () =>
    [...document.querySelectorAll(selector)].find(({ textContent }) => textContent.trim().startsWith(name));
  const open = await shown(named('button', 'Open the example'));
  await new Promise((resolve) => setTimeout(resolve, pause));
  const start = performance.now();
  open.click();
  await shown(() => document.querySelector(cards));
  const tab = await shown(named('[role=tab]', 'Preview'));
  for (const type of ['mousedown', 'click']) tab.dispatchEvent(new MouseEvent(type, { bubbles: true }));
  await shown(() => document.querySelector('[data-testid=workbench] [role=row][aria-selected]'));
  return performance.now() - start;
}

async function coldRun(browser, address, pause) {
  const context = await browser.newContext({ viewport: { width: 1440, height: 900 } });
  const page = await context.newPage();
  await page.goto(address);
  const time = await page.evaluate(timeToRows, { cards: CARDS, pause });
  await context.close();
  return time;
}

/** With `STARSMITH_BASELINE`, the two builds run in turn, and the target is half of that one's time. */
export async function* firstPreview({ browser, address }) {
  const other = process.env.STARSMITH_BASELINE && (await serve(process.env.STARSMITH_BASELINE));
  try {
    for (const [pause, when] of PAUSES) {
      const run = async () => [
        await coldRun(browser, address, pause),
        other && (await coldRun(browser, other.address, pause)),
      ];
      const runs = await repeat(run);
      const [value, baseline] = [0, 1].map((build) => median(runs.map((times) => times[build])));
      const what = `From opening the example to its first preview rows, cold, ${when}`;
      const note = other && `the baseline takes ${Math.round(baseline).toLocaleString('en')} ms`;
      yield { what, value, unit: 'ms', limit: other && baseline / 2, note };
    }
  } finally {
    other?.stop();
  }
}
