import { FileCode, Play, Waypoints } from 'lucide-react';
import type { Point } from '../../../core/layout/geometry';
import { patternOf } from '../../../core/model/questions';
import type { ScdType, Table } from '../../../core/model/types';
import { SCD_TITLES } from '../../../core/model/wording';
import { selectedTable, useDesigner } from '../../../store/designer';
import { dispatch } from '../../../store/edits';
import { previewTable } from '../../../store/preview';
import { reveal, showTab } from '../../../store/view';
import type { MenuItem } from '../../kit/menu';
import { selectedNote } from '../editing/table-edits';
import { toWorld } from '../state/camera';
import { setCanvas } from '../state/canvas-state';
import { adding, COLUMN, COPY, pasting, SELECT_ALL, SELECTION, TABLE, VIEW } from './actions';

type Items = readonly (MenuItem | 'separator')[];

const SCD_TYPES: readonly ScdType[] = [0, 1, 2];

const LINEAGE = { title: 'Show lineage', icon: Waypoints, run: () => showTab('centre', 'lineage') };

function tableMenu(table: Table): Items {
  const { file, kind, scdType = 1 } = table;
  const history = SCD_TYPES.map((type) => ({
    title: SCD_TITLES[type],
    checked: type === scdType,
    run: () => dispatch({ type: 'setScdType', file, scdType: type }),
  }));
  return [
    ...[TABLE.rename, TABLE.column, TABLE.grain, { ...TABLE.key, title: 'Add a foreign key…' }],
    ...(kind === 'dimension' && patternOf(table).startsWith('scd') ? (['separator', ...history] as const) : []),
    'separator',
    ...[TABLE.star, LINEAGE],
    { title: 'Preview its load', icon: Play, run: () => previewTable(file) },
    { title: 'Open its YAML', icon: FileCode, run: () => reveal({ file }) },
    'separator',
    ...[COPY, SELECTION.duplicate, { ...SELECTION.delete, title: 'Delete table' }],
  ];
}

const columnMenu = (): Items => [
  ...[{ ...TABLE.rename, title: 'Change name or type' }, COLUMN.primaryKey, COLUMN.businessKey, TABLE.key],
  'separator',
  ...[COLUMN.up, COLUMN.down, LINEAGE],
  'separator',
  { ...SELECTION.delete, title: 'Delete column' },
];

function menuFor(pointer: Point): [label: string, Items] {
  const state = useDesigner.getState();
  const [table, { files, column }] = [selectedTable(state), state.selection];
  if (table) return column === undefined ? [table.name, tableMenu(table)] : [column, columnMenu()];
  if (selectedNote()) return ['Note', [{ ...TABLE.rename, title: 'Edit' }, SELECTION.delete]];
  if (files.length > 0) return [`${files.length} tables`, [COPY, SELECTION.duplicate, SELECTION.delete]];
  return [
    'Canvas',
    [...Object.values(adding(pointer)), 'separator', pasting(pointer), SELECT_ALL, VIEW.arrange, VIEW.fit],
  ];
}

/** The context menu of whatever is selected, at a point of the window. */
export function openMenu(at: Point): void {
  const [label, items] = menuFor(toWorld({ clientX: at.x, clientY: at.y }));
  setCanvas({ menu: { label, at, items } });
}
