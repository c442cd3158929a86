import type { Card } from '../../../core/layout';
import { bounds, boxAt, type Point, readClipping, shift, writeClipping } from '../../../core/layout';
import { loadSqlFile, sourceSqlFile } from '../../../core/project';
import { select, selectedTable, useDesigner } from '../../../store/designer';
import { storedText } from '../../../store/file-text';
import { toast, toastError } from '../../../store/toasts';
import { openDialog } from '../../../store/view';
import type { Canvas } from '../state/canvas';
import { addTablesAt } from './layout-edits';
import { spotFor } from './new-things';
import { addColumnLines } from './submit';

const CSV_HEADER = /^[^\s,(<]+,[^\s,].*\r?\n./;
const OTHER_FORMATS = /\bcreate\b[\w\s]{0,40}\btable\b|\berDiagram\b|^\s*table\s.*\{|^models:/im;

function selectedCards(canvas: Canvas): Card[] {
  const { cards } = canvas.scene;
  return useDesigner.getState().selection.files.flatMap((file) => cards.get(file) ?? []);
}

/** The selected tables as clipboard text. */
export function selectionText(canvas: Canvas): string {
  const { files } = useDesigner.getState();
  return writeClipping(
    selectedCards(canvas).map(({ table, ...card }) => ({
      text: storedText(files.get(table.file) ?? ''),
      box: boxAt(table, card),
      sourceSql: table.sourceSql,
      name: table.name,
      loadSql: table.loadSql,
    })),
  );
}

async function pasteTables(canvas: Canvas, clipped: ReturnType<typeof readClipping>, pointer?: Point): Promise<void> {
  const { x, y, ...size } = bounds(clipped.flatMap(({ box }) => box ?? []));
  const spot = spotFor(canvas, size, pointer);
  const sqlFiles = (name: string, index: number) => {
    const table = clipped[index];
    const loadSql = table?.name === name ? table.loadSql : undefined;
    const files = Object.entries({ [sourceSqlFile(name)]: table?.sourceSql, [loadSqlFile(name)]: loadSql });
    return files.flatMap(([path, after]) => (after === undefined ? [] : { path, before: undefined, after }));
  };
  const step = await addTablesAt(
    canvas,
    { type: 'pasteTables', texts: clipped.map(({ text }) => text) },
    clipped.map(({ box }) => box && shift(box, { x: spot.x - x, y: spot.y - y })),
    sqlFiles,
  );
  const { tableByFile } = useDesigner.getState();
  select({ files: step.changes.map(({ path }) => path).filter((path) => tableByFile.has(path)) });
  if (step.note) toast({ message: step.note });
}

/** Tables are added; lines become columns of the selected table; anything else is offered to the importer. */
export function pasteText(canvas: Canvas, text: string, pointer?: Point): void {
  const [clipped, table] = [readClipping(text), selectedTable(useDesigner.getState())];
  if (clipped.length > 0) pasteTables(canvas, clipped, pointer).catch(toastError);
  else if (table && !OTHER_FORMATS.test(text) && !CSV_HEADER.test(text))
    addColumnLines(table.file, text).catch(toastError);
  else if (text.trim()) openDialog({ name: 'import', text });
}

export async function pasteFromMenu(canvas: Canvas, pointer?: Point): Promise<void> {
  const text = await navigator.clipboard.readText().catch(() => undefined);
  if (text === undefined)
    toast({ message: 'The browser did not allow reading the clipboard. Paste with the keyboard.' });
  else pasteText(canvas, text, pointer);
}

/** Copies go through the clipboard's format, so that keys between the copied tables follow. */
export function duplicateSelection(canvas: Canvas): void {
  const cards = selectedCards(canvas);
  const [card] = cards;
  if (!card) return;
  if (cards.length > 1) pasteText(canvas, selectionText(canvas), bounds(cards));
  else
    addTablesAt(canvas, { type: 'duplicateTable', file: card.table.file }, [spotFor(canvas, card.shape, card)]).catch(
      toastError,
    );
}
