import { InputError } from '../model';

type Cell = string | null;

const [QUOTE, SPACE, LINE_FEED, RETURN] = [34, 32, 10, 13];

export interface Dialect {
  readonly separator: string;
  /** Spaces around a bare value are layout, and no part of it. */
  readonly isPadded?: boolean;
  /** A quote inside a value has a backslash before it, as Spark writes it, and is not doubled. */
  readonly hasBackslashes?: boolean;
  /** A cell whose quotes do not enclose it is taken as it is written. */
  readonly isLenient?: boolean;
}

/** -1 when the value that starts there is never closed. */
function closingQuote(text: string, start: number, hasBackslashes = false): number {
  if (hasBackslashes) {
    let end = start;
    while (end < text.length && text.charCodeAt(end) !== QUOTE) end += text[end] === '\\' ? 2 : 1;
    return end < text.length ? end : -1;
  }
  let end = text.indexOf('"', start);
  while (end >= 0 && text.charCodeAt(end + 1) === QUOTE) end = text.indexOf('"', end + 2);
  return end;
}

const MOST_SHARED_VALUES = 1024;

/** Many columns repeat a few values, which a large file should hold only once. Any other column is soon left alone. */
function sharingByColumn(): (cell: Cell, column: number) => Cell {
  const seen: Map<Cell, Cell>[] = [];
  return (cell, column) => {
    seen[column] ??= new Map();
    const known = seen[column];
    if (known.size >= MOST_SHARED_VALUES) return cell;
    const first = known.get(cell);
    if (first === undefined) known.set(cell, cell);
    return first ?? cell;
  };
}

/** Our own, because the libraries cannot tell an empty cell (NULL) from `""`. */
export function splitCells(
  file: string,
  text: string,
  dialect: Dialect,
  maxRows = Number.POSITIVE_INFINITY,
  checkSize?: (rows: number, columns: number) => void,
) {
  const { separator, isPadded, hasBackslashes, isLenient } = dialect;
  const mark = separator.charCodeAt(0);
  const lines: Cell[][] = [];
  const shared = sharingByColumn();
  let cells: Cell[] = [];
  let at = 0;
  let firstTrimmed: number | undefined;
  let allQuoted = true;

  const fail = (cause: string) =>
    new InputError(`Row ${lines.length + 1}: ${cause}`, { file, line: lines.length + 1, column: cells.length + 1 });
  const atCellEnd = () => {
    const code = text.charCodeAt(at);
    return code === mark || code === LINE_FEED || code === RETURN || at >= text.length;
  };
  const skipSpaces = () => {
    while (text.charCodeAt(at) === SPACE) at++;
  };
  const readQuoted = () => {
    const start = at + 1;
    const end = closingQuote(text, start, hasBackslashes);
    at = end + 1;
    skipSpaces();
    if (isLenient && (end < 0 || !atCellEnd())) return undefined;
    if (end < 0) throw fail('a quote is opened and never closed.');
    if (!atCellEnd()) throw fail('text follows a closing quote. Write a quote inside a value as two quotes.');
    const written = text.slice(start, end);
    return hasBackslashes ? written.replace(/\\(["\\])/g, '$1') : written.replaceAll('""', '"');
  };
  const readCell = (): Cell => {
    const start = at;
    skipSpaces();
    const enclosed = text.charCodeAt(at) === QUOTE ? readQuoted() : undefined;
    if (enclosed !== undefined) return enclosed;
    at = start;
    while (!atCellEnd()) at++;
    const written = text.slice(start, at);
    const isBlankLine = cells.length === 0 && text.charCodeAt(at) !== mark && !written.trim();
    const value = isPadded || isBlankLine ? written.trim() : written;
    if (value && value.length < written.length) firstTrimmed ??= lines.length + 1;
    allQuoted &&= isBlankLine;
    return value || null;
  };

  while ((at < text.length || cells.length > 0) && lines.length < maxRows) {
    cells.push(shared(readCell(), cells.length));
    const code = text.charCodeAt(at++);
    if (code === mark) continue;
    if (code === RETURN && text.charCodeAt(at) === LINE_FEED) at++;
    // An array that grew by pushing has room to spare, and its copy has none.
    lines.push(cells.slice());
    if (lines.length % 65_536 === 1) checkSize?.(lines.length, cells.length);
    cells = [];
  }
  return { lines, firstTrimmed, allQuoted };
}
