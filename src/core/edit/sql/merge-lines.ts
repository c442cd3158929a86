import { diffArrays } from 'diff';

/** Lines `from` up to `to` of the base become `lines`. */
interface Hunk {
  readonly from: number;
  to: number;
  readonly lines: string[];
}

const MOST_CHANGED_LINES = 2000;

function hunksBetween(base: string[], text: string): Hunk[] | undefined {
  const changes = diffArrays(base, text.split('\n'), { maxEditLength: MOST_CHANGED_LINES });
  const hunks: Hunk[] = [];
  let at = 0;
  for (const { added, removed, value } of changes ?? []) {
    if ((added || removed) && hunks.at(-1)?.to !== at) hunks.push({ from: at, to: at, lines: [] });
    const hunk = hunks.at(-1);
    if (!added) at += value.length;
    if (hunk && added) hunk.lines.push(...value);
    if (hunk && removed) hunk.to = at;
  }
  return changes && hunks;
}

/** Both sides' changes to `base`. Undefined when they change the same or neighbouring lines, as in git. */
export function mergeLines(base: string, mine: string, theirs: string): string | undefined {
  const lines = base.split('\n');
  const [a, b] = [hunksBetween(lines, mine), hunksBetween(lines, theirs)];
  if (!a || !b || a.some((one) => b.some((other) => one.from <= other.to && other.from <= one.to))) return undefined;
  for (const hunk of [...a, ...b].sort((x, y) => y.from - x.from))
    lines.splice(hunk.from, hunk.to - hunk.from, ...hunk.lines);
  return lines.join('\n');
}
