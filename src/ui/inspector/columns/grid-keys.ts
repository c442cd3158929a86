import type { KeyboardEvent } from 'react';

const CONTROL = 'input, button';

export function focusCell(body: HTMLTableSectionElement | null, row: number, cell: number) {
  const cells = body?.rows[Math.max(0, Math.min(row, body.rows.length - 1))]?.cells;
  const control = cells?.[cell]?.querySelector<HTMLElement>(CONTROL) ?? cells?.[1]?.querySelector<HTMLElement>(CONTROL);
  control?.focus();
  if (control instanceof HTMLInputElement) control.select();
}

export function placeOf(target: EventTarget) {
  const cell = target instanceof Element ? target.closest('td') : null;
  const row = cell?.parentElement;
  return cell && row instanceof HTMLTableRowElement ? { row: row.sectionRowIndex, cell: cell.cellIndex } : undefined;
}

/** In a text cell the side arrows move the caret, until it is at that end or the whole text is selected. */
function leavesSideways(target: EventTarget, step: number): boolean {
  if (!(target instanceof HTMLInputElement)) return true;
  const { selectionStart: start, selectionEnd: end, value } = target;
  return (start === 0 && end === value.length) || (start === end && start === (step < 0 ? 0 : value.length));
}

const STEPS: Record<string, readonly [rows: number, cells: number]> = {
  ArrowUp: [-1, 0],
  ArrowDown: [1, 0],
  ArrowLeft: [0, -1],
  ArrowRight: [0, 1],
  PageUp: [-10, 0],
  PageDown: [10, 0],
};

/** Moves the focus as a spreadsheet would. */
export function navigate(event: KeyboardEvent<HTMLTableSectionElement>) {
  const { key, target, shiftKey, currentTarget: body } = event;
  const place = placeOf(target);
  const input = target instanceof HTMLInputElement ? target : undefined;
  if (key === 'F2') input?.setSelectionRange(input.value.length, input.value.length);
  const [rows, cells] = key === 'Enter' && input ? [shiftKey ? -1 : 1, 0] : (STEPS[key] ?? [0, 0]);
  const toEdge = event.ctrlKey || event.metaKey;
  if (!place || !(rows || cells) || event.altKey) return;
  if (cells && (shiftKey || toEdge || !leavesSideways(target, cells))) return;
  event.preventDefault();
  const cell = Math.max(0, Math.min(place.cell + cells, (body.rows[0]?.cells.length ?? 1) - 1));
  // Blurring commits the cell, also where the move has nowhere to go.
  if (key === 'Enter') input?.blur();
  focusCell(body, place.row + rows * (toEdge ? body.rows.length : 1), cell);
}
