import { Code, Copy, Play } from 'lucide-react';
import { useEffect, useState } from 'react';
import type { Table } from '../../core/model/types';
import { loadSqlFile, sourceSqlFile } from '../../core/project/files';
import { useSelectedTable } from '../../store/designer';
import { previewTable } from '../../store/preview';
import { Badge } from '../kit/badge';
import { IconButton } from '../kit/button';
import { EmptyState, Progress } from '../kit/empty-state';
import { Tabs } from '../kit/tabs';
import { copyText } from '../kit/transfer';
import styles from './editor.module.css';
import { useOpenPlace } from './open-place';
import { DdlEditor } from './sql/ddl-editor';
import { LoadEditor } from './sql/load-editor';
import { SourceEditor } from './sql/source-editor';
import { useTableSql } from './sql/use-table-sql';
import { useIdentity } from './use-identity';

const PARTS = {
  ddl: { title: 'DDL', Editor: DdlEditor },
  source: { title: 'Source query', Editor: SourceEditor },
  load: { title: 'Load', Editor: LoadEditor },
};

type Part = keyof typeof PARTS;

function TableSql({ table, part, onPart }: { table: Table; part: Part; onPart: (part: Part) => void }) {
  const sql = useTableSql(table);
  const written = { ddl: undefined, source: table.sourceSql, load: table.loadSql };
  const tabs = (Object.keys(PARTS) as Part[]).map((id) => ({
    id,
    title: PARTS[id].title,
    badge: written[id] !== undefined && <Badge tone={id === 'load' ? 'warning' : 'accent'}>edited</Badge>,
  }));
  const { Editor } = PARTS[part];
  const copy = () => copyText(written[part] ?? sql?.generated[part] ?? '', 'SQL');
  return (
    <>
      <div className={styles.parts}>
        <Tabs label={`SQL of ${table.name}`} tabs={tabs} value={part} onChange={onPart} />
        <IconButton icon={Copy} label="Copy SQL" disabled={!sql} onClick={copy} />
        <IconButton icon={Play} label={`Preview ${table.name}`} onClick={() => previewTable(table.file)} />
      </div>
      {sql ? <Editor table={table} sql={sql} /> : <Progress label="Writing the SQL" />}
    </>
  );
}

export default function SqlView() {
  const table = useSelectedTable();
  const identity = useIdentity(table?.file ?? '');
  const [part, setPart] = useState<Part>('ddl');
  const place = useOpenPlace((state) => state.place);
  const name = table?.name ?? '';
  useEffect(() => {
    if (place?.file === sourceSqlFile(name)) setPart('source');
    if (place?.file === loadSqlFile(name)) setPart('load');
  }, [place, name]);
  if (table) return <TableSql key={identity} table={table} part={part} onPart={setPart} />;
  return (
    <EmptyState icon={Code} title="Select one table">
      Its DDL, its source query and its load are shown here as Spark SQL, and each can be edited.
    </EmptyState>
  );
}
