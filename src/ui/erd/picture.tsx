import { Maximize, ZoomIn, ZoomOut } from 'lucide-react';
import {
  type KeyboardEvent,
  type MouseEvent,
  useCallback,
  useEffect,
  useEffectEvent,
  useLayoutEffect,
  useRef,
  useState,
} from 'react';
import { IconButton } from '../kit/button';
import styles from './erd.module.css';
import type { Drawing } from './mermaid.worker';
import { usePanZoom } from './use-pan-zoom';

const ZOOM_STEP = 1.4;
const PAN_STEP = 80;

interface PictureProps {
  readonly drawing: Drawing;
  /** The picture is fitted again when this changes, and otherwise stays where the user put it. */
  readonly subject: string | undefined;
  /** The name of the box to mark. */
  readonly marked: string | undefined;
  readonly onPick: (name: string) => void;
}

export function Picture({ drawing, subject, marked, onPick }: PictureProps) {
  const frame = useRef<HTMLDivElement>(null);
  const content = useRef<HTMLDivElement>(null);
  const movedIn = useRef<{ subject: string | undefined }>(undefined);
  const [scale, setScale] = useState(1);
  const noteMove = useCallback(
    (next: number, byHand: boolean) => {
      setScale(next);
      if (byHand) movedIn.current = { subject };
    },
    [subject],
  );
  const view = usePanZoom(frame, content, noteMove);
  const byHand = (move: () => void) => () => {
    movedIn.current = { subject };
    move();
  };
  const fit = () => {
    movedIn.current = undefined;
    view.fit({ x: 0, y: 0, ...drawing });
  };
  const fitUnlessMoved = useEffectEvent(() => (movedIn.current && movedIn.current.subject === subject) || fit());

  useLayoutEffect(() => {
    const { documentElement } = new DOMParser().parseFromString(drawing.svg, 'image/svg+xml');
    documentElement.setAttribute('aria-label', 'Entity relationship diagram');
    content.current?.replaceChildren(documentElement);
  }, [drawing]);

  // An observer reports at once, which fits each new drawing.
  useEffect(() => {
    const observer = new ResizeObserver(() => fitUnlessMoved());
    if (frame.current) observer.observe(frame.current);
    return () => observer.disconnect();
  }, [drawing]);

  const boxes = () => [...(content.current?.querySelectorAll<SVGGElement>('.node') ?? [])];
  useEffect(() => {
    for (const box of boxes()) box.toggleAttribute('data-marked', box.dataset.id === marked);
  });

  const zoomTo = (box: SVGGElement) => {
    const { x, y, width, height } = box.getBBox();
    const { e, f } = box.transform.baseVal.consolidate()?.matrix ?? { e: 0, f: 0 };
    byHand(() => view.fit({ x: x + e, y: y + f, width, height }))();
  };
  const boxAt = ({ target }: MouseEvent) => (target instanceof Element ? target.closest<SVGGElement>('.node') : null);
  const [zoomIn, zoomOut] = [byHand(() => view.zoomBy(ZOOM_STEP)), byHand(() => view.zoomBy(1 / ZOOM_STEP))];
  const pan = (x: number, y: number) => byHand(() => view.panBy((x * PAN_STEP) / scale, (y * PAN_STEP) / scale));
  const keys: Record<string, () => void> = {
    '+': zoomIn,
    '=': zoomIn,
    '-': zoomOut,
    0: fit,
    ArrowLeft: pan(1, 0),
    ArrowRight: pan(-1, 0),
    ArrowUp: pan(0, 1),
    ArrowDown: pan(0, -1),
    Enter: () =>
      boxes()
        .filter((box) => box.dataset.id === marked)
        .forEach(zoomTo),
  };
  const onKeyDown = (event: KeyboardEvent) => {
    const run = event.ctrlKey || event.metaKey ? undefined : keys[event.key];
    if (run) event.preventDefault();
    run?.();
  };

  return (
    <div className={styles.picture}>
      <div
        ref={frame}
        className={styles.frame}
        role="application"
        aria-label="ERD. Arrows pan, plus and minus zoom, 0 fits, Enter goes to the selected table."
        // biome-ignore lint/a11y/noNoninteractiveTabindex: it pans and zooms by keys
        tabIndex={0}
        onKeyDown={onKeyDown}
        onClick={(event) => onPick(boxAt(event)?.dataset.id ?? '')}
        onDoubleClick={(event) => {
          const box = boxAt(event);
          if (box) zoomTo(box);
        }}
      >
        <div ref={content} className={styles.content} />
      </div>
      <div className={styles.zoom}>
        <IconButton icon={ZoomOut} label="Zoom out" onClick={zoomOut} />
        <span>{Math.round(scale * 100)}%</span>
        <IconButton icon={ZoomIn} label="Zoom in" onClick={zoomIn} />
        <IconButton icon={Maximize} label="Fit the diagram" onClick={fit} />
      </div>
    </div>
  );
}
