import RBush, { type BBox } from 'rbush';
import { type Box, bottom, right } from './geometry';

const extent = (box: Box): BBox => ({ minX: box.x, minY: box.y, maxX: right(box), maxY: bottom(box) });

/** Finds the boxes that touch an area without looking at them all. */
export class BoxIndex<T extends Box> {
  readonly #tree = new RBush<BBox & { box: T }>();

  constructor(boxes: readonly T[] = []) {
    this.#tree.load(boxes.map((box) => ({ ...extent(box), box })));
  }

  add(box: T): void {
    this.#tree.insert({ ...extent(box), box });
  }

  near(area: Box): T[] {
    return this.#tree.search(extent(area)).map(({ box }) => box);
  }
}
