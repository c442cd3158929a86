import { NOTHING, sql } from '../../sql';
import { Chain } from '../chain';
import type { LoadDraft } from '../draft';
import { latestFolded } from '../stages/folding';
import { needsOrder, notePlaces } from '../stages/forgotten';
import { withInferredMembers } from '../stages/inferred-members';
import { publishDifference } from '../stages/publish';
import { EventLog, eventRanks } from '../stages/remembered-events';
import { readSource } from '../stages/source';
import { EVERYTHING } from '../stages/touched';
import type { KeyedWrite } from '../stages/winners';
import { adoptRows } from './folded-adoption';
import { rememberEvents } from './history/remembering';
import { checkSource, slotOf } from './history/stored';
import { storedRows } from './keyed';
import { pairRows } from './pairing';

function eventsOf(draft: LoadDraft, write: KeyedWrite) {
  const { spec } = draft;
  if (!spec.isComplete) {
    const log = new EventLog(draft);
    const needed = needsOrder(spec, write);
    const places = draft.versions || needed === 'delivered' ? needed : undefined;
    adoptRows(draft, write, log, places);
    const remembered = rememberEvents(draft, log);
    // Should the table stop keeping events, a late row must still lose to one that Silver has forgotten.
    if (places) notePlaces(draft, { write, key: spec.key, rows: remembered.source.view }, remembered.source, places);
    return remembered;
  }
  const source = readSource(draft, EVERYTHING, { contest: slotOf(spec), byArrival: true });
  checkSource(draft, source);
  const [chain, deletes] = [new Chain(), spec.deletes !== undefined];
  chain.add('stored', storedRows(draft, EVERYTHING));
  const events = { rows: source.view, fields: spec.fields, ranks: eventRanks(spec, deletes, false), deletes };
  return { chain, source, events, left: undefined };
}

/** An SCD1 whose values depend on earlier rows keeps its events as an SCD2 does, and shows where they end. */
export function loadFolded(draft: LoadDraft, write: KeyedWrite): void {
  const { spec } = draft;
  const { chain, source, events, left } = eventsOf(draft, write);
  const exists = events.deletes ? sql`__valued` : sql`TRUE`;
  const latest = sql`SELECT *, ${exists} AS __exists FROM ${latestFolded(chain, spec, events)}`;
  const difference = pairRows(draft, chain, {
    write,
    identity: spec.key,
    early: [],
    held: [],
    sealing: [],
    sealedFields: [],
    source: { ...source, checked: false },
    latest: chain.add('latest', latest),
    holds: false,
    stored: sql`SELECT * FROM stored`,
    isNewer: NOTHING,
    deletes: events.deletes,
  });
  publishDifference(draft, withInferredMembers(draft, { ...difference, left }));
}
