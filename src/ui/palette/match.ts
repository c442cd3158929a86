/** Lower is better: the whole name, its start, the start of a word, anywhere, and last the words in any order. */
function rank(text: string, query: string, words: readonly string[]): number | undefined {
  const at = text.indexOf(query);
  if (at < 0) return words.length > 1 && words.every((word) => text.includes(word)) ? 4 : undefined;
  if (at === 0) return text.length === query.length ? 0 : 1;
  return /[\p{L}\p{N}]/u.test(text.charAt(at - 1)) ? 3 : 2;
}

/** The items whose text holds every word of the query, best first. An empty query keeps the order. */
export function bestMatches<T>(items: readonly T[], query: string, textOf: (item: T) => string, limit = Infinity): T[] {
  const wanted = query.trim().toLowerCase();
  if (!wanted) return items.slice(0, limit);
  const words = wanted.split(/[\s.]+/);
  const byRank: T[][] = [[], [], [], [], []];
  for (const item of items) byRank[rank(textOf(item).toLowerCase(), wanted, words) ?? -1]?.push(item);
  return byRank.flat().slice(0, limit);
}
