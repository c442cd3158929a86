import { ChevronDown, ChevronUp, Maximize2, Minimize2, Play } from 'lucide-react';
import { Activity, memo, type ReactNode, Suspense, useDeferredValue, useState } from 'react';
import { selectedTable, useDesigner } from '../../store/designer';
import {
  type Pane,
  resizePane,
  type SidePane,
  shownTab,
  showTab,
  sizedBy,
  togglePane,
  useView,
  type ViewState,
} from '../../store/view';
import { useAfterCanvas } from '../canvas/state/use-after-canvas';
import { IconButton } from '../kit/button';
import { Progress } from '../kit/empty-state';
import { Tabs } from '../kit/tabs';
import { ActionIcon } from './action-icon';
import { PANES } from './actions';
import { Boundary } from './boundary';
import { ModelCounts, ProblemCount } from './counts';
import styles from './shell.module.css';
import { largestSize, Splitter, usualSize } from './splitter';
import { VIEWS, type View } from './views';

/** Loads its view when it is first shown, and keeps the view's state from then on. */
const Slot = memo(({ view: { id, title, Content }, shown }: { view: View<string>; shown: boolean }) => {
  const [visited, setVisited] = useState(shown);
  if (shown && !visited) setVisited(true);
  // React holds a fallback for 300 ms at least, and a deferred render shows none.
  const isLoaded = useDeferredValue(visited, visited && id === 'canvas');
  if (!visited) return null;
  return (
    <Activity mode={shown ? 'visible' : 'hidden'}>
      <div role="tabpanel" aria-label={title} className={styles.slot}>
        <Boundary title={title}>
          <Suspense fallback={<Progress label="Loading" />}>
            {isLoaded ? <Content /> : <Progress label="Loading" />}
          </Suspense>
        </Boundary>
      </div>
    </Activity>
  );
});

const useShownTab = (pane: Pane) => useView((state) => shownTab(state, pane));

export function Slots({ pane }: { pane: Pane }) {
  const shown = useShownTab(pane);
  return VIEWS[pane].map((view) => <Slot key={view.id} view={view} shown={view.id === shown} />);
}

const LABELS: Readonly<Record<Pane, string>> = {
  left: 'Contents',
  centre: 'Diagram',
  right: 'Details',
  bottom: 'Results',
};

const BADGES: Readonly<Record<string, ReactNode>> = {
  preview: <Play size={12} color="var(--accent)" fill="var(--accent)" aria-hidden />,
  problems: <ProblemCount />,
};

export function PaneTabs({ pane }: { pane: Pane }) {
  const tabs = VIEWS[pane].map(({ id, title }) => ({ id, title, badge: BADGES[id] }));
  return <Tabs label={LABELS[pane]} tabs={tabs} value={useShownTab(pane)} onChange={(id) => showTab(pane, id)} />;
}

function EnlargeResults() {
  const large = useView(({ sizes }) => sizes.bottom >= largestSize('bottom'));
  const resize = () => resizePane('bottom', large ? usualSize('bottom') : largestSize('bottom'));
  return (
    <IconButton
      icon={large ? Minimize2 : Maximize2}
      label={`${large ? 'Shrink' : 'Enlarge'} results`}
      onClick={resize}
    />
  );
}

function WidenDetails() {
  const share = useView(({ half, whole }) => (whole ? 'whole' : half && 'half'));
  const table = useDesigner((state) => selectedTable(state)?.name);
  return (
    <>
      {share === 'whole' && <span className={styles.counts}>{table}</span>}
      <ActionIcon action={PANES.half} label="Half the window" aria-pressed={share === 'half'} />
      <ActionIcon action={PANES.whole} label="The whole window" aria-pressed={share === 'whole'} />
    </>
  );
}

/** Undefined leaves it to the grid. */
function extentOf(state: ViewState, pane: SidePane): number | string | undefined {
  if (!state.open[pane] || (pane === 'right' && state.whole)) return undefined;
  return pane === 'right' && state.half ? '50vw' : state.sizes[sizedBy(state, pane)];
}

/** A closed bottom pane keeps its tabs, so that the problem count is always in view. */
export function Side({ pane }: { pane: SidePane }) {
  const open = useView((state) => state.open[pane]);
  const extent = useView((state) => extentOf(state, pane));
  const mayLoad = useAfterCanvas();
  const isBottom = pane === 'bottom';
  return (
    <section
      className={styles.pane}
      data-pane={pane}
      aria-label={LABELS[pane]}
      hidden={!open && !isBottom}
      style={{ [isBottom ? 'height' : 'width']: extent }}
    >
      <div className={styles.paneHeader}>
        <PaneTabs pane={pane} />
        {isBottom && <ModelCounts />}
        {open && isBottom && <EnlargeResults />}
        {pane === 'right' && <WidenDetails />}
        {isBottom && (
          <IconButton
            icon={open ? ChevronDown : ChevronUp}
            label={open ? 'Collapse results' : 'Expand results'}
            onClick={() => togglePane(pane)}
          />
        )}
      </div>
      {mayLoad && <Slots pane={pane} />}
      {extent !== undefined && <Splitter pane={pane} />}
    </section>
  );
}
