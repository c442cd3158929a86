import { diffLines } from 'diff';

const BOM = '\uFEFF';
const LINE_END = /\r\n?|\n/g;

/** What the editor holds: no byte-order mark, and `\n` between lines. */
export const toEditorText = (saved: string) => (saved.startsWith(BOM) ? saved.slice(1) : saved).replace(LINE_END, '\n');

function sharedEnds(a: ArrayLike<string>, b: ArrayLike<string>) {
  const most = Math.min(a.length, b.length);
  let [head, tail] = [0, 0];
  while (head < most && a[head] === b[head]) head++;
  while (head + tail < most && a[a.length - 1 - tail] === b[b.length - 1 - tail]) tail++;
  return { head, tail };
}

/** The edited text as the file was saved: its byte-order mark stays, and each line keeps its own ending. */
export function toSavedText(edited: string, saved: string): string {
  const endings = saved.match(LINE_END) ?? [];
  const usual = endings.filter((ending) => ending === '\r\n').length * 2 > endings.length ? '\r\n' : '\n';
  const [before, after] = [toEditorText(saved).split('\n'), edited.split('\n')];
  const { head, tail } = sharedEnds(before, after);
  const added = after.length - before.length;
  const endingOf = (line: number) => {
    if (line === after.length - 1) return '';
    if (line < head || added === 0) return endings[line] ?? usual;
    return line >= after.length - tail ? (endings[line - added] ?? usual) : usual;
  };
  return (saved.startsWith(BOM) ? BOM : '') + after.map((text, line) => text + endingOf(line)).join('');
}

export interface Splice {
  readonly start: number;
  readonly end: number;
  readonly text: string;
}

const isLowSurrogate = (char = '') => /[\uDC00-\uDFFF]/.test(char);

function narrowed(start: number, removed: string, added: string): Splice {
  let { head, tail } = sharedEnds(removed, added);
  if (head > 0 && isLowSurrogate(removed[head])) head--;
  if (tail > 0 && isLowSurrogate(removed[removed.length - tail])) tail--;
  return { start: start + head, end: start + removed.length - tail, text: added.slice(head, added.length - tail) };
}

const MAX_CHANGED_LINES = 500;

/** The least that turns one text into the other, so that the cursor, folds and scrolling stay where they are. */
export function splicesBetween(before: string, after: string): Splice[] {
  const changes = diffLines(before, after, { maxEditLength: MAX_CHANGED_LINES });
  if (!changes) return [narrowed(0, before, after)];
  const splices: Splice[] = [];
  let [offset, removed, added] = [0, '', ''];
  for (const change of [...changes, { value: '', added: false, removed: false }]) {
    if (change.removed) removed += change.value;
    else if (change.added) added += change.value;
    else {
      if (removed || added) splices.push(narrowed(offset, removed, added));
      offset += removed.length + change.value.length;
      [removed, added] = ['', ''];
    }
  }
  return splices;
}
