import { type ReactFlowProps, useReactFlowStoreApi } from '@xyflow/react';
import { type MouseEvent, useEffect } from 'react';
import { overlap } from '../../../core/layout';
import { select, useDesigner } from '../../../store/designer';
import { useView } from '../../../store/view';
import { partAt, selectNote } from '../cards/node-gestures';
import type { CanvasNode } from '../cards/nodes';
import { startKeyDrag } from '../edges/key-drag';
import { pasteText, selectionText } from '../editing/clipboard';
import { startColumnDrag } from '../editing/column-drag';
import { startTable } from '../editing/new-things';
import { hoverCard } from '../editing/source-drop';
import { deleteTables } from '../editing/table-edits';
import type { Canvas } from '../state/canvas';
import { goToEnd } from '../state/focus';
import { useCanvas } from '../state/use-canvas';
import { openMenu } from './menus';

const closest = ({ target }: { target: EventTarget | null }, selector: string) =>
  target instanceof Element ? target.closest<HTMLElement>(selector) : null;

const edgeAt = (canvas: Canvas, event: MouseEvent) =>
  canvas.scene.edges.get(closest(event, '[data-edge]')?.dataset.edge ?? '');

/** A touch on a painted block reaches the pane, because no pointer hovered there first. */
function selectAt(canvas: Canvas, event: { clientX: number; clientY: number }): void {
  const card = canvas.cardAt(canvas.camera.toWorld(event));
  if (card) select({ files: [card.table.file] });
  else selectNote(canvas, undefined);
}

function openKeyEditor(canvas: Canvas, event: MouseEvent): void {
  const link = edgeAt(canvas, event)?.link;
  if (!link) return;
  event.preventDefault();
  select({ files: [link.child.file], key: link.index });
  canvas.set({ keyEditorAt: { x: event.clientX, y: event.clientY } });
}

export const paneGestures = (canvas: Canvas): ReactFlowProps<CanvasNode> => ({
  onPaneClick: (event) => selectAt(canvas, event),
  onPaneContextMenu(event) {
    event.preventDefault();
    selectAt(canvas, event);
    openMenu(canvas, { x: event.clientX, y: event.clientY });
  },
  onDoubleClick(event) {
    if (closest(event, '.react-flow__pane') === event.target)
      startTable(canvas, undefined, canvas.camera.toWorld(event));
  },
  onClick(event) {
    const [link, end] = [edgeAt(canvas, event)?.link, closest(event, '[data-go]')?.dataset.go];
    if (link && end) goToEnd(canvas, link, end === 'child' ? end : 'parent');
    else openKeyEditor(canvas, event);
  },
  onContextMenu: (event) => openKeyEditor(canvas, event),
  onPointerDown(event) {
    const { part, id, column } = partAt(event.target);
    if (id === undefined || event.button !== 0) return;
    if (part === 'grip') startKeyDrag(canvas, event.nativeEvent, id, column);
    else if (column !== undefined && closest(event, '.nodrag')) startColumnDrag(canvas, event.nativeEvent, id, column);
  },
  onPointerMove(event) {
    if (event.buttons !== 0) return;
    const hoveredEdge = edgeAt(canvas, event)?.link.id;
    if (hoveredEdge !== canvas.state.hoveredEdge) canvas.set({ hoveredEdge });
    hoverCard(
      canvas,
      canvas.camera.level === 'blocks' ? canvas.cardAt(canvas.camera.toWorld(event))?.table.file : undefined,
    );
  },
  onPointerLeave(event) {
    if (event.buttons === 0) canvas.set({ hoveredEdge: undefined, hoveredCard: undefined });
  },
});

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
export function listenToClipboard(canvas: Canvas): () => void {
  const listening = new AbortController();
  for (const type of ['copy', 'cut', 'paste'] as const) {
    document.addEventListener(type, (event) => onClipboard(canvas, event), { signal: listening.signal, capture: true });
  }
  return () => listening.abort();
}

/** Selects the cards that React Flow's selection box touches, including those that are not in the page. */
export function useBoxSelection(): void {
  const canvas = useCanvas();
  const { selectionStore } = useReactFlowStoreApi();
  useEffect(
    () =>
      selectionStore.subscribe(({ userSelectionRect: rect }) => {
        if (!rect?.width || !rect.height) return;
        const { x, y, zoom } = canvas.camera.viewport;
        const area = {
          x: (rect.x - x) / zoom,
          y: (rect.y - y) / zoom,
          width: rect.width / zoom,
          height: rect.height / zoom,
        };
        const files = [...canvas.scene.cards].flatMap(([file, card]) => (overlap(card, area) ? file : []));
        if (files.join() !== useDesigner.getState().selection.files.join()) select({ files });
      }),
    [canvas, selectionStore],
  );
}
