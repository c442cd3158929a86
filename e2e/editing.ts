import type { Locator, Page } from '@playwright/test';
import { type Designer, expect } from './fixtures';

/** Selects a table by its file, through the YAML pane's file list, and shows a view of it. */
export async function openTable(designer: Designer, file: string, view: string) {
  await (await designer.show('YAML')).getByRole('combobox', { name: 'File' }).selectOption(file);
  return designer.show(view);
}

/** The one Monaco editor in a pane, driven by keys and the mouse. */
export class Editor {
  readonly page: Page;
  readonly lines: Locator;

  constructor(readonly pane: Locator) {
    this.page = pane.page();
    this.lines = pane.locator('.view-lines');
  }

  get cursorLine() {
    return this.pane.locator('.active-line-number');
  }

  async focus() {
    await this.pane.locator('.editor-scrollable').click({ position: { x: 4, y: 16 } });
  }

  /** Selects the first place that holds this text, as Find does. */
  async select(text: string) {
    await this.focus();
    await this.page.keyboard.press('ControlOrMeta+Home');
    await this.page.keyboard.press('ControlOrMeta+F');
    const find = this.pane.getByRole('textbox', { name: 'Find' });
    await find.clear();
    await find.fill(text);
    await expect(this.pane.locator('.matchesCount')).toHaveText(/^1 of/);
    await this.page.keyboard.press('Escape');
    // Monaco notes in a timer that Find has lost the focus. Until then, Enter finds the next match.
    await this.page.evaluate(() => new Promise((resolve) => setTimeout(resolve)));
  }

  async replace(text: string, typed: string) {
    await this.select(text);
    await this.page.keyboard.press('Delete');
    await this.page.keyboard.type(typed);
  }

  async typeAfter(text: string, typed: string) {
    await this.select(text);
    await this.page.keyboard.press('ArrowRight');
    await this.page.keyboard.type(typed);
  }

  suggestion(name: string | RegExp) {
    return this.page.locator('.suggest-widget .monaco-list-row').filter({ hasText: name }).first();
  }
}

/** The rows of a grid, each as its mark and the named cells. The grid draws only those that are in view. */
export const rowsOf = (grid: Locator, ...columns: string[]) =>
  grid
    .locator('[role=row]:has([data-column])')
    .evaluateAll(
      (rows, columns) =>
        rows.map((row) =>
          columns
            .map((name) =>
              name === 'mark' ? row.dataset.mark : row.querySelector(`[data-column="${name}"]`)?.textContent,
            )
            .join(' | '),
        ),
      columns,
    );
