import type { LoadPattern } from '../context';
import { loadScd1 } from '../dimensions';
import { draftLoad, ignoreOption } from '../draft';
import { writeBatch } from '../keyed';
import { writeAggregate } from './aggregated';

/** A corrected fact replaces the stored one, just as a type 1 dimension's row does. */
export const loadTransactions = loadScd1;

export const loadAggregated: LoadPattern = (context) => draftLoad(context, (draft) => writeAggregate(draft));

export const loadFactless: LoadPattern = (context) =>
  draftLoad(context, (draft) => {
    ignoreOption(draft, 'soft_delete', 'a factless fact is only inserted into');
    writeBatch(draft, { insertOnly: true });
  });
