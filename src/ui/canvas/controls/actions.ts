import {
  ClipboardPaste,
  Copy,
  CopyPlus,
  Expand,
  Fingerprint,
  Focus,
  ImageDown,
  KeyRound,
  Link2,
  ListCollapse,
  ListPlus,
  Maximize,
  MoveUpRight,
  Network,
  Orbit,
  Pencil,
  Ruler,
  Scan,
  StickyNote,
  Trash2,
  ZoomIn,
  ZoomOut,
} from 'lucide-react';
import type { Point } from '../../../core/layout';
import type { Table } from '../../../core/model';
import { hasName } from '../../../core/model';
import { DETAILS, type Detail } from '../../../core/project';
import { select, selectedTable, useDesigner } from '../../../store/designer';
import { toastError } from '../../../store/toasts';
import type { Action } from '../../kit/actions';
import { KIND_ICONS } from '../../kit/table-icon';
import { copyText } from '../../kit/transfer';
import { editKey } from '../edges/key-edits';
import { duplicateSelection, pasteFromMenu, selectionText } from '../editing/clipboard';
import { arrangeCards } from '../editing/layout-edits';
import { editNote, startNote, startTable } from '../editing/new-things';
import { startEditing } from '../editing/submit';
import {
  deleteSelection,
  moveColumnBy,
  selectedNote,
  toggleBusinessKey,
  togglePrimaryKey,
} from '../editing/table-edits';
import { DIMENSION, FACT, TEMPLATES } from '../editing/templates';
import type { Canvas } from '../state/canvas';
import { chooseDetail, followKey, growStar, leaveFocus, showEverything, showMap, showStar } from '../state/focus';
import { addNeighboursToView } from '../views/view-actions';
import { setViewDetail } from '../views/view-edits';

const ZOOM_STEP = 1.25;

function withSelected(act: (table: Table, column: string | undefined) => unknown) {
  return () => {
    const state = useDesigner.getState();
    const table = selectedTable(state);
    return table && act(table, state.selection.column);
  };
}

function rename(canvas: Canvas) {
  const note = selectedNote(canvas);
  if (note) return editNote(canvas, note);
  withSelected(({ file }, column) =>
    startEditing(canvas, column === undefined ? { part: 'name', file } : { part: 'column', file, column }),
  )();
}

/** On a foreign key column this opens its key; anywhere else it offers the tables to join. */
function joinOrEditKey(canvas: Canvas, { file, foreignKeys }: Table, column: string | undefined) {
  const key = foreignKeys.findIndex(({ columns }) => hasName(columns, column ?? ''));
  if (key < 0) canvas.set({ keyPicker: { file, column } });
  else editKey(canvas, file, key);
}

const isStarOf = ({ state: { focus } }: Canvas, { file }: Table) => focus?.kind === 'star' && focus.file === file;

const picture = (canvas: Canvas, format: 'png' | 'svg') => () =>
  import('../overview/export-picture').then(({ exportPicture }) => exportPicture(canvas, format)).catch(toastError);

const action = (title: string, icon: Action['icon'], keys: string[], run: Action['run']) => ({
  title,
  icon,
  keys,
  run,
});

/** With a point, the new thing is born there. */
export const adding = (canvas: Canvas, at?: Point) => ({
  fact: action('Add a fact', KIND_ICONS.fact, ['F'], () => startTable(canvas, FACT, at)),
  dimension: action('Add a dimension', KIND_ICONS.dimension, ['D'], () => startTable(canvas, DIMENSION, at)),
  note: action('Add a note', StickyNote, ['N'], () => startNote(canvas, at)),
});

