// npm run bench [-- PART...] prints the table of docs/performance.md.
import { execSync } from 'node:child_process';
import { cpus, loadavg } from 'node:os';
import { chromium } from '@playwright/test';
import { findChromium } from '../scripts/find-browser.mjs';
import { check } from './check.mjs';
import { dense } from './dense.mjs';
import { edit } from './edit.mjs';
import { firstPreview } from './first-preview.mjs';
import { gestures } from './gestures.mjs';
import { largePreview } from './large-preview.mjs';
import { merge } from './merge.mjs';
import { open } from './open.mjs';
import { preview } from './preview.mjs';
import { serve } from './tools.mjs';
import { wideImport } from './wide-import.mjs';

/** Each yields rows: `{ what, value, unit, limit?, note? }`. */
const PARTS = { open, gestures, dense, edit, preview, firstPreview, merge, check, wideImport, largePreview };

function line({ what, value, unit, limit, note }) {
  const figure = (number) => `${number.toLocaleString('en', { maximumFractionDigits: number < 10 ? 2 : 0 })} ${unit}`;
  const target = limit === undefined ? '' : `${figure(limit)}, ${value <= limit ? 'met' : '**missed**'}`;
  return `| ${what} | ${figure(value)}${note ? ` (${note})` : ''} | ${target} |`;
}

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const unknown = chosen.filter((name) => !Object.hasOwn(PARTS, name));
if (unknown.length > 0) {
  console.error(`There is no part ${unknown.join(' or ')}. The parts are: ${Object.keys(PARTS).join(', ')}.`);
  process.exit(2);
}
if (!process.env.STARSMITH_SKIP_BUILD) execSync('npm run build', { stdio: ['ignore', 'ignore', 'inherit'] });

const browser = await chromium.launch({ executablePath: findChromium(), args: ['--disable-gpu'] });
const { address, stop } = await serve('dist/cli/main.js');
try {
  console.log('| What | Median | Target |\n| --- | --- | --- |');
  for (const name of chosen) {
    try {
      for await (const row of PARTS[name]({ browser, address })) console.log(line(row));
    } catch (error) {
      console.error(`The part ${name} failed:`, error);
      process.exitCode = 1;
      for (const context of browser.contexts()) await context.close();
    }
  }
  const machine = `${cpus().length} cores of ${cpus()[0]?.model.trim()}, load average ${loadavg()[1].toFixed(1)}`;
  console.log(`\nChromium ${browser.version()} without a GPU, Node ${process.versions.node}, ${machine}.`);
} finally {
  stop();
  await browser.close();
}
