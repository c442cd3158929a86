import { create } from 'zustand';
import { type Box, centre, encloses, inflate, type Point } from '../../../core/layout/geometry';

/** What a card shows, each from the zoom of its name upwards. */
const LEVELS = ['full', 'keys', 'names', 'blocks'] as const;
export type Level = (typeof LEVELS)[number];

export interface Viewport extends Point {
  readonly zoom: number;
}

/** The part of React Flow that the camera drives. */
export interface Lens {
  readonly element: HTMLElement;
  viewport(): Viewport;
  size(): { width: number; height: number };
  move(to: Viewport): void;
}

export const ZOOM = { min: 0.002, blocks: 0, names: 0.3, keys: 0.48, full: 0.6, readable: 0.9, max: 2 };
/** In screen pixels. The toolbar floats over the top. */
const INSET = { top: 76, side: 28 };
const DRAWN_MARGIN = 160;

interface CameraState {
  readonly level: Level;
  readonly percent: number;
  /** Cards and edges outside this are not in the page. Undefined until the view has been framed. */
  readonly drawn?: Box;
}

export const useCamera = create<CameraState>(() => ({ level: 'full', percent: 100 }));

let lens: Lens | undefined;
let last: Viewport | undefined;
let wanted: (() => void) | undefined;

export const viewport = (): Viewport => last ?? { x: 0, y: 0, zoom: 1 };

export const focusCanvas = () => lens?.element.focus({ preventScroll: true });

export const canvasRect = () => lens?.element.getBoundingClientRect() ?? new DOMRect();

export function visibleBox({ width, height } = lens?.size() ?? { width: 0, height: 0 }): Box {
  const { x, y, zoom } = viewport();
  return { x: -x / zoom, y: -y / zoom, width: width / zoom, height: height / zoom };
}

export function toWorld({ clientX, clientY }: { clientX: number; clientY: number }): Point {
  const [{ left, top }, { x, y, zoom }] = [canvasRect(), viewport()];
  return { x: (clientX - left - x) / zoom, y: (clientY - top - y) / zoom };
}

export function toWindow(point: Point): Point {
  const [{ left, top }, { x, y, zoom }] = [canvasRect(), viewport()];
  return { x: left + x + point.x * zoom, y: top + y + point.y * zoom };
}

/** Call when the lens has moved or changed size. The drawn area moves in steps, so most frames render nothing. */
export function lensMoved(): void {
  if (!lens || !last) return;
  last = lens.viewport();
  const percent = Math.round(last.zoom * 100);
  const level = LEVELS.find((each) => percent >= ZOOM[each] * 100);
  const [visible, margin, before] = [visibleBox(), DRAWN_MARGIN / last.zoom, useCamera.getState()];
  const serves =
    before.drawn && encloses(before.drawn, visible) && encloses(inflate(visible, 3 * margin), before.drawn);
  if (serves && before.percent === percent) return;
  useCamera.setState({ level, percent, drawn: serves ? before.drawn : inflate(visible, margin) });
}

function move(to: Viewport): void {
  last = to;
  lens?.move(to);
  lensMoved();
}

/** A hidden canvas has no size to frame anything in, so the last wish waits until it is shown. */
function whenShown(frame: () => void): void {
  wanted = lens ? undefined : frame;
  if (lens) frame();
}

/** Returns how to let go. React Flow forgets its viewport while its tab is hidden, so that is put back. */
export function attachLens(next: Lens): () => void {
  lens = next;
  if (last) move(last);
  if (wanted) whenShown(wanted);
  return () => {
    lens = undefined;
  };
}

export function resetCamera(): void {
  [last, wanted] = [undefined, undefined];
  useCamera.setState(useCamera.getInitialState(), true);
}

export function lookAt(point: Point, zoom = viewport().zoom): void {
  const { width = 0, height = 0 } = lens?.size() ?? {};
  move({ x: Math.round(width / 2 - point.x * zoom), y: Math.round(height / 2 - point.y * zoom), zoom });
}

const clampZoom = (zoom: number) => Math.min(ZOOM.max, Math.max(ZOOM.min, zoom));

export const zoomTo = (zoom: number) => lookAt(centre(visibleBox()), clampZoom(zoom));

export const zoomBy = (factor: number) => zoomTo(viewport().zoom * factor);

export function panBy({ x, y }: Point): void {
  const now = viewport();
  move({ ...now, x: now.x + x, y: now.y + y });
}

export const fit = (box: Box, { least = ZOOM.min, most = 1 } = {}) =>
  whenShown(() => {
    const { width = 0, height = 0 } = lens?.size() ?? {};
    const room = { width: Math.max(1, width - 2 * INSET.side), height: Math.max(1, height - INSET.top - INSET.side) };
    const zoom = Math.max(least, Math.min(most, room.width / box.width, room.height / box.height));
    lookAt({ x: centre(box).x, y: centre(box).y - (INSET.top - INSET.side) / 2 / zoom }, zoom);
  });

/** Pans as little as it can to show a box, or its top left. With `readable`, zooms in if rows cannot be read. */
export const bringIntoView = (box: Box, readable = false) =>
  whenShown(() => {
    if (!last || (readable && useCamera.getState().level !== 'full')) lookAt(centre(box), ZOOM.readable);
    const [{ x, y, zoom }, { width = 0, height = 0 } = {}] = [viewport(), lens?.size()];
    const gap = (start: number, length: number, low: number, high: number) =>
      Math.round(Math.max(low - start, Math.min(0, high - start - length)));
    const by = {
      x: gap(x + box.x * zoom, box.width * zoom, INSET.side, width - INSET.side),
      y: gap(y + box.y * zoom, box.height * zoom, INSET.top, height - INSET.side),
    };
    if (by.x !== 0 || by.y !== 0) panBy(by);
  });
