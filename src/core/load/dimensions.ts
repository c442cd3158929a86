import type { LoadPattern } from './context';
import { draftLoad } from './draft';
import { writeAggregate } from './facts/aggregated';
import { EARLIEST, followsEvents, latest, writeFromEvents } from './history/latest';
import { writeBatch } from './keyed';
import { isSummary } from './read/extras';

/** Each key keeps its earliest row. */
export const loadScd0: LoadPattern = (context) =>
  draftLoad(context, (draft) => {
    if (followsEvents(draft)) writeFromEvents(draft, EARLIEST);
    else writeBatch(draft, { insertOnly: true });
  });

/** Each key keeps its latest row. */
export const loadScd1: LoadPattern = (context) =>
  draftLoad(context, (draft) => {
    if (isSummary(draft)) writeAggregate(draft);
    else if (followsEvents(draft)) writeFromEvents(draft, latest(draft));
    else writeBatch(draft);
  });
