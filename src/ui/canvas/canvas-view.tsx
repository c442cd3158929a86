import { ReactFlow, ReactFlowProvider, ViewportPortal } from '@xyflow/react';
import '@xyflow/react/base.css';
import { lazy, Suspense, useEffect, useLayoutEffect, useMemo } from 'react';
import { useDesigner } from '../../store/designer';
import { Comparing } from '../diff/change-marks';
import { MenuAt } from '../kit/menu';
import styles from './canvas.module.css';
import { nodeGestures } from './cards/node-gestures';
import { NODE_TYPES, useNodes } from './cards/nodes';
import { NoteEditor } from './cards/note-card';
import { Announcer } from './controls/announcer';
import { BlankCanvas } from './controls/blank-canvas';
import { onCanvasKey, useCanvasActions } from './controls/keyboard';
import { listenToClipboard, paneGestures, useBoxSelection } from './controls/pane-gestures';
import { Toolbar } from './controls/toolbar';
import { EdgeLayer } from './edges/edge-layer';
import { DraggedKey, KeyVerdict } from './edges/key-drag';
import { InlineEditor } from './editing/inline-editor';
import { sourceDrop } from './editing/source-drop';
import { BlockLayer } from './overview/block-layer';
import { DomainMapView } from './overview/domain-map';
import { Minimap } from './overview/minimap';
import { ZOOM } from './state/camera';
import { useCamera, useCanvas, useCanvasState } from './state/use-canvas';
import { useLens } from './state/use-lens';
import { useViewActions } from './views/view-actions';

const KeyEditor = lazy(() => import('./edges/key-editor'));
const KeyPicker = lazy(() => import('./edges/key-picker'));
const ViewForm = lazy(() => import('./views/view-form'));
const ViewPicker = lazy(() => import('./views/view-picker'));

const LAYERS = (
  <ViewportPortal>
    <EdgeLayer />
    <DraggedKey />
    <InlineEditor />
    <NoteEditor />
  </ViewportPortal>
);

function Flow() {
  const canvas = useCanvas();
  const gestures = useMemo(
    () => ({ ...nodeGestures(canvas), ...paneGestures(canvas), ...sourceDrop(canvas) }),
    [canvas],
  );
  return (
    <ReactFlow
      nodes={useNodes()}
      nodeTypes={NODE_TYPES}
      aria-label="Canvas"
      aria-description="Arrow keys select a table, Enter goes to its columns, and question mark lists all keys."
      tabIndex={0}
      minZoom={ZOOM.min}
      maxZoom={ZOOM.max}
      zoomOnDoubleClick={false}
      attributionPosition="bottom-left"
      // The canvas has its own selection and keys, which also reach the cards that are not in the page.
      disableKeyboardA11y
      nodesFocusable={false}
      selectNodesOnDrag={false}
      deleteKeyCode={null}
      multiSelectionKeyCode={null}
      panActivationKeyCode={null}
      zoomActivationKeyCode={null}
      onKeyDown={(event) => onCanvasKey(canvas, event)}
      {...gestures}
    >
      {LAYERS}
    </ReactFlow>
  );
}

function Popups() {
  const canvas = useCanvas();
  const menu = useCanvasState((state) => state.menu);
  const keyEditorAt = useCanvasState((state) => state.keyEditorAt);
  const keyPicker = useCanvasState((state) => state.keyPicker);
  const viewForm = useCanvasState((state) => state.viewForm);
  const viewPicker = useCanvasState((state) => state.viewPicker);
  return (
    <Suspense>
      {menu && <MenuAt key={`${menu.at.x} ${menu.at.y}`} {...menu} onClose={() => canvas.set({ menu: undefined })} />}
      {keyEditorAt && <KeyEditor at={keyEditorAt} />}
      {keyPicker && <KeyPicker {...keyPicker} />}
      {viewForm && <ViewForm {...viewForm} />}
      {viewPicker && <ViewPicker />}
    </Suspense>
  );
}

/** What the canvas listens to. It draws nothing, so its updates redraw nothing. */
function Listeners() {
  const canvas = useCanvas();
  useLayoutEffect(() => canvas.follow(), [canvas]);
  useEffect(() => listenToClipboard(canvas), [canvas]);
  useLens();
  useBoxSelection();
  useCanvasActions();
  useViewActions();
  return null;
}

export default function CanvasView() {
  const painted = useCamera((state) => state.level === 'blocks');
  const onMap = useCanvasState((state) => state.onMap);
  const hasSelection = useDesigner(({ selection }) => selection.files.length > 0);
  return (
    <ReactFlowProvider>
      <Comparing />
      <div className={styles.canvas} data-selection={hasSelection || undefined} data-map={onMap || undefined}>
        <Toolbar />
        {painted && !onMap && <BlockLayer />}
        <Flow />
        {onMap ? (
          <DomainMapView />
        ) : (
          <>
            <BlankCanvas />
            <Minimap />
          </>
        )}
        <Announcer />
      </div>
      <KeyVerdict />
      <Popups />
      <Listeners />
    </ReactFlowProvider>
  );
}
