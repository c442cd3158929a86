import { useOptionsStore, useReactFlowStoreApi } from '@xyflow/react';
import { useEffect } from 'react';
import { attachLens, lensMoved, visibleBox } from './camera';
import { keepInView } from './scene-store';

/** Lets the camera drive the React Flow that this is called in. */
export function useLens() {
  const { viewportStore } = useReactFlowStoreApi();
  const panZoom = useOptionsStore((state) => state.panZoom);
  const element = useOptionsStore((state) => state.domNode);
  useEffect(() => {
    if (!panZoom || !element) return;
    const detach = attachLens({
      element,
      viewport: panZoom.getViewport,
      size: viewportStore.getState,
      move: (to) => void panZoom.setViewport(to),
    });
    const unsubscribe = viewportStore.subscribe((now, before) => {
      lensMoved();
      if (now.width < before.width || now.height < before.height) keepInView(visibleBox(before));
    });
    return () => {
      unsubscribe();
      detach();
    };
  }, [panZoom, element, viewportStore]);
}
