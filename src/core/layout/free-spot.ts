import { type Box, bottom, inflate, overlap, type Point, right } from './geometry';

/** Room for edges to pass between cards. */
export const GAP = { x: 96, y: 48 };

/** The nearest place for a box where it keeps clear of all that are taken. */
export function freeSpot(wanted: Box, taken: readonly Box[], gap: Point = GAP): Point {
  const blocked = taken.map((box) => inflate(box, gap.x, gap.y));
  const besides = blocked.flatMap((box) => [
    ...[box.x - wanted.width, right(box)].flatMap((x) => [wanted.y, box.y + gap.y].map((y) => ({ x, y }))),
    ...[box.y - wanted.height, bottom(box)].flatMap((y) => [wanted.x, box.x + gap.x].map((x) => ({ x, y }))),
  ]);
  const distance = ({ x, y }: Point) => Math.hypot(x - wanted.x, y - wanted.y);
  const isFree = (spot: Point) => {
    const moved = { ...wanted, x: spot.x, y: spot.y };
    return !blocked.some((box) => overlap(box, moved));
  };
  // The spot beside the rightmost box is always free.
  const { x, y } = [wanted, ...besides.sort((a, b) => distance(a) - distance(b))].find(isFree) ?? wanted;
  return { x: Math.round(x), y: Math.round(y) };
}
