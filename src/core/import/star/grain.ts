import type { ColumnProfile, Profiler, SourceProfile } from './profile';

const CANDIDATES = 8;
const MOST_PARTS = 4;

function* subsets<T>(items: readonly T[], size: number): Generator<T[]> {
  if (size === 0) yield [];
  for (const [index, item] of size === 0 ? [] : items.entries()) {
    for (const rest of subsets(items.slice(index + 1), size - 1)) yield [item, ...rest];
  }
}

export const isBookkeeping = ({ name }: ColumnProfile) =>
  /updated|modified|loaded|ingested|changed|birth|signup|joined/i.test(name);

/** When the thing happened, as opposed to when its row was written. */
export function eventTime(columns: readonly ColumnProfile[]): ColumnProfile | undefined {
  const dates = columns.filter(({ nature, nulls }) => nature === 'date' && nulls === 0);
  return dates.find((date) => !isBookkeeping(date)) ?? dates[0];
}

/** When a row of a change log was written. */
export const changeTime = (columns: readonly ColumnProfile[]) =>
  columns.find(
    ({ nature, nulls, name }) =>
      nature === 'date' && nulls === 0 && /updat|modif|chang|valid_from|effective|as_of/i.test(name),
  );

/**
 * The fewest columns that tell the rows apart; empty when none do. Identifiers are tried alone first, because in a
 * small sample a time or a name is unique by chance.
 */
export async function findGrain(profiler: Profiler, source: SourceProfile): Promise<ColumnProfile[]> {
  const usable = source.columns.filter(({ nulls, distinct }) => nulls === 0 && (distinct > 1 || source.rows === 1));
  const identifiers = usable.filter(({ nature }) => nature === 'identifier').slice(0, CANDIDATES);
  const time = eventTime(usable);
  const labels = usable.filter(({ nature }) => nature === 'attribute').slice(0, CANDIDATES - identifiers.length);
  const pools = [
    identifiers,
    ...(time
      ? [
          [...identifiers, time],
          [...identifiers, time, ...labels],
        ]
      : [[...identifiers, ...labels]]),
  ];
  for (const pool of pools) {
    for (let size = 1; size <= MOST_PARTS; size++) {
      for (const columns of subsets(pool, size)) if (await profiler.isUnique(source, columns)) return columns;
    }
  }
  return [];
}
