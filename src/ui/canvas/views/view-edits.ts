import { bounds, centre, layOutView, Placement, plainCast, respace } from '../../../core/layout';
import { counted, freeName, InputError, sameName, type Table } from '../../../core/model';
import {
  type Detail,
  detailOfView,
  isViewFile,
  positionsInView,
  type SavedView,
  tablesOfView,
  viewFile,
  withoutTables,
  withTablesAt,
  writeView,
} from '../../../core/project';
import { select, useDesigner } from '../../../store/designer';
import { dispatch, toastWithUndo, writeFile } from '../../../store/edits';
import { storedViews } from '../../../store/file-text';
import { services } from '../../../store/services';
import { toast } from '../../../store/toasts';
import { viewAsShown } from '../editing/layout-edits';
import type { Canvas } from '../state/canvas';
import { showView } from '../state/focus';

/** More new tables than this are laid out as a group. */
const PLACED_ONE_BY_ONE = 8;

const namesOf = (tables: readonly Table[]) => tables.map(({ name }) => name);
const titleOf = (tables: readonly Table[]) =>
  (tables.length === 1 && tables[0]?.name) || counted(tables.length, 'table');

/** The cards on the canvas, without the chips that stand for outsiders. */
export const tablesShown = ({ places, state }: Canvas): Table[] =>
  state.onMap ? [] : places.tables.filter((table) => places.shown.formOf(table) !== 'chip');

/** Gives a place to each table that has none, and leaves the others where they are. */
async function placed(canvas: Canvas, view: SavedView): Promise<SavedView> {
  const tables = tablesOfView(useDesigner.getState().model, view);
  const placement = new Placement(view.detail);
  placement.update(tables, positionsInView(view, tables));
  const { unplaced, boxes } = placement;
  const middle = centre(bounds(boxes));
  if (boxes.length > 0 && unplaced.length <= PLACED_ONE_BY_ONE) {
    for (const table of unplaced) placement.putNear(table, middle);
  } else if (unplaced.length > 0) {
    const input = { tables: unplaced, cast: plainCast([]), room: await canvas.camera.room() };
    const { detail, positions } = await layOutView(input, services().layout, detailOfView(view));
    placement.detail = detail;
    placement.putGroup(positions, middle);
  }
  return { ...withTablesAt(view, placement.byName), detail: placement.detail };
}

const asItStands = (canvas: Canvas, view: SavedView) =>
  view.file === canvas.places.view?.file ? viewAsShown(canvas, view) : view;

function joined(view: SavedView, tables: readonly Table[]): SavedView {
  const known = new Set(tablesOfView(useDesigner.getState().model, view));
  return withTablesAt(
    view,
    tables.flatMap((table) => (known.has(table) ? [] : [[table.name, undefined] as const])),
  );
}

/** A view of all that the canvas shows starts as that is laid out. */
function blankView(canvas: Canvas, tables: readonly Table[]): SavedView {
  const [shown, blank] = [tablesShown(canvas), { file: '', name: '', tables: new Map(), notes: [] }];
  if (shown.length === 0 || shown.some((table) => !tables.includes(table))) return blank;
  const spots = shown.map(({ file, name }) => [name, canvas.places.shown.positionOf(file)] as const);
  return { ...withTablesAt(blank, spots), detail: canvas.places.shown.detail };
}

/** Names that differ only in signs, or in case, would share a file. Some disks cannot rename one by case alone. */
function fileFor(name: string, own: string | undefined): string {
  const stemOf = (path: string) => path.slice('views/'.length, -'.json'.length);
  const others = [...useDesigner.getState().files.keys()].filter((path) => isViewFile(path) && path !== own);
  const file = `views/${freeName(stemOf(viewFile(name)), others.map(stemOf))}.json`;
  return own !== undefined && sameName(own, file) ? own : file;
}

export interface ViewFields {
  readonly name: string;
  readonly description: string;
  readonly tables: readonly Table[];
}

/** Makes a view, or changes `before`, and shows it. Rejects with the refusal. */
export async function saveView(canvas: Canvas, fields: ViewFields, before?: SavedView): Promise<void> {
  const [{ files, model }, name, { tables }] = [useDesigner.getState(), fields.name.trim(), fields];
  if (!name) throw new InputError('Give the view a name.');
  if (storedViews(files).some((other) => other.file !== before?.file && sameName(other.name, name)))
    throw new InputError(`There is already a view ${name}.`);
  const start = before ? asItStands(canvas, before) : blankView(canvas, tables);
  const leaving = tablesOfView(model, start).filter((table) => !tables.includes(table));
  const view = {
    ...(await placed(canvas, joined(withoutTables(start, namesOf(leaving)), tables))),
    file: before?.name === name ? before.file : fileFor(name, before?.file),
    name,
    description: fields.description.trim() || undefined,
  };
  const beside = before && before.file !== view.file ? { [before.file]: undefined } : {};
  writeFile(view.file, writeView(view), { label: `${before ? 'change' : 'add'} the view ${name}`, beside });
  showView(canvas, view);
}

export async function deleteView({ file, name }: SavedView): Promise<void> {
  const commands = [{ type: 'writeFile', file, content: undefined } as const];
  const step = await dispatch({ type: 'batch', label: `delete the view ${name}`, commands });
  if (step) toastWithUndo(step, { message: `Deleted the view ${name}. Its tables stay in the design.` });
}

export async function addToView(canvas: Canvas, view: SavedView, tables: readonly Table[]): Promise<void> {
  const known = tablesOfView(useDesigner.getState().model, view);
  const added = tables.filter((table) => !known.includes(table));
  if (added.length === 0) return toast({ message: `Nothing to add to ${view.name}.` });
  const after = await placed(canvas, joined(asItStands(canvas, view), added));
  writeFile(view.file, writeView(after), { label: `add ${titleOf(added)} to ${view.name}` });
  toast({ message: `Added ${titleOf(added)} to ${view.name}.` });
}

export function takeOutOfView(canvas: Canvas, view: SavedView, tables: readonly Table[]): void {
  const after = withoutTables(asItStands(canvas, view), namesOf(tables));
  select({ files: [] });
  writeFile(view.file, writeView(after), { label: `take ${titleOf(tables)} out of ${view.name}` });
}

/** The cards of the view that is shown move together or apart to suit. */
export function setViewDetail(canvas: Canvas, detail: Detail): void {
  const { view, tables, shown } = canvas.places;
  if (!view || detail === shown.detail) return;
  const spaced = respace({ detail: shown.detail, tables: shown.byName, notes: view.notes }, tables, detail);
  const after = { ...withTablesAt(viewAsShown(canvas, view), spaced.tables), notes: spaced.notes, detail };
  canvas.set({ unfolded: new Set() });
  writeFile(view.file, writeView(after), { label: `change what the cards of ${view.name} show` });
}
