const MAX_ENTRIES = 20_000;
const MAX_TEXT_LENGTH = 200;

/** For a pure function of the short texts, such as names and types, that recur all over a model. */
export function memoize<T>(compute: (text: string) => T): (text: string) => T {
  const known = new Map<string, T>();
  return (text) => {
    const found = known.get(text);
    if (found !== undefined) return found;
    const result = compute(text);
    if (known.size >= MAX_ENTRIES) known.clear();
    if (text.length <= MAX_TEXT_LENGTH) known.set(text, result);
    return result;
  };
}
