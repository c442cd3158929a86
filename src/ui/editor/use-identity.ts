import { useState } from 'react';
import { useDesigner } from '../../store/designer';

/** Changes when another table is selected, but not when this one's file moves, so a rename keeps the focus. */
export function useIdentity(file: string): number {
  const [last, setLast] = useState({ file, identity: 0 });
  const moved = useDesigner((state) => !state.files.has(last.file));
  if (last.file !== file) setLast({ file, identity: last.identity + (moved ? 0 : 1) });
  return last.identity;
}
