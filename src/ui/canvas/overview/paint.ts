import { useEffect, useRef } from 'react';
import { INKS, type Inks } from '../../../core/layout/inks';
import { useTheme } from '../../../store/view';

export function readInks(element: Element): Inks {
  const style = getComputedStyle(element);
  const probe = document.createElement('canvas').getContext('2d');
  // A style sheet may spell a colour in a way that other programs cannot read; a canvas gives it back as hex.
  const plain = (colour: string) => (probe ? String(Object.assign(probe, { fillStyle: colour }).fillStyle) : colour);
  return Object.fromEntries(INKS.map((name) => [name, plain(style.getPropertyValue(`--${name}`))])) as Inks;
}

export type Painter = (context: CanvasRenderingContext2D, size: { width: number; height: number }, inks: Inks) => void;

/** A ref for a canvas that is repainted, at most once a frame, when its size changes or `subscribe` calls back. */
export function usePainted(paint: Painter, subscribe: (repaint: () => void) => () => void) {
  const ref = useRef<HTMLCanvasElement>(null);
  const theme = useTheme();

  useEffect(() => {
    const [canvas, context] = [ref.current, ref.current?.getContext('2d')];
    if (!canvas || !context) return;
    let inks: Inks | undefined;
    let size = { width: 0, height: 0 };
    let frame = 0;
    const draw = () => {
      frame = 0;
      inks ??= readInks(canvas);
      context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
      context.clearRect(0, 0, size.width, size.height);
      paint(context, size, inks);
    };
    const repaint = () => {
      frame ||= requestAnimationFrame(draw);
    };
    const observer = new ResizeObserver(() => {
      size = { width: canvas.clientWidth, height: canvas.clientHeight };
      [canvas.width, canvas.height] = [size.width * devicePixelRatio, size.height * devicePixelRatio];
      cancelAnimationFrame(frame);
      draw();
    });
    observer.observe(canvas);
    const stop = subscribe(repaint);
    return () => {
      stop();
      observer.disconnect();
      cancelAnimationFrame(frame);
    };
  }, [paint, subscribe, theme]);
  return ref;
}
