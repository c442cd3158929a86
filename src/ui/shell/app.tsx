import { lazy, Suspense, useEffect, useState } from 'react';
import { useDesigner } from '../../store/designer';
import { useQuestion } from '../../store/questions';
import { useSaving } from '../../store/saving';
import { toastError } from '../../store/toasts';
import { closeDialog, useView } from '../../store/view';
import { makeRoomOnEdits } from '../canvas/editing/make-room';
import { Canvas } from '../canvas/state/canvas';
import { useAfterCanvas } from '../canvas/state/use-after-canvas';
import { CanvasContext } from '../canvas/state/use-canvas';
import { useActions } from '../kit/actions';
import { Button } from '../kit/button';
import { Progress } from '../kit/empty-state';
import { loadZipper } from '../kit/zipper';
import { DraftBanner } from '../projects/draft-banner';
import { listenForDrops } from '../projects/drops';
import { downloadProject } from '../projects/project-actions';
import { SaveBanner } from '../projects/save-state';
import { Welcome } from '../projects/welcome';
import { SHELL_ACTIONS } from './actions';
import { Boundary } from './boundary';
import { Side, Slots } from './panes';
import styles from './shell.module.css';
import { listenForShortcuts } from './shortcuts';
import { Toasts } from './toasts';
import { TopBar } from './top-bar';
import { DIALOGS } from './views';

const QuestionDialog = lazy(() => import('./question'));

function OpenDialog() {
  const name = useView((state) => state.dialog?.name);
  if (!name) return null;
  const Content = DIALOGS[name];
  const fail = (error: unknown) => {
    closeDialog();
    toastError(error);
  };
  return (
    <Boundary key={name} title="The dialog" onError={fail}>
      <Suspense>
        <Content />
      </Suspense>
    </Boundary>
  );
}

/** Fetches what the first screen can do without, but a rescue cannot. */
function ZipperLoader() {
  const isDue = useAfterCanvas();
  // Should it fail, a download says why.
  useEffect(() => void (isDue && loadZipper().catch(() => undefined)), [isDue]);
  return null;
}

function Designer() {
  useActions(SHELL_ACTIONS);
  const [canvas] = useState(() => new Canvas());
  const whole = useView((state) => state.whole !== undefined);
  useEffect(() => makeRoomOnEdits(canvas), [canvas]);
  return (
    <CanvasContext value={canvas}>
      <ZipperLoader />
      <TopBar />
      <SaveBanner />
      <DraftBanner />
      <div className={styles.panes} data-whole={whole || undefined}>
        <Side pane="left" />
        <main className={styles.centre}>
          <Slots pane="centre" />
        </main>
        <Side pane="right" />
        <Side pane="bottom" />
      </div>
    </CanvasContext>
  );
}

export function App() {
  const opened = useDesigner((state) => state.opened);
  const opening = useSaving((state) => state.opening);
  const isAsking = useQuestion((state) => state.asked !== undefined);
  useEffect(listenForShortcuts, []);
  useEffect(listenForDrops, []);
  return (
    <div className={styles.app}>
      <Boundary key={opened} title="Starsmith" rescue={<Button onClick={downloadProject}>Download as zip</Button>}>
        {opened > 0 ? <Designer /> : !opening && <Welcome />}
      </Boundary>
      {opening && (
        <div className={styles.opening}>
          <Progress label="Opening the project" />
        </div>
      )}
      <OpenDialog />
      {isAsking && (
        <Suspense>
          <QuestionDialog />
        </Suspense>
      )}
      <Toasts />
    </div>
  );
}
