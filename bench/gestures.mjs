import { projectFiles } from './model.mjs';
import { checked, goToTable, median, openProject, percentile, repeat, tables } from './tools.mjs';

const MOVES = 60;

const transformOf = (locator) => locator.evaluate((element) => element.style.transform);

/** Holds the pointer and sends it across, each move once the last is handled. Every other run goes back. */
async function sweep(page, from, run, moved) {
  await page.mouse.move(from.x, from.y);
  const before = await transformOf(moved);
  await page.mouse.down();
  const frames = await page.evaluateHandle(() => {
    const record = { times: [] };
    const frame = () => {
      record.times.push(performance.now());
      record.next = requestAnimationFrame(frame);
    };
    requestAnimationFrame(frame);
    return record;
  });
  const [way, start] = [run % 2 ? -1 : 1, performance.now()];
  for (let move = 1; move <= MOVES; move++) await page.mouse.move(from.x + 3 * move * way, from.y + move * way);
  const each = (performance.now() - start) / MOVES;
  const times = await frames.evaluate(({ times, next }) => cancelAnimationFrame(next) ?? times);
  await page.mouse.up();
  if ((await transformOf(moved)) === before) throw new Error('The gesture moved nothing.');
  return {
    each,
    frame: percentile(
      times.slice(1).map((time, index) => time - times[index]),
      0.95,
    ),
  };
}

async function zoomToHalf(page, point) {
  const zoom = () => page.locator('.react-flow__viewport').evaluate(({ style }) => new DOMMatrix(style.transform).a);
  await page.mouse.move(point.x, point.y);
  // The wheel halves the zoom every 500 pixels.
  await page.mouse.wheel(0, 500 * Math.log2((await zoom()) / 0.5));
  await page.getByTitle('Zoom', { exact: true }).getByText('50%').waitFor();
}

export async function* gestures(site) {
  for (const count of [20, 200, 1000]) {
    const files = projectFiles(count);
    const facts = Object.entries(JSON.parse(files['layout.json']).tables).filter(([name]) => name.startsWith('fact_'));
    const [name] = facts[Math.floor(facts.length * 0.45)];
    const page = await openProject(site, files);
    await checked(page);
    const [card, viewport] = [await goToTable(page, name), page.locator('.react-flow__viewport')];
    const canvas = await page.locator('.react-flow').boundingBox();

    // From afar the card is painted, so its place on the screen is worked out from its place in the model.
    const place = () =>
      card.evaluate(({ style }) => new DOMMatrix(style.transform).transformPoint({ x: 100, y: 20 }).toJSON());
    let header = await place();
    const onScreen = async (point) => {
      const { x, y } = await viewport.evaluate(
        ({ style }, at) => new DOMMatrix(style.transform).transformPoint(at).toJSON(),
        point,
      );
      return { x: canvas.x + x, y: canvas.y + y };
    };
    const views = {
      'at 50%': async () => zoomToHalf(page, await onScreen(header)),
      ...(count === 1000 && {
        'all in view': () => page.getByRole('button', { name: 'Fit everything in view' }).click(),
      }),
    };

    for (const [view, frame] of Object.entries(views)) {
      await frame();
      const pans = await repeat(async (run) =>
        sweep(page, await onScreen({ x: header.x, y: header.y - 240 }), run, viewport),
      );
      const drags = await repeat(async (run) => {
        const result = await sweep(
          page,
          await onScreen({ x: header.x, y: header.y + (view === 'at 50%' ? 0 : 120) }),
          run + 1,
          card,
        );
        header = await place();
        return result;
      });
      for (const [gesture, runs] of Object.entries({ Drag: drags, Pan: pans })) {
        yield {
          what: `${gesture}, ${tables(count)}, ${view}: 95th percentile frame`,
          value: median(runs.map((run) => run.frame)),
          unit: 'ms',
          limit: count === 1000 ? 33 : undefined,
          note: `${Math.round(median(runs.map((run) => run.each)))} ms a move`,
        };
      }
    }
    await page.context().close();
  }
}
