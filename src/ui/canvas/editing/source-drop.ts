import type { DragEvent } from 'react';
import { snakeCase } from '../../../core/model/names';
import { mappingOf } from '../../../core/project/values';
import { select } from '../../../store/designer';
import { dispatch } from '../../../store/edits';
import { toWorld } from '../state/camera';
import { setCanvas, useCanvas } from '../state/canvas-state';
import { cardAt } from '../state/scene-store';

const SOURCE_COLUMN = 'application/x-starsmith-source-column';

function columnIn(json: string) {
  try {
    const { source, name, type } = mappingOf(JSON.parse(json));
    if (typeof source !== 'string' || typeof name !== 'string' || typeof type !== 'string') return undefined;
    const plain = /^[a-z_]\w*$/i.test(name) ? name : snakeCase(name);
    return { name: plain, type, lineage: { silver_table: source, silver_column: name } };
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
    const [column, file] = [columnIn(event.dataTransfer.getData(SOURCE_COLUMN)), cardAt(toWorld(event))?.table.file];
    hoverCard(undefined);
    if (!column || file === undefined) return;
    event.preventDefault();
    if (await dispatch({ type: 'addColumns', file, columns: [column] })) select({ files: [file], column: column.name });
  },
};
