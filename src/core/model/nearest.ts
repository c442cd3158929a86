import { distance } from 'fastest-levenshtein';
import { fold } from './names';

/** The one candidate that is a slip of the keyboard away from the name. */
export function nearest(name: string, candidates: readonly string[]): string | undefined {
  const close = candidates.filter((candidate) => distance(fold(name), fold(candidate)) <= Math.min(2, name.length / 3));
  return close.length === 1 ? close[0] : undefined;
}