export const viewActions = (canvas: Canvas) => ({
  arrange: action('Arrange the tables', Network, [], () => arrangeCards(canvas)),
  fit: action('Fit everything in view', Maximize, ['0'], () => canvas.fitScene()),
  actual: action('Zoom to 100%', Scan, ['1'], () => canvas.camera.zoomTo(1)),
  zoomIn: action('Zoom in', ZoomIn, ['+', '='], () => canvas.camera.zoomBy(ZOOM_STEP)),
  zoomOut: action('Zoom out', ZoomOut, ['-'], () => canvas.camera.zoomBy(1 / ZOOM_STEP)),
  png: action('Save the canvas as PNG', ImageDown, [], picture(canvas, 'png')),
  svg: action('Save the canvas as SVG', ImageDown, [], picture(canvas, 'svg')),
  everything: action('Show all tables', Maximize, [], () => showEverything(canvas)),
  map: action('Show the map of domains', Orbit, [], () => showMap(canvas)),
});

const DETAIL_TITLES: Record<Detail, string> = { all: 'All columns', keys: 'Keys only', names: 'Names only' };

export const detailItems = (canvas: Canvas) =>
  DETAILS.map((detail) => ({
    detail,
    title: DETAIL_TITLES[detail],
    run: () => (canvas.places.view ? setViewDetail : chooseDetail)(canvas, detail),
  }));

export const tableActions = (canvas: Canvas) => ({
  rename: action('Rename', Pencil, ['F2'], () => rename(canvas)),
  column: action(
    'Add columns',
    ListPlus,
    ['C'],
    withSelected(({ file }) => startEditing(canvas, { part: 'new-column', file })),
  ),
  grain: action(
    'State the grain',
    Ruler,
    ['G'],
    withSelected(({ file }) => startEditing(canvas, { part: 'grain', file })),
  ),
  key: action(
    'Add or edit a foreign key…',
    Link2,
    ['K'],
    withSelected((table, column) => joinOrEditKey(canvas, table, column)),
  ),
  fold: action(
    'Fold or unfold the columns',
    ListCollapse,
    ['U'],
    withSelected(({ file }) => canvas.toggleFold(file)),
  ),
  star: action(
    'Show its star alone',
    Focus,
    ['S'],
    withSelected((table) => (isStarOf(canvas, table) ? leaveFocus(canvas) : showStar(canvas, table))),
  ),
  neighbours: action(
    'Add its neighbours to the star',
    Expand,
    ['E'],
    withSelected((table) => {
      if (canvas.places.view) addNeighboursToView(canvas, canvas.places.view);
      else if (canvas.state.focus?.kind === 'star') growStar(canvas, table.file);
      else showStar(canvas, table);
    }),
  ),
  follow: action(
    'Go to the table that the column points at',
    MoveUpRight,
    ['J'],
    withSelected(({ file }, column) => followKey(canvas, file, column)),
  ),
});

export const selectionActions = (canvas: Canvas) => ({
  duplicate: action('Duplicate', CopyPlus, ['Mod+D'], () => duplicateSelection(canvas)),
  delete: { ...action('Delete', Trash2, ['Delete', 'Backspace'], () => deleteSelection(canvas)), danger: true },
});

export const COLUMN_ACTIONS = {
  primaryKey: action('Toggle primary key', KeyRound, ['P'], togglePrimaryKey),
  businessKey: action('Toggle business key', Fingerprint, ['B'], toggleBusinessKey),
  up: action('Move the column up', undefined, ['Alt+ArrowUp'], () => moveColumnBy(-1)),
  down: action('Move the column down', undefined, ['Alt+ArrowDown'], () => moveColumnBy(1)),
};

export const selectingAll = (canvas: Canvas) =>
  action('Select all tables', undefined, ['Mod+A'], () => select({ files: [...canvas.scene.cards.keys()] }));

/** The keys reach the canvas as clipboard events, so these run only from a menu. */
export const copying = (canvas: Canvas) =>
  action('Copy', Copy, ['Mod+C'], () => copyText(selectionText(canvas), 'Selection'));
export const pasting = (canvas: Canvas, at?: Point) =>
  action('Paste', ClipboardPaste, ['Mod+V'], () => pasteFromMenu(canvas, at));

export const templateItems = (canvas: Canvas) =>
  TEMPLATES.map(({ title, template }) => ({
    title,
    icon: KIND_ICONS[template.kind],
    run: () => startTable(canvas, template),
  }));
