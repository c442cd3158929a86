import { Ban, Copy, Equal, Lock, type LucideIcon, Minus, Pencil, Plus } from 'lucide-react';
import { useCallback, useDeferredValue, useMemo } from 'react';
import type { Table } from '../../core/model';
import type { Counts, MarkedRows } from '../../core/preview';
import { entityKey } from '../../core/preview';
import { draftSpec, trackedColumns } from '../../core/spec';
import { useDesigner } from '../../store/designer';
import type { Tone } from '../kit/badge';
import { DataGrid, type RowLook } from './grid/data-grid';

export const MARKS: Readonly<Record<keyof Counts, { readonly icon: LucideIcon; readonly tone?: Tone }>> = {
  inserted: { icon: Plus, tone: 'success' },
  updated: { icon: Pencil, tone: 'info' },
  closed: { icon: Lock, tone: 'warning' },
  deleted: { icon: Minus, tone: 'error' },
  unchanged: { icon: Equal },
  deduplicated: { icon: Copy, tone: 'accent' },
  rejected: { icon: Ban, tone: 'error' },
};

export const MARK_NAMES = Object.keys(MARKS) as (keyof Counts)[];

/** What tells a row's story comes first: whose it is, what opens a version, and when it held. A hash tells nothing. */
export function useLeadingColumns(shown: Table, withWindow = true): string[] {
  // After an edit, the question for the new rows goes out first.
  const [model, table] = [useDeferredValue(useDesigner((state) => state.model)), useDeferredValue(shown)];
  return useMemo(() => {
    const spec = draftSpec(model, table);
    const { from, to, current } = spec.history;
    const window = from && withWindow ? [from, to, current].flatMap((column) => column?.name ?? []) : [];
    const others = table.columns.filter((column) => column !== spec.surrogate?.column).map(({ name }) => name);
    const tracked = from ? trackedColumns(spec).map(({ name }) => name) : [];
    return [...entityKey(spec), ...tracked.slice(0, 2), ...window, ...tracked, ...others];
  }, [model, table, withWindow]);
}

interface MarkedGridProps {
  readonly label: string;
  readonly marked: MarkedRows;
  /** The names of the columns to show first. Pass a memoised list. */
  readonly leading?: readonly string[];
  /** The source whose row numbers go without its name. */
  readonly source?: string;
  readonly onSelect?: (row: number) => void;
}

/** Rows with what became of each in the gutter, and old values beside new ones. */
export function MarkedGrid({ label, marked, leading, source, onSelect }: MarkedGridProps) {
  const order = useMemo(() => {
    const first = (leading ?? []).map((wanted) => marked.columns.findIndex(({ name }) => name === wanted));
    return [...new Set([...first.filter((at) => at >= 0), ...marked.columns.keys()])];
  }, [marked, leading]);
  const table = useMemo(
    () => ({
      columns: order.flatMap((at) => marked.columns[at] ?? []),
      rows: marked.rows.map(({ cells }) => order.map((at) => cells[at] ?? null)),
    }),
    [marked, order],
  );
  const lookOf = useCallback(
    (row: number): RowLook => {
      const { mark, was, origin } = marked.rows[row] ?? {};
      const { icon: Icon, tone } = mark && mark !== 'read' ? MARKS[mark] : {};
      const head = (
        <>
          {origin && `${origin.source === source ? '' : `${origin.source} `}row ${origin.row} `}
          {Icon && <Icon size={12} aria-hidden />}
          {mark === 'read' ? origin?.story && `· ${origin.story}` : mark}
        </>
      );
      return { head, mark, tone, was: was && order.map((at) => was[at] ?? null) };
    },
    [marked, order, source],
  );
  const numbered = marked.rows.some(({ origin }) => origin);
  const gutter = { title: numbered ? 'In the file' : 'Change', width: numbered ? 156 : 112 };
  const firstChange = marked.rows.findIndex(({ mark }) => mark && mark !== 'unchanged' && mark !== 'read');
  return (
    <DataGrid
      label={label}
      {...table}
      gutter={marked.rows[0]?.mark && gutter}
      lookOf={lookOf}
      startRow={Math.max(0, firstChange)}
      onSelect={onSelect}
    />
  );
}
