import type { Command } from '../../../core/edit/commands';
import type { FileChange, Transaction } from '../../../core/edit/transaction';
import { freeSpot } from '../../../core/layout/free-spot';
import { type Box, overlap, type Point, shift } from '../../../core/layout/geometry';
import { noteBox } from '../../../core/layout/note';
import { boxAt } from '../../../core/layout/placement';
import { findTable } from '../../../core/model/questions';
import { fileStem, LAYOUT_FILE } from '../../../core/project/files';
import { type Note, writeLayout } from '../../../core/project/layout-file';
import { useDesigner } from '../../../store/designer';
import { transact, writeFile } from '../../../store/edits';
import { services } from '../../../store/services';
import { toast } from '../../../store/toasts';
import { setCanvas, useCanvas } from '../state/canvas-state';
import { layOut } from '../state/places';
import { fitScene, places, refreshScene, useScene } from '../state/scene-store';

const stemOf = (path: string) => path.replace(/^.*\/|\.ya?ml$/g, '');

/** Every card is written, not only those that moved, so that none jumps when the project is next opened. */
function layoutText(moved: Iterable<readonly [string, Point]>, notes = places.layout.notes): string {
  if (places.layoutIsBroken)
    toast({ message: `${LAYOUT_FILE} was not valid JSON and was replaced. Undo restores it.` });
  // A table whose file cannot be read just now keeps its entry.
  const stems = new Set([...useDesigner.getState().files.keys()].map(stemOf));
  const saved = [...places.layout.tables].filter(([name]) => stems.has(fileStem(name)));
  return writeLayout({ tables: new Map([...saved, ...places.whole.byName, ...moved]), notes });
}

export const saveNotes = (notes: readonly Note[], label: string) =>
  writeFile(LAYOUT_FILE, layoutText([], notes), { label });

/** Takes files and note ids. */
function moveTo(spots: ReadonlyMap<string, Point>, label: string, coalesce = false): void {
  const { model, tableByFile } = useDesigner.getState();
  const moved: [string, Point][] = [];
  for (const [file, { x, y }] of spots) {
    const table = tableByFile.get(file);
    // The file cannot hold a second table of one name, nor the positions within a focus.
    if (table && places.shown === places.whole && findTable(model, table.name) === table)
      moved.push([table.name, { x, y }]);
    else if (table) places.shown.put(table, { x, y });
  }
  const notes = places.layout.notes.map((note) => ({ ...note, ...spots.get(note.id) }));
  if (places.shown === places.whole) writeFile(LAYOUT_FILE, layoutText(moved, notes), { label, coalesce });
  refreshScene();
}

export function moveBy(ids: Iterable<string>, by: Point, coalesce = false): void {
  const spots = new Map<string, Point>();
  for (const id of ids) {
    const at = places.shown.positionOf(id) ?? places.layout.notes.find((note) => note.id === id);
    if (at) spots.set(id, shift({ x: at.x, y: at.y }, by));
  }
  const [first = ''] = spots.keys();
  const what =
    spots.size > 1 ? `${spots.size} tables` : (useDesigner.getState().tableByFile.get(first)?.name ?? 'a note');
  if (spots.size > 0) moveTo(spots, `move ${what}`, coalesce);
}

/** What a new card or note must keep clear of. */
export function takenBoxes(): Box[] {
  const { cards, notes } = useScene.getState();
  return [...cards.values(), ...notes.map(noteBox)];
}

/** Gives each box that covers one of `taken`, or an earlier box, the nearest free spot. */
function makeWay(boxes: readonly (readonly [string, Box])[], taken: Box[]): [string, Point][] {
  return boxes.map(([id, box]) => {
    const { x, y } = taken.some((other) => overlap(box, other)) ? freeSpot(box, taken) : box;
    taken.push({ ...box, x, y });
    return [id, { x, y }];
  });
}

export function separateCards(): void {
  const { cards, overlaps } = useScene.getState();
  const boxes = [...cards].map(([file, card]) => [file, boxAt(card.table, card)] as const);
  const still = boxes.filter(([file]) => !overlaps.has(file)).map(([, box]) => box);
  const crowded = boxes.filter(([file]) => overlaps.has(file)).sort(([, a], [, b]) => a.y - b.y);
  moveTo(new Map(makeWay(crowded, still)), 'separate the cards');
}

export async function arrangeCards(): Promise<void> {
  const { tables, shown } = places;
  if (tables.length === 0) return;
  useScene.setState({ arranging: true });
  const positions = await layOut(tables);
  if (shown !== places.shown) return;
  const cards = tables.flatMap((table) => {
    const at = positions.get(table.file);
    return at ? boxAt(table, at) : [];
  });
  const notes = useScene.getState().notes.map((note) => [note.id, noteBox(note)] as const);
  setCanvas({ unfolded: new Set() });
  moveTo(new Map([...positions, ...makeWay(notes, cards)]), 'arrange the tables');
  fitScene();
}

/**
 * Runs a command that makes tables, and puts them on these spots in the same undo step. `extras` may add files
 * for each new table. Rejects with the command's refusal.
 */
export function addTablesAt(
  command: Command,
  spots: readonly (Point | undefined)[],
  extras: (name: string, index: number) => FileChange[] = () => [],
): Promise<Transaction | undefined> {
  return transact(async (files) => {
    const step = await services().model.run(files, command);
    const made = step.changes.filter(({ path, before }) => before === undefined && /^yaml\//.test(path));
    const placed = made.flatMap(({ path }, index) => {
      const spot = spots[index];
      return spot ? { file: path, name: stemOf(path), spot } : [];
    });
    const focused = useCanvas.getState().focus !== undefined;
    if (focused) for (const table of placed) places.shown.put(table, table.spot);
    const after = layoutText(focused ? [] : placed.map(({ name, spot }) => [name, spot] as const));
    const changes = [
      ...step.changes.filter(({ path }) => path !== LAYOUT_FILE),
      ...made.flatMap(({ path }, index) => extras(stemOf(path), index)),
      { path: LAYOUT_FILE, before: files.get(LAYOUT_FILE), after },
    ];
    return { ...step, changes };
  });
}
