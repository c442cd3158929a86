import { useReactFlowStoreApi } from '@xyflow/react';
import { useScene } from '../state/scene-store';
import styles from './overview.module.css';
import { usePainted } from './paint';
import { paintBlocks } from './paint-blocks';

export function BlockLayer() {
  const ref = usePainted(paintBlocks, useReactFlowStoreApi().viewportStore.subscribe);
  const count = useScene(({ cards }) => cards.size);
  return <canvas ref={ref} className={styles.blocks} role="img" aria-label={`Overview of ${count} tables`} />;
}
