import type { Point } from './geometry';
import type { Edge } from './scene';
import { fitText } from './text-width';

export const LABEL_SIZE = 11;
const LABEL_ROOM = 112;

export interface EdgeLabel extends Point {
  readonly text: string;
  readonly anchor: 'start' | 'end';
}

/** A role sits above the edge where it leaves the fact. A missing table is named where the edge ends. */
export function edgeLabel({ link, ports: { from, to } }: Edge): EdgeLabel | undefined {
  const fitted = (text: string) => fitText(text, LABEL_SIZE, LABEL_ROOM);
  if (!link.parent) return { text: fitted(`${link.key.table}?`), x: to.x + 4, y: to.y + 4, anchor: 'start' };
  if (!link.role) return undefined;
  return {
    text: fitted(link.role),
    x: from.x + from.side * 14,
    y: from.y - 5,
    anchor: from.side > 0 ? 'start' : 'end',
  };
}
