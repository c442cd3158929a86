import type { Table } from '../../../core/model/types';
import { useDesigner } from '../../../store/designer';
import { type Action, useActions } from '../../kit/actions';
import { Section } from '../form/section';
import { ColumnDetails } from './column-details';
import { ColumnGrid } from './column-grid';

const KEYS: Action[] = [
  { group: 'Column grid', title: 'Next row, or add the typed column', keys: ['Enter'] },
  { group: 'Column grid', title: 'Edit the cell', keys: ['F2'] },
  { group: 'Column grid', title: 'Move the column', keys: ['Alt+↑', 'Alt+↓'] },
  { group: 'Column grid', title: 'Delete the column', keys: ['Alt+Delete'] },
  { group: 'Column grid', title: 'First or last row', keys: ['Mod+↑', 'Mod+↓'] },
];

export function Columns({ table }: { table: Table }) {
  useActions(KEYS);
  const name = useDesigner((state) => state.selection.column);
  const selected = table.columns.findIndex((column) => column.name === name);
  const column = table.columns[selected];
  return (
    <Section title="Columns" note={table.columns.length}>
      <ColumnGrid table={table} selected={selected} />
      {column && <ColumnDetails key={column.name} table={table} column={column} />}
    </Section>
  );
}
