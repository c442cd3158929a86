import { Table2 } from 'lucide-react';
import { type ComponentType, lazy, Suspense, useEffect } from 'react';
import type { Table } from '../../core/model';
import { firstToPreview } from '../../core/preview';
import { useDesigner } from '../../store/designer';
import { noteOutcomes, type PreviewTab, usePreview } from '../../store/preview';
import { EmptyState, Progress } from '../kit/empty-state';
import { ChecksTab } from './checks-tab';
import { DataTab } from './data/data-tab';
import { useSampleDrops } from './data/use-sample-drops';
import { Obstacles } from './obstacles';
import { Interrupted, type TabProps } from './parts';
import styles from './preview.module.css';
import { ResultTab } from './result/result-tab';
import { ScenariosTab } from './scenarios-tab';
import { StepsTab } from './steps-tab';
import { TimelineTab } from './timeline/timeline-tab';
import { Busy, Toolbar } from './toolbar';
import { type Answered, useAnswer } from './use-answer';

/** They ask the whole star, and so do not wait for the table's own preview. */
const STAR_TABS: Partial<Record<PreviewTab, ComponentType<Pick<TabProps, 'table'>>>> = {
  console: lazy(() => import('../ask/console-tab')),
  pivot: lazy(() => import('../ask/pivot-tab')),
};

const TABLE_TABS: Partial<Record<PreviewTab, ComponentType<TabProps>>> = {
  rows: ResultTab,
  samples: DataTab,
  steps: StepsTab,
  timeline: TimelineTab,
  checks: ChecksTab,
  scenarios: ScenariosTab,
};

function Content({
  table,
  subject,
  answered,
}: Omit<TabProps, 'overview'> & { answered: Answered<TabProps['overview']> }) {
  const tab = usePreview((state) => state.tab);
  const [StarTab, TableTab] = [STAR_TABS[tab], TABLE_TABS[tab]];
  const { value: overview, error } = answered;
  if (StarTab) return <StarTab table={table} />;
  if (error) return <Interrupted error={error} />;
  if (!overview || !TableTab) return <Progress label={`Loading ${table.name}`} />;
  const Tab = overview.counts || tab === 'samples' || tab === 'scenarios' ? TableTab : Obstacles;
  return <Tab key={table.file} table={table} subject={subject} overview={overview} />;
}

function Workbench({ table }: { table: Table }) {
  const batch = usePreview((state) => state.batch);
  const dryRun = usePreview((state) => state.dryRun && state.tab === 'rows');
  const subject = { table: table.name, batch, dryRun };
  const answered = useAnswer('overview', subject);
  const { dragging, handlers } = useSampleDrops(table);
  const outcomes = answered.value?.outcomes;
  useEffect(() => outcomes && noteOutcomes(outcomes), [outcomes]);
  return (
    <div className={styles.workbench} data-testid="workbench" tabIndex={-1} aria-busy={answered.pending} {...handlers}>
      <Toolbar table={table} overview={answered.value} />
      <div className={styles.content}>
        <Suspense fallback={<Progress label="Loading" />}>
          <Content table={table} subject={subject} answered={answered} />
        </Suspense>
      </div>
      <Busy />
      {dragging && <div className={styles.dropping}>Drop CSV, JSON, Parquet or XLSX files to add each as a batch</div>}
    </div>
  );
}

export default function PreviewView() {
  const file = usePreview((state) => state.file);
  const table = useDesigner(({ tableByFile, model }) => tableByFile.get(file ?? '') ?? firstToPreview(model));
  if (table) return <Workbench table={table} />;
  return (
    <EmptyState icon={Table2} title="Nothing to preview yet">
      Add a table, and its load runs here at once on generated rows, or on a file that you drop.
    </EmptyState>
  );
}
