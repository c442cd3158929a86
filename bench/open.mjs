import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { projectFiles } from './model.mjs';
import { CARDS, checked, median, openProject, repeat, tables } from './tools.mjs';

const MODELS = [
  { count: 20 },
  { count: 200, limit: 1000 },
  { count: 1000, limit: 3000, heapLimit: 250 },
  { count: 1000, limit: 3000, placed: false },
];

/** Runs in the page. It counts as open once it shows cards and then goes a second without a 100 ms frame. */
function watchOpening(cards) {
  window.opening = new Promise((resolve) => {
    let [firstCard, calmSince, last] = [];
    const observer = new MutationObserver(() => {
      if (!document.querySelector(cards)) return;
      firstCard = performance.now();
      observer.disconnect();
    });
    observer.observe(document, { childList: true, subtree: true });
    const frame = () => {
      const now = performance.now();
      if (firstCard && (!calmSince || now - last > 100)) calmSince = now;
      last = now;
      if (now - calmSince >= 1000) resolve({ open: calmSince, firstCardAt: performance.timeOrigin + firstCard });
      else requestAnimationFrame(frame);
    };
    requestAnimationFrame(frame);
  });
}

const gzipped = (url) => gzipSync(readFileSync(`dist/web${new URL(url).pathname}`)).length / 1000;

/** The page's heap and its workers', after a forced collection. Only a page's own session is offered directly. */
async function heapOf(page) {
  const session = await page.context().newCDPSession(page);
  const workers = [];
  session.on('Target.attachedToTarget', ({ sessionId }) => workers.push(sessionId));
  const { targetInfos } = await session.send('Target.getTargets');
  const { targetInfo } = await session.send('Target.getTargetInfo');
  for (const { type, targetId, browserContextId } of targetInfos) {
    if (type === 'worker' && browserContextId === targetInfo.browserContextId)
      await session.send('Target.attachToTarget', { targetId, flatten: false });
  }
  const sendTo = (sessionId) => async (method) => {
    const reply = new Promise((resolve) => session.once('Target.receivedMessageFromTarget', resolve));
    await session.send('Target.sendMessageToTarget', { sessionId, message: JSON.stringify({ id: 1, method }) });
    return JSON.parse((await reply).message).result;
  };
  const sizes = [];
  for (const send of [(method) => session.send(method), ...workers.map(sendTo)]) {
    await send('HeapProfiler.collectGarbage');
    sizes.push((await send('Runtime.getHeapUsage')).usedSize / 1e6);
  }
  return {
    value: sizes.reduce((sum, size) => sum + size),
    note: `${Math.round(sizes[0])} MB in the page, the rest in ${workers.length} workers`,
  };
}

export async function* open(site) {
  for (const { count, limit, heapLimit, placed = true } of MODELS) {
    const page = await openProject(site, projectFiles(count, placed));
    const session = await page.context().newCDPSession(page);
    await session.send('Network.enable');
    await session.send('Network.setCacheDisabled', { cacheDisabled: true });
    await page.addInitScript(watchOpening, CARDS);
    const address = page.url();
    let scripts = [];
    page.on('request', (request) => request.url().endsWith('.js') && scripts.push({ request, seen: Date.now() }));

    const runs = await repeat(async () => {
      await page.goto('about:blank');
      scripts = [];
      await page.goto(address, { waitUntil: 'commit' });
      const { open, firstCardAt } = await page.evaluate(() => window.opening);
      // A request has no start time until it is answered.
      const early = scripts.filter(({ request, seen }) => (request.timing().startTime || seen) <= firstCardAt);
      const urls = [...new Set(early.map(({ request }) => request.url()))];
      return { open, script: urls.reduce((sum, url) => sum + gzipped(url), 0) };
    });
    if (count === 200) {
      yield {
        what: 'Script loaded before the first card, gzipped, with workers',
        value: median(runs.map(({ script }) => script)),
        unit: 'KB',
        limit: 300,
      };
    }
    yield {
      what: `Open ${tables(count)}${placed ? '' : ' that have no saved layout'}`,
      value: median(runs.map((run) => run.open)),
      unit: 'ms',
      limit,
    };
    if (heapLimit) {
      await checked(page);
      yield { what: `Script heap at ${tables(count)}`, ...(await heapOf(page)), unit: 'MB', limit: heapLimit };
    }
    await page.context().close();
  }
}
