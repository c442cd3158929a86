import type { Locator, Page } from '@playwright/test';
import { expect } from './fixtures';

interface Point {
  x: number;
  y: number;
}

export async function boxOf(locator: Locator) {
  await expect(locator).toBeVisible();
  const box = await locator.boundingBox();
  if (!box) throw new Error(`${locator} left the page.`);
  return box;
}

export async function middleOf(locator: Locator): Promise<Point> {
  const { x, y, width, height } = await boxOf(locator);
  return { x: x + width / 2, y: y + height / 2 };
}

/** Draws on the canvas as a user does, and counts each click, drag, lone key and typed field as one interaction. */
export class Canvas {
  interactions = 0;
  readonly area: Locator;

  constructor(readonly page: Page) {
    this.area = page.getByRole('application', { name: 'Canvas' });
  }

  get cards() {
    return this.area.locator('.react-flow__node-table');
  }

  /** Each has a title such as `fact_sales(date_key) to dim_date(date_key), many to one`. */
  get edges() {
    return this.area.locator('g[data-edge]');
  }

  card(table: string) {
    return this.area.getByRole('group', { name: table, exact: true });
  }

  header(table: string) {
    return this.card(table).locator('[data-part=name]');
  }

  row(table: string, column: string) {
    return this.card(table).locator(`[data-column="${column}"]`);
  }

  async expectColumns(table: string, names: string[]) {
    const rows = this.card(table).locator('[data-column]');
    await expect.poll(() => rows.evaluateAll((all) => all.map((row) => row.dataset.column))).toEqual(names);
  }

  async press(...keys: string[]) {
    for (const key of keys) await this.page.keyboard.press(key);
    this.interactions += keys.length;
  }

  /** Types each text into the field that has the focus, and confirms it. */
  async enter(...texts: string[]) {
    for (const text of texts) {
      await expect(this.area.getByRole('textbox')).toBeFocused();
      await this.page.keyboard.type(text);
      await this.press('Enter');
    }
  }

  /** `x` and `y` are shares of the canvas's width and height. */
  async pointAt({ x, y }: Point): Promise<Point> {
    const box = await boxOf(this.area);
    return { x: box.x + x * box.width, y: box.y + y * box.height };
  }

  async drag(from: Point, to: Point, beforeRelease?: () => Promise<unknown>) {
    await this.page.mouse.move(from.x, from.y);
    await this.page.mouse.down();
    await this.page.mouse.move(to.x, to.y, { steps: 4 });
    await beforeRelease?.();
    await this.page.mouse.up();
    this.interactions += 1;
  }

  /** `key` replaces the primary key that the canvas proposes. The field for a further column stays open. */
  async addTable(name: string, at: Point, { key = '', columns = [] as string[] } = {}) {
    const { x, y } = await this.pointAt(at);
    await this.page.mouse.dblclick(x, y);
    this.interactions += 1;
    await this.enter(name);
    await expect(this.card(name)).toBeVisible();
    if (key) {
      await this.press('ArrowUp');
      await this.enter(key);
    }
    await this.enter(...columns);
    for (const line of [key, ...columns].filter(Boolean)) {
      await expect(this.row(name, line.split(' ')[0])).toBeVisible();
    }
  }

  grip(table: string, column?: string) {
    return (column ? this.row(table, column) : this.header(table)).locator('[data-part=grip]');
  }

  /** Drags a foreign key from a table's header, or from one of its rows, to another table. */
  async join(from: string, to: string, column?: string) {
    const before = await this.edges.count();
    await this.drag(await middleOf(this.grip(from, column)), await middleOf(this.card(to)));
    await expect(this.edges).toHaveCount(before + 1);
  }

  /** Picks from the context menu of a header or a row. */
  async choose(target: Locator, item: string) {
    await target.click({ button: 'right', position: { x: 40, y: 12 } });
    await this.page.getByRole('menu').getByText(item, { exact: true }).click();
    this.interactions += 2;
  }
}
