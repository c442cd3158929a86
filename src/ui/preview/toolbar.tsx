import { ChevronLeft, ChevronRight, FilePlus2, LoaderCircle, Sparkles } from 'lucide-react';
import { useMemo } from 'react';
import type { Table } from '../../core/model';
import type { Overview } from '../../core/preview';
import { selectTable, useDesigner } from '../../store/designer';
import { cancelPreview, type PreviewTab, usePreview } from '../../store/preview';
import { Badge } from '../kit/badge';
import { Button, IconButton } from '../kit/button';
import { Select } from '../kit/field';
import { Tabs } from '../kit/tabs';
import { chooseSampleFiles } from './data/sample-actions';
import { Segments } from './parts';
import styles from './preview.module.css';

const TABS: readonly { id: PreviewTab; title: string }[] = [
  { id: 'rows', title: 'Result' },
  { id: 'samples', title: 'Data' },
  { id: 'steps', title: 'Steps' },
  { id: 'timeline', title: 'Timeline' },
  { id: 'checks', title: 'Checks' },
  { id: 'console', title: 'Console' },
  { id: 'pivot', title: 'Pivot' },
  { id: 'scenarios', title: 'Scenarios' },
];

const MOST_BATCH_BUTTONS = 4;

function BatchStepper({ overview: { batches, batch } }: { overview: Overview }) {
  const at = batches.findIndex(({ number }) => number === batch);
  const go = (number?: number) => usePreview.setState({ batch: number });
  const many = batches.length > MOST_BATCH_BUTTONS;
  const first = many ? Math.max(0, Math.min(at - 1, batches.length - 3)) : 0;
  const options = batches.slice(first, many ? first + 3 : undefined).map(({ number, loadTime, failed }) => ({
    value: number,
    name: `Batch ${number}${failed ? ', failed' : ''}`,
    title: `Loaded at ${loadTime}${failed ? '. It failed, and changed nothing.' : ''}`,
    tone: failed ? ('error' as const) : undefined,
    label: failed ? `${number}!` : number,
  }));
  if (batches.length === 0) return null;
  return (
    <div className={styles.stepper}>
      <span className="muted">Batch</span>
      {many && (
        <IconButton
          icon={ChevronLeft}
          label="Previous batch"
          disabled={at <= 0}
          onClick={() => go(batches[at - 1]?.number)}
        />
      )}
      <Segments label="Batch" options={options} value={batch} onChange={go} />
      {many && (
        <IconButton
          icon={ChevronRight}
          label="Next batch"
          disabled={at === batches.length - 1}
          onClick={() => go(batches[at + 1]?.number)}
        />
      )}
    </div>
  );
}

export function Toolbar({ table, overview }: { table: Table; overview?: Overview }) {
  const tab = usePreview((state) => state.tab);
  const tables = useDesigner((state) => state.model.tables);
  const options = useMemo(() => tables.map(({ file, name }) => ({ value: file, label: name })), [tables]);
  const failing = overview?.checks.filter(({ status }) => status !== 'passed') ?? [];
  const badge = failing.length > 0 && (
    <Badge tone={failing[0]?.status === 'fail' ? 'error' : 'warning'}>{failing.length}</Badge>
  );
  const generated = overview?.sources.filter((source) => source.generated).map(({ name }) => name) ?? [];
  return (
    <div className={styles.toolbar}>
      <Select
        aria-label="Previewed table"
        className={styles.table}
        value={table.file}
        options={options}
        onChange={selectTable}
      />
      {overview && <BatchStepper overview={overview} />}
      {generated.length > 0 && (
        <Badge
          tone="accent"
          title={`The rows of ${generated.join(', ')} are made up from the model. Drop a file here to use your own.`}
        >
          <Sparkles size={11} aria-hidden />
          Generated data
        </Badge>
      )}
      <div className={styles.tabs}>
        <Tabs
          label="Workbench"
          tabs={TABS.map((each) => ({ ...each, badge: each.id === 'checks' && badge }))}
          value={tab}
          onChange={(id) => usePreview.setState({ tab: id })}
        />
      </div>
      <IconButton icon={FilePlus2} label="Add a sample file" onClick={() => chooseSampleFiles({ table: table.name })} />
    </div>
  );
}

export function Busy() {
  const progress = usePreview((state) => state.progress);
  if (progress === undefined) return null;
  return (
    <div className={`progress ${styles.busy}`}>
      <LoaderCircle size={14} aria-hidden />
      <span role="status">{progress}</span>
      <Button onClick={cancelPreview}>Cancel</Button>
    </div>
  );
}
