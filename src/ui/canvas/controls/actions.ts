import {
  ClipboardPaste,
  Copy,
  CopyPlus,
  Fingerprint,
  Focus,
  ImageDown,
  KeyRound,
  Link2,
  ListCollapse,
  ListPlus,
  Maximize,
  Network,
  Pencil,
  Ruler,
  Scan,
  StickyNote,
  Trash2,
  ZoomIn,
  ZoomOut,
} from 'lucide-react';
import type { Point } from '../../../core/layout/geometry';
import { hasName } from '../../../core/model/names';
import type { Table } from '../../../core/model/types';
import { select, selectedTable, useDesigner } from '../../../store/designer';
import { toastError } from '../../../store/toasts';
import type { Action } from '../../kit/actions';
import { KIND_ICONS } from '../../kit/table-icon';
import { copyText } from '../../kit/transfer';
import { editKey } from '../edges/key-drag';
import { duplicateSelection, pasteFromMenu, selectionText } from '../editing/clipboard';
import { startEditing } from '../editing/inline-editor';
import { arrangeCards } from '../editing/layout-edits';
import { editNote, startNote, startTable } from '../editing/new-things';
import {
  deleteSelection,
  moveColumnBy,
  selectedNote,
  toggleBusinessKey,
  togglePrimaryKey,
} from '../editing/table-edits';
import { DIMENSION, FACT, TEMPLATES } from '../editing/templates';
import { zoomBy, zoomTo } from '../state/camera';
import { setCanvas, useCanvas } from '../state/canvas-state';
import { showEverything, showStar } from '../state/focus';
import { fitScene, toggleFold, useScene } from '../state/scene-store';

const ZOOM_STEP = 1.25;

function withSelected(act: (table: Table, column: string | undefined) => unknown) {
  return () => {
    const state = useDesigner.getState();
    const table = selectedTable(state);
    return table && act(table, state.selection.column);
  };
}

function rename() {
  const note = selectedNote();
  if (note) return editNote(note);
  withSelected(({ file }, column) =>
    startEditing(column === undefined ? { part: 'name', file } : { part: 'column', file, column }),
  )();
}

/** On a foreign key column this opens its key; anywhere else it offers the tables to join. */
function joinOrEditKey({ file, foreignKeys }: Table, column: string | undefined) {
  const key = foreignKeys.findIndex(({ columns }) => hasName(columns, column ?? ''));
  if (key < 0) setCanvas({ keyPicker: { file, column } });
  else editKey(file, key);
}

const picture = (format: 'png' | 'svg') => () =>
  import('../overview/export-picture').then(({ exportPicture }) => exportPicture(format)).catch(toastError);

const action = (title: string, icon: Action['icon'], keys: string[], run: Action['run']) => ({
  title,
  icon,
  keys,
  run,
});

/** With a point, the new thing is born there. */
export const adding = (at?: Point) => ({
  fact: action('Add a fact', KIND_ICONS.fact, ['F'], () => startTable(FACT, at)),
  dimension: action('Add a dimension', KIND_ICONS.dimension, ['D'], () => startTable(DIMENSION, at)),
  note: action('Add a note', StickyNote, ['N'], () => startNote(at)),
});

export const VIEW = {
  arrange: action('Arrange the tables', Network, [], arrangeCards),
  fit: action('Fit everything in view', Maximize, ['0'], fitScene),
  actual: action('Zoom to 100%', Scan, ['1'], () => zoomTo(1)),
  zoomIn: action('Zoom in', ZoomIn, ['+', '='], () => zoomBy(ZOOM_STEP)),
  zoomOut: action('Zoom out', ZoomOut, ['-'], () => zoomBy(1 / ZOOM_STEP)),
  png: action('Save the canvas as PNG', ImageDown, [], picture('png')),
  svg: action('Save the canvas as SVG', ImageDown, [], picture('svg')),
  everything: action('Show all tables', Maximize, [], showEverything),
};

export const TABLE = {
  rename: action('Rename', Pencil, ['F2'], rename),
  column: action(
    'Add columns',
    ListPlus,
    ['C'],
    withSelected(({ file }) => startEditing({ part: 'new-column', file })),
  ),
  grain: action(
    'State the grain',
    Ruler,
    ['G'],
    withSelected(({ file }) => startEditing({ part: 'grain', file })),
  ),
  key: action('Add or edit a foreign key…', Link2, ['K'], withSelected(joinOrEditKey)),
  fold: action(
    'Fold or unfold the columns',
    ListCollapse,
    ['U'],
    withSelected(({ file }) => toggleFold(file)),
  ),
  star: action(
    'Show its star alone',
    Focus,
    ['S'],
    withSelected((table) => (useCanvas.getState().focus?.star === table.file ? showEverything() : showStar(table))),
  ),
};

export const SELECTION = {
  duplicate: action('Duplicate', CopyPlus, ['Mod+D'], duplicateSelection),
  delete: { ...action('Delete', Trash2, ['Delete', 'Backspace'], deleteSelection), danger: true },
};

export const COLUMN = {
  primaryKey: action('Toggle primary key', KeyRound, ['P'], togglePrimaryKey),
  businessKey: action('Toggle business key', Fingerprint, ['B'], toggleBusinessKey),
  up: action('Move the column up', undefined, ['Alt+ArrowUp'], () => moveColumnBy(-1)),
  down: action('Move the column down', undefined, ['Alt+ArrowDown'], () => moveColumnBy(1)),
};

export const SELECT_ALL = action('Select all tables', undefined, ['Mod+A'], () =>
  select({ files: [...useScene.getState().cards.keys()] }),
);

/** The keys reach the canvas as clipboard events, so these run only from a menu. */
export const COPY = action('Copy', Copy, ['Mod+C'], () => copyText(selectionText(), 'Selection'));
export const pasting = (at?: Point) => action('Paste', ClipboardPaste, ['Mod+V'], () => pasteFromMenu(at));

export const templateItems = () =>
  TEMPLATES.map(({ title, template }) => ({ title, icon: KIND_ICONS[template.kind], run: () => startTable(template) }));
