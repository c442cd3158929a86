import { useState } from 'react';
import type { Table } from '../../core/model/types';
import { useDesigner, useSelectedTable } from '../../store/designer';
import { showTab } from '../../store/view';
import { Notice } from '../editor/notice';
import { Button } from '../kit/button';
import { Columns } from './columns/columns';
import { ForeignKeys } from './foreign-keys';
import styles from './inspector.module.css';
import { Load } from './load/load';
import { ProjectSettings } from './project-settings';
import { SeveralTables } from './several-tables';
import { TableFields } from './table-fields';

/** Changes when another table is selected, but not when this one's file moves, so a rename keeps the focus. */
function useIdentity(file: string): number {
  const [last, setLast] = useState({ file, identity: 0 });
  const moved = useDesigner((state) => !state.files.has(last.file));
  if (last.file !== file) setLast({ file, identity: last.identity + (moved ? 0 : 1) });
  return last.identity;
}

function TableInspector({ table }: { table: Table }) {
  return (
    <div key={useIdentity(table.file)} className={styles.inspector}>
      {table.stale && (
        <Notice tone="warning" actions={<Button onClick={() => showTab('right', 'yaml')}>Open YAML</Button>}>
          The file has an error, so this is its last good state.
        </Notice>
      )}
      <fieldset disabled={table.stale}>
        <TableFields table={table} />
        <Columns table={table} />
        <ForeignKeys table={table} />
        <Load table={table} />
      </fieldset>
    </div>
  );
}

export default function InspectorView() {
  const table = useSelectedTable();
  const selected = useDesigner((state) => state.selection.files);
  if (table) return <TableInspector table={table} />;
  return (
    <div className={styles.inspector}>
      {selected.length > 1 ? <SeveralTables files={selected} /> : <ProjectSettings />}
    </div>
  );
}
