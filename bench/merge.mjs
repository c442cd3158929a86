import { resolve } from 'node:path';
import { build, preview } from 'vite';
import { median, RUNS } from './tools.mjs';

const SIZES = [100_000, 1_000_000];
const KINDS = [
  { name: 'SCD2 load', late: false, limit: 1.5 },
  { name: 'SCD2 load with late rows placed', late: true, limit: 3 },
];

/** A production build of the compiler and the engine, in a page of its own. */
const SITE = {
  configFile: false,
  logLevel: 'error',
  root: resolve('bench/merge'),
  build: { outDir: resolve('.cache/bench-merge'), emptyOutDir: true, target: 'es2023' },
  preview: { host: '127.0.0.1', port: 0 },
};

const total = (steps) => steps.reduce((sum, { time }) => sum + time, 0);

async function measure(browser, address, options) {
  const page = await browser.newPage();
  await page.goto(address);
  const runs = await page.evaluate((given) => window.measureMerge(given), { ...options, runs: RUNS });
  await page.close();
  return {
    plain: median(runs.map(({ plain }) => plain)),
    load: median(runs.map(({ steps }) => total(steps))),
    checks: median(runs.map(({ steps }) => total(steps.filter(({ isCheck }) => isCheck)))),
  };
}

export async function* merge({ browser }) {
  await build(SITE);
  const server = await preview(SITE);
  try {
    for (const { name, late, limit } of KINDS) {
      const times = [];
      for (const rows of SIZES) {
        const { plain, load, checks } = await measure(browser, server.resolvedUrls.local[0], { rows, late });
        const note = `${Math.round(load)} ms, of which checks ${Math.round(checks)}, against ${Math.round(plain)} ms`;
        const what = `${name}, ${rows.toLocaleString('en')} rows, against a plain merge`;
        times.push(load);
        yield { what, value: load / plain, unit: 'times', limit, note };
      }
      yield { what: `${name}, ten times the rows`, value: times[1] / times[0], unit: 'times', limit: 13 };
    }
  } finally {
    await server.close();
  }
}
