import { useReactFlowStoreApi } from '@xyflow/react';
import { type PointerEvent, useEffect, useRef } from 'react';
import { domainColour } from '../../../core/layout/domain-colours';
import { type Box, bounds, centre, encloses } from '../../../core/layout/geometry';
import type { Scene } from '../../../core/layout/scene';
import { useDesigner } from '../../../store/designer';
import { lookAt, visibleBox } from '../state/camera';
import { useCanvas } from '../state/canvas-state';
import { useScene } from '../state/scene-store';
import { stopAll } from '../state/stop-all';
import styles from './overview.module.css';
import { type Painter, usePainted } from './paint';

const MAP = { width: 160, height: 104, padding: 6 };

let mapped: { cards: Scene['cards']; whole: Box } | undefined;

/** The map keeps its scale during a drag. */
function projection() {
  const { cards } = useScene.getState();
  if (!mapped || (mapped.cards !== cards && !useCanvas.getState().drag))
    mapped = { cards, whole: bounds(cards.values()) };
  const { whole } = mapped;
  const scale = Math.min((MAP.width - 2 * MAP.padding) / whole.width, (MAP.height - 2 * MAP.padding) / whole.height);
  return { whole, scale, x: MAP.width / 2 - centre(whole).x * scale, y: MAP.height / 2 - centre(whole).y * scale };
}

const paintMap: Painter = (context) => {
  const [{ x, y, scale }, { tables }] = [projection(), useDesigner.getState().model];
  for (const card of useScene.getState().cards.values()) {
    context.fillStyle = domainColour(tables, card.table.domain);
    context.globalAlpha = card.table.kind === 'fact' ? 1 : 0.45;
    context.fillRect(
      x + card.x * scale,
      y + card.y * scale,
      Math.max(1, card.width * scale),
      Math.max(1, card.height * scale),
    );
  }
};

/** A card that is being dragged shows on the map once it is put down. */
const onRest = (repaint: () => void) => useScene.subscribe(() => useCanvas.getState().drag ?? repaint());

function steer(event: PointerEvent<HTMLElement>) {
  if (event.buttons !== 1) return;
  event.currentTarget.setPointerCapture(event.pointerId);
  const [{ left, top }, { x, y, scale }] = [event.currentTarget.getBoundingClientRect(), projection()];
  lookAt({ x: (event.clientX - left - x) / scale, y: (event.clientY - top - y) / scale });
}

/** Shows itself while part of the model is out of view. React Flow's own knows only the cards in the page. */
export function Minimap() {
  const canvas = usePainted(paintMap, onRest);
  const [map, frame] = [useRef<HTMLDivElement>(null), useRef<HTMLDivElement>(null)];
  const { viewportStore } = useReactFlowStoreApi();
  useEffect(() => {
    const follow = () => {
      if (!map.current || !frame.current) return;
      const [{ whole, x, y, scale }, visible] = [projection(), visibleBox()];
      map.current.hidden = whole.width === 0 || encloses(visible, whole);
      if (map.current.hidden) return;
      const size = `width: ${Math.round(visible.width * scale)}px; height: ${Math.round(visible.height * scale)}px`;
      frame.current.style.cssText = `translate: ${x + visible.x * scale}px ${y + visible.y * scale}px; ${size}`;
    };
    follow();
    return stopAll(viewportStore.subscribe(follow), useScene.subscribe(follow));
  }, [viewportStore, map, frame]);
  const { width, height } = MAP;
  return (
    <div
      ref={map}
      className={styles.minimap}
      style={{ width, height }}
      role="img"
      aria-label="Minimap"
      onPointerDown={steer}
      onPointerMove={steer}
    >
      <canvas ref={canvas} style={{ width, height }} />
      <div ref={frame} />
    </div>
  );
}
