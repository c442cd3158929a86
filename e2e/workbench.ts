import type { Page } from '@playwright/test';
import { expect } from './fixtures';

const ENGINE_START_MS = 150_000;

/** Drives the preview pane as a user does. */
export class Workbench {
  constructor(readonly page: Page) {}

  get pane() {
    return this.page.getByTestId('workbench');
  }

  get reason() {
    return this.pane.getByRole('status', { name: 'Reason' });
  }

  /** Resolves once the preview shows the project as it is. */
  settled() {
    return expect(this.pane).toHaveAttribute('aria-busy', 'false', { timeout: ENGINE_START_MS });
  }

  async open(table?: string) {
    if (!(await this.pane.isVisible())) await this.page.getByRole('tab', { name: 'Preview' }).click();
    if (table) await this.pane.getByLabel('Previewed table').selectOption({ label: table });
    await this.settled();
  }

  show(tab: string) {
    return this.pane.getByRole('tab', { name: tab }).click();
  }

  click(button: string | RegExp) {
    return this.pane.getByRole('button', { name: button, exact: true }).click();
  }

  batch(number: number) {
    return this.click(new RegExp(`^Batch ${number}\\b`));
  }

  async drop(name: string, content: string | Uint8Array) {
    const bytes = [...Buffer.from(content)];
    const dataTransfer = await this.page.evaluateHandle(
      (file) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([new Uint8Array(file.bytes)], file.name));
        return transfer;
      },
      { name, bytes },
    );
    await this.pane.dispatchEvent('drop', { dataTransfer });
  }

  /** The rows of the grid in view; with a mark, such as `closed`, only those that have it. */
  rows(mark?: string) {
    return this.pane.locator(`[role=row][aria-selected]${mark ? `[data-mark=${mark}]` : ''}`);
  }

  cells(column: string, mark?: string) {
    return this.rows(mark).locator(`[data-column="${column}"]`);
  }

  /** Waits until the counts that are not zero read like `2 inserted`. */
  expectCounts(...counts: string[]) {
    return expect(this.pane.getByRole('group', { name: 'Counts' }).getByRole('button', { name: /^[1-9]/ })).toHaveText(
      counts,
    );
  }
}
