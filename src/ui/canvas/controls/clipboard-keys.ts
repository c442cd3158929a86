import { useDesigner } from '../../../store/designer';
import { useView } from '../../../store/view';
import { pasteText, selectionText } from '../editing/clipboard';
import { deleteTables } from '../editing/table-edits';
import type { Canvas } from '../state/canvas';

/** The canvas also takes the clipboard keys for the table list, and while nothing has the focus, as in a new project. */
function isForCanvas({ type }: ClipboardEvent): boolean {
  const focused = document.activeElement;
  if (focused === document.body) return !useView.getState().dialog && (type === 'paste' || !getSelection()?.toString());
  return Boolean(focused?.closest('.react-flow, [role=tree]') && !focused.matches('input, textarea'));
}

function onClipboard(canvas: Canvas, event: ClipboardEvent): void {
  const { files, column, key } = useDesigner.getState().selection;
  if (!isForCanvas(event) || !event.clipboardData || (event.type !== 'paste' && files.length === 0)) return;
  event.preventDefault();
  if (event.type === 'paste') pasteText(canvas, event.clipboardData.getData('text/plain'));
  else event.clipboardData.setData('text/plain', selectionText(canvas));
  if (event.type === 'cut' && column === undefined && key === undefined) void deleteTables(files);
}

/** With no text selected, the browser sends clipboard events to the document rather than the focused element. */
export function listenToClipboard(canvas: Canvas, signal: AbortSignal): void {
  for (const type of ['copy', 'cut', 'paste'] as const) {
    document.addEventListener(type, (event) => onClipboard(canvas, event), { signal, capture: true });
  }
}
