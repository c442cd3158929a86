import type { DragEvent } from 'react';
import { mappingOf } from '../../../core/project/values';
import { addSourceColumn, SOURCE_COLUMN } from '../../sources/source-column';
import { toWorld } from '../state/camera';
import { setCanvas, useCanvas } from '../state/canvas-state';
import { cardAt } from '../state/scene-store';

function columnIn(json: string) {
  try {
    const { source, name, type } = mappingOf(JSON.parse(json));
    if (typeof source !== 'string' || typeof name !== 'string' || typeof type !== 'string') return undefined;
    return { source, name, type };
  } catch {
    return undefined;
  }
}

export function hoverCard(hoveredCard: string | undefined): void {
  if (useCanvas.getState().hoveredCard !== hoveredCard) setCanvas({ hoveredCard });
}

/** Handlers that let a column from the sources panel be dropped on a card. */
export const sourceDrop = {
  onDragOver(event: DragEvent) {
    if (!event.dataTransfer.types.includes(SOURCE_COLUMN)) return;
    const card = cardAt(toWorld(event));
    hoverCard(card?.table.file);
    event.preventDefault();
    event.dataTransfer.dropEffect = card ? 'copy' : 'none';
  },
  onDragLeave: () => hoverCard(undefined),
  async onDrop(event: DragEvent) {
    const [column, table] = [columnIn(event.dataTransfer.getData(SOURCE_COLUMN)), cardAt(toWorld(event))?.table];
    hoverCard(undefined);
    if (!column || !table) return;
    event.preventDefault();
    await addSourceColumn(table, column);
  },
};
