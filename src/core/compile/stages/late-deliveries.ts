import type { Input, LatestRows } from '../../spec';
import { placeOf } from '../../spec';
import type { Field, Sql } from '../../sql';
import {
  allOf,
  cast,
  either,
  id,
  join,
  joinClause,
  lines,
  named,
  on,
  ref,
  rowHash,
  selectPacked,
  sql,
} from '../../sql';
import type { LoadDraft } from '../draft';
import { keptSourceKey } from './kept-columns';

const KEY: Field = { name: '__key', type: 'STRING' };

/** Stands for a source row's key in what a load remembers. */
export const keyHash = ({ key }: Pick<LatestRows, 'key'>) =>
  rowHash(sql`struct(${join(key.map((name, at) => sql`${cast(id(name), 'STRING')} AS ${id(`c${at + 1}`)}`))})`);

/** Where the table holds the source's key, the hash of a key can be erased with its rows. */
export function noteKeyHashes(draft: LoadDraft, input: Input, memory: Sql, { name }: Field): void {
  const { spec } = draft;
  const branch = spec.mapping.branches?.find((each) => each.input === input.name);
  const mapping = branch ? { ...branch.mapping, joins: [] } : spec.mapping;
  const key = keptSourceKey({ ...spec, main: input, mapping })?.map((copy) => copy.name);
  if (key) draft.noteHashes(memory, { column: name, value: keyHash({ key }).text, of: key });
}

/**
 * From a delivery with one row for each key: a view without those that an earlier delivery has outranked, by the
 * source's own order. There is none where every earlier row is still there to compete.
 */
export function withoutOutranked(draft: LoadDraft, rows: Sql): Sql | undefined {
  const { main, leaving } = draft.spec;
  if (main?.kind !== 'batch' || leaving.policy !== 'purged' || !main.latest?.order.length) return undefined;
  const { order } = main.latest;
  const places = order.map((_, at): Field => ({ name: `__place_${at + 1}` }));
  const items = [named(keyHash(main.latest), KEY), ...places.map((place, at) => named(order[at] ?? ref(place), place))];
  const placesIn = (from: Sql) => lines(selectPacked(items), sql`FROM ${from} AS delivered`);
  const title = 'Create the table that keeps the place of each key, as a hash, in the order of the source';
  const memory = draft.remember('delivered', title, [KEY, ...places], () => placesIn(placeOf(main.relation)));
  noteKeyHashes(draft, main, memory, KEY);
  const isLater = places.map((place, at) =>
    allOf([
      ...places.slice(0, at).map((each, index) => sql`${ref(each, 'm')} <=> ${order[index] ?? ref(each)}`),
      sql`${ref(place, 'm')} > ${order[at] ?? ref(place)}`,
    ]),
  );
  const timely = draft.view(
    'outranking',
    'Leave out the rows that an earlier delivery has outranked',
    lines(
      sql`SELECT * FROM ${rows} AS delivered`,
      joinClause(sql`LEFT ANTI JOIN ${memory} AS m`, on(sql`m.__key = ${keyHash(main.latest)}`, either(isLater))),
    ),
  );
  const staged = draft.stage(
    'delivering',
    'Note the place of each key',
    lines(placesIn(timely), sql`EXCEPT SELECT * FROM ${memory}`),
  );
  draft.upsert('Remember those places', memory, staged, [KEY], places);
  return timely;
}
