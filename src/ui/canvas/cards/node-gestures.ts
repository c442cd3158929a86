import type { ReactFlowProps } from '@xyflow/react';
import type { MouseEvent } from 'react';
import type { Point } from '../../../core/layout/geometry';
import { select, useDesigner } from '../../../store/designer';
import { previewTable } from '../../../store/preview';
import { reveal, showTab } from '../../../store/view';
import { openMenu } from '../controls/menus';
import { startEditing } from '../editing/inline-editor';
import { moveBy } from '../editing/layout-edits';
import { editNote } from '../editing/new-things';
import { focusCanvas, useCamera } from '../state/camera';
import { setCanvas, useCanvas } from '../state/canvas-state';
import { revealCard } from '../state/focus';
import { toggleFold } from '../state/scene-store';
import type { CanvasNode } from './nodes';

/** Cards mark their parts with `data-part`, so that one handler serves them all. */
export function partAt(target: EventTarget) {
  const closest = (selector: string) => (target instanceof Element ? target.closest<HTMLElement>(selector) : null);
  const { part, empty } = closest('[data-part]')?.dataset ?? {};
  return { part, empty, column: closest('[data-column]')?.dataset.column, id: closest('[data-id]')?.dataset.id };
}

export function selectNote(selectedNote: string | undefined): void {
  select({ files: [] });
  setCanvas({ selectedNote });
}

function clickCard(event: MouseEvent, file: string): void {
  const [{ part, column, empty }, { files }] = [partAt(event.target), useDesigner.getState().selection];
  if (event.shiftKey || event.ctrlKey || event.metaKey) {
    select({ files: files.includes(file) ? files.filter((each) => each !== file) : [...files, file] });
  } else if (part === 'fold') toggleFold(file);
  else if (part === 'new-column' || (part === 'grain' && empty)) startEditing({ part, file });
  else if (part === 'stale') reveal({ file });
  else if (part === 'checks' || part === 'preview') previewTable(file, part === 'checks' ? part : 'rows');
  else {
    select({ files: [file], column });
    if (part === 'problems') showTab('bottom', part);
  }
}

function doubleClickCard(event: MouseEvent, file: string): void {
  const { part, column } = partAt(event.target);
  if (useCamera.getState().level !== 'full') revealCard(file, true);
  else if (part === 'column' && column !== undefined) startEditing({ part, file, column });
  else if (part === 'name' || part === 'grain') startEditing({ part, file });
}

/** Selects a node, unless it is one of several that are selected. Returns the ids that a gesture on it affects. */
function takeHold({ id, type }: CanvasNode): readonly string[] {
  const { files } = useDesigner.getState().selection;
  if (files.includes(id)) return files;
  if (type === 'note') selectNote(id);
  else select({ files: [id] });
  return [id];
}

let held: { ids: ReadonlySet<string>; from: Point } | undefined;

export const NODE_GESTURES: ReactFlowProps<CanvasNode> = {
  onNodeClick(event, { id, type }) {
    if (type === 'note') selectNote(id);
    else clickCard(event, id);
  },
  onNodeDoubleClick(event, node) {
    if (node.type === 'note') editNote(node.data.note);
    else doubleClickCard(event, node.id);
  },
  onNodeContextMenu(event, node) {
    event.preventDefault();
    if (takeHold(node).length === 1 && node.type === 'table')
      select({ files: [node.id], column: partAt(event.target).column });
    openMenu({ x: event.clientX, y: event.clientY });
  },
  onNodeDragStart(_event, node) {
    focusCanvas();
    held = { ids: new Set(takeHold(node)), from: node.position };
  },
  onNodeDrag(_event, { position }) {
    if (!held) return;
    const by = { x: Math.round(position.x - held.from.x), y: Math.round(position.y - held.from.y) };
    setCanvas({ drag: { ids: held.ids, by } });
  },
  onNodeDragStop() {
    const { drag } = useCanvas.getState();
    setCanvas({ drag: undefined });
    if (drag) moveBy(drag.ids, drag.by);
  },
};
