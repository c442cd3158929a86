import { readdirSync, readFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import AxeBuilder from '@axe-core/playwright';
import { test as base, expect, type Page } from '@playwright/test';
import { strToU8, unzipSync, zipSync } from 'fflate';

export { expect };

export type Files = Record<string, string | Uint8Array>;

/** Every file under a folder, by its path from there. */
export function filesUnder(dir: string): Record<string, Buffer> {
  const entries = readdirSync(dir, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = entries.map((entry) => join(entry.parentPath, entry.name));
  return Object.fromEntries(paths.map((path) => [relative(dir, path).replaceAll(sep, '/'), readFileSync(path)]));
}

/** Drives the frame of the designer as a user does. */
export class Designer {
  constructor(readonly page: Page) {}

  get saveState() {
    return this.page.getByTestId('save-state');
  }

  saved() {
    return expect(this.saveState).toHaveText(/^Saved/);
  }

  /** The openers are for a first visit. */
  async openExample(name = 'retail') {
    await this.start(name);
    await this.saved();
  }

  async openBlank() {
    await this.start('Blank project');
    await this.saved();
  }

  async openFiles(files: Files) {
    await this.chooseZip(files);
    await this.saved();
  }

  async chooseZip(files: Files) {
    const entries = Object.entries(files).map(([path, data]) => [
      path,
      typeof data === 'string' ? strToU8(data) : data,
    ]);
    const [chooser] = await Promise.all([this.page.waitForEvent('filechooser'), this.start('Open a zip')]);
    const buffer = Buffer.from(zipSync(Object.fromEntries(entries)));
    await chooser.setFiles({ name: 'design.zip', mimeType: 'application/zip', buffer });
  }

  /** Shows a view by the name on its tab. */
  async show(view: string) {
    await this.page.getByRole('tab', { name: view }).first().click();
    return this.page.getByRole('tabpanel', { name: view, exact: true });
  }

  /** A row of the table list. */
  table(name: string) {
    return this.page.getByRole('treeitem', { name: new RegExp(`^${name}\\b`) });
  }

  /** Selects the table, and gives the inspector's field for its grain. */
  async grainOf(table: string) {
    await this.table(table).click();
    await expect(this.page.getByLabel('Name', { exact: true })).toHaveValue(table);
    return this.page.getByLabel('Grain', { exact: true });
  }

  /** A small edit, for tests of what becomes of edits. */
  async setGrain(table: string, grain: string) {
    await (await this.grainOf(table)).fill(grain);
    await this.page.keyboard.press('Enter');
    await expect(this.page.getByRole('group', { name: table, exact: true })).toContainText(grain);
  }

  async projectMenu(item: string) {
    await this.page.getByTitle('Project menu').click();
    await this.page.getByRole('menuitem', { name: item }).click();
  }

  /** The file that `action` makes the page download. */
  async download(action: () => Promise<unknown>) {
    const [download] = await Promise.all([this.page.waitForEvent('download'), action()]);
    return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
  }

  /** The project as its zip holds it, by path from the design folder. It moves the focus. */
  async bytes(action = () => this.projectMenu('Download as zip')): Promise<Record<string, Buffer>> {
    const entries = Object.entries(unzipSync((await this.download(action)).bytes));
    return Object.fromEntries(
      entries.map(([path, data]) => [path.replace('gold_layer_design/', ''), Buffer.from(data)]),
    );
  }

  async files(): Promise<Record<string, string>> {
    return Object.fromEntries(Object.entries(await this.bytes()).map(([path, data]) => [path, data.toString()]));
  }

  /** What axe finds, by all of its rules or only those named, in the page or only within a selector. */
  async seriousFaults({ rules, within = 'html' }: { rules?: string[]; within?: string } = {}) {
    const axe = new AxeBuilder({ page: this.page })
      .setLegacyMode()
      .include(within)
      .options({ resultTypes: ['violations'] });
    const { violations } = await (rules ? axe.withRules(rules) : axe).analyze();
    const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
    return serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
  }

  async expectAccessible() {
    expect(await this.seriousFaults()).toEqual([]);
  }

  private async start(button: string) {
    if (this.page.url() === 'about:blank') await this.page.goto('./');
    await this.page.getByRole('button', { name: button, exact: true }).click();
  }
}

const isLocal = ({ protocol, hostname }: URL) =>
  !/^(http|ws)s?:$/.test(protocol) || ['127.0.0.1', 'localhost'].includes(hostname);

export const test = base.extend<{ designer: Designer; expectedErrors: RegExp[] }>({
  designer: ({ page }, use) => use(new Designer(page)),

  /** A test fails on a console error or warning that it has not pushed here, and on any request to another host. */
  expectedErrors: [
    async ({ context }, use) => {
      const [expected, faults, requests]: [RegExp[], string[], string[]] = [[], [], []];
      context.on('weberror', (error) => faults.push(String(error.error().stack)));
      context.on('console', (message) => {
        if (['error', 'warning'].includes(message.type())) faults.push(message.text());
      });
      context.on('request', (request) => {
        if (!isLocal(new URL(request.url()))) requests.push(request.url());
      });
      await use(expected);
      expect(requests, 'requests to other hosts').toEqual([]);
      const unexpected = faults.filter((fault) => !expected.some((pattern) => pattern.test(fault)));
      expect(unexpected, 'console errors and warnings').toEqual([]);
    },
    { auto: true },
  ],
});
