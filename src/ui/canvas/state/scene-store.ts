import { create } from 'zustand';
import { cardShape, rowIndex } from '../../../core/layout/card';
import { type Box, bounds, encloses, holds, overlapping, type Point, shift } from '../../../core/layout/geometry';
import { noteBox } from '../../../core/layout/note';
import { boxAt } from '../../../core/layout/placement';
import {
  buildScene,
  EMPTY_SCENE,
  routingInput,
  type Scene,
  sameGeometry,
  withRoutes,
} from '../../../core/layout/scene';
import type { Note } from '../../../core/project/layout-file';
import { selectedTable, useDesigner } from '../../../store/designer';
import { latestOnly } from '../../../store/latest-only';
import { services } from '../../../store/services';
import { bringIntoView, fit, resetCamera, viewport, visibleBox, ZOOM } from './camera';
import { type CanvasState, setCanvas, useCanvas } from './canvas-state';
import { Places } from './places';
import { stopAll } from './stop-all';

interface SceneState extends Scene {
  readonly notes: readonly Note[];
  /** The files of the cards that cover another. */
  readonly overlaps: ReadonlySet<string>;
  /** The automatic layout is at work. */
  readonly arranging: boolean;
}

export const useScene = create<SceneState>(() => ({
  ...EMPTY_SCENE,
  notes: [],
  overlaps: new Set(),
  arranging: false,
}));

export let places = new Places(refreshScene);
let opened = 0;
/** The placement that the camera was last fitted to. */
let framed: unknown;
let routed = EMPTY_SCENE;
/** A card that unfolded by itself to show a column, and folds again once it is no longer selected. */
let peeking: string | undefined;

function sceneBounds(): Box {
  const { cards, edges, notes } = useScene.getState();
  return bounds([...cards.values(), ...[...edges.values()].map(({ box }) => box), ...notes.map(noteBox)]);
}

export const fitScene = () => fit(sceneBounds());

/** When a pane opens over what was in view, the model makes way, but never so far that its rows disappear. */
export function keepInView(wasVisible: Box): void {
  const [whole, { zoom }] = [sceneBounds(), viewport()];
  const selected = useScene.getState().cards.get(selectedTable(useDesigner.getState())?.file ?? '');
  if (whole.width > 0 && encloses(wasVisible, whole) && !encloses(visibleBox(), whole)) {
    fit(whole, { least: zoom >= ZOOM.full ? ZOOM.full : ZOOM.min, most: zoom });
    bringIntoView(whole);
  }
  if (selected && encloses(wasVisible, selected)) bringIntoView(selected);
}

export const cardAt = (point: Point) => [...useScene.getState().cards.values()].findLast((card) => holds(card, point));

const reroute = latestOnly(async () => {
  const input = routingInput(useScene.getState());
  const [, edges] = input;
  if (edges.length === 0) return;
  const routes = await services().layout.routeEdges(...input);
  useScene.setState((scene) => withRoutes(scene, edges, routes));
});

function peekAt({ editing }: CanvasState): string | undefined {
  const state = useDesigner.getState();
  const [table, { column }] = [selectedTable(state), state.selection];
  if (!table) return undefined;
  const shape = cardShape(table);
  const hidesSelected =
    column !== undefined && rowIndex(shape, column) < 0 && rowIndex(cardShape(table, true), column) >= 0;
  const hidesNew = editing?.part === 'new-column' && shape.rows.some((row) => row.kind === 'more');
  return hidesSelected || hidesNew || peeking === table.file ? table.file : undefined;
}

export function toggleFold(file: string): void {
  const unfolded = new Set(useCanvas.getState().unfolded);
  if (!unfolded.delete(file) && peeking !== file) unfolded.add(file);
  useDesigner.setState({ selection: { files: [file] } });
  peeking = undefined;
  setCanvas({ unfolded });
}

function overlapsIn({ cards }: Scene): Set<string> {
  const folded = [...cards].map(([file, card]) => ({ file, ...boxAt(card.table, card) }));
  return new Set([...overlapping(folded)].map(({ file }) => file));
}

/** Fits a new layout, and otherwise shows what the last edit added. */
function frame(before: Scene, { cards }: Scene): void {
  if (framed !== places.shown) {
    if (places.arranging) return;
    framed = places.shown;
    fitScene();
    return;
  }
  const added = [...cards].flatMap(([file, card]) => (before.cards.has(file) ? [] : card));
  if (added.length > 2) fit(bounds(added));
  else if (added.length > 0 && !useCanvas.getState().editing) bringIntoView(bounds(added));
}

export function refreshScene(): void {
  const [canvas, before] = [useCanvas.getState(), useScene.getState()];
  const { focus, drag, unfolded } = canvas;
  places.update(focus);
  peeking = peekAt(canvas);
  const dragged = <T extends Point>(id: string, at: T) => (drag?.ids.has(id) ? shift(at, drag.by) : at);
  const positionOf = (file: string) => {
    const at = places.shown.positionOf(file);
    return at && dragged(file, at);
  };
  const { tables, links, layout, arranging } = places;
  const scene = buildScene(
    { tables, links, positionOf, isUnfolded: ({ file }) => file === peeking || unfolded.has(file) },
    before,
  );
  const notes = focus ? [] : layout.notes.map((note) => dragged(note.id, note));
  const moved = !drag && !sameGeometry(scene, routed);
  useScene.setState({ ...scene, notes, arranging, overlaps: moved ? overlapsIn(scene) : before.overlaps });
  frame(before, scene);
  if (!moved) return;
  routed = scene;
  void reroute();
}

function startProject(): void {
  opened = useDesigner.getState().opened;
  places = new Places(refreshScene);
  resetCamera();
  setCanvas(useCanvas.getInitialState(), true);
  useScene.setState(useScene.getInitialState(), true);
}

/** Keeps the scene in step with the project. Returns how to stop. */
export function followProject(): () => void {
  if (opened !== useDesigner.getState().opened) startProject();
  refreshScene();
  const changed = <T>(now: T, before: T, ...keys: (keyof T)[]) => keys.some((key) => now[key] !== before[key]);
  return stopAll(
    useDesigner.subscribe((now, before) => {
      if (now.opened === opened && changed(now, before, 'model', 'files', 'selection')) refreshScene();
    }),
    useCanvas.subscribe((now, before) => {
      if (changed(now, before, 'focus', 'drag', 'unfolded', 'editing')) refreshScene();
    }),
  );
}
