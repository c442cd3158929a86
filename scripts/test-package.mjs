// Installs the packed package outside the checkout (with --git: the last commit, from a git URL) and uses it.
import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import { findChromium } from './find-browser.mjs';
import { npm, readJson, setUp } from './set-up.mjs';

const home = mkdtempSync(join(tmpdir(), 'starsmith-package-'));
process.on('exit', () => rmSync(home, { recursive: true, force: true }));

function pack() {
  npm(['pack', '--loglevel=warn', '--pack-destination', home]);
  return join(home, readdirSync(home)[0]);
}

function install(source) {
  writeFileSync(join(home, 'package.json'), '{ "private": true }');
  npm(['install', '--no-audit', '--no-fund', '--prefix', home, source], { cwd: home });
  const installed = join(home, 'node_modules/starsmith');
  return join(installed, readJson(join(installed, 'package.json')).bin.starsmith);
}

/** Previewing and importing each need one of the WebAssembly files. */
function useCommandLine(command) {
  const starsmith = (...args) => execFileSync(process.execPath, [command, ...args], { cwd: home, encoding: 'utf8' });
  starsmith('init', 'shop', '--example', 'retail');
  const versions = JSON.parse(starsmith('preview', 'shop', '--table', 'dim_customer', '--format', 'json'));
  assert.deepEqual(new Set(versions.map((row) => row.is_current)), new Set([true, false]));
  writeFileSync(join(home, 'schema.sql'), 'CREATE TABLE dim_shop (shop_id INT PRIMARY KEY);');
  assert.match(starsmith('import', 'schema.sql', '--out', 'imported'), /dim_shop/);
}

async function previewInDesigner(command) {
  const { chromium } = await import('@playwright/test');
  const server = spawn(process.execPath, [command, 'shop', '--port', '0', '--no-open'], {
    cwd: home,
    stdio: ['ignore', 'pipe', 2],
  });
  process.on('exit', () => server.kill());
  const { value: address } = await createInterface(server.stdout)[Symbol.asyncIterator]().next();
  assert.ok(address, 'The server printed no address.');
  const browser = await chromium.launch({ executablePath: findChromium() });
  const page = await browser.newPage();
  page.setDefaultTimeout(120_000);
  await page.goto(address);
  await page.getByRole('tabpanel', { name: 'Tables' }).getByText('dim_customer').click();
  await page.getByRole('tab', { name: 'Preview' }).click();
  await page.getByRole('tabpanel', { name: 'Preview' }).locator('[data-mark=closed]').first().waitFor();
  await browser.close();
  server.kill();
}

setUp();
const command = install(process.argv.includes('--git') ? `git+${pathToFileURL(process.cwd())}` : pack());
useCommandLine(command);
await previewInDesigner(command);
console.log('The installed package serves the designer, and previews the example there and on the command line.');
