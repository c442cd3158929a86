import { select } from 'd3-selection';
import { type D3ZoomEvent, zoom, zoomIdentity } from 'd3-zoom';
import { type RefObject, useEffect, useMemo } from 'react';

const MARGIN = 12;

export interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

/** Dragging, the wheel and pinching in `frame` move `content`. `onMove` says whether the user did it. */
export function usePanZoom(
  frame: RefObject<HTMLDivElement | null>,
  content: RefObject<HTMLDivElement | null>,
  onMove: (scale: number, byHand: boolean) => void,
) {
  const behaviour = useMemo(() => zoom<HTMLDivElement, unknown>().scaleExtent([0.01, 4]).clickDistance(4), []);

  useEffect(() => {
    if (!frame.current) return;
    behaviour.on('zoom', ({ transform: { x, y, k }, sourceEvent }: D3ZoomEvent<HTMLDivElement, unknown>) => {
      content.current?.style.setProperty('transform', `translate(${x}px, ${y}px) scale(${k})`);
      onMove(k, Boolean(sourceEvent));
    });
    const selection = select(frame.current).call(behaviour).on('dblclick.zoom', null);
    return () => void selection.on('.zoom', null);
  }, [behaviour, frame, content, onMove]);

  return useMemo(() => {
    const within = (move: (element: HTMLDivElement) => void) => frame.current && move(frame.current);
    return {
      zoomBy: (factor: number) => within((element) => behaviour.scaleBy(select(element), factor)),
      panBy: (x: number, y: number) => within((element) => behaviour.translateBy(select(element), x, y)),
      /** Centres a part of the content, as large as fits and no larger than life. */
      fit: (box: Box) =>
        within((element) => {
          const { clientWidth: width, clientHeight: height } = element;
          const scale = Math.min(1, (width - 2 * MARGIN) / box.width, (height - 2 * MARGIN) / box.height);
          if (!(scale > 0)) return;
          const centred = zoomIdentity.translate(width / 2, height / 2).scale(scale);
          behaviour.transform(select(element), centred.translate(-box.x - box.width / 2, -box.y - box.height / 2));
        }),
    };
  }, [behaviour, frame]);
}
