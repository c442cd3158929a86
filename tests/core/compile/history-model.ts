/**
 * What a dimension must hold, worked out the slow and plain way. An event is `{ id, at, deleted, batch, city, phone, name }`.
 * `city` is tracked, `phone` is not, and `name` is overwritten.
 */
const VALUES = ['city', 'phone', 'name'];

const compare = (a, b) => (a === b ? 0 : a === null || (b !== null && a < b) ? -1 : 1);

const rank = (a, b) =>
  ['at', 'deleted', 'batch', ...VALUES].reduce((order, name) => order || compare(a[name], b[name]), 0);

/** A key's events in order, with the winner alone of each instant. A snapshot that lacks the key deletes it. */
function timeline(events, snapshots) {
  const winners = new Map(snapshots.map((at) => [at, { at, deleted: true }]));
  for (const event of events.toSorted(rank)) winners.set(event.at, event);
  return [...winners.values()].sort((a, b) => a.at - b.at);
}

const row = ({ id, city, phone, name }) => ({ id, city, phone, name });

function versions(line) {
  const all = [];
  let open = null;
  for (const event of line) {
    if (open && !event.deleted && event.city === open.city) {
      open.phone = event.phone;
      continue;
    }
    if (open) open.to = event.at;
    open = event.deleted ? null : { ...row(event), from: event.at, to: null };
    if (open) all.push(open);
  }
  return all.map((version) => ({ ...version, name: line.findLast((event) => !event.deleted).name }));
}

const RULES = {
  0: (line) =>
    line
      .filter((event) => !event.deleted)
      .slice(0, 1)
      .map(row),
  1: (line) =>
    line
      .slice(-1)
      .filter((event) => !event.deleted)
      .map(row),
  2: versions,
};

export const expectedRows = (scdType, events, snapshots = []) =>
  [...new Set(events.map(({ id }) => id))].flatMap((id) =>
    RULES[scdType](
      timeline(
        events.filter((event) => event.id === id),
        snapshots,
      ),
    ),
  );
