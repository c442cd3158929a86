import { type Box, bounds, inflate, overlapping } from './geometry';
import type { Card } from './scene';

const TERRITORY_MARGIN = 80;

export interface Territory extends Box {
  readonly domain: string;
  /** No other domain reaches into it, so it can be drawn as an area. */
  readonly apart: boolean;
}

/** Where domains mingle, each shrinks to its highest card, which is all that its name can point at. */
export function territoriesOf(cards: Iterable<Card>): Territory[] {
  const found = new Map<string, { box: Box; highest: Box }>();
  for (const card of cards) {
    const { box = card, highest = card } = found.get(card.table.domain) ?? {};
    found.set(card.table.domain, {
      box: bounds([card, box]),
      highest: (card.y - highest.y || card.x - highest.x) < 0 ? card : highest,
    });
  }
  const areas = [...found].map(([domain, { box, highest }]) => ({
    ...inflate(box, TERRITORY_MARGIN),
    domain,
    highest,
  }));
  const mingled = overlapping(areas);
  return areas.map((area) =>
    mingled.has(area) ? { ...area.highest, domain: area.domain, apart: false } : { ...area, apart: true },
  );
}
