import {
  type Box,
  boxAt,
  type CardForm,
  cardShape,
  noteBox,
  type Point,
  pushAside,
  respace,
} from '../../../core/layout';
import { findTable, type Model, type Table } from '../../../core/model';
import {
  DETAILS,
  type Detail,
  type FileChange,
  LAYOUT_FILE,
  type Note,
  type ProjectFiles,
  parseLayout,
  positionInView,
  withTablesAt,
  writeLayout,
  writeView,
} from '../../../core/project';
import { useDesigner } from '../../../store/designer';
import { followEdits } from '../../../store/edits';
import { storedText, storedViews } from '../../../store/file-text';
import type { Canvas } from '../state/canvas';
import { isKept } from './layout-edits';

/** Each table that an edit kept, as it was and as it is. */
type Kept = readonly (readonly [was: Table, now: Table])[];

/** One file that goes and one that comes are a rename. A second table of one name has no saved place. */
function keptTables({ tables }: Model): Kept {
  const { tableByFile, model } = useDesigner.getState();
  const files = new Set(tables.map(({ file }) => file));
  const gone = model.tables.filter(({ file }) => !files.has(file));
  const renamed = gone.length === 1 && tables.length === model.tables.length ? gone[0] : undefined;
  return tables.flatMap((now) => {
    const was = tableByFile.get(now.file) ?? renamed;
    return was && findTable({ tables }, now.name) === now ? [[was, now] as const] : [];
  });
}

function hasGrown([was, now]: Kept[number]): boolean {
  const growsIn = (detail: Detail) => {
    const [before, after] = [cardShape(was, detail), cardShape(now, detail)];
    return after.width > before.width || after.height > before.height;
  };
  return was !== now && DETAILS.some(growsIn);
}

/** The tables that must move, by name, and all of the notes. Undefined when nothing is in the way. */
function pushed(
  kept: Kept,
  positionOf: (was: Table, now: Table) => Point | undefined,
  notes: readonly Note[],
  formOf: (table: Table) => CardForm | undefined,
) {
  const boxes = new Map<Table | Note, { was: Box; now: Box }>();
  for (const [was, now] of kept) {
    const at = positionOf(was, now);
    if (at) boxes.set(now, { was: boxAt(was, at, formOf(was)), now: boxAt(now, at, formOf(was)) });
  }
  for (const note of notes) boxes.set(note, { was: noteBox(note), now: noteBox(note) });
  const moved = pushAside(boxes);
  if (moved.size === 0) return undefined;
  return {
    tables: [...moved].flatMap(([each, at]) => ('name' in each ? [[each.name, at] as const] : [])),
    notes: notes.map((note) => ({ ...note, ...moved.get(note) })),
  };
}

function inLayoutFile({ places }: Canvas, kept: Kept, files: ProjectFiles): FileChange[] {
  const saved = parseLayout(storedText(files.get(LAYOUT_FILE) ?? '{}'));
  const layout =
    saved &&
    respace(
      saved,
      kept.map(([, now]) => now),
      places.whole.detail,
    );
  const positionOf = (was: Table, now: Table) => layout?.tables.get(now.name) ?? places.whole.positionOf(was.file);
  const moved = layout && pushed(kept, positionOf, layout.notes, () => layout.detail);
  if (!layout || !moved) return [];
  const standing = kept.flatMap(([was, now]) => {
    const at = positionOf(was, now);
    return at ? [[now.name, at] as const] : [];
  });
  const after = writeLayout({
    ...layout,
    tables: new Map([...layout.tables, ...standing, ...moved.tables]),
    notes: moved.notes,
  });
  return [{ path: LAYOUT_FILE, before: files.get(LAYOUT_FILE), after }];
}

const inSavedViews = (kept: Kept, files: ProjectFiles): FileChange[] =>
  storedViews(files).flatMap((view) => {
    const moved = pushed(
      kept,
      (_, now) => positionInView(view, now),
      view.notes,
      () => view.detail,
    );
    const after = moved && writeView({ ...withTablesAt(view, moved.tables), notes: moved.notes });
    return after ? { path: view.file, before: files.get(view.file), after } : [];
  });

/** A star or a domain keeps its positions in no file, so no undo step holds them. */
function inFocus({ places: { shown, tables } }: Canvas, kept: Kept): void {
  const inside = kept.filter(([was]) => tables.includes(was));
  const moved = new Map(pushed(inside, ({ file }) => shown.positionOf(file), [], shown.formOf)?.tables);
  for (const [was, now] of inside) {
    const at = moved.get(now.name);
    if (at) shown.put(was, at);
  }
}

/** A card that an edit makes larger moves its neighbours aside, in that edit's undo step. Returns how to stop. */
export const makeRoomOnEdits = (canvas: Canvas) =>
  followEdits((model, files) => {
    const kept = keptTables(model);
    if (!kept.some(hasGrown)) return [];
    // The canvas follows the project only while it is shown.
    canvas.places.update(canvas.state);
    if (!isKept(canvas)) inFocus(canvas, kept);
    return [...inLayoutFile(canvas, kept, files), ...inSavedViews(kept, files)];
  });
