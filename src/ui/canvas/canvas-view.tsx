import { ReactFlow, ReactFlowProvider, ViewportPortal } from '@xyflow/react';
import '@xyflow/react/base.css';
import { lazy, Suspense, useEffect, useLayoutEffect } from 'react';
import { useDesigner } from '../../store/designer';
import { MenuAt } from '../kit/menu';
import styles from './canvas.module.css';
import { NODE_GESTURES } from './cards/node-gestures';
import { NODE_TYPES, useNodes } from './cards/nodes';
import { NoteEditor } from './cards/note-card';
import { Announcer } from './controls/announcer';
import { BlankCanvas } from './controls/blank-canvas';
import { onCanvasKey, useCanvasActions } from './controls/keyboard';
import { listenToClipboard, PANE_GESTURES, useBoxSelection } from './controls/pane-gestures';
import { Toolbar } from './controls/toolbar';
import { EdgeLayer } from './edges/edge-layer';
import { DraggedKey, KeyVerdict } from './edges/key-drag';
import { InlineEditor } from './editing/inline-editor';
import { sourceDrop } from './editing/source-drop';
import { BlockLayer } from './overview/block-layer';
import { Minimap } from './overview/minimap';
import { useCamera, ZOOM } from './state/camera';
import { setCanvas, useCanvas } from './state/canvas-state';
import { useSpotlight } from './state/focus';
import { followProject } from './state/scene-store';
import { useLens } from './state/use-lens';

const KeyEditor = lazy(() => import('./edges/key-editor'));
const KeyPicker = lazy(() => import('./edges/key-picker'));

const LAYERS = (
  <ViewportPortal>
    <EdgeLayer />
    <DraggedKey />
    <InlineEditor />
    <NoteEditor />
  </ViewportPortal>
);

function Flow() {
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
      onKeyDown={onCanvasKey}
      {...NODE_GESTURES}
      {...PANE_GESTURES}
      {...sourceDrop}
    >
      {LAYERS}
    </ReactFlow>
  );
}

function Popups() {
  const menu = useCanvas((state) => state.menu);
  const keyEditorAt = useCanvas((state) => state.keyEditorAt);
  const keyPicker = useCanvas((state) => state.keyPicker);
  return (
    <Suspense>
      {menu && <MenuAt key={`${menu.at.x} ${menu.at.y}`} {...menu} onClose={() => setCanvas({ menu: undefined })} />}
      {keyEditorAt && <KeyEditor at={keyEditorAt} />}
      {keyPicker && <KeyPicker {...keyPicker} />}
    </Suspense>
  );
}

/** What the canvas listens to. It draws nothing, so its updates redraw nothing. */
function Listeners() {
  useLayoutEffect(followProject, []);
  useEffect(listenToClipboard, []);
  useLens();
  useSpotlight();
  useBoxSelection();
  useCanvasActions();
  return null;
}

export default function CanvasView() {
  const painted = useCamera((state) => state.level === 'blocks');
  const hasSelection = useDesigner(({ selection }) => selection.files.length > 0);
  return (
    <ReactFlowProvider>
      <div className={styles.canvas} data-selection={hasSelection || undefined}>
        <Toolbar />
        {painted && <BlockLayer />}
        <Flow />
        <BlankCanvas />
        <Minimap />
        <Announcer />
      </div>
      <KeyVerdict />
      <Popups />
      <Listeners />
    </ReactFlowProvider>
  );
}
