import FlatQueue from 'flatqueue';
import { type Box, bottom, type Point, right } from './geometry';

/** A turn costs as much as this many pixels of length. */
const TURN_COST = 80;
/** Overestimating what is left gives up a little length for a much shorter search. */
const HASTE = 1.2;
const MAX_CROSSINGS = 1_000_000;
const [ACROSS, DOWN] = [0, 1];

/** The lines along the obstacles' sides. A shortest right-angled path needs no others. */
function gridLines(values: readonly number[], low: number, high: number) {
  const lines = [...new Set([low, high, ...values])].filter((v) => v >= low && v <= high).sort((a, b) => a - b);
  const indexes = new Map(lines.map((value, index) => [value, index]));
  return { lines, indexOf: (value: number) => indexes.get(value) ?? (value < low ? -1 : lines.length) };
}

function buildGrid(ends: readonly Point[], area: Box, obstacles: readonly Box[]) {
  const xs = gridLines([...ends.map(({ x }) => x), ...obstacles.flatMap((o) => [o.x, right(o)])], area.x, right(area));
  const ys = gridLines(
    [...ends.map(({ y }) => y), ...obstacles.flatMap((o) => [o.y, bottom(o)])],
    area.y,
    bottom(area),
  );
  const [columns, rows] = [xs.lines.length, ys.lines.length];
  if (columns * rows > MAX_CROSSINGS) return undefined;

  // For each crossing, whether the step to its right (ACROSS) and the step below it (DOWN) are blocked.
  const blocked = new Uint8Array(columns * rows * 2);
  for (const obstacle of obstacles) {
    const [left, far] = [xs.indexOf(obstacle.x), xs.indexOf(right(obstacle))];
    const [top, low] = [ys.indexOf(obstacle.y), ys.indexOf(bottom(obstacle))];
    for (let row = Math.max(top, 0); row < low; row++) {
      for (let column = Math.max(left, 0); column < far; column++) {
        if (row > top) blocked[(row * columns + column) * 2 + ACROSS] = 1;
        if (column > left) blocked[(row * columns + column) * 2 + DOWN] = 1;
      }
    }
  }
  return {
    columns,
    rows,
    blocked,
    crossingAt: ({ x, y }: Point) => ys.indexOf(y) * columns + xs.indexOf(x),
    xOf: (crossing: number) => xs.lines[crossing % columns] ?? 0,
    yOf: (crossing: number) => ys.lines[Math.floor(crossing / columns)] ?? 0,
  };
}

/** A short right-angled path with few turns that stays in the area and out of the obstacles, by A*. */
export function findPath(start: Point, goal: Point, area: Box, obstacles: readonly Box[]): Point[] | undefined {
  const grid = buildGrid([start, goal], area, obstacles);
  if (!grid) return undefined;
  const { columns, rows, blocked, xOf, yOf } = grid;
  const distance = (a: number, b: number) => Math.abs(xOf(a) - xOf(b)) + Math.abs(yOf(a) - yOf(b));

  // A state is a crossing and the axis by which it was reached. A cost of 0 means not yet reached.
  const costs = new Float32Array(blocked.length);
  const previous = new Int32Array(blocked.length);
  const done = new Uint8Array(blocked.length);
  const [first, target] = [grid.crossingAt(start) * 2 + ACROSS, grid.crossingAt(goal)];
  const queue = new FlatQueue<number>();
  costs[first] = 1;
  queue.push(first, 0);

  const step = (state: number, next: number, axis: number) => {
    const crossing = state >> 1;
    if (blocked[Math.min(crossing, next) * 2 + axis]) return;
    const turns = Number(axis !== (state & 1)) + Number(next === target && axis === DOWN);
    const cost = (costs[state] ?? 0) + distance(crossing, next) + turns * TURN_COST;
    const reached = next * 2 + axis;
    if (done[reached] || cost >= (costs[reached] || Infinity)) return;
    costs[reached] = cost;
    previous[reached] = state;
    queue.push(reached, cost + HASTE * distance(next, target));
  };

  for (let state = queue.pop(); state !== undefined; state = queue.pop()) {
    const crossing = state >> 1;
    if (crossing === target) {
      const path = [];
      for (let at = state; at !== first; at = previous[at] ?? first) path.push({ x: xOf(at >> 1), y: yOf(at >> 1) });
      return [start, ...path.reverse()];
    }
    if (done[state]) continue;
    done[state] = 1;
    if (crossing % columns > 0) step(state, crossing - 1, ACROSS);
    if (crossing % columns < columns - 1) step(state, crossing + 1, ACROSS);
    if (crossing >= columns) step(state, crossing - columns, DOWN);
    if (crossing < columns * (rows - 1)) step(state, crossing + columns, DOWN);
  }
  return undefined;
}
