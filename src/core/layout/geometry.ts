export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Box extends Point, Size {}

export const right = (box: Box) => box.x + box.width;
export const bottom = (box: Box) => box.y + box.height;
export const centre = (box: Box): Point => ({ x: box.x + box.width / 2, y: box.y + box.height / 2 });

/** Boxes that only touch do not overlap. */
export const overlap = (a: Box, b: Box) => a.x < right(b) && b.x < right(a) && a.y < bottom(b) && b.y < bottom(a);

export const holds = (box: Box, { x, y }: Point) => x > box.x && x < right(box) && y > box.y && y < bottom(box);

export const encloses = (outer: Box, inner: Box) =>
  outer.x <= inner.x && outer.y <= inner.y && right(outer) >= right(inner) && bottom(outer) >= bottom(inner);

export const inflate = (box: Box, dx: number, dy = dx): Box => ({
  x: box.x - dx,
  y: box.y - dy,
  width: box.width + 2 * dx,
  height: box.height + 2 * dy,
});

export const shift = <T extends Point>(item: T, by: Point): T => ({ ...item, x: item.x + by.x, y: item.y + by.y });

/** The smallest box around boxes and points. */
export function bounds(items: Iterable<Point & Partial<Size>>): Box {
  let [left, top, far, low] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const { x, y, width = 0, height = 0 } of items) {
    left = Math.min(left, x);
    top = Math.min(top, y);
    far = Math.max(far, x + width);
    low = Math.max(low, y + height);
  }
  return left > far ? { x: 0, y: 0, width: 0, height: 0 } : { x: left, y: top, width: far - left, height: low - top };
}

/** The boxes that overlap another. */
export function overlapping<T extends Box>(boxes: Iterable<T>): Set<T> {
  const found = new Set<T>();
  let open: T[] = [];
  for (const box of [...boxes].sort((a, b) => a.x - b.x)) {
    open = open.filter((earlier) => right(earlier) > box.x);
    for (const earlier of open) if (overlap(earlier, box)) found.add(earlier).add(box);
    open.push(box);
  }
  return found;
}

/** The box that an arrow key leads to: near, and more ahead than aside. */
export function nearestToward<T extends Box>(from: Box, direction: Point, boxes: Iterable<T>): T | undefined {
  const origin = centre(from);
  let best: { box: T; cost: number } | undefined;
  for (const box of boxes) {
    const [dx, dy] = [centre(box).x - origin.x, centre(box).y - origin.y];
    const ahead = dx * direction.x + dy * direction.y;
    const cost = ahead + 2 * Math.abs(dx * direction.y + dy * direction.x);
    if (ahead > 0 && cost < (best?.cost ?? Infinity)) best = { box, cost };
  }
  return best?.box;
}

export const clamp = (value: number, low: number, high: number) => Math.min(high, Math.max(low, value));
