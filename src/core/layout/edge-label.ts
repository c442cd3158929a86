import type { Ports } from './edge-path';
import type { Box } from './geometry';
import { fitText, textWidth } from './text-width';

export const LABEL_SIZE = 11;
const LABEL_ROOM = 112;
const PAST_THE_MARK = 14;

export interface EdgeLabel extends Box {
  readonly text: string;
}

export const labelWidth = (text = '') => Math.ceil(Math.min(LABEL_ROOM, textWidth(text, LABEL_SIZE)));

const labelAt = (text: string, x: number, y: number): EdgeLabel => ({
  text: fitText(text, LABEL_SIZE, LABEL_ROOM),
  x,
  y,
  width: labelWidth(text),
  height: LABEL_SIZE + 4,
});

/** Above the edge, where it leaves the fact. */
export const roleLabel = (role: string, { from }: Ports) =>
  labelAt(role, from.side > 0 ? from.x + PAST_THE_MARK : from.x - PAST_THE_MARK - labelWidth(role), from.y - 16);

/** Where the edge ends in the air. */
export const missingTableLabel = (table: string, { to }: Ports) => labelAt(`${table}?`, to.x + 2, to.y - 8);
