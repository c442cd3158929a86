import { once } from 'node:events';
import { createServer } from 'node:http';
import { extname } from 'node:path';
import { test as base, expect, filesUnder } from './fixtures';
import { TOURS } from './tour';

const TYPES = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
};

const SUB_PATH = '/team/tools/starsmith/';

/** A static host that knows nothing of Starsmith: it sends no policy, and has the site under a sub-path. */
const test = base.extend({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
  host: async ({}, use) => {
    const site = filesUnder('dist/web');
    const server = createServer(({ url }, response) => {
      const path = url.startsWith(SUB_PATH) ? url.slice(SUB_PATH.length) || 'index.html' : '';
      const headers = {
        'Content-Type': TYPES[extname(path)] ?? 'application/octet-stream',
        'Cache-Control': 'no-store',
      };
      response.writeHead(site[path] ? 200 : 404, headers).end(site[path]);
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const stop = () => server.close().closeAllConnections();
    await use({ address: `http://localhost:${server.address().port}${SUB_PATH}`, stop });
    stop();
  },
});

test('under a sub-path, and then with the host gone and the network off, every feature works', async ({
  page,
  context,
  designer,
  host,
}) => {
  await page.goto(host.address);
  await page.waitForFunction(() => navigator.serviceWorker.controller, undefined, { timeout: 120_000 });
  host.stop();
  await context.setOffline(true);
  await page.reload();
  await designer.openExample();
  for (const tour of Object.values(TOURS))
    await tour(designer, () => expect(page.getByText('stopped working')).toHaveCount(0));
  expect(await designer.bytes()).toMatchObject(filesUnder('examples/retail'));
});

test('the policy in the page stops foreign script and requests, on a host that sends none', async ({
  page,
  host,
  baseURL,
  expectedErrors,
}) => {
  expectedErrors.push(/Content Security Policy/);
  await page.goto(host.address);
  // The designer's own test server stands in for another host.
  const stopped = await page.evaluate(async (other) => {
    const attempts = [
      () => document.head.append(Object.assign(document.createElement('script'), { text: 'window.ran = true' })),
      () => document.head.append(Object.assign(document.createElement('script'), { src: `${other}offline-worker.js` })),
      () => setTimeout('window.ran = true'),
      () => fetch(other).catch(() => undefined),
      () => Object.assign(new Image(), { src: `${other}icon.svg` }),
    ];
    const directives = [];
    for (const attempt of attempts) {
      const violation = new Promise((resolve) => addEventListener('securitypolicyviolation', resolve, { once: true }));
      attempt();
      directives.push((await violation).effectiveDirective);
    }
    return { directives, ran: 'ran' in window };
  }, baseURL);
  const directives = ['script-src-elem', 'script-src-elem', 'script-src', 'connect-src', 'img-src'];
  expect(stopped).toEqual({ directives, ran: false });
});
